//! Average linkage without a matrix: the two groups with the least mean distance merge, until one is left.
//! It is the paper's first stage with direct distances. `docs/faces-and-voices.md` explains the steps.

pub(crate) mod agreement;
pub(crate) mod by_centres;
pub(crate) mod by_entries;
mod chain;
pub(crate) mod dendrogram;
#[cfg(test)]
mod tests;

use crate::runtime::scratch::plain_struct;

plain_struct! {
    pub(crate) struct Merge {
        /// A point of each side.
        pub ends: [u32; 2],
        /// The mean between the sides: of squared lengths, or of a caller's entries.
        pub mean: f32,
    }
}

/// The merges so far, in room for those of a whole tree.
pub(crate) struct Merges<'a> {
    room: &'a mut [Merge],
    count: usize,
}

impl<'a> Merges<'a> {
    pub fn new(room: &'a mut [Merge]) -> Self {
        Self { room, count: 0 }
    }

    fn push(&mut self, ends: [u32; 2], mean: f32) {
        (self.room[self.count], self.count) = (Merge { ends, mean }, self.count + 1);
    }

    pub fn into_slice(self) -> &'a mut [Merge] {
        &mut self.room[..self.count]
    }
}
