//! What a run borrows from its host: memory, threads and a place to report progress.

#[cfg(feature = "std")]
mod crew;
#[cfg(all(feature = "panic-handler", not(feature = "std"), not(test)))]
mod freestanding;
pub(crate) mod hooks;
pub(crate) mod parallel;
pub(crate) mod progress;
pub(crate) mod scratch;
