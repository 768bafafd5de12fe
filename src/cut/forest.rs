//! The sets of sub-clusters in a draft.

use core::mem::offset_of;

use crate::hierarchy::{Standing, Subcluster};
use crate::support::little_endian::{f32_at, set_u32, u32_at, WORD};

/// What a draft notes of one sub-cluster.
#[derive(Clone, Copy)]
enum Note {
    /// A lower member of its set.
    Parent(u32),
    /// It is the lowest, and its set has this size.
    Root(f32),
}

/// Disjoint sets with sizes, over the stored records of the sub-clusters.
///
/// A cut is given no scratch, so this lies in the bits of each record that the format leaves 0: those
/// above the standing and above the count of points. The current cut is not touched.
pub(super) struct Forest<'a>(pub &'a mut [u8]);

const LABEL: usize = offset_of!(Subcluster, label);
const STANDING: usize = offset_of!(Subcluster, standing);
const SIZE: usize = offset_of!(Subcluster, size);
const POINTS: usize = offset_of!(Subcluster, points);
const STANDING_MASK: u32 = (1 << Standing::BITS) - 1;
const POINTS_BITS: u32 = 29;
/// Of a note.
const ROOT: u32 = 1 << 31;
/// Above the points, and above the two bits of a note that lie there.
const DROPPED: u32 = 1 << 31;

fn word(index: usize, field: usize) -> usize {
    (index * size_of::<Subcluster>() + field) / WORD
}

impl Forest<'_> {
    pub fn len(&self) -> usize {
        self.0.len() / size_of::<Subcluster>()
    }

    fn read(&self, index: usize, field: usize) -> u32 {
        u32_at(self.0, word(index, field))
    }

    /// Changes only the bits in `mask`.
    fn write(&mut self, index: usize, field: usize, mask: u32, bits: u32) {
        let value = self.read(index, field) & !mask | bits & mask;
        set_u32(self.0, word(index, field), value);
    }

    fn note(&self, index: usize) -> Note {
        let low = (self.read(index, POINTS) >> POINTS_BITS) & STANDING_MASK;
        match self.read(index, STANDING) & !STANDING_MASK | low {
            bits @ ROOT.. => Note::Root(f32::from_bits(bits - ROOT)),
            parent => Note::Parent(parent),
        }
    }

    fn set_note(&mut self, index: usize, note: Note) {
        let bits = match note {
            Note::Parent(parent) => parent,
            Note::Root(size) => ROOT | size.to_bits(),
        };
        self.write(index, STANDING, !STANDING_MASK, bits);
        let [mask, low] = [STANDING_MASK << POINTS_BITS, bits << POINTS_BITS];
        self.write(index, POINTS, mask, low);
    }

    /// Whether all its points are to be noise.
    pub fn is_dropped(&self, index: usize) -> bool {
        self.read(index, POINTS) & DROPPED != 0
    }

    pub fn set_dropped(&mut self, index: usize) {
        self.write(index, POINTS, DROPPED, DROPPED);
    }

    /// Leaves the records as the format has them.
    pub fn erase(&mut self) {
        for index in 0..self.len() {
            self.write(index, STANDING, !STANDING_MASK, 0);
            self.write(index, POINTS, u32::MAX << POINTS_BITS, 0);
        }
    }

    /// Makes each sub-cluster a set of its own. A dropped one has no size.
    pub fn part(&mut self) {
        for index in 0..self.len() {
            let size = match self.is_dropped(index) {
                true => 0.0,
                false => f32_at(self.0, word(index, SIZE)),
            };
            self.set_note(index, Note::Root(size));
        }
    }

    /// The lowest member of a set, and the set's size.
    pub fn find(&mut self, member: usize) -> (usize, f32) {
        let (mut index, mut child) = (member, None);
        loop {
            match self.note(index) {
                Note::Root(size) => return (index, size),
                Note::Parent(parent) => {
                    if let Some(child) = child {
                        self.set_note(child, Note::Parent(parent));
                    }
                    (child, index) = (Some(index), parent as usize);
                }
            }
        }
    }

    pub fn size(&mut self, member: usize) -> f32 {
        self.find(member).1
    }

    pub fn set_size(&mut self, member: usize, size: f32) {
        let (root, _) = self.find(member);
        self.set_note(root, Note::Root(size));
    }

    pub fn are_joined(&mut self, [a, b]: [u32; 2]) -> bool {
        self.find(a as usize).0 == self.find(b as usize).0
    }

    /// Joins two sets, unless both have a size and the sum would pass `most`.
    pub fn join_up_to(&mut self, [a, b]: [u32; 2], most: f32) {
        let ((a, of_a), (b, of_b)) = (self.find(a as usize), self.find(b as usize));
        let is_too_large = of_a + of_b > most && of_a != 0.0 && of_b != 0.0;
        if a != b && !is_too_large {
            self.set_note(a.max(b), Note::Parent(a.min(b) as u32));
            self.set_note(a.min(b), Note::Root(of_a + of_b));
        }
    }

    /// Of each set.
    pub fn sizes(&self) -> impl Iterator<Item = f32> + '_ {
        (0..self.len()).filter_map(|index| match self.note(index) {
            Note::Root(size) => Some(size),
            Note::Parent(_) => None,
        })
    }

    // The current cut, which only a commit writes.

    pub fn label(&self, index: usize) -> u32 {
        self.read(index, LABEL)
    }

    pub fn set_label(&mut self, index: usize, label: u32) {
        self.write(index, LABEL, u32::MAX, label);
    }

    pub fn set_standing(&mut self, index: usize, standing: Standing) {
        self.write(index, STANDING, STANDING_MASK, standing as u32);
    }
}
