//! Exports the C interface, and a progress callback that calls JavaScript.
#![no_std]

use core::ffi::c_void;

use dhc::ffi::dhc_progress_fn;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn progress(stage: u32, fraction: f32) -> i32;
}

/// JavaScript cannot make a function pointer of its own.
#[no_mangle]
pub extern "C" fn host_progress() -> dhc_progress_fn {
    extern "C" fn report(_user: *mut c_void, stage: u32, fraction: f32) -> i32 {
        progress(stage, fraction)
    }
    Some(report)
}
