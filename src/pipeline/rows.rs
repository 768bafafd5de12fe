//! A fit that starts from rows of coordinates.

use super::fit::{graph, reach, Fit};
use super::plan::{packs_neighbors, Plan};
use super::stages::{Site, Source};
use crate::api::config::Config;
use crate::api::error::Result;
use crate::api::points::Points;
use crate::ecs::Gap;
use crate::hierarchy::bridges::{by_tree, Bridges};
use crate::input::space::Space;
use crate::input::{self, Output};
use crate::limits::{radius, regroup::unite_groups, Limits};
use crate::model::sections::with_tree;
use crate::neighbors::graph::{squared_distance, Graph};
use crate::neighbors::{self, copies, smooth, table, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

pub(super) type Finish = fn(&mut Fit<'_>, &Points<'_>, &mut Runner<'_>) -> Result<()>;

pub(super) struct Rows<'a> {
    pub points: &'a Points<'a>,
    pub config: &'a Config,
    pub finish: Finish,
}

/// A macro, so that it borrows only the fields that it writes.
macro_rules! found {
    ($fit:ident, $neighbors:expr) => {
        Found {
            neighbors: $neighbors,
            lengths: $fit.lengths,
            spacing: $fit.sections.spacing,
        }
    };
}

impl Source for Rows<'_> {
    fn find_neighbors(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        fit.find_neighbors(runner)
    }

    fn copy_radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32 {
        copies::radius(graph, bins)
    }

    fn prepare_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        fit.prepare_edges(self.points, runner)
    }

    #[inline(never)]
    fn join_near_points(
        &self,
        fit: &mut Fit<'_>,
        sets: &mut DisjointSets<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let reach = reach!(fit, fit.header.limits.join_length);
        let buffers = radius::Buffers::carve(&mut fit.arena.phase(), reach.shape);
        radius::unite(reach, sets, buffers, &mut |_| {}, runner)
    }

    fn bridge(
        &self,
        mut site: Site<'_, '_>,
        bridges: &mut Bridges<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (shape, limits) = (site.header.shape, site.header.limits);
        let buffers =
            by_tree::Buffers::carve(&mut site.arena.phase(), shape, site.header.subclusters);
        // That search rounds in its own way, so gaps near the limit are left to the exact one.
        let demands = by_tree::Demands {
            limit: 0.99 * limits.longest_step() * limits.longest_step(),
            is_exact: self.config.is_paper() || self.config.exact_neighbors,
        };
        with_tree(
            shape,
            site.sections.coordinates,
            site.sections.boxes,
            |tree| by_tree::build(tree, bridges, demands, buffers, runner),
        )?;
        bridges.measure_again(site.sections.coordinates, shape.dim);
        if !limits.splits() || bridges.are_complete() {
            return Ok(());
        }
        let reach = reach!(site, limits.split_length);
        let mut sets = DisjointSets::singletons(site.arena.take(shape.points));
        let members = (0..shape.points).map(|point| (point, bridges.component_of_point(point)));
        unite_groups(
            members,
            site.arena.phase().take(site.header.subclusters),
            &mut sets,
        );
        let buffers = radius::Buffers::carve(&mut site.arena, shape);
        let on_link = &mut |ends: [usize; 2]| {
            let (squared_length, ends) = (reach.squared_distance(ends), ends.map(|end| end as u32));
            bridges.build(Gap {
                squared_length,
                ends,
            });
        };
        radius::unite(reach, &mut sets, buffers, on_link, runner)
    }

    fn finish(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()> {
        (self.finish)(fit, self.points, runner)
    }
}

impl<'a> Fit<'a> {
    /// Turns the rows into distinct weighted points in tree order.
    #[inline(always)]
    pub fn from_rows(
        points: &Points<'_>,
        config: &'a Config,
        (plan, copy_radius): (&Plan, Option<f32>),
        mut arena: Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let (sections, weights) = plan.carve(&mut arena);
        let mut output = Output {
            space: sections.space,
            coordinates: sections.coordinates,
            boxes: sections.boxes,
            weights,
            point_of_row: sections.point_of_row,
        };
        let prepared = input::run(points, config, copy_radius, &mut output, &mut arena, runner)?;
        let space = Space {
            axes: plan.capacity.axes(),
            parameters: sections.space,
        };
        let limits = Limits::new(config, |distance| space.length_of(distance));
        Self::new(config, plan, (sections, weights), prepared, limits, arena)
    }

    #[inline(never)]
    fn find_neighbors(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::FIND_NEIGHBORS)?;
        let (shape, k) = (self.header.shape, self.header.neighbors);
        let search = Search {
            shape,
            coordinates: self.sections.coordinates,
            boxes: self.sections.boxes,
            k,
        };
        let arena = &mut self.arena.phase();
        let words = arena.take_table(shape.points, k);
        neighbors::run(search, self.config, found!(self, words), arena, runner)?;
        self.is_packed = packs_neighbors(shape, self.config);
        if self.is_packed {
            table::pack(words);
        }
        let len = table::words_for(words.len(), self.is_packed);
        self.neighbors = self.arena.take(len);
        if self.config.has_distances() {
            let lengths = core::mem::take(&mut self.lengths);
            let graph = graph!(self);
            runner.fill(lengths, |edge| {
                graph.distance(edge / k, graph.neighbors.get(edge))
            })?;
            self.lengths = lengths;
        }
        Ok(())
    }

    fn prepare_edges(&mut self, points: &Points<'_>, runner: &mut Runner<'_>) -> Result<()> {
        let (shape, k) = (self.header.shape, self.header.neighbors);
        self.is_smoothed =
            neighbors::stores_lengths(shape, self.config) && smooth::is_worthwhile(&graph!(self));
        if self.is_smoothed {
            runner.begin(Step::SMOOTH_EDGES)?;
            let buffers =
                smooth::Buffers::carve(&mut self.arena.phase(), shape.points, k, shape.dim);
            let found = found!(self, self.neighbors);
            smooth::run(shape, self.sections.coordinates, found, buffers, runner)?;
        }
        // The caller's distances are true ones. The method goes on with the stored lengths.
        if self.config.has_distances() {
            self.put_points_back(points);
        }
        self.settle_edges(runner)
    }

    /// Outlier scores and prediction go by the true lengths.
    pub fn undo_smoothing(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        if cfg!(feature = "wide") && core::mem::take(&mut self.is_smoothed) {
            let found = found!(self, self.neighbors);
            smooth::undo(self.header.shape, self.sections.coordinates, found, runner)?;
            self.settle_edges(runner)?;
        }
        Ok(())
    }

    /// Puts each edge's stored length on its true side of `split_distance`.
    fn settle_edges(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let limits = self.header.limits;
        if !limits.splits() {
            return Ok(());
        }
        let lengths = core::mem::take(&mut self.lengths);
        let graph = graph!(self);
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
        self.lengths = lengths;
        Ok(())
    }

    /// Undoes the spreading of rounded and clipped values.
    pub fn put_points_back(&mut self, points: &Points<'_>) {
        let space = Space {
            axes: self.header.axes(),
            parameters: self.sections.space,
        };
        input::put_back(
            points,
            &self.prepared,
            space,
            self.sections.point_of_row,
            self.sections.coordinates,
            self.sections.boxes,
        );
        self.prepared.is_spread = false;
    }
}
