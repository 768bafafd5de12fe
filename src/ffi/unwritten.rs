//! Memory that a C caller has not written.
//!
//! C passes scratch and outputs straight from `malloc`, and Rust forbids a slice of numbers over
//! uninitialised bytes. Clearing them would touch pages that a run never uses, change an output
//! before the call is known to succeed, and hide a read before a write from Valgrind.
//!
//! So each such pointer first goes to code that the compiler may not look into. For all it can know,
//! that code stored a value in every byte, and whatever the memory holds is that value. This stays true
//! when the caller is Rust, or is optimised together with the library. It holds only for memory that
//! the call may write, so never for an input: `api/row_bytes.rs` steps over the gaps in those.
//!
//! An allocator may let the system replace a page that has not been written (`MADV_FREE`), so such a
//! byte could still read differently twice. That is harmless, because nothing depends on a byte of
//! scratch until it has been written. The tests check this with dirty scratch and under Valgrind.

use core::ffi::c_void;

macro_rules! with_assembly_on {
    ($($architecture:literal),*) => {
        /// Gives every byte that `pointer` reaches some value, and runs no instruction.
        #[cfg(any($(target_arch = $architecture),*))]
        #[inline(always)]
        pub(super) fn treat_as_written(pointer: *mut c_void) {
            // SAFETY: the block is empty. It is not marked `nomem` or `readonly`, so the language
            // requires the compiler to assume that it writes through the pointer.
            unsafe { core::arch::asm!("/* {} */", in(reg) pointer, options(nostack, preserves_flags)) }
        }

        /// Where Rust has no stable inline assembly, a call to a function that a volatile read
        /// chooses takes its place.
        #[cfg(not(any($(target_arch = $architecture),*)))]
        pub(super) fn treat_as_written(pointer: *mut c_void) {
            static UNKNOWN: fn(*mut c_void) = |_| {};
            // SAFETY: a static can be read.
            unsafe { (&raw const UNKNOWN).read_volatile()(pointer) }
        }
    };
}

with_assembly_on!(
    "x86",
    "x86_64",
    "arm",
    "aarch64",
    "arm64ec",
    "riscv32",
    "riscv64",
    "loongarch64",
    "s390x"
);
