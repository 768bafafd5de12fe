//! What a caller hands in, and what can go wrong.

pub(crate) mod cells;
pub(crate) mod config;
pub(crate) mod error;
pub(crate) mod known;
pub(crate) mod neighbor_graph;
pub(crate) mod plain;
pub(crate) mod points;
