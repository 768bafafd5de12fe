//! Fits the adaptive method's separation score to generated data, and writes `src/adaptive/weights.rs`.
//!
//! - `--correct KIND...` starts from the committed weights instead, and mends them on those kinds of set
//!   (`generate::Kind`). That changes the answers on other data far less than a new fit does.
//! - `--report` only prints how the committed weights do, and `--worth` what each group of inputs is worth.
//!
//! Everything is seeded, and no public data set is read.
//!
//! - The target is whether two sides hold different true clusters. A mistake costs more the larger the
//!   share of a cluster that it affects, and three times as much on a set with one cluster.
//! - Which pairs come up depends on the score itself. So each round clusters new sets with the score so
//!   far, and collects the pairs that it met.
//! - Several teachers learn from those pairs, and the score learns to imitate their mean.
//! - Some sets, here called slight, give few of the pairs that count: coarse histograms, sparse curves and
//!   rings, a cloud in much background, and large clouds in 5 to 23 dimensions, which are slow. A last
//!   pass with small steps corrects the mistakes on those.
//! - Smoothed graphs get a second network, made from their pairs alone.

mod examples;
mod generate;
mod learn;
mod report;
mod source;
mod worth;

use std::error::Error;
use std::ops::Range;

use dhc::trial::{Network, FITTED, UNITS};
use examples::Example;
use generate::{Draw, Kind, Set};
use learn::{imitation, log_loss, Learner};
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
const TEACHERS: u64 = 6;
/// In deviations of each input.
const DISTURBANCE: f32 = 0.15;
const RATE: f32 = 0.01;
const SLIGHT_SEEDS: Range<u64> = 32_000..48_000;
/// In a correction, the sets on which the score is to stay as it is, usual and slight, and those that correct it.
const STEADYING_SEEDS: [Range<u64>; 2] = [3000..9000, 32_000..36_000];
const CORRECTING_SEEDS: Range<u64> = 50_000..53_000;
/// A pair of a slight set is right if its separation is this far to the true side of 0.
const MARGIN: f32 = 2.0;
/// The seeds of sets that no round sees.
const FRESH_SEEDS: Range<u64> = 1_000_000..1_001_500;

fn input_names() -> impl Iterator<Item = &'static str> {
    dhc::trial::INPUT_NAMES.split(", ")
}

/// The examples that `network` meets on the sets with these seeds.
fn gather(seeds: Range<u64>, make: impl Fn(u64) -> Set + Sync, network: &Network) -> Vec<Example> {
    let of_set = |seed: u64| examples::collect(&make(seed), network, &mut Draw::new(!seed));
    seeds.into_par_iter().flat_map_iter(of_set).collect()
}

/// The pairs that a score is asked about depend on its own earlier answers. So each round clusters new
/// sets with the score so far, and learns from the pairs that came up.
fn examples() -> Vec<Example> {
    let (mut network, draw) = (learn::first_guess(), &mut Draw::new(0));
    let mut examples = Vec::new();
    for (round, seeds) in ROUNDS.into_iter().enumerate() {
        let new = gather(seeds, generate::set, &network);
        eprintln!(
            "round {round}: loss {:.4} on new sets",
            learn::loss(&network, &new)
        );
        if round <= WARM_UP_ROUNDS {
            examples.clear();
        }
        examples.extend(new);
        let mut learner = Learner::new(&examples, &[], UNITS, draw);
        let batches = (examples.len() / 30).min(BATCHES / 8);
        learner.learn(&examples, (batches, RATE), log_loss, draw);
        network = learner.network();
    }
    examples
}

/// Separate fits err by chance, most where examples are few. Their mean does less so, but would be
/// slow, so one more network learns to imitate it. Returns that one, and its lessons.
fn fit(examples: &[Example], batches: usize) -> (Learner, Vec<Example>) {
    let learner = |seed: u64, examples: &[Example], batches: usize, slope| {
        let draw = &mut Draw::new(seed);
        let mut learner = Learner::new(examples, &[], UNITS, draw);
        learner.learn(examples, (batches, RATE), slope, draw);
        learner
    };
    let teacher = |seed| learner(seed, examples, batches, log_loss as learn::Slope);
    let teachers: Vec<_> = (0..TEACHERS).into_par_iter().map(teacher).collect();
    let lessons = lessons_of(&teachers, examples);
    (learner(TEACHERS, &lessons, 3 * batches, imitation), lessons)
}

