//! Fills each point's row of nearest neighbours from the caller's edges.

use super::Entries;
use crate::api::error::Result;
use crate::lanes::greater;
use crate::limits::Limits;
use crate::runtime::hooks::Runner;

/// Rows of `k`, nearest first, padded with the point itself at an infinite length.
pub(crate) struct Table<'a> {
    pub k: usize,
    pub neighbors: &'a mut [u32],
    pub lengths: &'a mut [f32],
}

impl Table<'_> {
    /// Lowers `k` to the longest row that the caller gave, but not below `least_k`.
    #[inline(never)]
    pub fn fill(
        &mut self,
        edges: Entries<'_>,
        limits: Limits,
        least_k: usize,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        if self.k == 0 {
            return Ok(());
        }
        self.lengths.fill(f32::INFINITY);
        for (point, row) in (0..).zip(self.neighbors.chunks_exact_mut(self.k)) {
            row.fill(point);
        }
        let length = |entry: f32| match edges.length(entry) {
            length if limits.splits() => {
                limits.settle(length, edges.graph.is_within(entry, limits.split_distance))
            }
            length => length,
        };
        edges.for_each(runner, |[from, to], entry| {
            self.offer(from, to, length(entry));
        })?;
        let longest_row = self.rows().map(<[f32]>::len).max().unwrap_or(0);
        self.narrow(longest_row.max(least_k).min(self.k));
        // An edge listed from one end is as long from the other. That fills short rows and mends
        // what an approximate search missed, and it leaves an exact row as it is.
        edges.for_each(runner, |[from, to], entry| {
            self.offer(to, from, length(entry));
        })
    }

    /// The lengths of each point's edges, without the padding.
    fn rows(&self) -> impl Iterator<Item = &[f32]> {
        let rows = self.lengths.chunks_exact(self.k.max(1));
        rows.map(|row| &row[..row.partition_point(|length| length.is_finite())])
    }

    fn offer(&mut self, point: u32, other: u32, length: f32) {
        let row = point as usize * self.k..(point as usize + 1) * self.k;
        let (neighbors, lengths) = (&mut self.neighbors[row.clone()], &mut self.lengths[row]);
        if length > lengths[self.k - 1] {
            return;
        }
        // The new edge takes the place of a longer one to the same point, or else of the last.
        let listed = neighbors.iter().position(|&listed| listed == other);
        let mut place = listed.unwrap_or(self.k - 1);
        if (length, other) >= (lengths[place], neighbors[place]) {
            return;
        }
        while place > 0 && (length, other) < (lengths[place - 1], neighbors[place - 1]) {
            (lengths[place], neighbors[place]) = (lengths[place - 1], neighbors[place - 1]);
            place -= 1;
        }
        (lengths[place], neighbors[place]) = (length, other);
    }

    fn narrow(&mut self, k: usize) {
        let points = self.lengths.len() / self.k;
        for point in (0..points).filter(|_| k < self.k) {
            let row = point * self.k..point * self.k + k;
            self.neighbors.copy_within(row.clone(), point * k);
            self.lengths.copy_within(row, point * k);
        }
        self.k = k;
        self.neighbors = &mut core::mem::take(&mut self.neighbors)[..points * k];
        self.lengths = &mut core::mem::take(&mut self.lengths)[..points * k];
    }

    /// Writes each point's mean length. A short row is taken to go on as it would in a plane, and a
    /// point without edges to be as lonely as any.
    pub fn measure_spacing(&self, spacing: &mut [f32]) {
        spacing.fill(0.0);
        let mut widest = 0.0;
        for (row, spacing) in self.rows().zip(&mut *spacing) {
            if !row.is_empty() {
                let count = row.len() as f32;
                *spacing = row.iter().sum::<f32>() / count * libm::sqrtf(self.k as f32 / count);
                widest = greater(widest, *spacing);
            }
        }
        for spacing in spacing.iter_mut().filter(|spacing| **spacing == 0.0) {
            *spacing = if widest > 0.0 { widest } else { 1.0 };
        }
    }
}
