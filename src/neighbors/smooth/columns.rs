//! Moves a few columns of every point, and measures the edges in them.
//!
//! A point's neighbours lie anywhere in memory, so those of the next point are fetched ahead.

use super::{total, OWN_SHARE};
use crate::lanes::{prefetch, Kernel, Lanes, Row, WIDTH};
use crate::neighbors::graph::row;

/// `width` rows of lanes for every point, and its `k` neighbours.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub values: &'a [Row],
    pub width: usize,
    pub neighbors: &'a [u32],
    pub k: usize,
}

impl<'a> Columns<'a> {
    #[inline(always)]
    fn of(self, point: usize) -> &'a [Row] {
        row(self.values, point, self.width)
    }

    /// The rows of an edge's far end. It also asks for those of the next point's edge of that rank.
    #[inline(always)]
    fn at_end_of(self, edge: usize) -> &'a [Row] {
        if let Some(&later) = self.neighbors.get(edge + self.k) {
            prefetch(self.of(later as usize));
        }
        self.of(self.neighbors[edge] as usize)
    }
}

/// Writes the moved columns of the points from `first` on.
pub(super) struct Moving<'a> {
    pub columns: Columns<'a>,
    pub shares: &'a [u8],
    pub first: usize,
    pub moved: &'a mut [Row],
}

impl Kernel for Moving<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let columns = self.columns;
        for (point, moved) in (self.first..).zip(self.moved.chunks_exact_mut(columns.width)) {
            let (own, shares) = (columns.of(point), row(self.shares, point, columns.k));
            moved.fill([0.0; WIDTH]);
            let mut all_shares = 0.0;
            for (rank, &share) in shares.iter().enumerate() {
                let other = columns.at_end_of(point * columns.k + rank);
                all_shares += f32::from(share);
                for ((sums, other), own) in moved.iter_mut().zip(other).zip(own) {
                    // Offsets keep their precision in a tight cluster far from the origin.
                    let offsets = load::<L>(other).sub(load(own));
                    *sums = store(load::<L>(sums).add(L::splat(share.into()).mul(offsets)));
                }
            }
            let step = L::splat((1.0 - OWN_SHARE) / all_shares);
            for (sums, own) in moved.iter_mut().zip(own) {
                *sums = store(load::<L>(own).add(step.mul(load(sums))));
            }
        }
    }
}

/// Adds these columns' part to the squared length of each edge of the points from `first` on.
pub(super) struct Measuring<'a> {
    pub columns: Columns<'a>,
    pub first: usize,
    pub squares: &'a mut [f32],
}

impl Kernel for Measuring<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let columns = self.columns;
        for (point, squares) in (self.first..).zip(self.squares.chunks_exact_mut(columns.k)) {
            let own = columns.of(point);
            for (rank, square) in squares.iter_mut().enumerate() {
                let other = columns.at_end_of(point * columns.k + rank);
                let mut sums = L::splat(0.0);
                for (own, other) in own.iter().zip(other) {
                    let offsets = load::<L>(own).sub(load(other));
                    sums = sums.add(offsets.mul(offsets));
                }
                *square += total(store(sums));
            }
        }
    }
}

/// These kernels take one group of lanes, so that every instruction set adds in the same order.
#[inline(always)]
fn load<L: Lanes>(group: &Row) -> L {
    let mut lanes = L::splat(0.0).to_row();
    lanes.as_mut()[..WIDTH].copy_from_slice(group);
    L::load(&lanes)
}

#[inline(always)]
fn store(lanes: impl Lanes) -> Row {
    let mut group = [0.0; WIDTH];
    group.copy_from_slice(&lanes.to_row().as_ref()[..WIDTH]);
    group
}
