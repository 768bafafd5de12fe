//! A fit that starts from the caller's neighbour graph.

use super::fit::{entries, Fit};
use super::settings::{Settings, LEAST_K};
use super::source::Source;
use crate::api::config::Config;
use crate::api::error::{ErrorKind, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::caller_graph::{self, points, smooth, table::Table};
use crate::hierarchy::bridges::Bridges;
use crate::input::{Output, Prepared, Sources};
use crate::limits::Limits;
use crate::neighbors::smooth::is_worthwhile;
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;

impl Source for NeighborGraph<'_> {
    fn weights(&self) -> Option<&[f32]> {
        self.weights
    }

    fn check_row(&self, _: &Config, row: usize) -> core::result::Result<(), ErrorKind> {
        self.check_row(row)
    }

    fn find_points<'r>(
        &self,
        config: &Config,
        sources: Sources<'r>,
        output: &mut Output<'_>,
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<(Prepared, Limits, &'r mut [u32])> {
        let buffers = points::Buffers::carve(&mut arena.phase(), self.len());
        let (prepared, point_of_row) =
            points::find(self, sources, output.weights, buffers, runner)?;
        let limits = Limits::new(config, |it| f64::from(it) / prepared.length_unit);
        Ok((prepared, limits, point_of_row))
    }

    fn find_neighbors<'a>(
        &self,
        fit: &mut Fit<'a>,
        arena: &mut Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        fit.edges.neighbors = arena.take_table(fit.header.shape.points, fit.header.neighbors);
        self.restore_edges(fit, runner)?;
        let header = &fit.header;
        fit.settings = Settings::new(header.shape, header.rows, fit.config, header.neighbors);
        Ok(())
    }

    fn prepare_edges(
        &self,
        fit: &mut Fit<'_>,
        mut arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        fit.edges.is_smoothed = fit.config.may_smooth_graph() && is_worthwhile(&fit.graph());
        if fit.edges.is_smoothed {
            runner.begin(Step::SMOOTH_EDGES)?;
            let k = fit.header.neighbors;
            let buffers = smooth::Buffers::carve(&mut arena, fit.header.shape.points, k);
            let table = &mut Table {
                k,
                neighbors: fit.edges.neighbors,
                lengths: fit.edges.lengths,
            };
            smooth::run(table, fit.edges.spacing, buffers, runner)?;
        }
        Ok(())
    }

    fn restore_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        let mut table = Table {
            k: fit.header.neighbors,
            neighbors: core::mem::take(&mut fit.edges.neighbors),
            lengths: core::mem::take(&mut fit.edges.lengths),
        };
        table.fill(entries(self, fit), fit.header.limits, LEAST_K, runner)?;
        table.measure_spacing(fit.edges.spacing);
        (fit.header.neighbors, fit.edges.neighbors, fit.edges.lengths) =
            (table.k, table.neighbors, table.lengths);
        Ok(())
    }

    fn join_near_points(
        &self,
        fit: &Fit<'_>,
        sets: &mut DisjointSets<'_>,
        _: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        entries(self, fit).for_each(runner, |[a, b], entry| {
            if self.is_within(entry, fit.header.limits.join_distance) {
                sets.join(a, b);
            }
        })
    }

    /// By the entries that the method did not use.
    fn bridge(
        &self,
        fit: &mut Fit<'_>,
        bridges: &mut Bridges<'_>,
        _: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (entries, limits) = (entries(self, fit), fit.header.limits);
        let subcluster_of = bridges.subcluster_of;
        bridges.build_in_rounds(f32::INFINITY, &mut |component_of, gaps| {
            entries.for_each(runner, |[a, b], entry| {
                let (length, ends) = (entries.length(entry), [a.min(b), a.max(b)]);
                let sides = ends.map(|point| component_of[subcluster_of[point as usize] as usize]);
                let is_step = !limits.splits() || self.is_within(entry, limits.split_distance);
                for &side in sides.iter().filter(|_| is_step && sides[0] != sides[1]) {
                    let gap = &mut gaps[side as usize];
                    if (length * length, ends) < (gap.squared_length, gap.ends) {
                        (gap.squared_length, gap.ends) = (length * length, ends);
                    }
                }
            })
        })
    }

    fn finish_points(&self, fit: &mut Fit<'_>) {
        caller_graph::adopt_weightless_rows(self, fit.point_of_row);
    }
}
