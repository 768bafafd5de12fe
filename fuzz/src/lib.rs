//! What the fuzz targets share. Every buffer is an allocation of its exact size, so that the
//! sanitizer sees a step outside it.

pub mod case;
pub mod choices;
pub mod clusters;
pub mod graph;
pub mod known;
pub mod model;
pub mod rows;
pub mod settings;
pub mod stream;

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

/// With its checksum written from `docs/model-format.md`, as anyone who forges a model or a stream would.
pub fn repaired(bytes: &[u8]) -> Vec<u8> {
    let version = u32::from_le_bytes(bytes[4..8].try_into().unwrap());
    let mut checksum = u32::from_le_bytes(*b"DHCM") ^ version.saturating_sub(2);
    for word in bytes[12..].chunks_exact(4) {
        checksum ^= u32::from_le_bytes(word.try_into().unwrap());
        checksum = checksum.wrapping_mul(0x9E37_79B1).rotate_left(13);
    }
    [&bytes[..8], &checksum.to_le_bytes(), &bytes[12..]].concat()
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
