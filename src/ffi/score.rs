//! Comparing two labellings.

use core::ffi::c_void;

use super::pointers::{array, array_mut, write, Growable, Output};
use super::result::{dhc_status, status};
use crate::metrics::{self, Scores};

/// How well two labellings agree, by scikit-learn's definitions; each is 1 for identical partitions.
/// Start it as `dhc_scores scores = DHC_STRUCT_INIT(dhc_scores);`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_scores {
    /// `sizeof(dhc_scores)`.
    pub struct_size: usize,
    /// Always 0. It keeps the doubles aligned alike on every platform.
    pub reserved: usize,
    /// Mutual information over the arithmetic mean of the two entropies.
    pub nmi: f64,
    /// The adjusted Rand index, which is about 0 by chance.
    pub ari: f64,
    /// The Fowlkes-Mallows index. It is 0 if no two rows are together in both labellings.
    pub fmi: f64,
    /// The share of rows that belong to the most common true class of their found cluster.
    pub purity: f64,
}

// SAFETY: it is made of numbers, and the two sizes fill a multiple of eight bytes.
unsafe impl Growable for dhc_scores {}

/// Writes the bytes of scratch that `dhc_score` needs for `n` labels.
#[no_mangle]
pub unsafe extern "C" fn dhc_score_scratch_size(n: usize, bytes: *mut usize) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { write(bytes, metrics::scratch_size(n)?) })
}

/// Compares `n` found labels with the true ones. A label is only a name: -1 is a cluster like any other.
#[no_mangle]
pub unsafe extern "C" fn dhc_score(
    truth: *const i32,
    found: *const i32,
    n: usize,
    scratch: *mut c_void,
    scratch_bytes: usize,
    scores: *mut dhc_scores,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (output, scratch) = (
            Output::new(scores)?,
            array_mut(scratch.cast(), scratch_bytes)?,
        );
        let Scores {
            nmi,
            ari,
            fmi,
            purity,
        } = metrics::score(array(truth, n)?, array(found, n)?, scratch)?;
        output.set(dhc_scores {
            struct_size: size_of::<dhc_scores>(),
            reserved: 0,
            nmi,
            ari,
            fmi,
            purity,
        });
        Ok(())
    })
}
