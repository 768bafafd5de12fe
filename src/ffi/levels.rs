//! The list of levels.

use super::dhc_model;
use super::pointers::{array_mut, write};
use super::result::{dhc_status, status};

// `DHC_MAX_LEVELS` is written out in cbindgen.toml.
const _: () = assert!(crate::MAX_LEVELS == 5);

/// One of a model's levels. It never grows, so it has no `struct_size`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_level {
    /// Its clusters, under the settings of the fit.
    pub n_clusters: u32,
    /// From 0 to 1: the share of the evidence that speaks for about this cut. Fits can be compared by it.
    pub quality: f32,
}

/// Lists the clearly different cuts that the data supports, best first; the first is the default. To
/// take one, pass its index as `level` to `dhc_model_cut`. It writes up to `capacity` levels, and sets
/// `count` to how many it wrote. The paper method and models of format versions 1 and 2 have none.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_levels(
    model: *const dhc_model,
    levels: *mut dhc_level,
    capacity: usize,
    count: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (model, levels) = (dhc_model::borrow(model)?, array_mut(levels, capacity)?);
        write(count, model.levels()?.count().min(capacity))?;
        for (slot, level) in levels.iter_mut().zip(model.levels()?) {
            (slot.n_clusters, slot.quality) = (level.clusters as u32, level.quality);
        }
        Ok(())
    })
}
