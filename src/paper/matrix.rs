//! The distances between all pairs, as the upper triangle of a matrix.

use crate::runtime::scratch::Arena;

pub(super) struct Matrix<'a> {
    pub side: usize,
    values: &'a mut [f32],
}

impl<'a> Matrix<'a> {
    pub fn carve(arena: &mut Arena<'a>, side: usize) -> Self {
        Self {
            side,
            values: arena.take(side.saturating_mul(side.saturating_sub(1)) / 2),
        }
    }

    fn row_start(&self, row: usize) -> usize {
        row * (2 * self.side - row - 1) / 2
    }

    fn index(&self, a: usize, b: usize) -> usize {
        self.row_start(a.min(b)) + a.abs_diff(b) - 1
    }

    /// `a` and `b` differ.
    pub fn get(&self, a: usize, b: usize) -> f32 {
        self.values[self.index(a, b)]
    }

    pub fn set(&mut self, a: usize, b: usize, value: f32) {
        self.values[self.index(a, b)] = value;
    }

    /// The distances from `row` to every later point.
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[self.row_start(row)..self.row_start(row + 1)]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let range = self.row_start(row)..self.row_start(row + 1);
        &mut self.values[range]
    }
}
