//! Carves typed slices out of the caller's bytes.
//!
//! A stage describes its buffers once, as a function that takes them from an [`Arena`]. Run on a
//! measuring arena, that same function gives their size. Every entry point checks the caller's bytes
//! against those sizes, so an arena cannot run out. If one does, that is a fault here, and it panics.
#![allow(unsafe_code)]

use core::mem::{align_of, size_of, take};
use core::{ptr, slice};

use crate::api::error::Result;
pub(crate) use crate::api::plain::{as_bytes, as_bytes_mut, plain_struct, Plain};

/// Every slice starts at a multiple of this, so sizes do not depend on the buffer's address.
pub(crate) const ALIGNMENT: usize = 8;

/// The part of `bytes` from its first aligned address.
pub(crate) fn aligned(bytes: &mut [u8]) -> &mut [u8] {
    aligned_to(bytes, ALIGNMENT)
}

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
    /// Starts at an aligned address. There is none while measuring.
    free: Option<&'a mut [u8]>,
    /// Saturates, so that an overflow shows as a size that no buffer has.
    used: usize,
}

/// The bytes that a function takes from the arena that is its first argument, given its others.
macro_rules! measure {
    ($carve:expr $(, $argument:expr)*) => {
        $crate::runtime::scratch::Arena::measure(|arena| $carve(arena $(, $argument)*))
    };
}
pub(crate) use measure;

/// The bytes that `count` values take, from a multiple of `alignment`.
fn size_of_slice(count: usize, each: usize, alignment: usize) -> usize {
    let size = count
        .saturating_mul(each)
        .saturating_add(alignment - ALIGNMENT);
    size.checked_next_multiple_of(ALIGNMENT)
        .unwrap_or(usize::MAX)
}

impl<'a> Arena<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self::over(Some(aligned(bytes)))
    }

    fn over(free: Option<&'a mut [u8]>) -> Self {
        Self { free, used: 0 }
    }

    /// The bytes that `carve` takes.
    pub fn measure<T>(carve: impl FnOnce(&mut Arena<'a>) -> T) -> usize {
        let mut arena = Arena::over(None);
        carve(&mut arena);
        arena.used
    }

    /// An arena over the free space, which is free again when it is dropped.
    pub fn phase(&mut self) -> Arena<'_> {
        Arena::over(self.free.as_deref_mut())
    }

    /// Runs a stage in the free space, and keeps only the values that it returns. They become the
    /// first of `room` values that are taken from this arena, and their number comes with those.
    pub fn keep<T: Plain>(
        &mut self,
        room: usize,
        stage: impl for<'s> FnOnce(&mut Arena<'s>) -> Result<&'s [T]>,
    ) -> Result<(&'a mut [T], usize)> {
        let values = stage(&mut self.phase())?;
        let (address, size, count) = (values.as_ptr().addr(), size_of_val(values), values.len());
        // An empty slice can point anywhere.
        if let (Some(free), 1..) = (&mut self.free, size) {
            let start = address - free.as_ptr().addr();
            free.copy_within(start..start + size, 0);
        }
        Ok((self.take(room), count))
    }

    /// An arena of its own, over this many bytes.
    pub fn take_arena(&mut self, bytes: usize) -> Self {
        Self::over(self.take_bytes(size_of_slice(bytes, 1, ALIGNMENT)))
    }

    /// Like `take`, from the far end of the free space.
    pub fn take_last<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        let size = size_of_slice(count, size_of::<T>(), ALIGNMENT);
        self.used = self.used.saturating_add(size);
        let last = self.free.as_mut().map(|free| {
            let start = (free.len() / ALIGNMENT * ALIGNMENT).saturating_sub(size);
            let (front, last) = take(free).split_at_mut(start);
            *free = front;
            last
        });
        Self::over(last).take(count)
    }

    /// `count` dirty values, or none while measuring.
    pub fn take<T: Plain>(&mut self, count: usize) -> &'a mut [T] {
        self.take_aligned(count, ALIGNMENT)
    }

    /// Like `take`, starting at a multiple of `alignment`, which is a multiple of `ALIGNMENT`.
    pub fn take_aligned<T: Plain>(&mut self, count: usize, alignment: usize) -> &'a mut [T] {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let (start, count) = self.take_values(count, size_of::<T>(), alignment);
        // SAFETY: the bytes are aligned, long enough and borrowed by nothing else, and any content
        // is a valid `T`.
        unsafe { slice::from_raw_parts_mut(start.cast(), count) }
    }

    /// The start and the number of values of `each` bytes. It serves all types, so firmware holds it once.
    fn take_values(&mut self, count: usize, each: usize, alignment: usize) -> (*mut u8, usize) {
        match self.take_bytes(size_of_slice(count, each, alignment)) {
            Some(bytes @ [_, ..]) => (aligned_to(bytes, alignment).as_mut_ptr(), count),
            _ => (ptr::without_provenance_mut(ALIGNMENT), 0),
        }
    }

    /// A table of `rows` by `columns` dirty values.
    pub fn take_table<T: Plain>(&mut self, rows: usize, columns: usize) -> &'a mut [T] {
        self.take(rows.saturating_mul(columns))
    }

    fn take_bytes(&mut self, size: usize) -> Option<&'a mut [u8]> {
        self.used = self.used.saturating_add(size);
        let free = self.free.as_mut()?;
        assert!(
            size <= free.len(),
            "a stage took more scratch than was planned"
        );
        Some(split_off(free, size))
    }
}

/// Zeroed bytes straight from the allocator, so that pages which a fit never touches cost nothing.
#[cfg(feature = "alloc")]
pub(crate) fn allocate(len: usize) -> Result<alloc::vec::Vec<u8>> {
    let layout = core::alloc::Layout::array::<u8>(len.max(1)).ok();
    // SAFETY: the size is not 0, and the vector takes over the block with that layout and zeroed contents.
    let bytes = layout.and_then(|layout| unsafe {
        let start = alloc::alloc::alloc_zeroed(layout);
        (!start.is_null()).then(|| alloc::vec::Vec::from_raw_parts(start, len, layout.size()))
    });
    Ok(bytes.ok_or(crate::api::error::ErrorKind::OutOfMemory)?)
}

/// Scratch of exactly the size that `carve` takes, dirty.
#[cfg(test)]
pub(crate) fn scratch_for<'a, T>(carve: impl FnOnce(&mut Arena<'a>) -> T) -> std::vec::Vec<u8> {
    std::vec![0xA5; Arena::measure(carve) + ALIGNMENT - 1]
}
