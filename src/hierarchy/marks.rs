//! Marks in the spare top bits of a join's `lesser_points`.

use core::mem::offset_of;

use crate::ecs::Join;
use crate::support::little_endian::{set_u32, u32_at, WORD};

/// The bits that hold the count itself.
pub(crate) const COUNT_BITS: u32 = (1 << 28) - 1;
/// During a cut: it is kept before the others, since a small group depends on it.
pub(crate) const URGENT: u32 = 1 << 28;
/// During a cut: it is undone whatever its score.
pub(crate) const PARTED: u32 = 1 << 29;

/// The two stored bits, which say what ties a join's anchors. They are 0 for an ordinary join.
pub(crate) const LINK_BITS: u32 = 3 << 30;
/// Every step between the anchors has an outlier at an end, so a cut with noise undoes it.
pub(crate) const THROUGH_NOISE: u32 = 1 << 30;
/// The caller's graph does not say how far apart they are, so it is kept only to meet a count.
pub(crate) const UNKNOWN: u32 = 2 << 30;
/// They are farther apart than `split_distance`, so every cut undoes it.
pub(crate) const BARRED: u32 = 3 << 30;

fn word_of(index: usize) -> usize {
    (index * size_of::<Join>() + offset_of!(Join, lesser_points)) / WORD
}

/// The marks of a stored join.
#[inline]
pub(crate) fn marks_of(joins: &[u8], index: usize) -> u32 {
    u32_at(joins, word_of(index)) & !COUNT_BITS
}

/// Sets or clears some marks of a stored join.
pub(crate) fn set_marks(joins: &mut [u8], index: usize, marks: u32, are_set: bool) {
    let others = u32_at(joins, word_of(index)) & !marks;
    set_u32(
        joins,
        word_of(index),
        others | if are_set { marks } else { 0 },
    );
}
