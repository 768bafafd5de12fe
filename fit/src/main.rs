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

use dhc::trial::Network;
use examples::Example;
use generate::Draw;
use learn::{mean_of, Learner, FITS, HIDDEN};
use rayon::prelude::*;

/// The seeds of each round's sets.
const ROUNDS: [Range<u64>; 7] = [
    0..300,
    300..900,
    900..3000,
    3000..9000,
    9000..16_000,
    16_000..24_000,
    24_000..32_000,
];
/// Their pairs come from a poor score, and are forgotten.
const WARM_UP_ROUNDS: usize = 3;
const BATCHES: usize = 200_000;
const RATE: f32 = 0.01;
/// The seeds of sets that no round sees.
const FRESH_SEEDS: Range<u64> = 1_000_000..1_001_500;

fn input_names() -> impl Iterator<Item = &'static str> {
    dhc::trial::INPUT_NAMES.split(", ")
}

/// The examples that `network` meets on the sets with these seeds.
fn gather(seeds: Range<u64>, network: &Network) -> Vec<Example> {
    let of_set =
        |seed: u64| examples::collect(&generate::set(seed), network, &mut Draw::new(!seed));
    seeds.into_par_iter().flat_map_iter(of_set).collect()
}

/// The pairs that a score is asked about depend on its own earlier answers. So each round clusters new
/// sets with the score so far, and learns from the pairs that came up.
fn examples() -> Vec<Example> {
    let (mut network, draw) = (learn::first_guess(), &mut Draw::new(0));
    let mut examples = Vec::new();
    for (round, seeds) in ROUNDS.into_iter().enumerate() {
        let new = gather(seeds, &network);
        eprintln!(
            "round {round}: loss {:.4} on new sets",
            learn::loss(&network, &new)
        );
        if round <= WARM_UP_ROUNDS {
            examples.clear();
        }
        examples.extend(new);
        let mut learner = Learner::new(&examples, &[], HIDDEN, draw);
        learner.learn(
            &examples,
            (examples.len() / 30).min(BATCHES / 8),
            RATE,
            draw,
        );
        network = mean_of(&[learner]);
    }
    examples
}

fn fit(examples: &[Example]) -> Network {
    let learner = |seed: u64| {
        let draw = &mut Draw::new(seed);
        let mut learner = Learner::new(examples, &[], HIDDEN, draw);
        learner.learn(examples, BATCHES, RATE, draw);
        learner
    };
    mean_of(
        &(0..FITS as u64)
            .into_par_iter()
            .map(learner)
            .collect::<Vec<_>>(),
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().nth(1).as_deref() {
        None => {
            let network = fit(&examples());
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
            let fitted = dhc::trial::FITTED;
            worth::print(
                &gather(ROUNDS[WARM_UP_ROUNDS].clone(), fitted),
                &gather(FRESH_SEEDS, fitted),
            );
        }
        Some(_) => return Err("usage: dhc-fit [--worth]".into()),
    }
    Ok(())
}
