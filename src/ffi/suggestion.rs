//! The mean distance that best reproduces a model's cut.

use core::ffi::c_void;

use super::pointers::{array_mut, check, read_struct, write};
use super::result::{dhc_status, status};
use super::{dhc_graph, dhc_model};
use crate::api::error::Result;
use crate::NeighborGraph;

unsafe fn optional<'a>(graph: *const dhc_graph) -> Result<Option<NeighborGraph<'a>>> {
    // SAFETY: the module's contract.
    let borrow = || unsafe { read_struct(graph)?.borrow() };
    (!graph.is_null()).then(borrow).transpose()
}

/// Writes the bytes of scratch that `dhc_model_suggest_mean_distance` needs.
#[no_mangle]
pub unsafe extern "C" fn dhc_suggestion_scratch_size(
    model: *const dhc_model,
    graph: *const dhc_graph,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        write(
            bytes,
            dhc_model::borrow(model)?.suggestion_scratch_size(optional(graph)?.as_ref())?,
        )
    })
}

/// Writes the `mean_distance` whose clusters are most like those of the current cut, and their adjusted Rand
/// index with those. Below `DHC_LEAST_AGREEMENT` no distance reproduces them, as for rings.
///
/// `graph` is NULL unless the model was fitted to one. Every row counts once, whatever it weighed, and noise
/// counts as rows that stand alone. A freestanding build needs the cargo feature `mean-distance`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_suggest_mean_distance(
    model: *const dhc_model,
    graph: *const dhc_graph,
    scratch: *mut c_void,
    scratch_bytes: usize,
    mean_distance: *mut f32,
    agreement: *mut f32,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (model, graph) = (dhc_model::borrow(model)?, optional(graph)?);
        check(mean_distance)?;
        check(agreement)?;
        let found = model
            .suggest_mean_distance(graph.as_ref(), array_mut(scratch.cast(), scratch_bytes)?)?;
        write(mean_distance, found.mean_distance)?;
        write(agreement, found.agreement)
    })
}
