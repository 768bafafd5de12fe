//! Tells each group which others it touches.
//!
//! Every thread goes through all the points for its own share of the groups. A group therefore meets
//! the others in one order, which settles its ties, however many threads there are.

use core::ops::Range;

use super::groups::{Groups, Share};
use crate::api::error::Result;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::{Runner, TASK_POINTS};
use crate::support::disjoint_sets::NONE;

const NO_EXIT: u8 = u8::MAX;
/// Each share repeats the pass over the points, so more would gain little.
const MOST_SHARES: usize = 4;

pub(super) struct Contacts<'a> {
    pub graph: Graph<'a>,
    pub group_of: &'a [u32],
    /// The rank of each point's first edge out of its group.
    pub exits: &'a mut [u8],
    /// How many of a point's edges count.
    pub edges: usize,
}

impl Contacts<'_> {
    /// As groups grow, ever fewer points have an edge out of theirs, and only those are read again.
    pub fn advance_exits(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let Self {
            graph,
            group_of,
            edges,
            ..
        } = *self;
        let tasks = (0..)
            .step_by(TASK_POINTS)
            .zip(self.exits.chunks_mut(TASK_POINTS));
        runner.for_each(tasks, |(first, exits)| {
            for (point, exit) in (first..).zip(exits).filter(|(_, exit)| **exit != NO_EXIT) {
                let neighbors = &graph.neighbors_of(point)[*exit as usize..edges];
                let skipped = neighbors
                    .iter()
                    .position(|&other| group_of[other as usize] != group_of[point]);
                *exit = skipped.map_or(NO_EXIT, |skipped| *exit + skipped as u8);
            }
        })
    }

    pub fn introduce<const DIM: usize>(
        &self,
        groups: &mut Groups<'_, DIM>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let points = self.exits.len();
        let shares = runner
            .threads()
            .min(MOST_SHARES)
            .min(1 + points / TASK_POINTS);
        // A short run of points lies in one share, and would leave the other threads idle.
        let span = if shares > 1 { points } else { TASK_POINTS };
        for first in (0..points).step_by(span) {
            runner.for_each(groups.shares(shares), |share| {
                self.introduce_to(share, first..points.min(first + span));
            })?;
        }
        Ok(())
    }

    fn introduce_to<const DIM: usize>(&self, mut share: Share<'_, DIM>, points: Range<usize>) {
        let group_of = |&point: &u32| self.group_of[point as usize];
        let exits = (points.start..).zip(&self.exits[points]);
        for (point, &exit) in exits.filter(|(_, &exit)| exit != NO_EXIT) {
            let neighbors = &self.graph.neighbors_of(point)[..self.edges];
            let (group, mut previous) = (self.group_of[point], NONE);
            let concerns_share = !cfg!(feature = "pool")
                || share.has(group)
                || neighbors
                    .iter()
                    .fold(false, |any, other| any | share.has(group_of(other)));
            if !concerns_share {
                continue;
            }
            for other in neighbors[exit as usize..].iter().map(group_of) {
                if other != group && other != previous {
                    share.introduce(group, other);
                    previous = other;
                }
            }
        }
    }
}
