//! One linkage point with its edges, and its part in the ECS categories of a border.

use super::density::Density;
use super::maths::exp;
use super::score::Border;
use super::MAX_K;
use crate::lanes::{known, lesser};
use crate::neighbors::graph::squared_distance;
use crate::support::disjoint_sets::NONE;

/// An edge's weight falls with its squared length in spacings, up to this. Longer ones are all just gaps.
const LONGEST_SQUARED: f32 = 12.0;

/// Only the first `k` of each array count. A set of edges is a mask with a bit for each.
pub(super) struct LinkagePoint {
    k: usize,
    height: f32,
    subcluster: [u32; MAX_K],
    weight: [f32; MAX_K],
    far_height: [f32; MAX_K],
    /// The points along a unit of length at the far end.
    density: [f32; MAX_K],
}

fn ranks(mut edges: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let rank = (edges != 0).then_some(edges.trailing_zeros() as usize % MAX_K);
        edges &= edges.wrapping_sub(1);
        rank
    })
}

impl LinkagePoint {
    pub fn new(k: usize) -> Self {
        Self {
            k,
            height: 0.0,
            far_height: [0.0; MAX_K],
            subcluster: [NONE; MAX_K],
            weight: [0.0; MAX_K],
            density: [0.0; MAX_K],
        }
    }

    /// An edge is measured by the spacing at its denser end, so a sparse region hangs only weakly on
    /// a dense one.
    #[inline]
    pub fn read<const DIM: usize>(
        &mut self,
        density: &Density<'_>,
        subcluster_of: &[u32],
        point: usize,
    ) {
        let dim = known::<DIM>(density.graph.dim);
        let at = |index: usize| &density.graph.coordinates[index * dim..][..dim];
        self.height = density.heights[point];
        for (rank, &other) in (0..MAX_K).zip(density.graph.neighbors_of(point)) {
            let other = other as usize;
            let spacing = lesser(density.spacing(point), density.spacing(other));
            self.subcluster[rank] = subcluster_of[other];
            self.far_height[rank] = density.heights[other];
            self.weight[rank] = squared_distance(at(point), at(other)) / (spacing * spacing);
        }
        // A loop of its own, which the compiler can vectorise.
        for rank in 0..self.k.min(MAX_K) {
            self.weight[rank] = exp(-lesser(self.weight[rank], LONGEST_SQUARED));
            self.density[rank] = exp(self.far_height[rank]);
        }
    }

    #[inline]
    fn all_but(&self, edges: u32) -> u32 {
        !edges & (u32::MAX >> (MAX_K - self.k))
    }

    #[inline]
    pub fn edges_into(&self, subcluster: u32) -> u32 {
        (0..self.k.min(MAX_K)).fold(0, |edges, rank| {
            edges | (u32::from(self.subcluster[rank] == subcluster) << rank)
        })
    }

    /// The sub-cluster at the end of the shortest edge that is not among `edges`.
    #[inline]
    pub fn first_target_outside(&self, edges: u32) -> Option<u32> {
        ranks(self.all_but(edges))
            .next()
            .map(|rank| self.subcluster[rank])
    }

    /// What this point adds to the border that the edges in `crossing` cross. The rest are internal.
    #[inline]
    pub fn side_of_border(&self, crossing: u32) -> Border {
        let (mut border, density) = (Border::default(), exp(self.height));
        let Border {
            connection,
            flux,
            saddle,
            ..
        } = &mut border;
        for rank in ranks(crossing) {
            let weight = self.weight[rank];
            connection.linkage.edges += 1.0;
            connection.linkage.edge_weight += weight;
            connection.squared_weight += weight * weight;
            *flux += weight * lesser(density, self.density[rank]);
            *saddle += weight * lesser(self.height, self.far_height[rank]);
        }
        for rank in ranks(self.all_but(crossing)) {
            connection.internal.edge_weight += self.weight[rank];
            connection.squared_weight += self.weight[rank] * self.weight[rank];
            connection.internal.density += self.density[rank];
        }
        (connection.linkage.points, connection.linkage.density) = (1.0, density);
        connection.internal.edges = self.k as f32 - connection.linkage.edges;
        // An internal point counts once for each edge that leads to it.
        connection.internal.points = connection.internal.edges;
        border
    }
}
