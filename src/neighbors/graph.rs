//! The K-nearest-neighbour graph, as the merging stages read it.

use super::table::Table;
use crate::lanes::{greater, known, lesser};

/// The traits of a set are means over about this many points, which is plenty. The second is for a frame.
const SAMPLE_POINTS: [usize; 2] = [1024, 48];
/// What lies this many times farther off than anything near by has no say there.
pub(crate) const FAR_RATIO: f32 = 100.0;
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
    /// Whether `lengths` and `spacing` are those of smoothed points.
    pub is_smoothed: bool,
    /// Whether it is that of a small frame, whose traits must take little time.
    pub is_frame: bool,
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

    /// The square of the distance at which the neighbourhoods of two points touch.
    pub fn squared_reach(&self, [a, b]: [u32; 2]) -> f32 {
        let reach = self.reach(a as usize) + self.reach(b as usize);
        reach * reach
    }

    /// The points by which the traits of the set are measured. Far stragglers have no say.
    pub fn sample(&self) -> impl Iterator<Item = usize> + '_ {
        // An odd step does not keep to one place in the tree's leaves.
        let step = (self.len() / SAMPLE_POINTS[usize::from(self.is_frame)]) | 1;
        let beyond = |point| self.spacing[self.neighbor(point, self.k - 1)];
        let is_near = move |&point: &usize| self.spacing[point] <= FAR_RATIO * beyond(point);
        (0..self.len().div_ceil(step))
            .map(move |turn| turn * step)
            .filter(is_near)
    }

    /// Over the sample.
    pub fn mean_of(&self, value: &dyn Fn(usize) -> f32) -> f32 {
        let add = |(sum, count), point| (sum + value(point), count + 1.0);
        let (sum, count) = self.sample().fold((0.0, 0.0), add);
        sum / count
    }

    /// The intrinsic dimension. In d dimensions the nearer neighbours lie on average d / (d + 1) of
    /// the way to the last.
    pub fn dimension(&self) -> f32 {
        let fill = self.mean_of(&|it| self.spacing[it] / self.reach(it));
        dimension_of((fill * self.k as f32 - 1.0) / (self.k as f32 - 1.0))
    }

    /// The same for small groups too, whose later neighbours lie in other groups and make it too low.
    pub fn local_dimension(&self) -> f32 {
        let most = if self.dim > 0 { self.dim } else { usize::MAX } as f32;
        let fill = match self.is_smoothed || self.k < 2 {
            true => return lesser(dimension_of(1.0), most),
            false => self.mean_of(&|it| greater(self.length(it, 0) / self.length(it, 1), 0.0)),
        };
        lesser(greater(self.dimension(), dimension_of(fill)), most)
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
        let at = |point| row(self.coordinates, point, known::<DIM>(self.dim));
        squared_distance(at(point), at(other))
    }

    /// Only for a graph with coordinates.
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        crate::lanes::sqrt(squared_distance(self.point(a), self.point(b)))
    }
}

fn dimension_of(fill: f32) -> f32 {
    /// No more can be told from a few neighbours.
    const MOST: f32 = 30.0;
    lesser(greater(fill / greater(1.0 - fill, 0.0), 1.0), MOST)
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
