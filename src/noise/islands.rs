//! Finds the joins that would put two clusters together across nothing but background.
//!
//! The hierarchy is built with the background in it, where small clusters can be too faint to be
//! told apart. Once the background is taken away they are islands, and a cut keeps them apart.

use crate::ecs::{Join, Link};
use crate::runtime::scratch::plain_struct;
use crate::support::disjoint_sets::DisjointSets;

/// The island of a sub-cluster that is all background.
const NO_ISLAND: u32 = 0;

plain_struct! {
    /// A sub-cluster's densest point so far.
    pub(super) struct Summit {
        island: u32,
        /// Positive, if there is one.
        density: f32,
    }
}

impl Summit {
    #[inline]
    pub fn offer(&mut self, clump: u32, density: f32) {
        if density > self.density {
            (self.island, self.density) = (clump + 1, density);
        }
    }
}

/// Marks the joins between two islands. A sub-cluster of background goes with the first island that
/// it joins.
pub(super) fn mark_joins(summits: &mut [Summit], joins: &mut [Join], parent: &mut [u32]) {
    let mut sets = DisjointSets::singletons(parent);
    for join in joins
        .iter_mut()
        .filter(|join| join.tie.link() == Link::Ordinary)
    {
        let (a, b) = (sets.root(join.anchors[0]), sets.root(join.anchors[1]));
        let (first, second) = (summits[a as usize].island, summits[b as usize].island);
        if first == second || first == NO_ISLAND || second == NO_ISLAND {
            sets.join(a, b);
            summits[a.min(b) as usize].island = first.max(second);
        } else {
            join.tie.set_link(Link::ThroughNoise);
        }
    }
}
