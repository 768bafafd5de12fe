//! Marks the points whose outlier score lies beyond the tail that the other scores lead one to expect.
//!
//! The limit is a fence on the log scores, as in a box plot: the upper quartile plus a multiple of
//! the spread between the quartiles. So it is tight for even clusters and in many dimensions, and
//! leaves room for a Gaussian's long tail in few.

use super::histogram::{bin_of, Histogram};
use super::repeats::Repeats;
use super::OUTLIER_BIT;
use crate::lanes::{greater, lesser};
use crate::neighbors::graph::Graph;

const BINS_PER_LOG: f32 = 48.0;
/// The room above the upper quartile is the spread times `1 + TAIL_PER_SPREAD * spread`, since the
/// clouds whose scores spread widely are those with long tails. A clean Gaussian then leaves one or
/// two points in 100 beyond the fence in one or two dimensions, and fewer in more.
const TAIL_PER_SPREAD: f32 = 2.2;
/// The most room for each unit of spread.
const MOST_MULTIPLE: f32 = 3.3;
/// More room for each unit of spread in one dimension, where a Gaussian's tail is longest.
const LINE_MULTIPLE: f32 = 0.8;
/// The least room, a factor of 1.6. A lattice has no spread at all, but its corners are no strays.
const LEAST_ROOM: f32 = 0.46;
/// The fewest points that are a group and not strays, however far from the others.
const HANDFUL: usize = 5;
/// A handful is a group if it is this many times closer together than its spacing.
const TIGHT: f32 = 3.0;

pub(super) fn mark(
    graph: &Graph<'_>,
    repeats: Repeats,
    log_scores: &[f32],
    subcluster_of: &mut [u32],
    bins: &mut [f32],
) {
    let entry = |point: usize| (bin_of(BINS_PER_LOG * log_scores[point]), 1.0);
    let histogram = Histogram::new(bins, log_scores.len(), entry);
    let start_of_top = |share| (histogram.start_of_top(share) - bin_of(0.0)) as f32 / BINS_PER_LOG;
    let upper = start_of_top(0.25);
    let spread = upper - start_of_top(0.75);
    let mut multiple = lesser(1.0 + TAIL_PER_SPREAD * spread, MOST_MULTIPLE);
    if graph.dim == 1 {
        multiple += LINE_MULTIPLE;
    }
    let fence = upper + greater(multiple * spread, LEAST_ROOM);
    for (point, (subcluster, &log_score)) in subcluster_of.iter_mut().zip(log_scores).enumerate() {
        if log_score > fence && !repeats.is_pile(graph.weights[point]) && !is_in_group(graph, point)
        {
            *subcluster |= OUTLIER_BIT;
        }
    }
}

/// Whether a point's spacing is wide only because its group has fewer than K others.
fn is_in_group(graph: &Graph<'_>, point: usize) -> bool {
    graph.k >= HANDFUL && TIGHT * graph.length(point, HANDFUL - 2) < graph.spacing[point]
}
