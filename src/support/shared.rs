//! Tables that parallel tasks write in no order.
#![allow(unsafe_code)]

use core::sync::atomic::{AtomicU32, AtomicU8, Ordering::Relaxed};

use crate::lanes::prefetch;
use crate::support::disjoint_sets::NONE;

/// Whether the processor can compare and swap. If not, one task must do all the claiming.
pub(crate) const CAN_BE_SHARED: bool = cfg!(target_has_atomic = "32");

pub(crate) fn shared_bytes(bytes: &mut [u8]) -> &[AtomicU8] {
    // SAFETY: the two types have one layout, and nothing else can reach the bytes meanwhile.
    unsafe { &*(core::ptr::from_mut(bytes) as *const [AtomicU8]) }
}

/// Each is `NONE` until it is claimed, and then never changes.
pub(crate) struct Slots<'a> {
    words: &'a [AtomicU32],
    is_shared: bool,
}

impl<'a> Slots<'a> {
    /// One thread alone is spared the cost of compare and swap.
    pub fn new(words: &'a mut [u32], threads: usize) -> Self {
        const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
        Self {
            // SAFETY: the two types have one layout, and nothing else can reach the words meanwhile.
            words: unsafe { &*(core::ptr::from_mut(words) as *const [AtomicU32]) },
            is_shared: CAN_BE_SHARED && threads > 1,
        }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn prefetch(&self, slot: usize) {
        prefetch(self.words.get(slot..=slot).unwrap_or_default());
    }

    /// Puts `value` in the slot if that is free. Returns what the slot holds now.
    #[inline(always)]
    pub fn claim(&self, slot: usize, value: u32) -> u32 {
        match self.words[slot].load(Relaxed) {
            NONE if self.is_shared => swap_if_free(&self.words[slot], value),
            NONE => {
                self.words[slot].store(value, Relaxed);
                value
            }
            held => held,
        }
    }
}

#[cfg(target_has_atomic = "32")]
fn swap_if_free(word: &AtomicU32, value: u32) -> u32 {
    let swapped = word.compare_exchange(NONE, value, Relaxed, Relaxed);
    swapped.err().unwrap_or(value)
}

#[cfg(not(target_has_atomic = "32"))]
fn swap_if_free(_: &AtomicU32, _: u32) -> u32 {
    unreachable!()
}
