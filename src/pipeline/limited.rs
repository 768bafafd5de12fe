//! The stages that only a fit with limits has.

use super::stages::{graph, Fit};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::hierarchy::{loose_ends, noise_within_limits, step_bridges};
use crate::limits::radius::{self, Reach};
use crate::limits::regroup::{self, Rules};
use crate::neighbors::graph::{squared_distance, Graph};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// A macro, so that it borrows only the fields that it reads.
macro_rules! reach {
    ($fit:ident, $radius:expr) => {
        Reach {
            shape: $fit.header.shape,
            coordinates: $fit.sections.coordinates,
            boxes: $fit.sections.boxes,
            radius: $radius,
        }
    };
}

impl Fit<'_> {
    /// Groups the points by `join_distance`.
    #[inline(never)]
    pub fn join_near_points(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        runner.begin(Step::JOIN_POINTS)?;
        let reach = reach!(self, self.header.limits.join_length);
        let buffers = radius::Buffers::carve(&mut self.arena.phase(), reach.shape);
        let mut sets = DisjointSets::singletons(self.joined);
        radius::unite(reach, &mut sets, buffers, &mut |_| {}, runner)?;
        self.joined_groups = sets.number();
        Ok(())
    }

    /// With equal distances the joined groups are the sub-clusters, and all their joins are barred.
    #[inline(never)]
    pub fn take_joined_groups(&mut self) {
        let radius = self.header.limits.join_length;
        self.sections.subcluster_of.copy_from_slice(self.joined);
        self.sections.spacing.fill(radius);
        self.set_subclusters(self.joined_groups);
        self.link_hierarchy(0);
        for subcluster in &mut *self.sections.subclusters {
            subcluster.reference_spacing = radius;
        }
    }

    /// Stores the edges' lengths, so that the methods see each on its true side of `split_distance`.
    #[inline(never)]
    pub fn measure_edges(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let (lengths, limits) = (core::mem::take(&mut self.lengths), self.header.limits);
        let graph = graph!(self);
        runner.fill(lengths, |edge| {
            let other = graph.neighbors.get(edge);
            let squared = squared_distance(graph.point(edge / graph.k), graph.point(other));
            let is_step = squared <= limits.split_length * limits.split_length;
            limits.settle(libm::sqrtf(squared), is_step)
        })?;
        self.lengths = lengths;
        Ok(())
    }

    /// Returns the number of joins, with the bridges added that a step can cross.
    #[inline(never)]
    pub fn bridge_steps(&mut self, linked: usize, runner: &mut Runner<'_>) -> Result<usize> {
        let reach = reach!(self, self.header.limits.split_length);
        let (arena, subclusters) = (&mut self.arena.phase(), self.header.subclusters);
        let buffers = step_bridges::ReachBuffers::carve(arena, reach.shape, subclusters);
        let (subcluster_of, joins) = (&*self.sections.subcluster_of, &mut *self.sections.joins);
        step_bridges::within_reach(reach, subcluster_of, joins, linked, buffers, runner)
    }

    /// Completes the joins after the first `linked`. The sub-clusters are weighed.
    #[inline(never)]
    pub fn tie_loose_ends(&mut self, linked: usize) {
        let buffers = loose_ends::Buffers::carve(&mut self.arena.phase(), self.header.subclusters);
        let (subclusters, joins) = (&*self.sections.subclusters, &mut *self.sections.joins);
        let is_barred = self.header.limits.splits();
        loose_ends::tie(subclusters, joins, linked, is_barred, buffers);
    }

    #[inline(never)]
    pub fn keep_noise_within_limits(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        use noise_within_limits::*;
        let (graph, limits) = (graph!(self), self.header.limits);
        let mut buffers = Buffers::carve(&mut self.arena.phase(), graph.len());
        let subcluster_of = &mut *self.sections.subcluster_of;
        keep_joined_groups_whole(self.joined, subcluster_of, &mut buffers);
        if !limits.splits() {
            return Ok(());
        }
        drop_cut_off_points(graph, self.joined, subcluster_of, &mut buffers, runner)?;
        let reach = (self.header.has_coordinates()).then_some(reach!(self, limits.split_length));
        let members = (&*subcluster_of, &*self.sections.subclusters);
        mark_joins_through_noise(graph, reach, members, self.sections.joins, buffers, runner)
    }
}

/// What happens between a method's two stages.
pub(super) struct Regrouping<'a> {
    pub graph: Graph<'a>,
    pub rules: Rules<'a>,
    pub joined_groups: usize,
    pub clusters: usize,
}

impl Regrouping<'_> {
    /// Rewrites each point's sub-cluster, and returns their number.
    #[inline(never)]
    pub fn run(
        &self,
        subcluster_of: &mut [u32],
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<usize> {
        let buffers = regroup::Buffers::carve(&mut arena.phase(), self.graph.len());
        let count = regroup::run(self.graph, &self.rules, subcluster_of, buffers, runner)?;
        if count >= self.clusters || !self.rules.limits.joins() {
            return Ok(count);
        }
        // Joining has left too few for the count, so stage 2 starts from the finest that there are.
        ensure(
            self.joined_groups >= self.clusters,
            ErrorKind::TooManyClusters,
        )?;
        subcluster_of.copy_from_slice(self.rules.joined);
        Ok(self.joined_groups)
    }
}
