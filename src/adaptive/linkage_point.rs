//! One linkage point with its edges, and its part in a border.

use super::density::Density;
use super::evidence::Border;
use super::settings::MAX_K;
use crate::lanes::{greater, lesser};

/// An edge longer than the root of this many spacings weighs as if it were that long: all are just gaps.
const LONGEST_SQUARED: f32 = 100.0;

/// Only the first `k` of each array count. A set of edges is a mask with a bit for each.
pub(super) struct LinkagePoint {
    k: usize,
    point: usize,
    density: f32,
    far_end: [u32; MAX_K],
    subcluster: [u32; MAX_K],
    squared_length: [f32; MAX_K],
    weight: [f32; MAX_K],
    /// The points along a unit of length at the far end.
    far_density: [f32; MAX_K],
}

/// Takes the lowest rank out of a set of edges.
#[inline(always)]
fn pop(edges: &mut u32) -> Option<usize> {
    let rank = (*edges != 0).then_some(edges.trailing_zeros() as usize % MAX_K);
    *edges &= edges.wrapping_sub(1);
    rank
}

/// Falls from 1 much as a Gaussian of the length does, but costs one division. `density` is one over
/// the spacing at the edge's denser end, so a sparse region hangs only weakly on a dense one.
#[inline(always)]
fn edge_weight(squared_length: f32, density: f32) -> f32 {
    let root = 4.0 / (4.0 + lesser(squared_length * density * density, LONGEST_SQUARED));
    (root * root) * (root * root)
}

impl LinkagePoint {
    pub fn new(k: usize) -> Self {
        Self {
            k,
            point: 0,
            density: 0.0,
            far_end: [0; MAX_K],
            subcluster: [0; MAX_K],
            squared_length: [0.0; MAX_K],
            weight: [0.0; MAX_K],
            far_density: [0.0; MAX_K],
        }
    }

    /// Returns the edges that stay in the point's own sub-cluster, or `None` if all do.
    pub fn read<const DIM: usize>(
        &mut self,
        density: &Density<'_>,
        subcluster_of: &[u32],
        point: usize,
    ) -> Option<u32> {
        let (k, graph, mut inside) = (self.k.min(MAX_K), &density.graph, 0);
        for rank in 0..k {
            let other = graph.neighbor(point, rank);
            (self.far_end[rank], self.subcluster[rank]) = (other as u32, subcluster_of[other]);
            inside |= u32::from(subcluster_of[other] == subcluster_of[point]) << rank;
        }
        if self.all_but(inside) == 0 {
            return None;
        }
        (self.point, self.density) = (point, 1.0 / density.spacing(point));
        for rank in 0..k {
            let other = self.far_end[rank] as usize;
            self.squared_length[rank] = graph.squared_length_to::<DIM>(point, rank, other);
            self.far_density[rank] = density.spacing(other);
        }
        // A loop of its own, which the compiler can vectorise.
        for rank in 0..k {
            self.far_density[rank] = 1.0 / self.far_density[rank];
            self.weight[rank] = edge_weight(
                self.squared_length[rank],
                greater(self.density, self.far_density[rank]),
            );
        }
        Some(inside)
    }

    fn all_but(&self, edges: u32) -> u32 {
        !edges & (u32::MAX >> (MAX_K - self.k))
    }

    pub fn edges_into(&self, subcluster: u32) -> u32 {
        (0..self.k.min(MAX_K)).fold(0, |edges, rank| {
            edges | (u32::from(self.subcluster[rank] == subcluster) << rank)
        })
    }

    /// The sub-cluster at the end of the shortest edge that is not among `edges`.
    pub fn first_target_outside(&self, edges: u32) -> Option<u32> {
        pop(&mut self.all_but(edges)).map(|rank| self.subcluster[rank])
    }

    /// Adds this point to `side` of the border that the edges in `crossing` cross. The rest are internal.
    pub fn add_to(&self, border: &mut Border, side: usize, crossing: u32, density: &Density<'_>) {
        let own = density.locals[self.point];
        border.linkage_points += 1.0;
        border.linkage_density += self.density;
        let (mut internal, mut crossing) = (self.all_but(crossing), crossing);
        while let Some(rank) = pop(&mut crossing) {
            let other = self.far_end[rank] as usize;
            let (weight, far) = (self.weight[rank], density.locals[other]);
            let fine_density = 1.0 / lesser(own.fine_spacing(), far.fine_spacing());
            border.edges[side] += 1.0;
            border.weight += weight;
            border.fine_weight += edge_weight(self.squared_length[rank], fine_density);
            border.squared_weight += weight * weight;
            border.height += weight * lesser(own.height(), far.height());
            if self.squared_length[rank] < border.gap.squared_length {
                border.gap.squared_length = self.squared_length[rank];
                border.gap.ends = [self.point as u32, other as u32];
            }
        }
        while let Some(rank) = pop(&mut internal) {
            border.internal_weight += self.weight[rank];
            border.squared_weight += self.weight[rank] * self.weight[rank];
            border.internal_density += self.far_density[rank];
        }
    }
}
