//! A join's height is its separation, corrected by what the other joins of the set are like.

use super::{compactness, Tree, CERTAIN};
use crate::ecs::Join;
use crate::lanes::{greater, lesser, sqrt};
use crate::neighbors::graph::FAR_RATIO;
use crate::support::maths::{exp, ln};
use crate::support::sort::sort_by;

/// The height that a gap adds for each factor of e that it is wider than those between clusters.
const PER_GAP: f32 = 4.0;
/// The height that all joins gain if all are splits: among many small clusters, one more is likely.
const CROWD: f32 = 3.0;
/// That share is taken as if there were this many more joins within clusters.
const PRIOR_JOINS: f32 = 20.0;
/// A split into halves must be higher than this to show that the set is more than one cluster. The
/// score leans towards one already.
const ONE_CLUSTER: f32 = -0.5;
/// A cloud has many small parts, of which one may stand out by chance. So a split must be this much
/// higher for each factor of e by which its lesser side is short of a half.
const PER_SMALLNESS: f32 = 0.3;
/// The least height of a far split. Those have no say in how the others are judged.
pub(super) const FAR: f32 = 30.0;

/// Writes the heights, and each score to match. Returns about how many clusters lie near each other,
/// and whether any of those joins shows a split.
pub(super) fn measure(tree: &mut Tree<'_>, heights: &mut [f32]) -> (f32, bool) {
    let (graph, leaves) = (tree.graph, tree.subclusters.len());
    let as_split = |separation: f32| 1.0 / (1.0 + exp(-separation));
    let (mut splits, mut log_gaps, mut least_certain) = (0.0, 0.0, f32::MAX);
    // Among so many random points on a line, chance leaves a gap that no edge crosses.
    let is_long_line = tree.dimension < 1.5 && graph.len() as u64 >= 1 << graph.k;
    // For now a height is the widest gap within a join, or infinite if that one is far.
    for index in 0..heights.len() {
        let (join, gap) = (&mut tree.joins[index], tree.gaps[index]);
        let within = |side: usize| match (join.children[side] as usize).checked_sub(leaves) {
            Some(below) => heights[below],
            None => graph.squared_length(gap.ends[side] as usize, 0),
        };
        let widest = greater(within(0), within(1));
        if join.score == 0.0 && is_long_line && gap.squared_length < graph.squared_reach(gap.ends) {
            join.score = f32::MAX;
        }
        let (separation, log_gap) = (-ln(join.score), ln(sqrt(gap.squared_length)));
        let is_far = gap.squared_length > FAR_RATIO * FAR_RATIO * widest || widest == f32::INFINITY;
        if separation >= CERTAIN {
            least_certain = lesser(least_certain, log_gap);
            if is_far {
                heights[index] = f32::INFINITY;
                continue;
            }
        }
        heights[index] = greater(widest, gap.squared_length);
        splits += as_split(separation);
        log_gaps += as_split(separation) * log_gap;
    }
    let crowd = CROWD * splits / (heights.len() as f32 + PRIOR_JOINS);
    let mut is_split = false;
    for ((join, gap), height) in tree.joins.iter_mut().zip(&*tree.gaps).zip(heights) {
        let (separation, log_gap) = (-ln(join.score), ln(sqrt(gap.squared_length)));
        // Against the mean of the other splits, which says little if they are few.
        let others = greater(splits - as_split(separation), 0.0);
        let excess = (splits * log_gap - log_gaps) / (others + 1.0);
        let points = join.tie.lesser_points() as f32;
        let trust = compactness(points, tree.dimension);
        let correction = crowd + PER_GAP * lesser(greater(excess, -1.0), 1.0) * trust;
        let is_far = *height == f32::INFINITY;
        *height = correction + separation;
        // A count that asks for more clusters than there are takes a clear gap before it halves a cloud.
        let narrowness = f32::from(*height < 0.0) * greater(-excess - 1.0, 0.0);
        let score = join.score * exp(PER_GAP * narrowness - correction);
        join.score = lesser(score, f32::MAX);
        if separation >= CERTAIN {
            let least = if is_far { FAR } else { correction + CERTAIN };
            *height = least + PER_GAP * greater(log_gap - least_certain, 0.0);
        }
        let smallness = ln(0.5 * graph.len() as f32 / points);
        is_split |= *height < FAR && *height > ONE_CLUSTER + PER_SMALLNESS * smallness;
    }
    (1.0 + splits, is_split)
}

/// Raises each height to those of the joins below it, and sorts by that. Equal ones keep their order.
/// A smaller split counts for less, or a speck of background would cut the shape that it lies beside.
pub(super) fn sort(tree: &mut Tree<'_>, heights: &mut [f32], order: &mut [u32]) {
    let order = &mut order[..heights.len()];
    for (index, join) in tree.joins.iter().enumerate() {
        // A chance gap is closed whatever lies on its sides.
        for &child in join.children.iter().filter(|_| join.score < sqrt(f32::MAX)) {
            let below = (child as usize).checked_sub(order.len() + 1);
            if let Some(below) = below.filter(|&below| heights[below] > heights[index]) {
                let points = |join: &Join| join.tie.lesser_points() as f32;
                let smallness = greater(ln(points(join) / points(&tree.joins[below])), 0.0);
                heights[index] = greater(heights[index], heights[below] - smallness);
            }
        }
        order[index] = index as u32;
    }
    let key = |&index: &u32| (heights[index as usize], index);
    sort_by(order, |a, b| key(a) < key(b));
    for at in 0..order.len() {
        // A place that is settled says where its old join went.
        while (order[at] as usize) < at {
            order[at] = order[order[at] as usize];
        }
        tree.joins.swap(at, order[at] as usize);
        tree.gaps.swap(at, order[at] as usize);
        heights.swap(at, order[at] as usize);
    }
}
