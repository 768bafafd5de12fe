//! A fit that starts from rows of coordinates.

use super::fit::Fit;
use super::settings::packs_neighbors;
use super::source::Source;
use crate::api::config::Config;
use crate::api::error::{ErrorKind, Result};
use crate::api::points::Points;
use crate::ecs::Gap;
use crate::hierarchy::bridges::{by_tree, Bridges};
use crate::input::space::{check_row, Axes, Space};
use crate::input::{self, Output, Prepared, Sources};
use crate::limits::{radius, regroup::join_groups, Limits};
use crate::model::sections::with_tree;
use crate::neighbors::{self, graph::squared_distance, smooth, table, Search};
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::tree::Shape;

impl Source for Points<'_> {
    fn weights(&self) -> Option<&[f32]> {
        self.weights
    }

    fn check_row(&self, config: &Config, row: usize) -> core::result::Result<(), ErrorKind> {
        check_row(self, config.metric, row)
    }

    fn find_points<'r>(
        &self,
        config: &Config,
        sources: Sources<'r>,
        points: &mut Output<'_>,
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<(Prepared, Limits, &'r mut [u32])> {
        let (prepared, point_of_row) = input::run(self, config, sources, points, arena, runner)?;
        let (axes, parameters) = (Axes::new(config.metric, self.dim), &*points.space);
        let limits = Limits::new(config, |it| Space { axes, parameters }.length_of(it));
        Ok((prepared, limits, point_of_row))
    }

    #[inline(never)]
    fn find_neighbors<'a>(
        &self,
        fit: &mut Fit<'a>,
        arena: &mut Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (shape, k) = (fit.header.shape, fit.header.neighbors);
        let [coordinates, boxes] = fit.points.tree(shape);
        let search = Search {
            shape,
            coordinates,
            boxes,
            k,
        };
        fit.edges.is_packed = packs_neighbors(shape, fit.config);
        let len = table::words_for(shape.points * k, fit.edges.is_packed);
        (fit.edges.neighbors, _) = arena.keep(len, |arena| {
            let (neighbors, mut found) = (arena.take_table(shape.points, k), fit.edges.found());
            found.neighbors = neighbors;
            neighbors::run(search, fit.config, found, arena, runner)?;
            if fit.edges.is_packed {
                table::pack(neighbors);
            }
            Ok(&neighbors[..len])
        })?;
        if fit.config.has_distances() {
            let lengths = core::mem::take(&mut fit.edges.lengths);
            let graph = fit.graph();
            runner.fill(lengths, |edge| {
                graph.distance(edge / k, graph.neighbors.get(edge))
            })?;
            fit.edges.lengths = lengths;
        }
        Ok(())
    }

    fn prepare_edges(
        &self,
        fit: &mut Fit<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let shape = fit.header.shape;
        if neighbors::stores_lengths(shape, fit.config) && smooth::is_worthwhile(&fit.graph()) {
            runner.begin(Step::SMOOTH_EDGES)?;
            fit.edges.is_smoothed = true;
            let (coordinates, found) = (&*fit.points.coordinates, fit.edges.found());
            smooth::run(shape, coordinates, found, arena, runner)?;
        }
        // The caller's distances are true ones. The method goes on with the stored lengths.
        if fit.config.has_distances() {
            self.finish_points(fit);
        }
        settle_edges(fit, runner)
    }

    fn restore_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        let dim = fit.header.shape.dim;
        smooth::undo(dim, fit.points.coordinates, fit.edges.found(), runner)?;
        settle_edges(fit, runner)
    }

    #[inline(never)]
    fn join_near_points(
        &self,
        fit: &Fit<'_>,
        sets: &mut DisjointSets<'_>,
        mut arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let reach = fit.reach(fit.header.limits.join_length);
        let buffers = radius::Buffers::carve(&mut arena, reach.shape);
        radius::unite(reach, sets, buffers, &mut |_| {}, runner)
    }

    #[inline(never)]
    fn bridge(
        &self,
        fit: &mut Fit<'_>,
        bridges: &mut Bridges<'_>,
        mut arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (shape, limits, count) = (fit.header.shape, fit.header.limits, bridges.subclusters());
        // That search rounds in its own way, so gaps near the limit are left to the exact one.
        let limit = 0.99 * limits.longest_step() * limits.longest_step();
        let is_exact = fit.config.is_paper() || fit.config.exact_neighbors;
        with_tree(shape, fit.points.coordinates, fit.points.boxes, |tree| {
            by_tree::build(tree, bridges, (limit, is_exact), arena.phase(), runner)
        })?;
        bridges.measure_again(fit.points.coordinates, shape.dim);
        if !limits.splits() || bridges.are_complete() {
            return Ok(());
        }
        let reach = fit.reach(limits.split_length);
        let mut sets = DisjointSets::singletons(arena.take(shape.points));
        let members = (0..shape.points).map(|point| (point, bridges.component_of_point(point)));
        join_groups(members, arena.phase().take(count), &mut sets);
        let buffers = radius::Buffers::carve(&mut arena, shape);
        let on_link = &mut |ends: [usize; 2]| {
            let square = reach.squared_distance(ends);
            bridges.build(Gap::new(square, ends.map(|end| end as u32)));
        };
        radius::unite(reach, &mut sets, buffers, on_link, runner)
    }

    /// Undoes the spreading of values, and brings the constant axes back.
    fn finish_points(&self, fit: &mut Fit<'_>) {
        if core::mem::take(&mut fit.prepared.is_altered) {
            let axes = fit.header.axes();
            let shape = Shape::new(fit.header.shape.points, axes.dim);
            input::put_back(self, shape, axes, fit.point_of_row, &mut fit.points);
            fit.header.shape = shape;
        }
    }
}

/// Puts each edge's stored length on its true side of `split_distance`.
fn settle_edges(fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
    let limits = fit.header.limits;
    if !limits.splits() {
        return Ok(());
    }
    let lengths = core::mem::take(&mut fit.edges.lengths);
    let graph = fit.graph();
    runner.for_each_run(lengths, 1, 1 << 14, |first, lengths| {
        for (edge, length) in (first..).zip(lengths) {
            let other = graph.neighbors.get(edge);
            let squared = squared_distance(graph.point(edge / graph.k), graph.point(other));
            let is_step = squared <= limits.split_length * limits.split_length;
            *length = limits.settle(*length, is_step);
        }
    })?;
    fit.edges.lengths = lengths;
    Ok(())
}
