//! One merge, as a model stores it.

use super::Terms;
use crate::runtime::scratch::plain_struct;

plain_struct! {
    pub(crate) struct Join {
        /// A sub-cluster, or the number of sub-clusters plus the index of an earlier join.
        pub children: [u32; 2],
        pub anchors: [u32; 2],
        /// The rows, or the weight, of each child.
        pub sizes: [f32; 2],
        pub tie: Tie,
        /// What a threshold is compared with. 0 where the graph does not connect the two sides.
        pub score: f32,
        pub terms: Terms,
    }
}

plain_struct! {
    /// The shortest step between two groups of points.
    pub(crate) struct Gap {
        pub squared_length: f32,
        /// A point on either side.
        pub ends: [u32; 2],
    }
}

impl Gap {
    pub fn new(squared_length: f32, ends: [u32; 2]) -> Self {
        Self {
            squared_length,
            ends,
        }
    }

    /// Takes this step if it is shorter.
    pub fn offer(&mut self, squared_length: f32, ends: [u32; 2]) {
        if squared_length < self.squared_length {
            (self.squared_length, self.ends) = (squared_length, ends);
        }
    }
}

plain_struct! {
    /// Three fields in one stored word: 28 bits of `lesser_points`, two marks and the link.
    pub(crate) struct Tie {
        bits: u32,
    }
}

/// What ties a join's anchors.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Link {
    /// An edge or a bridge.
    Ordinary = 0,
    /// Every step between the anchors has an outlier at an end, so a cut with noise undoes it.
    ThroughNoise = 1,
    /// The caller's graph does not say how far apart they are, so it is kept only to meet a count.
    Unknown = 2,
    /// They are farther apart than `split_distance`, so every cut undoes it.
    Barred = 3,
}

/// What the draft of a cut notes of a join. A stored model has no marks.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    /// It is kept before the others, since a small group depends on it.
    Urgent = 1 << 28,
    /// It is undone whatever its score.
    Parted = 1 << 29,
}

impl Tie {
    pub fn new(lesser_points: u32, link: Link) -> Self {
        let bits = lesser_points | ((link as u32) << 30);
        Self { bits }
    }

    /// The distinct points of the child that has fewer.
    pub fn lesser_points(self) -> u32 {
        self.bits % (1 << 28)
    }

    pub fn link(self) -> Link {
        use Link::*;
        [Ordinary, ThroughNoise, Unknown, Barred][self.bits as usize >> 30]
    }

    pub fn set_link(&mut self, link: Link) {
        *self = Self::new(self.lesser_points(), link);
    }

    pub fn has(self, mark: Mark) -> bool {
        self.bits & mark as u32 != 0
    }

    pub fn mark(&mut self, mark: Mark) {
        self.bits |= mark as u32;
    }

    pub fn clear_marks(&mut self) {
        self.set_link(self.link());
    }
}
