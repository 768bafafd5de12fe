//! A fit that starts from the caller's neighbour graph.

use super::fit::{graph, Fit};
use super::plan::{Plan, Settings, LEAST_K};
use super::stages::{Site, Source};
use crate::api::config::Config;
use crate::api::error::Result;
use crate::api::neighbor_graph::NeighborGraph;
use crate::caller_graph::table::Table;
use crate::caller_graph::{self, points, smooth, Edges};
use crate::hierarchy::bridges::Bridges;
use crate::limits::Limits;
use crate::model::format::Header;
use crate::neighbors::{copies, graph::Graph};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

impl Source for NeighborGraph<'_> {
    fn find_neighbors(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        fit.read_neighbors(self, runner)
    }

    fn copy_radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
        copies::radius_by_edges(graph, bins)
    }

    fn prepare_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        fit.smooth_table(runner)
    }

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
        // Outlier scores go by the true lengths.
        if core::mem::take(&mut fit.is_smoothed) {
            fit.fill_table(self, runner)?;
        }
        fit.score_outliers(runner)?;
        caller_graph::adopt_weightless_rows(self, fit.sections.point_of_row);
        Ok(())
    }
}

impl<'a> Fit<'a> {
    pub fn from_graph(
        graph: &NeighborGraph<'_>,
        config: &'a Config,
        (plan, copy_radius): (&Plan, Option<f32>),
        mut arena: Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let (sections, weights) = plan.carve(&mut arena);
        let prepared = points::find(
            graph,
            config,
            copy_radius,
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

    fn read_neighbors(&mut self, graph: &NeighborGraph<'_>, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::FIND_NEIGHBORS)?;
        let Header {
            shape,
            rows,
            neighbors: k,
            ..
        } = self.header;
        self.neighbors = self.arena.take_table(shape.points, k);
        self.fill_table(graph, runner)?;
        self.settings = Settings::new(shape, rows, self.config, self.header.neighbors);
        Ok(())
    }

    fn smooth_table(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let Header {
            shape,
            neighbors: k,
            ..
        } = self.header;
        self.is_smoothed = self.config.may_smooth_graph()
            && crate::neighbors::smooth::is_worthwhile(&graph!(self));
        if self.is_smoothed {
            runner.begin(Step::SMOOTH_EDGES)?;
            let buffers = smooth::Buffers::carve(&mut self.arena.phase(), shape.points, k);
            let table = &mut Table {
                k,
                neighbors: self.neighbors,
                lengths: self.lengths,
            };
            smooth::run(table, self.sections.spacing, buffers, runner)?;
        }
        Ok(())
    }

    fn fill_table(&mut self, graph: &NeighborGraph<'_>, runner: &mut Runner<'_>) -> Result<()> {
        let mut table = Table {
            k: self.header.neighbors,
            neighbors: core::mem::take(&mut self.neighbors),
            lengths: core::mem::take(&mut self.lengths),
        };
        let edges = Edges::new(graph, self.sections.point_of_row, self.prepared.length_unit);
        table.fill(edges, self.header.limits, LEAST_K, runner)?;
        table.measure_spacing(self.sections.spacing);
        (self.header.neighbors, self.neighbors, self.lengths) =
            (table.k, table.neighbors, table.lengths);
        Ok(())
    }
}
