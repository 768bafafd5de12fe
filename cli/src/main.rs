//! `dhc`: clusters the rows of a table. All the clustering is the library's.

mod args;
mod beside_model;
mod cluster;
mod cluster_sizes;
mod contradictions;
mod csv;
mod input;
mod job;
mod label_names;
mod lasting_ids;
mod library_errors;
mod memory;
mod output;
mod palette;
mod plot;
mod predict;
mod progress;
mod saved_model;
mod summary;
mod teaching;
mod units;
mod wording;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use args::Command;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Cluster(args) => match args.contradiction() {
            Some(error) => error.exit(),
            None => cluster::run(&args),
        },
        Command::Predict(args) => predict::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("error: {error:#}\n"));
            ExitCode::FAILURE
        }
    }
}

/// Unlike `eprint!`, does not panic when nobody is listening.
fn tell(message: &str) {
    let _ = io::stderr().write_all(message.as_bytes());
}
