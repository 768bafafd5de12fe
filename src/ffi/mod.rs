//! The C interface. Each function checks its pointers, converts its arguments and calls the safe
//! API. `include/dhc.h` is generated from this module and states the conventions.
//!
//! # Safety
//! For every function: a pointer is NULL or valid for the length that comes with it, and nothing
//! that the call writes overlaps another argument or is in use on another thread. Scratch and
//! outputs may be uninitialised.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod by_name;
mod cancel;
mod cluster;
mod config;
mod graph;
mod known;
mod levels;
mod model;
mod pointers;
mod points;
mod result;
mod score;
mod small;
mod stream;
mod suggestion;
mod summaries;
mod tracks;
mod unwritten;

pub use by_name::*;
pub use cancel::*;
pub use cluster::*;
pub use config::*;
pub use graph::*;
pub use known::*;
pub use levels::*;
pub use model::*;
pub use points::*;
pub use result::*;
pub use score::*;
pub use small::*;
pub use stream::*;
pub use suggestion::*;
pub use summaries::*;
pub use tracks::*;
