//! Turns C pointers into references, or into the error that says what is wrong with them.

use core::{ptr, slice};

use super::unwritten::treat_as_written;
use crate::api::error::{ensure, ErrorKind, Result};

/// No struct will grow this far, so a larger `struct_size` is uninitialised memory.
const MAX_STRUCT_SIZE: usize = 4096;

pub(super) fn check<T>(pointer: *const T) -> Result<()> {
    ensure(!pointer.is_null(), ErrorKind::NullPointer)?;
    ensure(pointer.is_aligned(), ErrorKind::Misaligned)
}

/// A pointer that is aligned and not null. An empty array may be NULL.
pub(super) fn array_start<T>(pointer: *const T, len: usize) -> Result<*const T> {
    if len == 0 {
        return Ok(ptr::dangling());
    }
    check(pointer)?;
    ensure(
        len <= isize::MAX as usize / size_of::<T>(),
        ErrorKind::SizeOverflow,
    )?;
    Ok(pointer)
}

/// An empty array may be NULL.
pub(super) unsafe fn array<'a, T>(pointer: *const T, len: usize) -> Result<&'a [T]> {
    let pointer = array_start(pointer, len)?;
    // SAFETY: the pointer is aligned and not null, and the caller vouches for the length.
    Ok(unsafe { slice::from_raw_parts(pointer, len) })
}

/// NULL stands for no array.
pub(super) unsafe fn optional_array<'a, T>(
    pointer: *const T,
    len: usize,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the caller vouches for the length.
    (!pointer.is_null())
        .then(|| unsafe { array(pointer, len) })
        .transpose()
}

/// Scratch or an output, which may be uninitialised. `T` is a number, so any bits are valid.
pub(super) unsafe fn array_mut<'a, T>(pointer: *mut T, len: usize) -> Result<&'a mut [T]> {
    let pointer = array_start(pointer, len)?.cast_mut();
    treat_as_written(pointer.cast());
    // SAFETY: as in `array`, every byte now has a value, and the caller vouches that nothing else
    // uses the memory.
    Ok(unsafe { slice::from_raw_parts_mut(pointer, len) })
}

pub(super) unsafe fn write<T>(pointer: *mut T, value: T) -> Result<()> {
    check(pointer)?;
    // SAFETY: the pointer is aligned and not null, and the caller vouches for the rest.
    unsafe { pointer.write(value) };
    Ok(())
}

/// A struct that starts with `struct_size` and may gain fields at its end.
///
/// # Safety
/// It is `repr(C)`, starts with a `usize`, has no padding, and is valid with any bits.
pub(super) unsafe trait Growable: Copy {
    /// Its size in the first release. When it gains a field, pin the old size here. Zero in a new
    /// field must mean what the library did without it.
    const FIRST_SIZE: usize = size_of::<Self>();
}

fn check_size<T: Growable>(size: usize) -> Result<()> {
    ensure(
        (T::FIRST_SIZE..=MAX_STRUCT_SIZE).contains(&size),
        ErrorKind::StructSize,
    )
}

/// Fields that the caller's header lacks read as zero, and those that this library lacks must be.
pub(super) unsafe fn read_struct<T: Growable>(pointer: *const T) -> Result<T> {
    check(pointer)?;
    // SAFETY: the struct starts with its size, and has that many bytes. Any bits are a valid `T`.
    unsafe {
        let size = pointer.cast::<usize>().read();
        check_size::<T>(size)?;
        let bytes = slice::from_raw_parts(pointer.cast::<u8>(), size);
        let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
        ensure(unknown.iter().all(|&byte| byte == 0), ErrorKind::StructSize)?;
        let mut value: T = core::mem::zeroed();
        ptr::copy_nonoverlapping(known.as_ptr(), (&raw mut value).cast(), known.len());
        Ok(value)
    }
}

/// A caller's struct that has been checked, so that filling it in cannot fail.
pub(super) struct Output<T> {
    pointer: *mut T,
    size: usize,
}

impl<T: Growable> Output<T> {
    pub unsafe fn with_size(pointer: *mut T, size: usize) -> Result<Self> {
        check(pointer)?;
        check_size::<T>(size)?;
        Ok(Self { pointer, size })
    }

    /// A `struct_size` of 0 stands for the first version, so that `= {0}` is a valid start.
    pub unsafe fn new(pointer: *mut T) -> Result<Self> {
        check(pointer)?;
        // SAFETY: the struct starts with its size, and the caller vouches for that many bytes.
        unsafe {
            let size = pointer.cast::<usize>().read();
            Self::with_size(pointer, if size == 0 { T::FIRST_SIZE } else { size })
        }
    }

    /// Keeps the caller's `struct_size`, and zeroes any fields that this library lacks.
    pub fn set(&self, value: T) {
        // SAFETY: the constructors' callers vouched for `size` writable bytes at `pointer`.
        unsafe {
            let bytes = self.pointer.cast::<u8>();
            bytes.write_bytes(0, self.size);
            ptr::copy_nonoverlapping(
                (&raw const value).cast(),
                bytes,
                self.size.min(size_of::<T>()),
            );
            self.pointer.cast::<usize>().write(self.size);
        }
    }
}

/// The choice with this number, from choices in the order of their numbers.
pub(super) fn choose<T: Copy>(number: u32, choices: &[T], unknown: ErrorKind) -> Result<T> {
    Ok(*choices.get(number as usize).ok_or(unknown)?)
}

pub(super) fn flag(number: u32) -> Result<bool> {
    choose(number, &[false, true], ErrorKind::BadOption)
}
