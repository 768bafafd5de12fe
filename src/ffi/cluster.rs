//! The one-call path.

use core::ffi::c_void;

use super::pointers::{array_mut, write};
use super::result::{dhc_result, dhc_status, status, status_and_result};
use super::{dhc_config, dhc_points};
use crate::pipeline::plan::Plan;
use crate::{Config, Hooks};

/// Writes the bytes of scratch that `dhc_cluster` or `dhc_fit` needs for `n` points of `dim`
/// coordinates. The size never depends on the values, and never falls as `n` grows. `config` may be
/// NULL for the defaults.
#[no_mangle]
pub unsafe extern "C" fn dhc_scratch_size(
    n: usize,
    dim: usize,
    config: *const dhc_config,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let given = dhc_config::read(config)?;
        let plan = Plan::new(n, dim, &given.to_config()?, given.borrow_known(0)?.as_ref())?;
        write(bytes, plan.scratch_size)
    })
}

/// Clusters `n` points of `dim` coordinates, given row by row, and writes `n` labels: from 0 in order
/// of first appearance, or `DHC_NOISE` where the configuration asks for it.
///
/// `config` may be NULL for the defaults, and `result` may be NULL. `scratch` may be dirty and have
/// any alignment; `dhc_scratch_size` says how much it takes. For doubles, strides or weights, use
/// `dhc_fit` and `dhc_model_labels`.
#[no_mangle]
pub unsafe extern "C" fn dhc_cluster(
    points: *const f32,
    n: usize,
    dim: usize,
    config: *const dhc_config,
    scratch: *mut c_void,
    scratch_bytes: usize,
    labels: *mut i32,
    result: *mut dhc_result,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            let given = dhc_config::read(config)?;
            let (config, known) = (given.to_config()?, given.borrow_known(n)?);
            let mut points = dhc_points::packed(points, n, dim).borrow()?;
            points.known = known.as_ref();
            let (scratch, labels) = (
                array_mut(scratch.cast(), scratch_bytes)?,
                array_mut(labels, n)?,
            );
            given.with_hooks(|hooks| {
                crate::cluster_with::<true>(&points, &config, hooks, scratch, labels)
            })
        })
    }
}

/// `dhc_cluster` with a NULL `config`, for firmware that is short of flash: the linker can then drop the
/// code for noise and for a count of clusters.
#[no_mangle]
pub unsafe extern "C" fn dhc_cluster_default(
    points: *const f32,
    n: usize,
    dim: usize,
    scratch: *mut c_void,
    scratch_bytes: usize,
    labels: *mut i32,
    result: *mut dhc_result,
) -> dhc_status {
    // SAFETY: the module's contract.
    unsafe {
        status_and_result(result, || {
            let points = dhc_points::packed(points, n, dim).borrow()?;
            let scratch = array_mut(scratch.cast(), scratch_bytes)?;
            let (config, labels) = (&Config::new(), array_mut(labels, n)?);
            crate::cluster_with::<false>(&points, config, Hooks::new(), scratch, labels)
        })
    }
}
