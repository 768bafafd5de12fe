//! Runs the `dhc` program as a user would.

mod clustering;
mod outputs;
mod prediction;
mod reading;
mod support;
