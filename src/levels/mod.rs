//! Finds the cuts of the tree that the whole set supports. `docs/levels.md` explains the steps.

mod heights;
pub(crate) mod piles;
mod ranking;
mod silhouette;
#[cfg(test)]
mod tests;

use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, Subcluster};
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::maths::{exp, ln};

/// The most levels that a model lists.
pub const MAX_LEVELS: usize = 5;

plain_struct! {
    /// A level, as a model stores it. One that is not used has no quality.
    pub(crate) struct StoredLevel {
        /// It undoes all joins but the first this many.
        pub kept: u32,
        pub clusters: u32,
        pub quality: f32,
    }
}

/// A whole tree, with the children of its joins, in the order of their making.
pub(crate) struct Tree<'a> {
    pub graph: Graph<'a>,
    pub dimension: f32,
    pub subcluster_of: &'a [u32],
    pub subclusters: &'a [Subcluster],
    pub joins: &'a mut [Join],
    /// Of the last joins. Those before them are between piles.
    pub gaps: &'a [Gap],
    /// See `piles::appeal`.
    pub appeal: f32,
}

/// How much the shape of a group says, from 0 to 1. A group that is only a few spacings wide has
/// too few points for a valley, but is round enough for a centre. A long one is the other way round.
fn compactness(points: f32, dimension: f32) -> f32 {
    /// In spacings.
    const WIDTH: f32 = 6.0;
    1.0 / (1.0 + exp(3.0 * (ln(points) / dimension - ln(WIDTH))))
}

pub(crate) fn scratch_size(subclusters: usize, dim: usize) -> usize {
    let ranking = Arena::measure(|arena| {
        arena.take::<ranking::Cut>(subclusters);
        silhouette::carve(arena, subclusters, dim)
    });
    let linking = Arena::measure(|arena| hierarchy::carve(arena, subclusters));
    Arena::measure(|arena| arena.take::<f32>(subclusters)).saturating_add(ranking.max(linking))
}

/// Corrects the joins' scores, puts the joins in order of height, and writes the levels but for
/// their counts.
#[inline(never)]
pub(crate) fn find(mut tree: Tree<'_>, levels: &mut [StoredLevel], arena: &mut Arena<'_>) {
    let (count, heights) = (tree.subclusters.len(), arena.take(tree.joins.len()));
    let (clusters, is_one_cluster) = heights::measure(&mut tree, heights);
    heights::sort(tree.joins, heights, arena.phase().take(count));
    hierarchy::link(tree.joins, tree.subclusters, arena.phase());

    let cuts = arena.take(heights.len() + 1);
    silhouette::describe(&tree, cuts, silhouette::carve(arena, count, tree.graph.dim));
    let (points, dimension) = (tree.graph.len() as f32, tree.graph.dimension_within(3));
    ranking::weigh(cuts, heights, clusters, &|clusters| {
        compactness(points / clusters, dimension)
    });
    // The first cut is then the one into piles.
    if tree.gaps.len() < heights.len() {
        ranking::nominate(&mut cuts[0]);
    }
    ranking::pick(cuts, is_one_cluster, levels);
}
