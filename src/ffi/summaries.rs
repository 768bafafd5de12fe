//! The table of clusters.

use super::pointers::{array_mut, read_struct};
use super::result::{dhc_status, status};
use super::{dhc_model, dhc_points};
use crate::ClusterTable;

/// Describes each cluster of the current cut, in the order of the labels and in the caller's own
/// coordinates. Noise and rows of weight 0 take no part. It needs no scratch.
///
/// `points` are the rows and weights that the model was fitted on; for a model of a graph, they may
/// have any `dim`. Each array has room for `capacity` clusters, at least `model->clusters`, and gets
/// for each:
/// - `sizes`: its rows, or their weight.
/// - `exemplars`: a typical row. Of its strongest members, it is the nearest to its centre.
/// - `centroids`: `dim` values, the weighted mean of its rows. For haversine it is taken on the globe.
/// - `boxes`: the least value of each column, then the greatest: 2 * `dim` values. Longitudes are the
///   western and then the eastern edge, so across the date line the first is the greater.
///
/// If `points` is NULL, every row counts once, an exemplar is the row with the closest neighbours, and
/// `centroids` and `boxes` are not used.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_summarize(
    model: *const dhc_model,
    points: *const dhc_points,
    capacity: usize,
    sizes: *mut f64,
    exemplars: *mut usize,
    centroids: *mut f64,
    boxes: *mut f64,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let model = dhc_model::borrow(model)?;
        let points = (!points.is_null())
            .then(|| read_struct(points)?.borrow())
            .transpose()?;
        let values = capacity.saturating_mul(points.map_or(0, |points| points.dim));
        let table = ClusterTable {
            sizes: array_mut(sizes, capacity)?,
            exemplars: array_mut(exemplars, capacity)?,
            centroids: array_mut(centroids, values)?,
            boxes: array_mut(boxes, values.saturating_mul(2))?,
        };
        model.summarize(points, table)
    })
}
