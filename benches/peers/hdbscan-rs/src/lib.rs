//! Lets the benchmark call hdbscan-rs as it calls the other peers.

use hdbscan_rs::{Hdbscan, HdbscanParams};
use ndarray::ArrayView2;

/// Clusters with the crate's defaults. A failure aborts the process, which the benchmark reports.
///
/// # Safety
/// `points` holds `n` rows of `dim` values, and `labels` has room for `n`.
#[no_mangle]
pub unsafe extern "C" fn cluster(points: *const f64, n: usize, dim: usize, labels: *mut i32) {
    let points = ArrayView2::from_shape_ptr((n, dim), points);
    let found = Hdbscan::new(HdbscanParams::default())
        .fit_predict(&points)
        .expect("hdbscan-rs failed");
    std::slice::from_raw_parts_mut(labels, n).copy_from_slice(&found);
}
