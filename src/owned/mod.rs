//! The ways in that hold their own memory.

#[cfg(feature = "heapless")]
pub(crate) mod clusterer;
#[cfg(feature = "alloc")]
pub(crate) mod vectors;
