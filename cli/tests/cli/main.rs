//! Runs the `dhc` program as a user would.

mod arff;
mod arrays;
mod cluster_table;
mod clustering;
mod contradictions;
mod known_labels;
mod lasting_ids;
mod levels;
mod limits;
mod mean_distance;
mod outputs;
mod pairs;
mod ply_output;
mod point_clouds;
mod prediction;
mod questions;
mod reading;
mod support;
mod units;
#[cfg(unix)]
mod unix;
mod word_vectors;
