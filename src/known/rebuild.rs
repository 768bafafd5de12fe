//! Writes the taught tree. Each promised group is within one sub-cluster, and only barred joins lie
//! between points that must stay apart, so every cut keeps the promises.

use super::replay::{Replay, Step};
use super::Tree;
use crate::ecs::{Join, Link, Tie};
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::lanes::greater;
use crate::levels::StoredLevel;
use crate::model::taught::{Lesson, PROMISED};
use crate::support::disjoint_sets::{DisjointSets, NONE};

/// The pieces of sub-clusters that the replay has formed. Each goes by its lowest point.
pub(super) struct Pieces<'a> {
    pub replay: &'a Replay<'a>,
    pub piece_of: &'a [u32],
    /// The lowest point that stays in each, if any does.
    pub heads: &'a mut [u32],
}

impl Pieces<'_> {
    /// Promised points leave their piece, so that a cut by a count or a size is free with the rest. With a
    /// `split_distance` they stay, as they may be what connects it.
    fn leaves_piece(&self, point: usize) -> bool {
        self.replay.told.promise(point).is_some() && !self.replay.input.limits.splits()
    }

    fn head(&self, point: u32) -> u32 {
        let piece = self.piece_of[point as usize];
        match self.heads[piece as usize] {
            NONE => piece,
            head => head,
        }
    }

    /// Joins the points that are to share a sub-cluster.
    pub fn join_leaves(&mut self, leaves: &mut DisjointSets<'_>) {
        self.heads.fill(NONE);
        for (point, &piece) in (0..).zip(self.piece_of) {
            if !self.leaves_piece(point as usize) {
                self.heads[piece as usize] = self.heads[piece as usize].min(point);
                leaves.join(self.heads[piece as usize], point);
            }
            if let Some(group) = self.replay.told.promise(point as usize) {
                leaves.join(group.first, point);
            }
        }
    }

    /// But for their sizes. `leaf_of` is each point's new one.
    pub fn write_leaves(&self, leaf_of: &[u32], count: usize, tree: &mut Tree<'_>) {
        tree.subclusters[..count].fill(Subcluster::default());
        tree.lessons[..count].fill(Lesson {
            promise: NONE,
            kept_chance: 0.0,
        });
        let untaught = self.replay.tree;
        for (point, &leaf) in leaf_of.iter().enumerate() {
            tree.subcluster_of[point] = leaf | tree.subcluster_of[point] & OUTLIER_BIT;
            let before = untaught.leaves[untaught.leaf_of[point] as usize].reference_spacing;
            let reference = &mut tree.subclusters[leaf as usize].reference_spacing;
            *reference = greater(*reference, before);
            if let Some(group) = self.replay.told.promise(point) {
                let promise = &mut tree.lessons[leaf as usize].promise;
                *promise = (*promise).min(group.label).min(PROMISED);
            }
        }
    }

    /// But for their children and sizes. `kept_chance` is that of each untaught join. It moves the levels
    /// to the new joins.
    pub fn write_joins(
        &self,
        leaf_of: &[u32],
        steps: &[Step],
        kept_chance: &[f32],
        parent: &mut [u32],
        tree: &mut Tree<'_>,
    ) {
        let (mut sets, mut count) = (DisjointSets::singletons(parent), 0);
        let before: [StoredLevel; crate::MAX_LEVELS] =
            core::array::from_fn(|index| tree.levels.get(index).copied().unwrap_or_default());
        tree.levels.iter_mut().for_each(|level| level.kept = 0);
        // The points that left a piece are first joined to it again.
        let returns = (0..leaf_of.len() as u32).filter(|&point| self.leaves_piece(point as usize));
        let returns = returns.map(|point| (0, [point, self.head(point)]));
        let steps = steps
            .iter()
            .map(|step| (step.meeting, step.ends.map(|end| self.head(end))));
        for (meeting, ends) in returns.chain(steps) {
            let anchors = ends.map(|end| leaf_of[end as usize]);
            if !sets.join(anchors[0], anchors[1]) {
                continue;
            }
            let (join, chance) = match meeting as usize {
                0 => (
                    Join {
                        score: f32::MAX,
                        ..Join::default()
                    },
                    1.0,
                ),
                _ if meeting == NONE => (
                    Join {
                        tie: Tie::new(0, Link::Unknown),
                        ..Join::default()
                    },
                    0.0,
                ),
                made => (self.replay.tree.joins[made - 1], kept_chance[made - 1]),
            };
            (tree.joins[count], tree.lessons[count].kept_chance) =
                (Join { anchors, ..join }, chance);
            count += 1;
            for (level, before) in tree.levels.iter_mut().zip(before) {
                level.kept += u32::from(meeting <= before.kept && level.quality > 0.0);
            }
        }
        for leaf in (1..sets.members() as u32).filter(|&leaf| sets.join(0, leaf)) {
            let tie = Tie::new(0, Link::Barred);
            (tree.joins[count], count) = (
                Join {
                    anchors: [0, leaf],
                    tie,
                    ..Join::default()
                },
                count + 1,
            );
        }
    }
}
