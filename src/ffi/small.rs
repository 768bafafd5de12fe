//! The call for small frames.

use core::ffi::c_void;

use super::pointers::{array, array_mut};
use super::result::{dhc_result, dhc_status, status_and_result};
use crate::small::{check_shape, cluster_small, SmallConfig};

/// Clusters up to 1,024 points of up to 8 coordinates, given row by row, in about half of the flash,
/// scratch and time of `dhc_cluster`. Its `n` labels can differ from that one's, and are the same on
/// every platform. It is in every build.
///
/// Each setting is 0 for "not set". Two points within `join_distance` share a cluster. Within a cluster,
/// any point can be reached from any other by steps of at most `split_distance`. A group of fewer than
/// `min_cluster_size` rows is `DHC_NOISE`.
///
/// `scratch` has `DHC_SMALL_SCRATCH_BOUND(n, dim)` bytes, which may be dirty and have any alignment.
/// `result` may be NULL.
#[no_mangle]
pub unsafe extern "C" fn dhc_cluster_small(
    points: *const f32,
    n: usize,
    dim: usize,
    join_distance: f32,
    split_distance: f32,
    min_cluster_size: usize,
    scratch: *mut c_void,
    scratch_bytes: usize,
    labels: *mut i32,
    result: *mut dhc_result,
) -> dhc_status {
    let config = &SmallConfig {
        join_distance,
        split_distance,
        min_cluster_size,
    };
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            check_shape(n, dim)?;
            let (values, labels) = (array(points, n * dim)?, array_mut(labels, n)?);
            let scratch = array_mut(scratch.cast(), scratch_bytes)?;
            cluster_small(values, dim, config, scratch, labels)
        })
    }
}
