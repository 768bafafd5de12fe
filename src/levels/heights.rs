//! A join's height is its separation, corrected by what the other joins of the set are like.

use super::{compactness, piles, Tree};
use crate::ecs::{Join, Link};
use crate::lanes::{greater, lesser};
use crate::support::maths::{exp, ln};
use crate::support::sort::sort_by;

/// Separations above this are all certain, and only their gaps tell them apart.
const CERTAIN: f32 = 8.0;
/// The height that a gap adds for each factor of e that it is wider than those between clusters...
const PER_GAP: f32 = 3.0;
/// ...up to this many factors either way.
const MOST_FACTORS: f32 = 1.0;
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

/// Writes the heights, and each score to match. Returns about how many clusters there are, and
/// whether no join shows more than one.
pub(super) fn measure(tree: &mut Tree<'_>, heights: &mut [f32]) -> (f32, bool) {
    let first = tree.joins.len() - tree.gaps.len();
    // Where no edge leads, the gap is wider than the edges that there are.
    let widest = 2.0 * tree.graph.spacing.iter().copied().fold(0.0, greater);
    let unknown = ln(lesser(widest, tree.graph.longest_step));
    let read = |joins: &[Join], index: usize| {
        let join = &joins[first + index];
        let separation = -ln(join.score);
        match join.tie.link() {
            Link::Ordinary => (separation, 0.5 * ln(tree.gaps[index].squared_length)),
            _ => (separation, unknown),
        }
    };
    let as_split = |separation: f32| 1.0 / (1.0 + exp(-separation));
    let (mut splits, mut log_gaps, mut least_certain) = (0.0, 0.0, f32::MAX);
    for index in 0..tree.gaps.len() {
        let (separation, log_gap) = read(tree.joins, index);
        splits += as_split(separation);
        log_gaps += as_split(separation) * log_gap;
        if separation >= CERTAIN {
            least_certain = lesser(least_certain, log_gap);
        }
    }
    let crowd = CROWD * splits / (tree.gaps.len() as f32 + PRIOR_JOINS);
    // A `join_distance` leaves hardly any other joins to count.
    let crowd = crowd * f32::from(tree.graph.sure_step == 0.0);
    let (mut top, mut is_one_cluster) = (f32::MIN, true);
    for (index, height) in heights[first..].iter_mut().enumerate() {
        let (separation, log_gap) = read(tree.joins, index);
        let join = &mut tree.joins[first + index];
        // Against the mean of the other splits, which says little if they are few.
        let others = greater(splits - as_split(separation), 0.0);
        let excess = (splits * log_gap - log_gaps) / (others + 1.0);
        let excess = lesser(greater(excess, -MOST_FACTORS), MOST_FACTORS);
        let points = join.tie.lesser_points() as f32;
        let trust = compactness(points, tree.dimension);
        let correction = crowd + PER_GAP * excess * trust;
        join.score *= exp(-correction);
        *height = correction + separation;
        if separation >= CERTAIN {
            *height = correction + CERTAIN + PER_GAP * (log_gap - least_certain);
        }
        top = greater(top, *height);
        let smallness = ln(0.5 * tree.graph.len() as f32 / points);
        is_one_cluster &= *height <= ONE_CLUSTER + PER_SMALLNESS * smallness;
    }
    for (join, height) in tree.joins.iter_mut().zip(&mut heights[..first]) {
        join.score *= exp(-piles::height(tree.appeal, top));
        *height = -ln(join.score);
        is_one_cluster &= *height <= ONE_CLUSTER;
    }
    (1.0 + splits, is_one_cluster)
}

/// Raises each height to those of the joins below it, and sorts both by that. Equal ones keep their
/// order, so children still come first.
pub(super) fn sort(joins: &mut [Join], heights: &mut [f32], order: &mut [u32]) {
    let order = &mut order[..joins.len()];
    for (index, join) in joins.iter().enumerate() {
        for &child in &join.children {
            if let Some(below) = (child as usize).checked_sub(joins.len() + 1) {
                heights[index] = greater(heights[index], heights[below]);
            }
        }
        order[index] = index as u32;
    }
    sort_by(order, |&a, &b| {
        (heights[a as usize], a) < (heights[b as usize], b)
    });
    for start in 0..order.len() {
        let mut at = start;
        loop {
            let from = core::mem::replace(&mut order[at], at as u32) as usize;
            if from == start || from == at {
                break;
            }
            joins.swap(at, from);
            heights.swap(at, from);
            at = from;
        }
    }
}
