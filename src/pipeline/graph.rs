//! A fit that starts from the caller's neighbour graph.

use super::fit::Fit;
use super::plan::{Plan, Settings, LEAST_K};
use super::stages::{Site, Source};
use crate::api::config::Config;
use crate::api::error::Result;
use crate::api::neighbor_graph::NeighborGraph;
use crate::caller_graph::table::Table;
use crate::caller_graph::{self, points, Edges};
use crate::hierarchy::bridges::Bridges;
use crate::limits::Limits;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

impl Source for NeighborGraph<'_> {
    fn join_near_points(
        &self,
        fit: &mut Fit<'_>,
        sets: &mut DisjointSets<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let edges = Edges::new(self, fit.sections.point_of_row, fit.prepared.length_unit);
        edges.for_each(runner, |[a, b], entry| {
            if self.is_within(entry, fit.header.limits.join_distance) {
                sets.join(a, b);
            }
        })
    }

    fn find_neighbors(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        let mut table = Table {
            k: fit.header.neighbors,
            neighbors: fit
                .arena
                .take_table(fit.header.shape.points, fit.header.neighbors),
            lengths: core::mem::take(&mut fit.lengths),
        };
        let edges = Edges::new(self, fit.sections.point_of_row, fit.prepared.length_unit);
        table.fill(edges, fit.header.limits, LEAST_K, runner)?;
        table.measure_spacing(fit.sections.spacing);
        fit.settings = Settings::new(fit.header.shape, fit.config, table.k);
        (fit.header.neighbors, fit.neighbors, fit.lengths) =
            (table.k, table.neighbors, table.lengths);
        Ok(())
    }

    /// By the entries that the method did not use.
    fn bridge(
        &self,
        site: Site<'_, '_>,
        bridges: &mut Bridges<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let edges = Edges::new(self, site.sections.point_of_row, site.length_unit);
        let (limits, subcluster_of) = (site.header.limits, bridges.subcluster_of);
        bridges.build_in_rounds(f32::INFINITY, &mut |component_of, gaps| {
            edges.for_each(runner, |[a, b], entry| {
                let (length, ends) = (edges.length(entry), [a.min(b), a.max(b)]);
                let sides = ends.map(|point| component_of[subcluster_of[point as usize] as usize]);
                let is_step = !limits.splits() || self.is_within(entry, limits.split_distance);
                for side in sides
                    .into_iter()
                    .filter(|_| is_step && sides[0] != sides[1])
                {
                    let gap = &mut gaps[side as usize];
                    if (length * length, ends) < (gap.squared_length, gap.ends) {
                        (gap.squared_length, gap.ends) = (length * length, ends);
                    }
                }
            })
        })
    }

    fn finish(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        fit.score_outliers(runner)?;
        caller_graph::adopt_weightless_rows(self, fit.sections.point_of_row);
        Ok(())
    }
}

impl<'a> Fit<'a> {
    pub fn from_graph(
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
}
