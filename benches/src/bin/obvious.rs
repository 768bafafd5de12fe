//! Prints in how many seeds each obvious case passes. Arguments keep only the cases whose kind or
//! name contains one of them.

use dhc_testkit::obvious::{cases, passes, PASSES_WANTED, SEEDS};
use dhc_testkit::suite::mean;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let (mut run, mut failed) = (0, 0);
    println!("{:72} passes  score  clusters by seed", "case");
    for case in cases() {
        let title = format!("{:?}: {}", case.kind, case.name);
        if !wanted.is_empty() && !wanted.iter().any(|word| title.contains(word)) {
            continue;
        }
        let outcomes = case.outcomes();
        let passes = passes(&outcomes);
        let (scores, clusters): (Vec<_>, Vec<_>) = outcomes
            .iter()
            .map(|outcome| (outcome.score, outcome.clusters))
            .unzip();
        let verdict = if passes < PASSES_WANTED { " FAILS" } else { "" };
        let score = mean(&scores);
        println!("{title:72} {passes:3}/{SEEDS} {score:6.3}  {clusters:?}{verdict}");
        run += 1;
        failed += usize::from(passes < PASSES_WANTED);
    }
    println!("\n{failed} of {run} cases pass in fewer than {PASSES_WANTED} seeds");
}
