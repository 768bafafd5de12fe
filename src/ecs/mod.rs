//! Stage 2 of both methods: merging sub-clusters by the similarity of their connection regions.
//!
//! The similarity and the merge loop are here. Each method says how a connection is measured.

mod pairs;
mod similarity;

pub(crate) use pairs::{Affinity, Pairs};
pub(crate) use similarity::{mismatch, Category, Connection, Terms};

use crate::runtime::scratch::plain_struct;

plain_struct! {
    /// One merge, as a model stores it.
    pub(crate) struct Join {
        /// A sub-cluster, or the number of sub-clusters plus the index of an earlier join.
        pub children: [u32; 2],
        pub anchors: [u32; 2],
        /// The rows, or the weight, of each child.
        pub sizes: [f32; 2],
        /// The distinct points of the child that has fewer.
        pub lesser_points: u32,
        /// What a threshold is compared with. 0 where the graph does not connect the two sides.
        pub score: f32,
        pub terms: Terms,
    }
}
