//! The K-nearest-neighbour graph, as the merging stages read it.

use super::table::Table;
use crate::lanes::{greater, known, lesser};

/// The traits of a set are means over about this many points, which is plenty.
const SAMPLE_POINTS: usize = 1024;
const MAY_HAVE_LENGTHS: bool = cfg!(any(feature = "graph", feature = "limits", feature = "wide"));

/// Distinct weighted points in tree order, each with edges to its `k` nearest others.
///
/// Edge lengths are recomputed from the coordinates when needed: storing them would double the
/// largest buffer. A caller's own graph has `lengths` instead, and `dim` 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Graph<'a> {
    pub dim: usize,
    /// Below the number of points.
    pub k: usize,
    pub coordinates: &'a [f32],
    /// Positive, and 1 for the lightest point unless the weights span a huge range.
    pub weights: &'a [f32],
    /// `k` to a point, nearest first. A short row is padded at its end with the point itself.
    pub neighbors: Table<'a>,
    /// Empty, or the length of each edge in `neighbors`: positive, and infinite for padding.
    pub lengths: &'a [f32],
    /// Each point's mean distance to its neighbours. For a short row it is an estimate of what `k`
    /// neighbours would give, finite and positive.
    pub spacing: &'a [f32],
    /// No merge rests on a longer edge. It is infinite unless the caller set `split_distance`.
    pub longest_step: f32,
    /// No gap up to this parts two clusters. It is 0 unless the caller set `join_distance`.
    pub sure_step: f32,
    /// Whether `lengths` and `spacing` are those of smoothed points.
    pub is_smoothed: bool,
}

