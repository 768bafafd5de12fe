//! Types that can be read as bytes, and made from any bytes.
#![allow(unsafe_code)]

use core::slice;

/// A type for which dirty memory is a valid value.
///
/// # Safety
/// The type has no padding, and every bit pattern is valid.
pub(crate) unsafe trait Plain: Copy {}

// SAFETY: numbers have no padding and no invalid bit patterns.
unsafe impl Plain for u8 {}
// SAFETY: as above.
unsafe impl Plain for u16 {}
// SAFETY: as above.
unsafe impl Plain for u32 {}
// SAFETY: as above.
unsafe impl Plain for u64 {}
// SAFETY: as above.
unsafe impl Plain for i32 {}
// SAFETY: as above.
unsafe impl Plain for i64 {}
// SAFETY: as above.
unsafe impl Plain for f32 {}
// SAFETY: as above.
unsafe impl Plain for f64 {}
// SAFETY: an array adds no padding between its elements.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// Declares a struct of plain fields that can live in scratch.
macro_rules! plain_struct {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default)]
        #[repr(C)]
        $vis struct $name { $($(#[$field_meta])* $field_vis $field: $type,)* }

        const _: () = assert!(size_of::<$name>() == 0 $(+ size_of::<$type>())*);
        #[allow(unsafe_code)]
        // SAFETY: each field is plain, and the assertion above rules out padding.
        unsafe impl $crate::api::plain::Plain for $name where $($type: $crate::api::plain::Plain,)* {}
    };
}
pub(crate) use plain_struct;

pub(crate) fn as_bytes<T: Plain>(values: &[T]) -> &[u8] {
    // SAFETY: plain values have no padding, so all their bytes are initialised.
    unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}

pub(crate) fn as_bytes_mut<T: Plain>(values: &mut [T]) -> &mut [u8] {
    // SAFETY: as in `as_bytes`, and any bytes that are written leave valid values.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), size_of_val(values)) }
}

pub(crate) fn as_words<T: Plain>(values: &mut [T]) -> &mut [u32] {
    const { assert!(size_of::<T>() == size_of::<u32>() && align_of::<T>() == align_of::<u32>()) };
    // SAFETY: the two types have one size and alignment, and any bits are valid in both.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len()) }
}
