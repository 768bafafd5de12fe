//! The one list of stages, and those of them that do not depend on where the points came from.

use super::fit::{graph, reach, Fit};
use super::plan::Settings;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::Link;
use crate::hierarchy::{self, bridges::Bridges};
use crate::limits::regroup::{self, Rules};
use crate::model::format::Header;
use crate::model::sections::Sections;
use crate::noise::{self, within_limits};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::{as_bytes_mut, Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::{adaptive, paper};

/// The stages that differ between rows of coordinates and a caller's graph.
pub(super) trait Source {
    /// Unites the points within `join_distance`.
    fn join_near_points(
        &self,
        fit: &mut Fit<'_>,
        sets: &mut DisjointSets<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// Leaves the graph as the method is to see it.
    fn find_neighbors(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()>;

    /// Builds the bridges that it can, within `split_distance`.
    fn bridge(
        &self,
        site: Site<'_, '_>,
        bridges: &mut Bridges<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// What follows the hierarchy, while there is still a graph.
    fn finish(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()>;
}

/// What a source has to build bridges with. The bridges themselves have `subcluster_of`.
pub(super) struct Site<'a, 'b> {
    pub header: &'a Header,
    pub sections: &'a mut Sections<'b>,
    pub length_unit: f64,
    pub arena: Arena<'a>,
}

impl Fit<'_> {
    pub fn run_stages(&mut self, source: &impl Source, runner: &mut Runner<'_>) -> Result<()> {
        let limits = self.header.limits;
        if limits.joins() {
            runner.begin(Step::JOIN_POINTS)?;
            let joined = core::mem::take(&mut self.joined);
            let mut sets = DisjointSets::singletons(joined);
            source.join_near_points(self, &mut sets, runner)?;
            (self.joined_groups, self.joined) = (sets.number(), joined);
        }
        let mut merged = 0;
        if limits.is_one_radius() {
            // The joined groups are the sub-clusters, and all their joins are barred.
            self.sections.subcluster_of.copy_from_slice(self.joined);
            self.sections.spacing.fill(limits.join_length);
            self.set_subclusters(self.joined_groups);
        } else {
            runner.begin(Step::FIND_NEIGHBORS)?;
            source.find_neighbors(self, runner)?;
            merged = self.merge(runner)?;
        }
        self.complete_tree(source, merged, runner)?;
        source.finish(self, runner)
    }

    /// Runs the method's two stages, and returns the number of joins that they made.
    fn merge(&mut self, runner: &mut Runner<'_>) -> Result<usize> {
        let (graph, arena) = (graph!(self), &mut self.arena.phase());
        let subcluster_of = &mut *self.sections.subcluster_of;
        let rules = Rules {
            limits: self.header.limits,
            joined: self.joined,
            size_of: &|point| hierarchy::rows_of(graph.weights[point], self.prepared.weight_unit),
            min_cluster_size: self.config.min_cluster_size,
        };
        // Between the stages, the sub-clusters are made to honour the limits.
        let regroup =
            |count, subcluster_of: &mut [u32], arena: &mut Arena<'_>, runner: &mut Runner<'_>| {
                if !self.config.has_limits() {
                    return Ok(count);
                }
                let buffers = regroup::Buffers::carve(&mut arena.phase(), graph.len());
                let count = regroup::run(graph, &rules, subcluster_of, buffers, runner)?;
                if count >= self.config.clusters || !rules.limits.joins() {
                    return Ok(count);
                }
                // Joining has left too few for the count, so stage 2 starts from the finest that there are.
                subcluster_of.copy_from_slice(rules.joined);
                let are_enough = self.joined_groups >= self.config.clusters;
                ensure(are_enough, ErrorKind::TooManyClusters).map(|()| self.joined_groups)
            };
        let mut count;
        let merged = match &self.settings {
            Settings::Adaptive(settings) => {
                let room = as_bytes_mut(self.sections.subclusters);
                let density = adaptive::estimate_density(graph, room, runner)?;
                count =
                    adaptive::find_subclusters(&density, settings, subcluster_of, arena, runner)?;
                count = regroup(count, subcluster_of, arena, runner)?;
                adaptive::merge_subclusters(
                    &density,
                    settings,
                    count,
                    subcluster_of,
                    arena,
                    runner,
                )?
            }
            Settings::Paper(settings) if cfg!(feature = "paper") => {
                count = paper::find_subclusters(graph, settings, subcluster_of, arena, runner)?;
                count = regroup(count, subcluster_of, arena, runner)?;
                let (unit, members) = (self.prepared.length_unit, (count, &*subcluster_of));
                paper::merge_subclusters(graph, unit, settings, members, arena, runner)?
            }
            _ => return Err(ErrorKind::NotBuilt.into()),
        };
        self.set_subclusters(count);
        Ok(merged)
    }

    fn set_subclusters(&mut self, count: usize) {
        self.header.subclusters = count;
        self.sections.take_joins(count, &mut self.arena);
    }

    /// Adds the joins after the first `merged`, and fills in the children and sizes of all.
    #[inline(never)]
    fn complete_tree(
        &mut self,
        source: &impl Source,
        merged: usize,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        runner.begin(Step::BRIDGE_COMPONENTS)?;
        let (header, sections) = (&self.header, &mut self.sections);
        let subcluster_of = core::mem::take(&mut sections.subcluster_of);
        hierarchy::weigh(
            sections.subclusters,
            subcluster_of,
            self.weights,
            self.prepared.weight_unit,
        );
        let (arena, members) = (
            &mut self.arena.phase(),
            (header.subclusters, &*subcluster_of),
        );
        let may_bridge = !header.limits.is_one_radius();
        let mut bridges = Bridges::carve(arena, members, &sections.joins[..merged], may_bridge);
        if !bridges.are_complete() {
            let (length_unit, arena) = (self.prepared.length_unit, arena.phase());
            source.bridge(
                Site {
                    header,
                    sections,
                    length_unit,
                    arena,
                },
                &mut bridges,
                runner,
            )?;
        }
        let loose = if header.limits.splits() {
            Link::Barred
        } else {
            Link::Unknown
        };
        bridges.finish(&mut sections.joins[merged..], sections.subclusters, loose);
        sections.subcluster_of = subcluster_of;
        let buffers = hierarchy::Buffers::carve(&mut self.arena.phase(), header.subclusters);
        hierarchy::link(sections.joins, sections.subclusters, buffers);
        Ok(())
    }

    #[inline(never)]
    pub fn score_outliers(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        use within_limits::*;
        let (graph, limits) = (graph!(self), self.header.limits);
        let Sections {
            ref mut subcluster_of,
            ref mut subclusters,
            ref mut joins,
            ..
        } = self.sections;
        if limits.is_one_radius() {
            subclusters
                .iter_mut()
                .for_each(|it| it.reference_spacing = limits.join_length);
            return Ok(());
        }
        let arena = &mut self.arena.phase();
        noise::score(
            (&self.header, graph),
            subclusters,
            subcluster_of,
            joins,
            arena,
            runner,
        )?;
        if !self.config.has_distances() {
            return Ok(());
        }
        let mut buffers = Buffers::carve(&mut self.arena.phase(), graph.len());
        keep_joined_groups_whole(self.joined, subcluster_of, &mut buffers);
        if !limits.splits() {
            return Ok(());
        }
        drop_cut_off_points(graph, self.joined, subcluster_of, &mut buffers, runner)?;
        let reach = (self.header.has_coordinates()).then_some(reach!(self, limits.split_length));
        mark_joins_through_noise(
            graph,
            reach,
            (subcluster_of, subclusters),
            joins,
            buffers,
            runner,
        )
    }
}
