//! What the fuzz targets share. Every buffer is an allocation of its exact size, so that the
//! sanitizer sees a step outside it.

pub mod case;
pub mod choices;
pub mod clusters;
pub mod graph;
pub mod model;
pub mod rows;
pub mod settings;

use std::ffi::CStr;

use dhc::ffi::{dhc_status, dhc_status_message, DHC_OK};

/// What an output holds before a call.
pub const UNTOUCHED: i32 = -77;

/// `DHC_STRUCT_INIT`.
#[macro_export]
macro_rules! blank {
    ($type:ty) => {{
        // SAFETY: the interface's structs hold numbers and nullable pointers.
        let mut value: $type = unsafe { std::mem::zeroed() };
        value.struct_size = size_of::<$type>();
        value
    }};
}

#[track_caller]
pub fn assert_ok(status: dhc_status) {
    // SAFETY: messages are static strings.
    let message = unsafe { CStr::from_ptr(dhc_status_message(status)) };
    assert_eq!(status, DHC_OK, "{message:?}");
}

/// Renames clusters from 0 in order of first appearance.
pub fn renumbered(labels: impl Iterator<Item = i32>) -> Vec<i32> {
    let mut names = std::collections::BTreeMap::from([(dhc::NOISE, dhc::NOISE)]);
    let rename = |label| {
        let next = names.len() as i32 - 1;
        *names.entry(label).or_insert(next)
    };
    labels.map(rename).collect()
}
