//! The caller's values, without the bytes between them.
//!
//! In C a gap between rows or columns may be a struct's padding, which has no value, or a field that
//! another thread writes. No reference may cover such bytes, so each row or value is read by itself.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::slice;

use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Element;

/// Where the values of a table lie. The strides are in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub element: Element,
    pub rows: usize,
    pub dim: usize,
    pub stride: usize,
    pub column_stride: usize,
}

impl Grid {
    /// The bytes from the first value to the end of the last, if no two values overlap.
    pub fn span(&self) -> Result<usize> {
        ensure(self.dim > 0, ErrorKind::ZeroDim)?;
        let size = self.element.size();
        ensure(self.dim <= usize::MAX / size, ErrorKind::SizeOverflow)?;
        let row = reach(self.dim, self.column_stride, size);
        let column = reach(self.rows, self.stride, size);
        let is_apart = self.stride.min(self.column_stride) >= size
            && (self.stride >= row || self.column_stride >= column);
        ensure(is_apart, ErrorKind::BadStride)?;
        Ok(reach(self.rows, self.stride, row))
    }
}

/// From the start of the first of `count` items to the end of the last.
fn reach(count: usize, stride: usize, size: usize) -> usize {
    (count.checked_sub(1)).map_or(0, |last| last.saturating_mul(stride).saturating_add(size))
}

/// Within `len`, the values of `grid` can be read for `'a`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cells<'a> {
    start: *const u8,
    len: usize,
    grid: Grid,
    borrow: PhantomData<&'a [u8]>,
}

// SAFETY: it stands for shared slices of bytes.
unsafe impl Send for Cells<'_> {}
// SAFETY: as above.
unsafe impl Sync for Cells<'_> {}

impl<'a> Cells<'a> {
    pub fn new(bytes: &'a [u8], grid: Grid) -> Self {
        // SAFETY: all of a slice can be read.
        unsafe { Self::from_raw(bytes.as_ptr(), bytes.len(), grid) }
    }

    /// # Safety
    /// `start` is not null, and its `len` bytes lie in one allocation. They span the grid, or all have
    /// values. Those of the grid have values, and keep them for `'a`.
    pub unsafe fn from_raw(start: *const u8, len: usize, grid: Grid) -> Self {
        Self {
            start,
            len,
            grid,
            borrow: PhantomData,
        }
    }

    /// # Safety
    /// It was made by `new`, so that the old gaps can be read.
    pub unsafe fn with_grid(self, grid: Grid) -> Self {
        Self { grid, ..self }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// From the first value, with the gaps.
    pub fn len(&self) -> usize {
        self.len
    }

    /// All the values of a row, if they lie next to each other.
    pub fn row(&self, row: usize) -> Option<&'a [u8]> {
        let size = self.grid.element.size();
        let is_packed = self.grid.column_stride == size;
        // SAFETY: these are the row's values and no more.
        is_packed.then(|| unsafe { self.bytes(row, 0, self.grid.dim.wrapping_mul(size)) })?
    }

    /// NaN outside the grid or the bytes.
    pub fn value(&self, row: usize, column: usize) -> f64 {
        // SAFETY: this is one value.
        let bytes = unsafe { self.bytes(row, column, self.grid.element.size()) };
        let bytes = bytes.unwrap_or_default();
        match self.grid.element {
            Element::F32 => (bytes.first_chunk()).map(|&bytes| f32::from_ne_bytes(bytes).into()),
            Element::F64 => bytes.first_chunk().map(|&bytes| f64::from_ne_bytes(bytes)),
        }
        .unwrap_or(f64::NAN)
    }

    /// # Safety
    /// `count` bytes from that value on hold no gap.
    unsafe fn bytes(&self, row: usize, column: usize, count: usize) -> Option<&'a [u8]> {
        let grid = &self.grid;
        // It can wrap only where `len` does not span the grid, and there every byte has a value.
        let first =
            (row.wrapping_mul(grid.stride)).wrapping_add(column.wrapping_mul(grid.column_stride));
        let is_inside =
            row < grid.rows && column < grid.dim && count <= self.len.checked_sub(first)?;
        // SAFETY: these bytes are values, and lie within `len`.
        is_inside.then(|| unsafe { slice::from_raw_parts(self.start.add(first), count) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::plain::as_bytes;
    use std::vec::Vec;

    fn grid(rows: usize, dim: usize, stride: usize, column_stride: usize) -> Grid {
        Grid {
            element: Element::F32,
            rows,
            dim,
            stride,
            column_stride,
        }
    }

    #[test]
    fn no_read_holds_a_gap_or_passes_the_end() {
        let bytes = as_bytes(&[1.0f32, 2.0, 0.0, 3.0, 4.0, 0.0, 5.0]);
        let by_row = Cells::new(bytes, grid(3, 2, 12, 4));
        let rows = [0, 1, 2, 3, usize::MAX].map(|row| by_row.row(row));
        assert_eq!(
            rows,
            [Some(&bytes[..8]), Some(&bytes[12..20]), None, None, None]
        );

        let by_column = Cells::new(bytes, grid(2, 3, 4, 12));
        assert_eq!((by_column.row(0), by_column.value(1, 1)), (None, 4.0));
        for (row, column) in [(2, 0), (1, 2), (0, 3), (usize::MAX, 1)] {
            assert!(by_column.value(row, column).is_nan());
        }
    }

    #[test]
    fn the_values_of_an_accepted_grid_lie_apart_and_fill_its_span() {
        for code in 0..3 * 3 * 30 * 30 {
            let grid = grid(1 + code % 3, 1 + code / 3 % 3, code / 9 % 30, code / 270);
            let Ok(span) = grid.span() else { continue };
            let start = |cell| cell / grid.dim * grid.stride + cell % grid.dim * grid.column_stride;
            let mut starts = Vec::from_iter((0..grid.rows * grid.dim).map(start));
            starts.sort_unstable();
            assert!(
                starts.windows(2).all(|two| two[0] + 4 <= two[1]),
                "{grid:?}"
            );
            assert_eq!(starts.last(), Some(&(span - 4)));
        }
    }
}
