//! The tree as the method left it, which says when any two points meet.

use crate::ecs::Join;
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;

plain_struct! {
    pub(super) struct Leaf {
        /// Its most typical point: the one with the least spacing.
        pub densest: u32,
        pub reference_spacing: f32,
        /// The sets of the joins, by size and never compressed, so that a path is short and keeps its
        /// history: the leaf that it was hung on, and the joins that had been made with that one.
        parent: u32,
        since: u32,
        leaves: u32,
    }
}

pub(super) struct Untaught<'a> {
    /// Each point's sub-cluster, without the mark of an outlier.
    pub leaf_of: &'a mut [u32],
    pub leaves: &'a mut [Leaf],
    pub joins: &'a mut [Join],
}

impl<'a> Untaught<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, leaves: usize) -> Self {
        Self {
            leaf_of: arena.take(points),
            leaves: arena.take(leaves),
            joins: arena.take(leaves.saturating_sub(1)),
        }
    }

    pub fn copy(
        &mut self,
        subcluster_of: &[u32],
        spacing: &[f32],
        subclusters: &[Subcluster],
        joins: &[Join],
    ) {
        self.joins.copy_from_slice(&joins[..self.joins.len()]);
        for (
            leaf,
            &Subcluster {
                reference_spacing, ..
            },
        ) in self.leaves.iter_mut().zip(subclusters)
        {
            *leaf = Leaf {
                densest: NONE,
                reference_spacing,
                parent: NONE,
                since: NONE,
                leaves: 1,
            };
        }
        for (point, &subcluster) in subcluster_of.iter().enumerate() {
            self.leaf_of[point] = subcluster & !OUTLIER_BIT;
            let densest = &mut self.leaves[self.leaf_of[point] as usize].densest;
            if *densest == NONE || spacing[point] < spacing[*densest as usize] {
                *densest = point as u32;
            }
        }
        for index in 0..self.joins.len() {
            let mut roots = self.joins[index]
                .anchors
                .map(|leaf| self.root(leaf, NONE - 1) as usize);
            if self.leaves[roots[1]].leaves < self.leaves[roots[0]].leaves {
                roots.reverse();
            }
            let [small, large] = roots;
            (self.leaves[small].parent, self.leaves[small].since) =
                (large as u32, index as u32 + 1);
            self.leaves[large].leaves += self.leaves[small].leaves;
        }
    }

    /// One leaf that stands for the leaf's cluster, in the cut that keeps this many joins.
    pub fn root(&self, mut leaf: u32, kept: u32) -> u32 {
        while self.leaves[leaf as usize].since <= kept {
            leaf = self.leaves[leaf as usize].parent;
        }
        leaf
    }

    /// The joins that a cut must keep for the two points to share a cluster.
    pub fn meeting(&self, points: [usize; 2]) -> u32 {
        let (mut leaves, mut kept) = (points.map(|point| self.leaf_of[point] as usize), 0);
        while leaves[0] != leaves[1] {
            let earlier = usize::from(self.leaves[leaves[1]].since < self.leaves[leaves[0]].since);
            let leaf = self.leaves[leaves[earlier]];
            (leaves[earlier], kept) = (leaf.parent as usize, leaf.since);
        }
        kept
    }

    pub fn densest_beside(&self, point: usize) -> u32 {
        self.leaves[self.leaf_of[point] as usize].densest
    }

    pub fn is_densest(&self, point: usize) -> bool {
        self.densest_beside(point) as usize == point
    }
}