impl<'a> Graph<'a> {
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> &'a [f32] {
        row(self.coordinates, index, self.dim)
    }

    #[inline(always)]
    pub fn neighbor(&self, point: usize, rank: usize) -> usize {
        self.neighbors.get(point * self.k + rank)
    }

    #[inline(always)]
    pub fn neighbors_of(&self, point: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.k).map(move |rank| self.neighbor(point, rank))
    }

    /// The length of the edge to a point's neighbour of that rank, or infinity for padding.
    pub fn length(&self, point: usize, rank: usize) -> f32 {
        let edge = point * self.k + rank;
        if MAY_HAVE_LENGTHS && !self.lengths.is_empty() {
            return self.lengths[edge];
        }
        self.distance(point, self.neighbor(point, rank))
    }

    /// The same, but for padding what `reach` gives.
    pub fn finite_length(&self, point: usize, rank: usize) -> f32 {
        match self.length(point, rank) {
            f32::INFINITY => 1.5 * self.spacing[point],
            length => length,
        }
    }

    /// The distance to the last neighbour, or for a short row what it would be in a plane.
    pub fn reach(&self, point: usize) -> f32 {
        self.finite_length(point, self.k - 1)
    }

    pub fn sample(&self) -> impl ExactSizeIterator<Item = usize> {
        // An odd step does not keep to one place in the tree's leaves.
        let step = (self.len() / SAMPLE_POINTS) | 1;
        (0..self.len().div_ceil(step)).map(move |turn| turn * step)
    }

    /// The intrinsic dimension. In d dimensions the nearer neighbours lie on average d / (d + 1) of
    /// the way to the last.
    pub fn dimension(&self) -> f32 {
        let fills = self
            .sample()
            .map(|point| self.spacing[point] / self.reach(point));
        let (count, k) = (fills.len() as f32, self.k as f32);
        let fill = (fills.sum::<f32>() / count * k - 1.0) / greater(k - 1.0, 1.0);
        (fill / greater(1.0 - fill, 0.01)).clamp(1.0, 30.0)
    }

    /// The same by this many nearest neighbours, which lie within even a small group.
    pub fn dimension_within(&self, near: usize) -> f32 {
        let most = if self.dim == 0 { 30.0 } else { self.dim as f32 };
        if self.is_smoothed || self.k < near {
            return most;
        }
        let nearer = |point| {
            (0..near - 1)
                .map(|rank| self.length(point, rank))
                .sum::<f32>()
        };
        let fills = self
            .sample()
            .map(|point| nearer(point) / self.length(point, near - 1));
        // Where a row is padded, there is no ratio.
        let fill = fills.map(|it| greater(it, 0.0)).sum::<f32>()
            / (self.sample().len() * (near - 1)) as f32;
        lesser(greater(fill / greater(1.0 - fill, 0.01), 1.0), most)
    }

    /// The greater of the two, since neighbours beyond a small group make the first too low, and pairs
    /// the second.
    pub fn dimension_at_any_scale(&self) -> f32 {
        let most = if self.dim == 0 { 30.0 } else { self.dim as f32 };
        let nearby = lesser(self.dimension_within(2), 30.0);
        greater(lesser(self.dimension(), most), nearby)
    }

    /// Whether a merge may rest on the edge: it is not padding, and not too long.
    pub fn is_step(&self, point: usize, rank: usize) -> bool {
        self.neighbor(point, rank) != point
            && (self.longest_step == f32::INFINITY || self.length(point, rank) <= self.longest_step)
    }

    /// The square of `length`.
    pub fn squared_length(&self, point: usize, rank: usize) -> f32 {
        self.squared_length_to::<0>(point, rank, self.neighbor(point, rank))
    }

    /// The same, for a caller that knows the edge's `other` end, and `DIM` if `with_dim` gave it.
    #[inline(always)]
    pub fn squared_length_to<const DIM: usize>(
        &self,
        point: usize,
        rank: usize,
        other: usize,
    ) -> f32 {
        if MAY_HAVE_LENGTHS && !self.lengths.is_empty() {
            return self.lengths[point * self.k + rank] * self.lengths[point * self.k + rank];
        }
        let dim = known::<DIM>(self.dim);
        squared_distance(
            row(self.coordinates, point, dim),
            row(self.coordinates, other, dim),
        )
    }

    /// What the caller's two distances say of a gap between them, as log odds that it parts two
    /// clusters.
    ///
    /// The right limit is taken to lie anywhere between the two, evenly on a log scale. So the odds
    /// are the share of that range below the gap against the share above, held to 9 to 1 so that
    /// the points can overrule them. They never speak for a split, since the caller expects gaps
    /// up to the longest step within a cluster. Distances far apart are mere bounds: the odds fade from a
    /// ratio of 10, and are even from 100. Smoothed lengths cannot be compared with them.
    pub fn odds_of_gap(&self, squared_gap: f32) -> f32 {
        let ratio = self.longest_step / self.sure_step;
        if !(cfg!(feature = "limits") && ratio > 1.0 && ratio < 100.0) || self.is_smoothed {
            return 0.0;
        }
        let range = libm::logf(ratio);
        let share = (libm::logf(libm::sqrtf(squared_gap) / self.sure_step) / range).clamp(0.1, 0.5);
        let trust = (2.0 - range / core::f32::consts::LN_10).min(1.0);
        trust * libm::logf(share / (1.0 - share))
    }

    /// Only for a graph with coordinates.
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        crate::lanes::sqrt(squared_distance(self.point(a), self.point(b)))
    }
}

#[inline(always)]
pub(crate) fn row<T>(table: &[T], index: usize, width: usize) -> &[T] {
    &table[index * width..(index + 1) * width]
}

#[inline(always)]
pub(crate) fn squared_distance(a: &[f32], b: &[f32]) -> f32 {
    let (b, mut sum) = (&b[..a.len()], 0.0);
    for axis in 0..a.len() {
        sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    }
    sum
}

#[cfg(all(test, feature = "limits"))]
mod tests {
    use super::Graph;

    #[test]
    fn a_gap_is_judged_by_where_it_lies_between_the_distances() {
        let odds = |sure_step, longest_step, gap: f32| {
            let graph = Graph {
                sure_step,
                longest_step,
                ..Graph::default()
            };
            (graph.odds_of_gap(gap * gap).exp() * 100.0).round() / 100.0
        };
        assert_eq!(
            [1.0, 2.0, 4.0, 8.0].map(|gap| odds(1.0, 8.0, gap)),
            [0.11, 0.5, 1.0, 1.0]
        );
        assert_eq!(odds(1.0, 1000.0_f32.sqrt(), 1.0), 0.33);
        for (join, split) in [(1.0, 100.0), (0.0, 8.0), (1.0, f32::INFINITY)] {
            assert_eq!(odds(join, split, 2.0), 1.0);
        }
    }
}
