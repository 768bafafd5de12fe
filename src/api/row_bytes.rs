//! The bytes of the caller's rows, without those between them.
//!
//! In C a gap between rows may be a struct's padding, which has no value, or a field that another
//! thread writes. No reference may cover such bytes, so each row becomes a slice by itself.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::slice;

/// Within `len`, the first `row_len` bytes at each multiple of `stride` can be read for `'a`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowBytes<'a> {
    start: *const u8,
    len: usize,
    row_len: usize,
    stride: usize,
    borrow: PhantomData<&'a [u8]>,
}

// SAFETY: it stands for shared slices of bytes.
unsafe impl Send for RowBytes<'_> {}
// SAFETY: as above.
unsafe impl Sync for RowBytes<'_> {}

impl<'a> RowBytes<'a> {
    pub fn new(bytes: &'a [u8], row_len: usize, stride: usize) -> Self {
        // SAFETY: all of a slice can be read.
        unsafe { Self::from_raw(bytes.as_ptr(), bytes.len(), row_len, stride) }
    }

    /// # Safety
    /// `start` is not null, and its `len` bytes lie in one allocation. Those of the rows have values,
    /// and keep them for `'a`.
    pub unsafe fn from_raw(start: *const u8, len: usize, row_len: usize, stride: usize) -> Self {
        Self {
            start,
            len,
            row_len,
            stride,
            borrow: PhantomData,
        }
    }

    /// # Safety
    /// It was made by `new`, so that the old gaps can be read.
    pub unsafe fn with_stride(self, stride: usize) -> Self {
        Self { stride, ..self }
    }

    /// From the start of the first row, with the gaps.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Short or empty where the bytes end.
    pub fn row(&self, row: usize) -> &'a [u8] {
        let first = match row.checked_mul(self.stride) {
            Some(first) if first < self.len => first,
            _ => return &[],
        };
        // SAFETY: these bytes start a row and lie within `len`.
        unsafe { slice::from_raw_parts(self.start.add(first), self.row_len.min(self.len - first)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_slice_holds_a_gap_or_passes_the_end() {
        let bytes = RowBytes::new(&[1, 2, 0, 3, 4, 0, 5], 2, 3);
        let rows = [0, 1, 2, 3, usize::MAX].map(|row| bytes.row(row));
        assert_eq!(rows, [&[1, 2][..], &[3, 4], &[5], &[], &[]]);
    }
}
