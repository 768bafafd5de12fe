//! Stage 2 of both methods: merging sub-clusters by the similarity of their connection regions.
//!
//! The similarity and the merge loop are here. Each method says how a connection is measured.

mod join;
mod pairs;
mod similarity;

pub(crate) use join::{Gap, Join, Link, Mark, Tie};
pub(crate) use pairs::{Affinity, Focus, Pairs};
pub(crate) use similarity::{mismatch, Category, Connection, Terms};
