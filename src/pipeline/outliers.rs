//! The stage that finds the noise, and makes the tree and the caller's distances agree with it.

use super::fit::{graph, reach, Fit};
use crate::api::error::Result;
use crate::cut::Choice;
use crate::hierarchy;
use crate::model::sections::with_stored;
use crate::noise::{self, islands, within_limits};
use crate::runtime::hooks::Runner;

impl Fit<'_> {
    #[inline(never)]
    pub fn score_outliers(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let count = self.header.subclusters;
        if self.header.neighbors == 0 {
            // No point has a spacing of its own, so all are typical.
            let spacing = self.sections.spacing.first().copied().unwrap_or(1.0);
            let subclusters = self.sections.subclusters[..count].iter_mut();
            subclusters.for_each(|it| it.reference_spacing = spacing);
        } else {
            self.find_noise(runner)?;
            if self.config.has_distances() {
                self.honour_distances(runner)?;
            }
        }
        Ok(())
    }

    fn find_noise(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let (graph, config, count) = (graph!(self), self.config, self.header.subclusters);
        let (subclusters, joins) = (&mut *self.sections.subclusters, &mut *self.sections.joins);
        let (subcluster_of, arena) = (&mut *self.sections.subcluster_of, &mut self.arena.phase());
        let kept = self
            .sections
            .levels
            .first()
            .map_or(0, |it| it.kept as usize);
        let found = with_stored(&mut joins[..count - 1], |joins| {
            let default_cut = &Choice {
                header: &self.header,
                joins,
                given_splits: 0,
                kept,
            };
            let members = (&mut subclusters[..count], &mut *subcluster_of);
            noise::find(
                (
                    graph,
                    default_cut,
                    config.least_group(),
                    self.prepared.weight_unit,
                ),
                members,
                arena,
                runner,
            )
        })?;
        let (limit, spacing, island_of) = found;
        self.header.noise_limit = limit;
        self.sections.spacing.copy_from_slice(spacing);
        // With a `split_distance`, a join through noise would force a split even against a count.
        if island_of.is_empty() || self.header.limits.splits() {
            return Ok(());
        }
        let are_given = config.is_paper() || config.subclusters > 0 || config.has_limits();
        let room = if are_given { count } else { subclusters.len() };
        let buffers = islands::carve(&mut arena.phase(), subcluster_of.len(), room);
        let members = (&mut subclusters[..room], count, &mut *subcluster_of);
        let total = islands::part(found, members, joins, buffers);
        if total > count {
            let (subclusters, unit) = (&mut subclusters[..total], self.prepared.weight_unit);
            hierarchy::weigh(subclusters, subcluster_of, self.weights, unit);
            let buffers = hierarchy::Buffers::carve(arena, total);
            hierarchy::link(&mut joins[..total - 1], subclusters, buffers);
            let levels = self
                .sections
                .levels
                .iter_mut()
                .filter(|it| it.quality > 0.0);
            levels.for_each(|level| level.kept += (total - count) as u32);
            self.header.subclusters = total;
        }
        Ok(())
    }

    fn honour_distances(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        use within_limits::*;
        let (graph, limits, count) = (graph!(self), self.header.limits, self.header.subclusters);
        let subcluster_of = &mut *self.sections.subcluster_of;
        let mut buffers = Buffers::carve(&mut self.arena.phase(), graph.len());
        keep_joined_groups_whole(self.joined, subcluster_of, &mut buffers);
        if !limits.splits() {
            return Ok(());
        }
        drop_cut_off_points(graph, self.joined, subcluster_of, &mut buffers, runner)?;
        let reach = (self.header.has_coordinates()).then_some(reach!(self, limits.split_length));
        let members = (&*subcluster_of, &self.sections.subclusters[..count]);
        let joins = &mut self.sections.joins[..count - 1];
        mark_joins_through_noise(graph, reach, members, joins, buffers, runner)
    }
}
