//! The working state of a cut.

use core::mem::offset_of;

use crate::hierarchy::{Standing, Subcluster};
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{f32_at, set_u32, u32_at, WORD};

/// Disjoint sets of sub-clusters, kept in their own label fields so that a cut needs no scratch. A
/// field holds a lower member of the set, or at the root `NONE`, or `ROOT` plus a label or a size.
pub(super) struct Forest<'a>(pub &'a mut [u8]);

impl Forest<'_> {
    const ROOT: u32 = 1 << 31;
    const STRIDE: usize = size_of::<Subcluster>() / WORD;
    const STANDING: usize = offset_of!(Subcluster, standing) / WORD;
    const SIZE: usize = offset_of!(Subcluster, size) / WORD;

    pub fn len(&self) -> usize {
        self.0.len() / size_of::<Subcluster>()
    }

    fn get(&self, index: usize) -> u32 {
        u32_at(self.0, index * Self::STRIDE)
    }

    fn set(&mut self, index: usize, value: u32) {
        set_u32(self.0, index * Self::STRIDE, value);
    }

    /// The standing, below the cut that `start` has put by.
    fn standing_word(&self, index: usize) -> u32 {
        u32_at(self.0, index * Self::STRIDE + Self::STANDING)
    }

    fn set_standing_word(&mut self, index: usize, word: u32) {
        set_u32(self.0, index * Self::STRIDE + Self::STANDING, word);
    }

    pub fn standing(&self, index: usize) -> Standing {
        Standing::from_word(self.standing_word(index))
    }

    pub fn set_standing(&mut self, index: usize, standing: Standing) {
        let put_by = self.standing_word(index) >> Standing::BITS << Standing::BITS;
        self.set_standing_word(index, put_by | standing as u32);
    }

    /// Makes each sub-cluster an ordinary set of its own, and puts the current cut by.
    pub fn start(&mut self) {
        for index in 0..self.len() {
            let is_special = self.standing(index) != Standing::Ordinary;
            let put_by = (self.get(index).wrapping_add(1) << 1) | u32::from(is_special);
            self.set_standing_word(index, put_by << Standing::BITS);
            self.set(index, NONE);
        }
    }

    /// Brings back the cut that `start` put by.
    pub fn abandon(&mut self) {
        for index in 0..self.len() {
            let put_by = self.standing_word(index) >> Standing::BITS;
            let label = (put_by >> 1).wrapping_sub(1);
            let standing = match (put_by & 1, label) {
                (0, _) => Standing::Ordinary,
                (_, NONE) => Standing::Dropped,
                _ => Standing::Spared,
            };
            self.set_standing_word(index, standing as u32);
            self.set(index, label);
        }
    }

    /// Parts every set into its members again. From here until `forget_sizes`, each root has its
    /// set's size, in which dropped members count for nothing.
    pub fn part_with_sizes(&mut self) {
        for index in 0..self.len() {
            let size = match self.standing(index) {
                Standing::Ordinary | Standing::Spared => {
                    f32_at(self.0, index * Self::STRIDE + Self::SIZE)
                }
                _ => 0.0,
            };
            self.set(index, Self::ROOT | size.to_bits());
        }
    }

    pub fn size(&mut self, member: usize) -> f32 {
        let root = self.root(member);
        f32::from_bits(self.get(root) - Self::ROOT)
    }

    /// Like `join`, unless the size would pass `most`.
    pub fn join_up_to(&mut self, members: [u32; 2], most: f32) {
        let [a, b] = members.map(|member| self.size(member as usize));
        if a + b <= most || a == 0.0 || b == 0.0 {
            if let Some(root) = self.join(members) {
                self.set(root, Self::ROOT | (a + b).to_bits());
            }
        }
    }

    /// Notes something of a member's set, in place of a size.
    pub fn flag(&mut self, member: usize) {
        let root = self.root(member);
        self.set(root, Self::ROOT);
    }

    pub fn is_flagged(&mut self, member: usize) -> bool {
        let root = self.root(member);
        self.get(root) == Self::ROOT
    }

    /// Forgets flags too.
    pub fn forget_sizes(&mut self) {
        for index in 0..self.len() {
            if self.is_root(index) {
                self.set(index, NONE);
            }
        }
    }

    /// Parts every set into its members again.
    pub fn part(&mut self) {
        (0..self.len()).for_each(|index| self.set(index, NONE));
    }

    pub fn is_root(&self, index: usize) -> bool {
        self.get(index) >= Self::ROOT
    }

    pub fn root(&mut self, mut index: usize) -> usize {
        while !self.is_root(index) {
            let parent = self.get(index) as usize;
            if !self.is_root(parent) {
                self.set(index, self.get(parent));
            }
            index = self.get(index) as usize;
        }
        index
    }

    pub fn are_joined(&mut self, members: [u32; 2]) -> bool {
        self.root(members[0] as usize) == self.root(members[1] as usize)
    }

    /// Returns the new root, if they were apart.
    pub fn join(&mut self, members: [u32; 2]) -> Option<usize> {
        let [a, b] = members.map(|member| self.root(member as usize));
        (a != b).then(|| {
            self.set(a.max(b), a.min(b) as u32);
            a.min(b)
        })
    }

    pub fn count_sets(&self) -> usize {
        (0..self.len()).filter(|&index| self.is_root(index)).count()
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

    /// Leaves the plain label, or `NONE`, and the plain standing in every record.
    pub fn finish(&mut self) {
        for index in 0..self.len() {
            let label = match self.get(index) {
                NONE => NONE,
                labelled @ Self::ROOT.. => labelled - Self::ROOT,
                lower => self.get(lower as usize),
            };
            self.set(index, label);
        }
        for index in 0..self.len() {
            let standing = self.standing(index).min(Standing::Dropped);
            self.set_standing_word(index, standing as u32);
            if standing == Standing::Dropped {
                self.set(index, NONE);
            }
        }
    }
}
