//! Cancelling a run from outside it.

use core::ffi::c_void;
use core::sync::atomic::{AtomicI32, Ordering};

use super::pointers::check;
use super::result::{dhc_status, status};
use crate::api::error::Result;

unsafe fn atomic<'a>(flag: *mut i32) -> Result<&'a AtomicI32> {
    check(flag)?;
    // SAFETY: the pointer has been checked, and the caller vouches for an `int32_t` there that
    // nothing writes non-atomically meanwhile.
    Ok(unsafe { AtomicI32::from_ptr(flag) })
}

/// A ready `progress` callback, for cancelling from another thread or a signal handler, and for
/// bindings in which a callback is costly. Point `progress_user` at an `int32_t`: the run is cancelled
/// once that is not 0.
///
/// While a run is under way, set the flag with `dhc_cancel` or another atomic store. A plain assignment
/// from another thread is a data race, even to a `volatile` flag. Between runs, assign it as you like.
#[no_mangle]
pub unsafe extern "C" fn dhc_cancel_if_set(flag: *mut c_void, _stage: u32, _fraction: f32) -> i32 {
    // SAFETY: the module's contract.
    unsafe { atomic(flag.cast()) }.map_or(0, |flag| flag.load(Ordering::Relaxed))
}

/// Sets a flag that `dhc_cancel_if_set` watches to 1, atomically. Any thread, signal handler or
/// interrupt may call it at any time. It does not wait for the run to end.
#[no_mangle]
pub unsafe extern "C" fn dhc_cancel(flag: *mut i32) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { atomic(flag) }.map(|flag| flag.store(1, Ordering::Relaxed)))
}
