//! What the caller knows, and what a model asks.

use core::ffi::c_void;

use super::pointers::{array, array_mut, optional_array, read_struct, write, Growable};
use super::result::{dhc_status, status};
use super::{dhc_config, dhc_model};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::Known;

/// Promises about rows, which a fit keeps exactly and so does every later cut. They also say which level is
/// meant, so a few improve the rest. Start it as `dhc_known known = DHC_STRUCT_INIT(dhc_known);`, and point
/// `dhc_config.known` to it before you ask for the size of the scratch.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_known {
    /// `sizeof(dhc_known)`.
    pub struct_size: usize,
    /// NULL, or for each row a label of 0 or more, or -1 for none. Rows with the same label share a cluster
    /// and are not noise, and rows with different ones do not share one.
    pub labels: *const i32,
    /// Two row numbers for each pair that shares a cluster, and so is not noise.
    pub must_link: *const usize,
    /// The number of those pairs.
    pub must_link_count: usize,
    /// Two row numbers for each pair that does not share a cluster. Either may be noise.
    pub cannot_link: *const usize,
    /// The number of those pairs. Of all that is here, only this changes the size of the scratch.
    pub cannot_link_count: usize,
}

// SAFETY: it is made of sizes and pointers.
unsafe impl Growable for dhc_known {}

impl dhc_config {
    /// For this many rows. The caller vouches for the pointers, for as long as it uses the result.
    pub(super) unsafe fn borrow_known<'a>(&self, rows: usize) -> Result<Option<Known<'a>>> {
        if self.known.is_null() {
            return Ok(None);
        }
        ensure(cfg!(feature = "known"), ErrorKind::NotBuilt)?;
        // SAFETY: the caller vouches for the struct and its arrays.
        unsafe {
            let known = read_struct(self.known)?;
            Ok(Some(Known {
                labels: optional_array(known.labels, rows)?,
                must_link: array(known.must_link.cast(), known.must_link_count)?,
                cannot_link: array(known.cannot_link.cast(), known.cannot_link_count)?,
            }))
        }
    }
}

/// Writes the known label that each cluster of the current cut holds, or -1. Index it by a label of
/// `dhc_model_labels` or `dhc_predict`. `capacity` is at least `model->clusters`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_known_labels(
    model: *const dhc_model,
    known_labels: *mut i32,
    capacity: usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { dhc_model::borrow(model)?.known_labels(array_mut(known_labels, capacity)?) })
}

/// Writes the bytes of scratch that `dhc_model_questions` needs for a model of this many sub-clusters.
#[no_mangle]
pub unsafe extern "C" fn dhc_question_scratch_size(
    subclusters: usize,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { write(bytes, crate::question_scratch_size(subclusters)?) })
}

/// Lists the pairs of rows most worth asking "do these belong together?" of, best first. It writes two row
/// numbers for each of up to `capacity` pairs, and sets `count` to how many pairs it wrote. Give the answers
/// to a new fit in a `dhc_known`.
///
/// The rows are typical ones, each pair is about another doubt, and no answer follows from what the model
/// was told. A freestanding build needs the cargo feature `known`.
#[no_mangle]
pub unsafe extern "C" fn dhc_model_questions(
    model: *const dhc_model,
    scratch: *mut c_void,
    scratch_bytes: usize,
    pairs: *mut usize,
    capacity: usize,
    count: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (model, pairs) = (
            dhc_model::borrow(model)?,
            array_mut(pairs.cast(), capacity)?,
        );
        super::pointers::check(count)?;
        write(
            count,
            model.questions(pairs, array_mut(scratch.cast(), scratch_bytes)?)?,
        )
    })
}
