//! Finds the cuts of the tree that the whole set supports. `docs/adaptive-method.md` explains the steps.

mod heights;
pub(crate) mod piles;
mod ranking;
#[cfg(test)]
mod tests;

use crate::ecs::{Gap, Join};
use crate::hierarchy::{self, Subcluster};
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::maths::{exp, ln};
use ranking::Ranking;

/// The most levels that a model lists.
pub const MAX_LEVELS: usize = 5;
/// Separations above this are all certain, and only their gaps tell them apart.
pub(crate) const CERTAIN: f32 = 8.0;
/// No level is listed with less, or with more likeness to a better one.
const LEAST_QUALITY: f32 = 0.005;

plain_struct! {
    /// A level, as a model stores it. One that is not used has no quality.
    pub(crate) struct StoredLevel {
        /// It undoes all joins but the first this many.
        pub kept: u32,
        pub clusters: u32,
        pub quality: f32,
    }
}

/// A whole tree, with the children of its joins and the gap that each crosses.
pub(crate) struct Tree<'a> {
    pub graph: Graph<'a>,
    pub dimension: f32,
    pub subclusters: &'a [Subcluster],
    pub joins: &'a mut [Join],
    pub gaps: &'a mut [Gap],
}

/// From 0 to 1. A group that is only a few spacings wide has too few points for a valley, so the
/// rest of the set must help to judge it. A long one is left to the score.
fn compactness(points: f32, dimension: f32) -> f32 {
    /// In spacings.
    const WIDTH: f32 = 6.0;
    1.0 / (1.0 + exp(3.0 * (ln(points) / dimension - ln(WIDTH))))
}

pub(crate) fn scratch_size(subclusters: usize) -> usize {
    let linking = Arena::measure(|arena| hierarchy::carve(arena, subclusters));
    let ranking = Arena::measure(|arena| arena.take::<ranking::Cut>(subclusters));
    Arena::measure(|arena| arena.take::<f32>(subclusters)).saturating_add(ranking.max(linking))
}

/// Corrects the joins' scores, puts the joins in order of height, and shares out the votes.
#[inline(never)]
pub(crate) fn rank<'a>(mut tree: Tree<'_>, mut arena: Arena<'a>) -> Ranking<'a> {
    let (count, heights) = (tree.subclusters.len(), arena.take(tree.joins.len()));
    let (clusters, is_split) = heights::measure(&mut tree, heights);
    heights::sort(&mut tree, heights, arena.phase().take(count));
    hierarchy::link(tree.joins, tree.subclusters, arena.phase());

    let cuts = arena.take(heights.len() + 1);
    let points = tree.graph.len() as f32;
    let compactness = compactness(points / clusters, tree.graph.local_dimension());
    ranking::describe(cuts, &tree);
    ranking::weigh(cuts, heights, clusters, compactness);
    let near = heights.partition_point(|&height| height < heights::FAR);
    Ranking::new(cuts, near, is_split)
}
