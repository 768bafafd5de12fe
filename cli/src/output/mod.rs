//! Writes the results: the labelled rows, and files that appear whole or not at all.

pub mod files;
pub mod rows;
