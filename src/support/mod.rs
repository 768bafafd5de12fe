//! Textbook structures that work in borrowed memory.

pub(crate) mod bits;
pub(crate) mod disjoint_sets;
pub(crate) mod groups;
pub(crate) mod little_endian;
pub(crate) mod maths;
pub(crate) mod priority_queue;
pub(crate) mod rank;
pub(crate) mod shared;
pub(crate) mod sort;
