//! What a model answers when it is given rows: labels for new ones, and summaries of the fitted ones.

mod members;
pub(crate) mod predict;
pub(crate) mod summaries;
