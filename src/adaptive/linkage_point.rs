//! One linkage point with its edges, and its part in a border.

use super::density::Density;
use super::evidence::Border;
use super::settings::MAX_K;
use crate::lanes::{greater, lesser};
use crate::support::bits::Bits;

/// An edge longer than the root of this many spacings weighs as if it were that long: all are just gaps.
const LONGEST_SQUARED: f32 = 100.0;

/// Only the first K of each array count. A set of edges is a mask with a bit for each.
#[derive(Default)]
pub(super) struct LinkagePoint {
    point: usize,
    k: usize,
    subcluster: [u32; MAX_K],
    far_end: [u32; MAX_K],
    weight: [f32; MAX_K],
    /// One over the spacing at the far end.
    far_density: [f32; MAX_K],
}

/// Falls from 1 much as a Gaussian of the length does, but costs one division. `density` is one over
/// the spacing at the edge's denser end, so a sparse region hangs only weakly on a dense one.
#[inline(always)]
fn edge_weight(squared_length: f32, density: f32) -> f32 {
    /// The weight is that of a Student's t of this scale.
    const SCALE: f32 = 4.0;
    let root = SCALE / (SCALE + lesser(squared_length * density * density, LONGEST_SQUARED));
    (root * root) * (root * root)
}

impl LinkagePoint {
    /// Returns the edges that leave the point's sub-cluster. If none does, it reads no more.
    pub fn read<const DIM: usize>(
        &mut self,
        density: &Density<'_>,
        subcluster_of: &[u32],
        point: usize,
    ) -> u32 {
        let (k, graph, mut outward) = (density.graph.k.min(MAX_K), &density.graph, 0);
        for rank in 0..k {
            let other = graph.neighbor(point, rank);
            (self.far_end[rank], self.subcluster[rank]) = (other as u32, subcluster_of[other]);
            outward |= u32::from(subcluster_of[other] != subcluster_of[point]) << rank;
        }
        if outward == 0 {
            return 0;
        }
        (self.point, self.k) = (point, k);
        for rank in 0..k {
            let other = self.far_end[rank] as usize;
            self.weight[rank] = graph.squared_length_to::<DIM>(point, rank, other);
            self.far_density[rank] = density.spacing(other);
        }
        // From squared lengths and spacings, in a loop of its own that the compiler can vectorise.
        let own = 1.0 / density.spacing(point);
        for rank in 0..k {
            self.far_density[rank] = 1.0 / self.far_density[rank];
            let denser = greater(own, self.far_density[rank]);
            self.weight[rank] = edge_weight(self.weight[rank], denser);
        }
        outward
    }

    /// Each sub-cluster that the `outward` edges lead to, with those that lead there.
    #[inline(always)]
    pub fn crossings(&self, mut outward: u32) -> impl Iterator<Item = (u32, u32)> + '_ {
        core::iter::from_fn(move || {
            let other = self.subcluster[Bits(outward).next()?];
            let mut crossing = 0;
            for rank in Bits(outward) {
                crossing |= u32::from(self.subcluster[rank] == other) << rank;
            }
            outward &= !crossing;
            Some((other, crossing))
        })
    }

    /// This point's part in the border that the edges in `crossing` cross, from its first side. The
    /// other edges are internal.
    #[inline(always)]
    pub fn part<const DIM: usize>(&self, crossing: u32, density: &Density<'_>) -> Border {
        let mut border = Border::empty();
        let own = density.locals[self.point];
        border.linkage_points = 1.0;
        border.linkage_density = 1.0 / density.spacing(self.point);
        for rank in Bits(crossing) {
            let other = self.far_end[rank];
            let square = (density.graph).squared_length_to::<DIM>(self.point, rank, other as usize);
            let (weight, far) = (self.weight[rank], density.locals[other as usize]);
            let fine_density = 1.0 / lesser(own.fine_spacing(), far.fine_spacing());
            border.edges[0] += 1.0;
            border.weight += weight;
            border.fine_weight += edge_weight(square, fine_density);
            border.squared_weight += weight * weight;
            border.height += weight * lesser(own.height(), far.height());
            border.gap.offer(square, [self.point as u32, other]);
        }
        for rank in Bits(!crossing & (u32::MAX >> (MAX_K - self.k))) {
            border.internal_weight += self.weight[rank];
            border.squared_weight += self.weight[rank] * self.weight[rank];
            border.internal_density += self.far_density[rank];
        }
        border
    }
}
