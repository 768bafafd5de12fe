//! The working state of a cut.

use core::mem::offset_of;

use crate::hierarchy::Subcluster;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{set_u32, u32_at, WORD};

/// Disjoint sets of sub-clusters, kept in their own label fields so that a cut needs no scratch. A
/// field holds a lower member of the set, or at the root `ROOT` plus a label, or `NONE`.
pub(super) struct Forest<'a>(pub &'a mut [u8]);

impl Forest<'_> {
    const ROOT: u32 = 1 << 31;
    const STRIDE: usize = size_of::<Subcluster>() / WORD;

    fn len(&self) -> usize {
        self.0.len() / size_of::<Subcluster>()
    }

    fn get(&self, index: usize) -> u32 {
        u32_at(self.0, index * Self::STRIDE)
    }

    fn set(&mut self, index: usize, value: u32) {
        set_u32(self.0, index * Self::STRIDE, value);
    }

    pub fn reset(&mut self) {
        for index in 0..self.len() {
            self.set(index, NONE);
            self.set_spared(index, false);
        }
    }

    pub fn set_spared(&mut self, index: usize, is_spared: bool) {
        set_u32(
            self.0,
            index * Self::STRIDE + offset_of!(Subcluster, is_spared) / WORD,
            is_spared.into(),
        );
    }

    pub fn root(&mut self, mut index: usize) -> usize {
        while self.get(index) < Self::ROOT {
            let parent = self.get(index) as usize;
            if self.get(parent) < Self::ROOT {
                self.set(index, self.get(parent));
            }
            index = self.get(index) as usize;
        }
        index
    }

    pub fn join(&mut self, members: [u32; 2]) {
        let [a, b] = members.map(|member| self.root(member as usize));
        if a != b {
            self.set(a.max(b), a.min(b) as u32);
        }
    }

    pub fn count_sets(&self) -> usize {
        (0..self.len())
            .filter(|&index| self.get(index) >= Self::ROOT)
            .count()
    }

    /// Returns whether the member's set took the label, having had none.
    pub fn offer_label(&mut self, member: usize, label: u32) -> bool {
        let root = self.root(member);
        let is_taken = self.get(root) == NONE;
        if is_taken {
            self.set(root, Self::ROOT + label);
        }
        is_taken
    }

    /// Leaves the plain label, or `NONE`, in every field.
    pub fn spread_labels(&mut self) {
        for index in 0..self.len() {
            let label = match self.get(index) {
                NONE => NONE,
                labelled @ Self::ROOT.. => labelled - Self::ROOT,
                lower => self.get(lower as usize),
            };
            self.set(index, label);
        }
    }
}
