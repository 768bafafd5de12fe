//! Carves typed slices out of the caller's bytes.
//!
//! A stage describes its buffers once, as a function that takes them from an [`Arena`]. Run on a
//! measuring arena, that same function gives their size.
#![allow(unsafe_code)]

use core::mem::{align_of, size_of, take};
use core::slice;

pub(crate) use crate::api::plain::{as_bytes, as_bytes_mut, plain_struct, Plain};

/// Every slice starts at a multiple of this, so sizes do not depend on the buffer's address.
pub(crate) const ALIGNMENT: usize = 8;

/// The part of `bytes` from its first aligned address.
pub(crate) fn aligned(bytes: &mut [u8]) -> &mut [u8] {
    aligned_to(bytes, ALIGNMENT)
}

#[inline(never)]
fn aligned_to(bytes: &mut [u8], alignment: usize) -> &mut [u8] {
    let skip = (bytes.as_ptr() as usize).wrapping_neg() % alignment;
    bytes.get_mut(skip..).unwrap_or_default()
}

/// Takes up to `count` values off the front of `values`.
pub(crate) fn split_off<'a, T>(values: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let all = take(values);
    let (front, rest) = all.split_at_mut(count.min(all.len()));
    *values = rest;
    front
}

pub(crate) struct Arena<'a> {
    /// Starts at an aligned address. Empty while measuring.
    free: &'a mut [u8],
    /// Saturates, so that an overflow shows as a size that no buffer has.
    used: usize,
}

impl<'a> Arena<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self {
            free: aligned(bytes),
            used: 0,
        }
    }

    /// The bytes that `carve` takes.
    pub fn measure<T>(carve: impl FnOnce(&mut Arena<'a>) -> T) -> usize {
        let mut arena = Arena {
            free: &mut [],
            used: 0,
        };
        carve(&mut arena);
        arena.used
    }

    /// An arena over the free space, which is free again when it is dropped. What it took first is
    /// still there for the next `take` of this arena.
    pub fn phase(&mut self) -> Arena<'_> {
        Arena {
            free: self.free,
            used: 0,
        }
    }

    /// Like `take`, from the far end of the free space.
    #[inline(always)]
    pub fn take_last<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        self.split_last(count.saturating_mul(size_of::<T>()))
            .take(count)
    }

    fn split_last(&mut self, bytes: usize) -> Self {
        let size = Self::measure(|arena| arena.take_bytes(bytes, 1, ALIGNMENT));
        self.used = self.used.saturating_add(size);
        let start = (self.free.len() / ALIGNMENT * ALIGNMENT).saturating_sub(size);
        let (front, free) = take(&mut self.free).split_at_mut(start);
        self.free = front;
        Self { free, used: 0 }
    }

    /// `count` dirty values, or none while measuring.
    pub fn take<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        self.take_aligned(count, ALIGNMENT)
    }

    /// Like `take`, starting at a multiple of `alignment`, which is a multiple of `ALIGNMENT`.
    #[inline]
    pub fn take_aligned<T: Plain>(&mut self, count: usize, alignment: usize) -> &'a mut [T] {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        match self.take_bytes(count, size_of::<T>(), alignment) {
            [] => &mut [],
            // SAFETY: the bytes are aligned, long enough and borrowed by nothing else, and any
            // content is a valid `T`.
            bytes => unsafe { slice::from_raw_parts_mut(bytes.as_mut_ptr().cast(), count) },
        }
    }

    /// A table of `rows` by `columns` dirty values.
    pub fn take_table<T: Plain>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.take(rows.saturating_mul(columns))
    }

    // All that does not depend on the type is here, so that firmware holds it once.
    fn take_bytes(&mut self, count: usize, each: usize, alignment: usize) -> &'a mut [u8] {
        let size = count
            .saturating_mul(each)
            .saturating_add(alignment - ALIGNMENT)
            .checked_next_multiple_of(ALIGNMENT)
            .unwrap_or(usize::MAX);
        self.used = self.used.saturating_add(size);
        let (bytes, rest) = take(&mut self.free)
            .split_at_mut_checked(size)
            .unwrap_or_default();
        self.free = rest;
        aligned_to(bytes, alignment)
    }
}

/// Scratch of exactly the size that `carve` takes, dirty.
#[cfg(test)]
pub(crate) fn scratch_for<'a, T>(carve: impl FnOnce(&mut Arena<'a>) -> T) -> std::vec::Vec<u8> {
    std::vec![0xA5; Arena::measure(carve) + ALIGNMENT - 1]
}
