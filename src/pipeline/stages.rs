//! The one list of stages, and those of them that do not depend on where the points came from.

use super::copies::{Copies, Merged};
use super::fit::{graph, Fit};
use super::plan::Settings;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::ecs::Link;
use crate::hierarchy::{self, bridges::Bridges};
use crate::limits::regroup::{self, Rules};
use crate::model::format::Header;
use crate::model::sections::Sections;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::{as_bytes_mut, Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::{adaptive, levels, paper};

/// The stages that differ between rows of coordinates and a caller's graph.
pub(super) trait Source {
    fn find_neighbors(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()>;

    /// The radius within which points are near copies, or 0.
    fn copy_radius(graph: &Graph<'_>, bins: &mut [u32]) -> f32;

    /// Leaves the edges as the method is to see them.
    fn prepare_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()>;

    /// Unites the points within `join_distance`.
    fn join_near_points(
        &self,
        fit: &mut Fit<'_>,
        sets: &mut DisjointSets<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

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
    /// Runs the stages, or stops and returns what a new start should know.
    pub fn run_stages<S: Source>(
        &mut self,
        source: &S,
        known: Copies,
        runner: &mut Runner<'_>,
    ) -> Result<Option<Copies>> {
        let limits = self.header.limits;
        if !limits.is_one_radius() {
            source.find_neighbors(self, runner)?;
            if known == Copies::Unknown {
                if let Some(radius) = self.gather_copies(S::copy_radius) {
                    return Ok(Some(Copies::Gathered(radius)));
                }
            }
            source.prepare_edges(self, runner)?;
        }
        if limits.joins() {
            runner.begin(Step::JOIN_POINTS)?;
            let joined = core::mem::take(&mut self.joined);
            let mut sets = DisjointSets::singletons(joined);
            source.join_near_points(self, &mut sets, runner)?;
            (self.joined_groups, self.joined) = (sets.number(), joined);
        }
        let mut merged = Merged::default();
        if limits.is_one_radius() {
            // The joined groups are the sub-clusters, and all their joins are barred.
            self.sections.subcluster_of.copy_from_slice(self.joined);
            self.sections.spacing.fill(limits.join_length);
            merged.subclusters = self.joined_groups;
        } else {
            merged = self.merge(runner)?;
            if !self.open_piles(&mut merged) {
                return Ok(Some(Copies::Apart));
            }
        }
        self.header.subclusters = merged.subclusters;
        // The noise may add sub-clusters, so both keep all their room.
        let room = self.settings.max_subclusters();
        self.sections.take_joins(room, &mut self.arena);
        self.complete_tree(source, merged, runner)?;
        source.finish(self, runner).map(|()| None)
    }

    /// Runs the method's two stages.
    fn merge(&mut self, runner: &mut Runner<'_>) -> Result<Merged> {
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
                if count >= self.config.least_count() || !rules.limits.joins() {
                    return Ok(count);
                }
                // Joining has left too few for the count, so stage 2 starts from the finest that there are.
                subcluster_of.copy_from_slice(rules.joined);
                let are_enough = self.joined_groups >= self.config.least_count();
                ensure(are_enough, ErrorKind::TooManyClusters).map(|()| self.joined_groups)
            };
        let mut merged = Merged::default();
        let mut count;
        merged.joins = match &self.settings {
            Settings::Adaptive(settings) => {
                let locals = Arena::new(as_bytes_mut(self.sections.subclusters)).take(graph.len());
                let density =
                    adaptive::Density::estimate(graph, settings.least_group, locals, runner)?;
                let is_crowded;
                (count, is_crowded) =
                    adaptive::find_subclusters(&density, settings, subcluster_of, arena, runner)?;
                self.header.is_crowded = is_crowded && self.config.subclusters == 0;
                count = regroup(count, subcluster_of, arena, runner)?;
                (merged.with_gaps, merged.dimension) = (count, density.dimension);
                adaptive::merge_subclusters(
                    &density,
                    settings,
                    (count, subcluster_of),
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
        merged.subclusters = count;
        Ok(merged)
    }

    /// Adds the joins that the method did not make, fills in the children and sizes of all, and finds
    /// the levels.
    #[inline(never)]
    fn complete_tree(
        &mut self,
        source: &impl Source,
        Merged {
            joins: merged,
            with_gaps,
            dimension,
            appeal,
            ..
        }: Merged,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        runner.begin(Step::BRIDGE_COMPONENTS)?;
        let (header, sections) = (&self.header, &mut self.sections);
        let subcluster_of = core::mem::take(&mut sections.subcluster_of);
        let all = (
            core::mem::take(&mut sections.subclusters),
            core::mem::take(&mut sections.joins),
        );
        let subclusters = &mut all.0[..header.subclusters];
        let joins = &mut all.1[..header.subclusters.saturating_sub(1)];
        subclusters.fill(Default::default());
        hierarchy::weigh(
            subclusters,
            subcluster_of,
            self.weights,
            self.prepared.weight_unit,
        );
        let lasting = &mut self.arena.phase();
        let gaps = &mut lasting.take_last(with_gaps)[..with_gaps.saturating_sub(1)];
        let (arena, members) = (&mut lasting.phase(), (header.subclusters, &*subcluster_of));
        let may_bridge = !header.limits.is_one_radius();
        let mut bridges = Bridges::carve(arena, members, &joins[..merged], may_bridge);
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
        let first = gaps.len().saturating_sub(joins.len() - merged);
        bridges.finish(
            (&mut joins[merged..], &mut gaps[first..]),
            subclusters,
            loose,
        );
        sections.subcluster_of = subcluster_of;
        let buffers = hierarchy::Buffers::carve(&mut lasting.phase(), header.subclusters);
        hierarchy::link(joins, subclusters, buffers);
        if header.has_levels() {
            let tree = levels::Tree {
                graph: graph!(self),
                dimension,
                subcluster_of: self.sections.subcluster_of,
                subclusters,
                joins,
                gaps,
                appeal,
            };
            levels::find(tree, self.sections.levels, lasting);
        }
        (self.sections.subclusters, self.sections.joins) = all;
        Ok(())
    }
}
