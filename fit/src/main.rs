//! Fits the adaptive method's separation score to generated data, and writes `src/adaptive/weights.rs`.
//! With `--worth` it writes nothing, and measures what each group of inputs is worth.
//!
//! Everything is seeded, and no public data set is read.

mod examples;
mod generate;
mod learn;
mod report;
mod source;
mod worth;

use std::error::Error;
use std::ops::Range;

use dhc::trial::{Network, HIDDEN};
use examples::Example;
use generate::Draw;
use learn::Learner;
use rayon::prelude::*;

const WARM_UP_SETS: u64 = 600;
const SETS_PER_ROUND: u64 = 4500;
const BATCHES: usize = 30_000;
/// The step size of each round. Late rounds only mend the mistakes that the score still makes.
const RATES: [f32; 6] = [0.01, 0.006, 0.004, 0.003, 0.002, 0.001];
/// The seeds of sets that no round sees.
const FRESH_SEEDS: Range<u64> = 1_000_000..1_001_500;

/// The examples that `network` meets on the sets with these seeds.
fn gather(seeds: Range<u64>, network: &Network) -> Vec<Example> {
    let of_set =
        |seed: u64| examples::collect(&generate::set(seed), network, &mut Draw::new(!seed));
    seeds.into_par_iter().flat_map_iter(of_set).collect()
}

/// The pairs that a score is asked about depend on its own earlier answers. So each round clusters new
/// sets with the score so far, and learns from the pairs that came up.
fn fit() -> Network {
    let (mut network, draw) = (learn::first_guess(), &mut Draw::new(0));
    for _ in 0..2 {
        let examples = gather(0..WARM_UP_SETS, &network);
        let mut learner = Learner::new(&examples, &[], HIDDEN, draw);
        learner.learn(&examples, BATCHES / 10, RATES[0], draw);
        network = learner.network();
    }
    let (mut rounds, mut learner) = (Vec::new(), None);
    for (round, rate) in (0..).zip(RATES) {
        rounds.push(gather(
            round * SETS_PER_ROUND..(round + 1) * SETS_PER_ROUND,
            &network,
        ));
        eprintln!(
            "round {round}: loss {:.4} on new sets",
            learn::loss(&network, &rounds[round as usize])
        );
        // The first round's pairs came from a poor score, so they are dropped once there are better.
        let examples = rounds[usize::from(round >= 2)..].concat();
        let learner = learner.get_or_insert_with(|| Learner::new(&examples, &[], HIDDEN, draw));
        learner.learn(&examples, BATCHES, rate, draw);
        network = learner.network();
    }
    network
}

fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().nth(1).as_deref() {
        None => {
            let network = fit();
            std::fs::write(
                concat!(env!("CARGO_MANIFEST_DIR"), "/../src/adaptive/weights.rs"),
                source::of(&network),
            )?;
            report::print(
                &FRESH_SEEDS
                    .into_par_iter()
                    .map(generate::set)
                    .collect::<Vec<_>>(),
                &network,
            );
        }
        Some("--worth") => {
            let fitted = dhc::trial::fitted();
            worth::print(
                &gather(0..SETS_PER_ROUND, &fitted),
                &gather(FRESH_SEEDS, &fitted),
            );
        }
        Some(_) => return Err("usage: dhc-fit [--worth]".into()),
    }
    Ok(())
}
