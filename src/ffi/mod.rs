//! The C interface. Each function checks its pointers, converts its arguments and calls the safe
//! API. `include/dhc.h` is generated from this module and states the conventions.
//!
//! # Safety
//! For every function: a pointer is NULL or valid for the length that comes with it, and nothing
//! that the call writes overlaps another argument or is in use on another thread.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod cluster;
mod config;
mod model;
mod pointers;
mod points;
mod result;
mod score;

pub use cluster::*;
pub use config::*;
pub use model::*;
pub use points::*;
pub use result::*;
pub use score::*;
