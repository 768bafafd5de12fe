//! Little-endian numbers in byte strings of any alignment. Indices count numbers, not bytes.

use crate::runtime::scratch::{as_bytes, as_bytes_mut, Plain};

pub(crate) const WORD: usize = 4;

#[inline(always)]
fn bytes_at<const N: usize>(bytes: &[u8], index: usize) -> [u8; N] {
    bytes[index * N..index * N + N].try_into().unwrap_or([0; N])
}

pub(crate) fn u32_at(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(bytes_at(bytes, index))
}

#[inline(always)]
pub(crate) fn f32_at(bytes: &[u8], index: usize) -> f32 {
    f32::from_le_bytes(bytes_at(bytes, index))
}

pub(crate) fn f64_at(bytes: &[u8], index: usize) -> f64 {
    f64::from_le_bytes(bytes_at(bytes, index))
}

pub(crate) fn set_u32(bytes: &mut [u8], index: usize, value: u32) {
    let word: &mut [u8; WORD] = bytes[index * WORD..].first_chunk_mut().unwrap();
    *word = value.to_le_bytes();
}

pub(crate) fn set_f64(bytes: &mut [u8], index: usize, value: f64) {
    bytes[index * 8..][..8].copy_from_slice(&value.to_le_bytes());
}

pub(crate) fn u32s(bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> + '_ {
    bytes.chunks_exact(WORD).map(|word| u32_at(word, 0))
}

/// Reads a struct of four-byte fields.
pub(crate) fn record_at<T: Plain + Default>(bytes: &[u8], index: usize) -> T {
    let mut record = [T::default()];
    let target = as_bytes_mut(&mut record);
    target.copy_from_slice(&bytes[index * size_of::<T>()..][..size_of::<T>()]);
    make_little_endian(target);
    record[0]
}

pub(crate) fn records<T: Plain + Default>(bytes: &[u8]) -> impl ExactSizeIterator<Item = T> + '_ {
    (0..bytes.len() / size_of::<T>()).map(|index| record_at(bytes, index))
}

pub(crate) fn set_record<T: Plain>(bytes: &mut [u8], index: usize, record: T) {
    let target = &mut bytes[index * size_of::<T>()..][..size_of::<T>()];
    target.copy_from_slice(as_bytes(&[record]));
    make_little_endian(target);
}

/// Rewrites native words as little-endian ones, or back.
pub(crate) fn make_little_endian(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(WORD).for_each(<[u8]>::reverse);
    }
}
