//! The K-nearest-neighbour graph, as the merging stages read it.

/// Distinct weighted points in tree order, each with edges to its `k` nearest others.
///
/// Edge lengths are recomputed when needed: storing them would double the largest buffer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Graph<'a> {
    pub dim: usize,
    /// Below the number of points.
    pub k: usize,
    pub coordinates: &'a [f32],
    /// Positive, and 1 for the lightest point unless the weights span a huge range.
    pub weights: &'a [f32],
    /// `k` to a point, nearest first.
    pub neighbors: &'a [u32],
    /// Each point's mean distance to its neighbours.
    pub spacing: &'a [f32],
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
