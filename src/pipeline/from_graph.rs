//! A fit that starts from the caller's neighbour graph.

use super::plan::{Plan, Settings};
use super::stages::Fit;
use crate::api::config::Config;
use crate::api::error::Result;
use crate::api::neighbor_graph::NeighborGraph;
use crate::caller_graph::table::Table;
use crate::caller_graph::{self, points, Edges};
use crate::hierarchy::{bridges, step_bridges};
use crate::limits::Limits;
use crate::model::format::Header;
use crate::model::sections::Addresses;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// The methods need two neighbours, even if the second is padding.
pub(super) const LEAST_K: usize = 2;

/// A macro, so that it borrows only the fields that it reads.
macro_rules! edges {
    ($fit:ident, $graph:expr) => {
        Edges {
            graph: *$graph,
            point_of_row: $fit.sections.point_of_row,
            scale: 1.0 / $fit.prepared.length_unit,
        }
    };
}

#[inline(never)]
pub(super) fn run_stages(
    graph: &NeighborGraph<'_>,
    config: &Config,
    plan: &Plan,
    arena: Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<(Header, Addresses)> {
    let mut fit = Fit::from_graph(graph, config, plan, arena, runner)?;
    let limits = fit.header.limits;
    if limits.joins() {
        fit.join_along_edges(graph, runner)?;
    }
    if limits.is_one_radius() {
        fit.take_joined_groups();
    } else {
        fit.fill_table(graph, runner)?;
        let merged = fit.merge(runner)?;
        let linked = fit.bridge_along_edges(graph, merged, runner)?;
        fit.link_hierarchy(linked);
        fit.score_outliers(runner)?;
    }
    caller_graph::adopt_weightless_rows(graph, fit.sections.point_of_row);
    Ok(fit.finish())
}

impl<'a> Fit<'a> {
    fn from_graph(
        graph: &NeighborGraph<'_>,
        config: &'a Config,
        plan: &Plan,
        mut arena: Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let (sections, weights) = plan.carve(&mut arena);
        let prepared = points::find(
            graph,
            config,
            sections.point_of_row,
            weights,
            points::Buffers::carve(&mut arena.phase(), graph.len()),
            runner,
        )?;
        let limits = Limits::new(config, |distance| {
            f64::from(distance) / prepared.length_unit
        });
        Self::new(config, plan, (sections, weights), prepared, limits, arena)
    }

    fn join_along_edges(
        &mut self,
        graph: &NeighborGraph<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        runner.begin(Step::JOIN_POINTS)?;
        let mut sets = DisjointSets::singletons(self.joined);
        edges!(self, graph).for_each(runner, |[a, b], entry| {
            if graph.is_within(entry, self.header.limits.join_distance) {
                sets.join(a, b);
            }
        })?;
        self.joined_groups = sets.number();
        Ok(())
    }

    fn fill_table(&mut self, graph: &NeighborGraph<'_>, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::FIND_NEIGHBORS)?;
        let mut table = Table {
            k: self.header.neighbors,
            neighbors: self
                .arena
                .take_table(self.header.shape.points, self.header.neighbors),
            lengths: core::mem::take(&mut self.lengths),
        };
        table.fill(edges!(self, graph), self.header.limits, LEAST_K, runner)?;
        table.measure_spacing(self.sections.spacing);
        self.settings = Settings::new(self.header.shape, self.config, table.k);
        (self.header.neighbors, self.neighbors, self.lengths) =
            (table.k, table.neighbors, table.lengths);
        Ok(())
    }

    /// Bridges components by the entries that the method did not use. Returns the number of joins.
    fn bridge_along_edges(
        &mut self,
        graph: &NeighborGraph<'_>,
        merged: usize,
        runner: &mut Runner<'_>,
    ) -> Result<usize> {
        runner.begin(Step::BRIDGE_COMPONENTS)?;
        let (edges, limits) = (edges!(self, graph), self.header.limits);
        let for_each_step = &mut |visit: &mut dyn FnMut([u32; 2], f32)| {
            edges.for_each(runner, |ends, entry| {
                if !limits.splits() || graph.is_within(entry, limits.split_distance) {
                    visit(ends, edges.length(entry));
                }
            })
        };
        let arena = &mut self.arena.phase();
        let buffers = step_bridges::EdgeBuffers::carve(arena, self.header.subclusters);
        let (subcluster_of, joins) = (&*self.sections.subcluster_of, &mut *self.sections.joins);
        let linked =
            step_bridges::along_edges(for_each_step, subcluster_of, joins, merged, buffers)?;
        bridges::put_in_order(&mut joins[merged..linked]);
        Ok(linked)
    }
}
