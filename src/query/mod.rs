//! What a model answers when it is given rows: labels for new ones, and summaries of the fitted ones.
//! And what it asks.

mod members;
pub(crate) mod predict;
pub(crate) mod questions;
pub(crate) mod suggestion;
pub(crate) mod summaries;
