//! A fit that starts from rows of coordinates.

use super::fit::Fit;
use super::plan::packs_neighbors;
use super::source::Source;
use crate::api::error::{ErrorKind, Result};
use crate::api::points::Points;
use crate::api::{config::Config, known::Known};
use crate::ecs::Gap;
use crate::hierarchy::bridges::{by_tree, Bridges};
use crate::input::space::{check_row, Axes, Space};
use crate::input::{self, Output, Prepared, Sources};
use crate::limits::{radius, regroup::join_groups, Limits};
use crate::linkage::{by_centres, Merges};
use crate::model::sections::with_tree;
use crate::neighbors::graph::{squared_distance, Graph};
use crate::neighbors::{self, copies, smooth, table, Found, Search};
use crate::runtime::{hooks::Runner, progress::Step, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;

impl Source for Points<'_> {
    fn weights(&self) -> Option<&[f32]> {
        self.weights
    }

    fn given_known(&self) -> Option<&Known<'_>> {
        self.known
    }

    fn link(
        &self,
        fit: &Fit<'_>,
        merges: &mut Merges<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let graph = fit.graph();
        let input = by_centres::Input {
            shape: fit.header.shape,
            place: &|centres, variances| {
                centres.copy_from_slice(graph.coordinates);
                for (&scatter, &point) in self.scatters.iter().zip(&*fit.point_of_row) {
                    let centre = &mut centres[point as usize * graph.dim..][..graph.dim];
                    centre.copy_from_slice(graph.point(point as usize));
                    variances[point as usize] = fit.space().to_mean(scatter, centre);
                }
            },
            weights: graph.weights,
            graph: Some(graph),
            config: fit.config,
        };
        by_centres::run(&input, merges, arena, runner)
    }

    fn scatters(&self) -> &[f32] {
        self.scatters
    }

    fn distance_of_mean(&self, fit: &Fit<'_>, mean: f32) -> f64 {
        fit.space().distance_of(libm::sqrt(mean.into()))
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
        let space = Space {
            axes: Axes::new(config.metric, self.dim),
            parameters: points.space,
        };
        let limits = Limits::new(config, |distance| space.length_of(distance));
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
        let search = Search {
            shape,
            coordinates: fit.points.coordinates,
            boxes: fit.points.boxes,
            k,
        };
        fit.edges.is_packed = packs_neighbors(shape, fit.config);
        let len = table::words_for(shape.points * k, fit.edges.is_packed);
        (fit.edges.neighbors, _) = arena.keep(len, |arena| {
            let neighbors = arena.take_table(shape.points, k);
            let found = Found {
                neighbors,
                ..fit.edges.found()
            };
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

    fn copy_radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
        copies::radius(graph, bins)
    }

    fn prepare_edges(
        &self,
        fit: &mut Fit<'_>,
        mut arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (shape, k) = (fit.header.shape, fit.header.neighbors);
        fit.edges.is_smoothed =
            neighbors::stores_lengths(shape, fit.config) && smooth::is_worthwhile(&fit.graph());
        if fit.edges.is_smoothed {
            runner.begin(Step::SMOOTH_EDGES)?;
            let buffers = smooth::Buffers::carve(&mut arena, shape.points, k, shape.dim);
            smooth::run(
                shape,
                fit.points.coordinates,
                fit.edges.found(),
                buffers,
                runner,
            )?;
        }
        // The caller's distances are true ones. The method goes on with the stored lengths.
        if fit.config.has_distances() {
            self.finish_points(fit);
        }
        settle_edges(fit, runner)
    }

    fn restore_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        smooth::undo(
            fit.header.shape,
            fit.points.coordinates,
            fit.edges.found(),
            runner,
        )?;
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

    fn bridge(
        &self,
        fit: &mut Fit<'_>,
        bridges: &mut Bridges<'_>,
        mut arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (shape, limits, count) = (fit.header.shape, fit.header.limits, fit.header.subclusters);
        let buffers = by_tree::Buffers::carve(&mut arena.phase(), shape, count);
        // That search rounds in its own way, so gaps near the limit are left to the exact one.
        let demands = by_tree::Demands {
            limit: 0.99 * limits.longest_step() * limits.longest_step(),
            is_exact: fit.config.is_paper() || fit.config.exact_neighbors,
        };
        with_tree(shape, fit.points.coordinates, fit.points.boxes, |tree| {
            by_tree::build(tree, bridges, demands, buffers, runner)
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
            let (squared_length, ends) = (reach.squared_distance(ends), ends.map(|end| end as u32));
            bridges.build(Gap {
                squared_length,
                ends,
            });
        };
        radius::unite(reach, &mut sets, buffers, on_link, runner)
    }

    /// Undoes the spreading of rounded and clipped values.
    fn finish_points(&self, fit: &mut Fit<'_>) {
        if core::mem::take(&mut fit.prepared.is_spread) {
            let (shape, axes) = (fit.header.shape, fit.header.axes());
            input::put_back(self, shape, axes, fit.point_of_row, &mut fit.points);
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
            *length = limits.settle(
                *length,
                squared <= limits.split_length * limits.split_length,
            );
        }
    })?;
    fit.edges.lengths = lengths;
    Ok(())
}