/// The examples, with the teachers' mean separation as their answer.
fn lessons_of(teachers: &[Learner], examples: &[Example]) -> Vec<Example> {
    let lesson = |(index, example): (usize, &Example)| {
        let mut inputs = example.inputs;
        // Real data lies a little off the generated, and the two should agree there too.
        if index % 2 == 1 {
            teachers[0].disturb(&mut inputs, DISTURBANCE, &mut Draw::new(index as u64));
        }
        let separations = teachers.iter().map(|it| it.separation(&inputs));
        let answer = separations.sum::<f32>() / teachers.len() as f32;
        // Far from 0, a separation need not be exact.
        let weight = example.weight.sqrt() / (1.0 + (answer / 5.0).powi(2));
        Example {
            inputs,
            answer,
            weight,
        }
    };
    examples.par_iter().enumerate().map(lesson).collect()
}

/// Corrects the learner's mistakes on these sets, while its lessons hold it steady on all else.
fn polish(
    (mut learner, mut lessons): (Learner, Vec<Example>),
    seeds: Range<u64>,
    make: impl Fn(u64) -> Set + Sync,
) -> Network {
    let examples = gather(seeds, make, &learner.network());
    lessons.extend(examples.into_iter().map(|example| {
        let side = example.side();
        Example {
            answer: side * (side * learner.separation(&example.inputs)).max(MARGIN),
            weight: example.weight.sqrt(),
            ..example
        }
    }));
    learner.learn(
        &lessons,
        (BATCHES / 4, 0.03 * RATE),
        imitation,
        &mut Draw::new(0),
    );
    learner.network()
}

/// Polishes the committed network on these kinds of set, with its own answers as the lessons.
fn correct(kinds: &[Kind]) -> Network {
    let (fitted, teacher) = (FITTED[0], Learner::resume(FITTED[0]));
    let mut examples = gather(STEADYING_SEEDS[0].clone(), generate::set, fitted);
    examples.extend(gather(
        STEADYING_SEEDS[1].clone(),
        generate::slight_set,
        fitted,
    ));
    let lessons = lessons_of(std::slice::from_ref(&teacher), &examples);
    polish((teacher, lessons), CORRECTING_SEEDS, |seed| {
        generate::set_among(kinds, seed)
    })
}

fn fresh_sets() -> Vec<Set> {
    FRESH_SEEDS.into_par_iter().map(generate::set).collect()
}

/// Writes the weights, and prints how they do.
fn keep(networks: [&Network; 2]) -> std::io::Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../src/adaptive/weights.rs");
    std::fs::write(path, source::of(networks))?;
    report::print(&fresh_sets(), networks);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] => {
            let mut examples = examples();
            let general = polish(fit(&examples, BATCHES), SLIGHT_SEEDS, generate::slight_set);
            let smoothed = input_names().position(|name| name == "smoothed").unwrap();
            examples.retain(|example| example.inputs[smoothed] > 0.0);
            keep([&general, &fit(&examples, BATCHES / 4).0.network()])?;
        }
        ["--correct", ref names @ ..] if !names.is_empty() => {
            let kind =
                |name: &&str| generate::kind_named(name).ok_or(format!("there is no kind {name}"));
            let kinds = names.iter().map(kind).collect::<Result<Vec<_>, _>>()?;
            keep([&correct(&kinds), FITTED[1]])?;
        }
        ["--report"] => report::print(&fresh_sets(), FITTED),
        ["--worth"] => worth::print(
            &gather(ROUNDS[WARM_UP_ROUNDS].clone(), generate::set, FITTED[0]),
            &gather(FRESH_SEEDS, generate::set, FITTED[0]),
        ),
        _ => return Err("usage: dhc-fit [--correct KIND... | --report | --worth]".into()),
    }
    Ok(())
}
