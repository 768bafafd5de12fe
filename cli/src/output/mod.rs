//! Writes the results: the labelled rows, and files that appear whole or not at all.

pub mod cluster_table;
pub mod destination;
pub mod files;
pub mod findings;
pub mod names;
pub mod ply;
pub mod questions;
pub mod rows;
pub mod temporary;
