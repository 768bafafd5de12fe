//! Ends the run with a plain message when memory runs out, where Rust would abort with a backtrace.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::output::temporary;

/// Whether a refused allocation is left to its caller.
static IS_HANDLED: AtomicBool = AtomicBool::new(false);

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each method hands its arguments to `System` and returns that one's answer, or never returns.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(System.alloc(layout))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(System.alloc_zeroed(layout))
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(System.realloc(block, layout, size))
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}

fn checked(block: *mut u8) -> *mut u8 {
    // Setting the flag keeps a second failure, while cleaning up, from coming back here.
    if block.is_null() && !IS_HANDLED.swap(true, Ordering::Relaxed) {
        let _ = io::stderr().write_all(
            b"error: out of memory; the whole table has to fit, so use fewer rows or columns, or \
              allow more memory\n",
        );
        temporary::remove_all_unless_busy();
        std::process::exit(1);
    }
    block
}

/// `None` if the system refuses. The pages stay untouched until they are used.
pub fn try_zeroed(bytes: usize) -> Option<Vec<u8>> {
    IS_HANDLED.store(true, Ordering::Relaxed);
    let block = bytemuck::allocation::try_zeroed_vec(bytes);
    IS_HANDLED.store(false, Ordering::Relaxed);
    block.ok()
}
