//! Statuses, results and the version.

use core::ffi::c_char;

use super::pointers::{Growable, Output};
use crate::api::error::{message_for, Result};
use crate::Summary;

/// `DHC_OK` or one of the `DHC_ERROR_` numbers.
pub type dhc_status = i32;

/// The call succeeded.
pub const DHC_OK: dhc_status = 0;
/// The label of a row that belongs to no cluster.
pub const DHC_NOISE: i32 = -1;

/// What a call found. Start it as `dhc_result result = DHC_STRUCT_INIT(dhc_result);`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct dhc_result {
    /// `sizeof(dhc_result)`.
    pub struct_size: usize,
    /// Labels run from 0 to one below this. 0 after an error, like the next two.
    pub clusters: usize,
    /// The leaves of the hierarchy, and so the most clusters that another cut can give.
    pub subclusters: usize,
    /// The rows labelled `DHC_NOISE`.
    pub noise_rows: usize,
    /// The first row at fault, counted from 0, or `DHC_NO_ROW`.
    pub bad_row: usize,
    /// 1 if more groups stood apart than the fit had room for, so that the smallest were merged. A
    /// `min_cluster_size` of 1 gives room for all.
    pub crowded: usize,
    /// The second row of a promise that cannot be kept, or `DHC_NO_ROW`.
    pub other_row: usize,
}

// SAFETY: it is made of sizes alone.
unsafe impl Growable for dhc_result {
    const FIRST_SIZE: usize = core::mem::offset_of!(Self, crowded);
}

pub(super) fn status(call: impl FnOnce() -> Result<()>) -> dhc_status {
    call().map_or_else(|error| error.kind() as dhc_status, |()| DHC_OK)
}

/// Makes the call and fills in `result`, which may be NULL, whatever the outcome.
pub(super) unsafe fn status_and_result(
    result: *mut dhc_result,
    call: impl FnOnce() -> Result<Summary>,
) -> dhc_status {
    status(|| {
        // SAFETY: the caller vouches for `result`.
        let output = (!result.is_null())
            .then(|| unsafe { Output::new(result) })
            .transpose()?;
        let outcome = call();
        let none = dhc_result {
            bad_row: usize::MAX,
            other_row: usize::MAX,
            ..dhc_result::default()
        };
        if let Some(output) = output {
            output.set(match outcome {
                Ok(summary) => dhc_result {
                    clusters: summary.clusters,
                    subclusters: summary.subclusters,
                    noise_rows: summary.noise_rows,
                    crowded: summary.is_crowded.into(),
                    ..none
                },
                Err(error) => dhc_result {
                    bad_row: error.row().unwrap_or(none.bad_row),
                    other_row: error.other_row().unwrap_or(none.other_row),
                    ..none
                },
            });
        }
        outcome.map(drop)
    })
}

/// Says what a status means and what to change. The string is static, and never NULL.
#[no_mangle]
pub extern "C" fn dhc_status_message(status: dhc_status) -> *const c_char {
    match status {
        DHC_OK => c"success",
        _ => message_for(status).unwrap_or(c"unknown status; it may come from a newer library"),
    }
    .as_ptr()
}

/// The version of the linked library, as a static string such as "1.2.3".
#[no_mangle]
pub extern "C" fn dhc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
