//! The C interface as Rust sees it. `ffi-tests/abi` checks its layout and behaviour. Its structs may
//! grow at the end, so their fields are read and they are never written out whole.

use std::ffi::{c_char, c_void, CStr};

use dhc::ffi::*;

use crate::types::{implements, Plain};

implements!(dhc_config, dhc_points, dhc_model => Copy + Unpin);
implements!(dhc_result, dhc_merge, dhc_scores => Copy + Plain);
implements!(dhc_result => Default);

/// Compiles only if each function takes these arguments and returns a status.
macro_rules! signatures {
    ($($name:ident($($argument:ty),*);)+) => {
        $(const _: unsafe extern "C" fn($($argument),*) -> i32 = $name;)+
    };
}

signatures! {
    dhc_config_init(*mut dhc_config, usize, u32);
    dhc_cancel_if_set(*mut c_void, u32, f32);
    dhc_scratch_size(usize, usize, *const dhc_config, *mut usize);
    dhc_cluster(
        *const f32, usize, usize, *const dhc_config, *mut c_void, usize, *mut i32, *mut dhc_result
    );
    dhc_fit(
        *const dhc_points, *const dhc_config, *mut c_void, usize, *mut dhc_model, *mut dhc_result
    );
    dhc_model_cut(*mut dhc_model, *const dhc_config, *mut dhc_result);
    dhc_model_labels(*const dhc_model, *mut i32, usize);
    dhc_model_subclusters(*const dhc_model, *mut i32, usize);
    dhc_model_outlier_scores(*const dhc_model, *mut f32, usize);
    dhc_model_merge(*const dhc_model, usize, *mut dhc_merge);
    dhc_predict(*const dhc_model, *const dhc_points, u32, *mut i32, *mut dhc_result);
    dhc_model_export_size(*const dhc_model, u32, *mut usize);
    dhc_model_export(*const dhc_model, u32, *mut c_void, usize);
    dhc_model_open(*const c_void, usize, *mut dhc_model);
    dhc_model_open_writable(*mut c_void, usize, *mut dhc_model);
    dhc_score_scratch_size(usize, *mut usize);
    dhc_score(*const i32, *const i32, usize, *mut c_void, usize, *mut dhc_scores);
}

const _: dhc_progress_fn = Some(dhc_cancel_if_set);
const _: extern "C" fn(dhc_status) -> *const c_char = dhc_status_message;
const _: extern "C" fn() -> *const c_char = dhc_version;

/// Compiles only if the struct has these fields, of these types.
macro_rules! fields {
    ($name:ident { $($($field:ident)+: $type:ty,)+ }) => {
        const _: fn($name) = |value| { $(let _: &[$type] = &[$(value.$field),+];)+ };
    };
}

fields!(dhc_config {
    struct_size: usize,
    method metric greedy_distance neighbors subclusters clusters min_cluster_size threads: u32,
    noise skip_invalid_rows: u32,
    threshold randomness: f32,
    progress: dhc_progress_fn,
    parallel_for: dhc_parallel_for_fn,
    progress_user parallel_for_user: *mut c_void,
});
fields!(dhc_points {
    struct_size n dim stride: usize,
    data: *const c_void,
    weights: *const f32,
    element reserved: u32,
});
fields!(dhc_result { struct_size clusters subclusters noise_rows bad_row: usize, });
fields!(dhc_model {
    struct_size size n dim clusters subclusters: usize,
    bytes: *const c_void,
    method metric contents writable noise skip_invalid_rows: u32,
});
fields!(dhc_merge {
    struct_size: usize,
    children anchors: [u32; 2],
    sizes: [f32; 2],
    score similarity lc ls ds: f32,
    is_cut: u32,
});
fields!(dhc_scores { struct_size reserved: usize, nmi ari fmi purity: f64, });

unsafe extern "C" fn _serial(
    _: *mut c_void,
    task: dhc_task_fn,
    context: *mut c_void,
    count: usize,
) {
    // SAFETY: the library passes a task with its own context.
    (0..count).for_each(|index| unsafe { task(context, index) });
}
const _: dhc_parallel_for_fn = Some(_serial);

pub fn run() {
    assert_eq!((DHC_OK, DHC_NOISE), (0_i32, -1_i32));
    // SAFETY: the version is a static C string.
    let version = unsafe { CStr::from_ptr(dhc_version()) };
    assert_eq!(version.to_str().unwrap().split('.').count(), 3);
}
