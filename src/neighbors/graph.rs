//! The K-nearest-neighbour graph, as the merging stages read it.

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
    pub neighbors: &'a [u32],
    /// Empty, or the length of each edge in `neighbors`: positive, and infinite for padding.
    pub lengths: &'a [f32],
    /// Each point's mean distance to its neighbours. For a short row it is an estimate of what `k`
    /// neighbours would give, finite and positive.
    pub spacing: &'a [f32],
    /// No merge rests on a longer edge. It is infinite unless the caller set `split_distance`.
    pub longest_step: f32,
}

impl<'a> Graph<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub fn point(&self, index: usize) -> &'a [f32] {
        &self.coordinates[index * self.dim..][..self.dim]
    }

    #[inline]
    pub fn neighbors_of(&self, index: usize) -> &'a [u32] {
        &self.neighbors[index * self.k..][..self.k]
    }

    /// The length of the edge to a point's neighbour of that rank, or infinity for padding.
    #[inline]
    pub fn length(&self, point: usize, rank: usize) -> f32 {
        let edge = point * self.k + rank;
        if MAY_HAVE_LENGTHS && !self.lengths.is_empty() {
            return self.lengths[edge];
        }
        self.distance(point, self.neighbors[edge] as usize)
    }

    /// Whether a merge may rest on the edge: it is not padding, and not too long.
    #[inline]
    pub fn is_step(&self, point: usize, rank: usize) -> bool {
        self.neighbors_of(point)[rank] as usize != point
            && (self.longest_step == f32::INFINITY || self.length(point, rank) <= self.longest_step)
    }

    /// The square of `length`.
    #[inline]
    pub fn squared_length(&self, point: usize, rank: usize) -> f32 {
        let edge = point * self.k + rank;
        if MAY_HAVE_LENGTHS && !self.lengths.is_empty() {
            return self.lengths[edge] * self.lengths[edge];
        }
        squared_distance(self.point(point), self.point(self.neighbors[edge] as usize))
    }

    /// Only for a graph with coordinates.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        libm::sqrtf(squared_distance(self.point(a), self.point(b)))
    }
}

#[inline]
pub(crate) fn squared_distance(a: &[f32], b: &[f32]) -> f32 {
    a.iter()
        .zip(b)
        .fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}
