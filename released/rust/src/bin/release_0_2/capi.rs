//! The additions to the C interface, as Rust sees them. `ffi-tests/abi` checks their behaviour.

use std::ffi::c_void;

use dhc::ffi::*;

use crate::types::implements;

implements!(dhc_graph, dhc_tracks => Copy + Unpin);

const _: unsafe extern "C" fn(*mut i32) -> i32 = dhc_cancel;
const _: unsafe extern "C" fn(
    *const f32,
    usize,
    usize,
    *mut c_void,
    usize,
    *mut i32,
    *mut dhc_result,
) -> i32 = dhc_cluster_default;
const _: unsafe extern "C" fn(usize, usize, *const dhc_config, *mut usize) -> i32 =
    dhc_graph_scratch_size;
const _: unsafe extern "C" fn(
    *const dhc_graph,
    *const dhc_config,
    *mut c_void,
    usize,
    *mut dhc_model,
    *mut dhc_result,
) -> i32 = dhc_fit_graph;
const _: unsafe extern "C" fn(*const dhc_model, *mut f32, usize) -> i32 = dhc_model_strengths;
const _: unsafe extern "C" fn(
    *const dhc_model,
    *const dhc_points,
    usize,
    *mut f64,
    *mut usize,
    *mut f64,
    *mut f64,
) -> i32 = dhc_model_summarize;
const _: unsafe extern "C" fn(usize, usize, *mut usize) -> i32 = dhc_track_scratch_size;
const _: unsafe extern "C" fn(
    *const dhc_model,
    *const dhc_model,
    *const dhc_points,
    f32,
    *mut c_void,
    usize,
    *mut dhc_tracks,
) -> i32 = dhc_track;

fn _fields(config: dhc_config, model: dhc_model, graph: dhc_graph, tracks: dhc_tracks) {
    let _: [f32; 2] = [config.join_distance, config.split_distance];
    let _: [u32; 2] = [config.max_cluster_size, config.exact_neighbors];
    let _: [f32; 2] = [model.join_distance, model.split_distance];
    let _: [usize; 3] = [graph.struct_size, graph.n, graph.k];
    let _: (*const c_void, [*const f32; 2]) = (graph.indices, [graph.distances, graph.weights]);
    let _: [u32; 2] = [graph.index_type, graph.squared];
    let _: [usize; 3] = [tracks.struct_size, tracks.capacity, tracks.clusters];
    let _: (*mut i64, i64) = (tracks.ids, tracks.next_id);
}

pub fn run() {
    assert_eq!([IndexType::I32 as u32, IndexType::I64 as u32], [0, 1]);
}
