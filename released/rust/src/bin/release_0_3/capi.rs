//! The additions to the C interface, as Rust sees them. `ffi-tests/abi` checks their behaviour.

use std::ffi::c_void;

use dhc::ffi::*;

use crate::types::implements;

implements!(dhc_level, dhc_stream => Copy + Unpin);

const _: unsafe extern "C" fn(*const dhc_model, *mut dhc_level, usize, *mut usize) -> i32 =
    dhc_model_levels;
const _: unsafe extern "C" fn(
    *const dhc_model,
    *const dhc_points,
    u32,
    *mut i32,
    *mut f32,
    *mut dhc_result,
) -> i32 = dhc_predict_strengths;
const _: unsafe extern "C" fn(usize, usize, *const dhc_config, *mut usize) -> i32 = dhc_stream_size;
const _: unsafe extern "C" fn(
    usize,
    usize,
    u64,
    *const dhc_config,
    *mut c_void,
    usize,
    *mut dhc_stream,
) -> i32 = dhc_stream_init;
const _: unsafe extern "C" fn(*mut dhc_stream, *const dhc_points, *mut dhc_result) -> i32 =
    dhc_stream_add;
const _: unsafe extern "C" fn(*mut dhc_stream, *const dhc_stream) -> i32 = dhc_stream_merge;
const _: unsafe extern "C" fn(
    *mut dhc_stream,
    *const dhc_config,
    f32,
    *mut c_void,
    usize,
    *mut dhc_model,
    *mut dhc_result,
) -> i32 = dhc_stream_fit;
const _: unsafe extern "C" fn(*const dhc_stream, *mut dhc_model) -> i32 = dhc_stream_model;
const _: unsafe extern "C" fn(*mut dhc_stream, *mut dhc_points) -> i32 = dhc_stream_points;
const _: unsafe extern "C" fn(*const dhc_stream, *mut c_void, usize) -> i32 = dhc_stream_save;
const _: unsafe extern "C" fn(*const c_void, usize, *mut usize) -> i32 = dhc_stream_load_size;
const _: unsafe extern "C" fn(*const c_void, usize, *mut c_void, usize, *mut dhc_stream) -> i32 =
    dhc_stream_load;

fn _fields(config: dhc_config, result: dhc_result, level: dhc_level, stream: dhc_stream) {
    let _: [u32; 3] = [config.min_clusters, config.max_clusters, config.level];
    let _: usize = result.crowded;
    let _: (u32, f32) = (level.n_clusters, level.quality);
    let _: (*mut c_void, *const i64, i64) = (stream.bytes, stream.ids, stream.next_id);
    let _: [usize; 3] = [stream.struct_size, stream.size, stream.saved_size];
    let _: [usize; 3] = [stream.capacity, stream.dim, stream.clusters];
    let _: [u64; 2] = [stream.rows, stream.half_life];
    let _: [u32; 2] = [stream.metric, stream.skip_invalid_rows];
}
