//! Finds the joins that would put two clusters together across nothing but background.
//!
//! The hierarchy is built with the background in it, where small clusters can be too faint to be
//! told apart. Once the background is taken away they are islands, and a cut keeps them apart.

use crate::ecs::Join;
use crate::hierarchy::marks::{LINK_BITS, THROUGH_NOISE};
use crate::hierarchy::Subcluster;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

/// The island of a sub-cluster that is all background.
const NO_ISLAND: u32 = 0;

/// Until the first cut, a sub-cluster's `label` is the island of its densest point so far, and
/// `reference_spacing` that density, which is positive.
#[inline]
pub(super) fn offer(subcluster: &mut Subcluster, clump: u32, density: f32) {
    if density > subcluster.reference_spacing {
        (subcluster.label, subcluster.reference_spacing) = (clump + 1, density);
    }
}

/// Marks the joins between two islands. A sub-cluster of background goes with the first island that
/// it joins.
pub(crate) fn mark_joins(
    subclusters: &mut [Subcluster],
    joins: &mut [Join],
    arena: &mut Arena<'_>,
) {
    let mut sets = DisjointSets::singletons(arena.take(subclusters.len()));
    for join in joins {
        if join.lesser_points & LINK_BITS != 0 {
            continue;
        }
        let (a, b) = (sets.root(join.anchors[0]), sets.root(join.anchors[1]));
        let (first, second) = (subclusters[a as usize].label, subclusters[b as usize].label);
        if first == second || first == NO_ISLAND || second == NO_ISLAND {
            sets.join(a, b);
            subclusters[a.min(b) as usize].label = first.max(second);
        } else {
            join.lesser_points |= THROUGH_NOISE;
        }
    }
}
