//! Generated inputs whose right answer anyone can see, for one default configuration.
//!
//! Deviations are 1 unless a name says otherwise.

use dhc::{Config, NOISE};
use rand::Rng;

use crate::shapes::{self, blobs_at, gaussian, generate, on_first_axis, seeded};
use crate::{ari, count, with, Data};

/// A case runs with each seed below this.
pub const SEEDS: u64 = 10;
/// How many of those runs must pass.
pub const PASSES_WANTED: usize = 9;

const LEAST_ARI: f64 = 0.85;
const LEAST_SHARE_OF_ONE: f64 = 0.98;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Small,
    Repeats,
    Lines,
    OneCluster,
    TwoClusters,
    Noise,
}

/// When a run's labels are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// An ARI of 0.85. To the ARI noise is a label like any other, so that share of the true noise
    /// must also be labelled noise, and that share of the other rows must not.
    Ari,
    /// The same, and just as many clusters as there truly are.
    AriAndCount,
    /// One cluster holds 98% of the rows.
    OneCluster,
}

/// What one run gave.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub passed: bool,
    /// The ARI, or under [`Rule::OneCluster`] the largest cluster's share.
    pub score: f64,
    pub clusters: usize,
}

impl Rule {
    pub fn judge(self, truth: &[i32], found: &[i32]) -> Outcome {
        let clusters = count(found);
        let (score, passed) = if self == Self::OneCluster {
            let size = |cluster| found.iter().filter(|&&label| label == cluster).count();
            let largest = (0..clusters as i32).map(size).max().unwrap_or(0);
            let share = largest as f64 / found.len() as f64;
            (share, share >= LEAST_SHARE_OF_ONE)
        } else {
            let ari = ari(truth, found);
            let count_is_right = self == Self::Ari || clusters == count(truth);
            let passed = ari >= LEAST_ARI && count_is_right && noise_agrees(truth, found);
            (ari, passed)
        };
        Outcome {
            passed,
            score,
            clusters,
        }
    }
}

fn noise_agrees(truth: &[i32], found: &[i32]) -> bool {
    let mut rows = [[0.0; 2]; 2];
    for (&truth, &found) in truth.iter().zip(found) {
        let is_right = (truth == NOISE) == (found == NOISE);
        rows[usize::from(truth == NOISE)][usize::from(is_right)] += 1.0;
    }
    rows.iter()
        .all(|&[wrong, right]| right >= LEAST_ARI * (wrong + right))
}

pub struct Case {
    pub kind: Kind,
    pub name: String,
    pub config: Config,
    pub rule: Rule,
    /// Makes the data from a seed.
    pub generate: Box<dyn Fn(u64) -> Data + Send + Sync>,
}

impl Case {
    fn new(
        kind: Kind,
        name: impl Into<String>,
        generate: impl Fn(u64) -> Data + Send + Sync + 'static,
    ) -> Self {
        Self {
            kind,
            name: name.into(),
            config: with(Config::new(), |config| config.noise = kind == Kind::Noise),
            rule: match kind {
                Kind::OneCluster => Rule::OneCluster,
                _ => Rule::Ari,
            },
            generate: Box::new(generate),
        }
    }

    fn set(mut self, change: impl FnOnce(&mut Config)) -> Self {
        change(&mut self.config);
        self
    }

    pub fn run(&self, seed: u64) -> Outcome {
        let data = (self.generate)(seed);
        self.rule.judge(&data.truth, &data.labels(&self.config))
    }

    /// The outcome with each seed.
    pub fn outcomes(&self) -> Vec<Outcome> {
        (0..SEEDS).map(|seed| self.run(seed)).collect()
    }
}

pub fn passes(outcomes: &[Outcome]) -> usize {
    outcomes.iter().filter(|outcome| outcome.passed).count()
}

pub fn cases() -> Vec<Case> {
    [
        small,
        tiny,
        repeats,
        copies,
        lines,
        one_cluster,
        two_clusters,
        noise,
    ]
    .iter()
    .flat_map(|cases| cases())
    .collect()
}

fn small() -> Vec<Case> {
    let mut cases = Vec::new();
    for (groups, size, dim, apart) in [
        (4, 5, 2, 100.0),
        (2, 5, 2, 100.0),
        (3, 4, 3, 100.0),
        (6, 5, 1, 100.0),
        (4, 7, 10, 100.0),
        (500, 12, 2, 20.0),
        (200, 6, 3, 30.0),
        (60, 20, 5, 20.0),
    ] {
        let name = format!("{groups} groups of {size} in {dim}-D, {apart} apart");
        cases.push(Case::new(Kind::Small, name, move |seed| {
            blobs_at(seed, groups * size, &grid(groups, dim, apart), 1.0)
        }));
    }
    for (rows, centres) in [
        (22, &[20, 65, 90, 140][..]),
        (15, &[0, 30, 100]),
        (60, &[10, 40, 65, 120, 150]),
    ] {
        let name = format!("{rows} integers within 2 of {centres:?}");
        cases.push(Case::new(Kind::Small, name, move |seed| {
            generate(seed, rows, centres.len(), 0.0, |group, random| {
                vec![(centres[group] + random.random_range(-2..=2)) as f32]
            })
        }));
    }
    for (rows, few, dim) in [(5_000, 8, 2), (500, 5, 3), (10_000, 6, 2), (2_000, 10, 8)] {
        for clusters in [2, 0] {
            let told = if clusters > 0 { ", told 2" } else { "" };
            let name = format!("{rows} points and {few} more 30 away in {dim}-D{told}");
            let case = Case::new(Kind::Small, name, move |seed| {
                let mut data = gaussian(seed, rows, dim);
                let far = blobs_at(!seed, few, &[on_first_axis(30.0, dim)], 1.0);
                data.append(&far, 1);
                data
            });
            cases.push(case.set(|config| config.clusters = clusters));
        }
    }
    cases
}

fn tiny() -> Vec<Case> {
    let mut cases = Vec::new();
    for (groups, size, dim) in [
        (30, 3, 128),
        (3, 4, 192),
        (158, 10, 128),
        (200, 3, 512),
        (2, 3, 64),
    ] {
        let name = format!("{groups} groups of {size} embeddings in {dim}-D");
        cases.push(Case::new(Kind::Small, name, move |seed| {
            shapes::embeddings(seed, groups, size, dim)
        }));
    }
    for (size, least, dim) in [
        (3, 0, 1),
        (3, 0, 2),
        (3, 0, 3),
        (2, 2, 1),
        (2, 2, 2),
        (2, 2, 8),
    ] {
        let name = format!("300 groups of {size} in {dim}-D, 100 apart, at least {least}");
        let case = Case::new(Kind::Small, name, move |seed| {
            blobs_at(seed, 300 * size, &grid(300, dim, 100.0), 1.0)
        });
        cases.push(case.set(|config| config.min_cluster_size = least));
    }
    for sigma in [0.0, 0.5] {
        let name = format!("places of deviation {sigma} with 3, 1 and 3 rows, told 3");
        let case = Case::new(Kind::Small, name, move |seed| {
            blobs_at(seed, 9, &scattered(seed, 3, 2), sigma).select([0, 3, 6, 1, 2, 5, 8])
        });
        cases.push(case.set(|config| config.clusters = 3));
    }
    cases
}

fn copies() -> Vec<Case> {
    let blobs = |(size, times, jitter, dim): (usize, usize, f32, usize)| {
        let name = format!("3 blobs of {size} in {dim}-D, {times} times with a jitter of {jitter}");
        Case::new(Kind::Repeats, name, move |seed| {
            let blobs = blobs_at(seed, 3 * size, &grid(3, dim, 15.0), 1.0);
            shapes::repeated(seed, &blobs, times, jitter)
        })
    };
    let sizes = [
        (100, 2, 0.001, 2),
        (100, 2, 0.003, 2),
        (100, 5, 0.001, 3),
        (50, 25, 0.001, 16),
        (20, 20, 0.0, 2),
        (22, 20, 0.0, 2),
        (20, 20, 0.001, 2),
    ];
    sizes.into_iter().map(blobs).collect()
}

fn lines() -> Vec<Case> {
    let parallel = |(lines, jitter): (usize, f32)| {
        let name = format!("{lines} lines of 50 at steps of 1, 5 apart, with a jitter of {jitter}");
        Case::new(Kind::Lines, name, move |seed| {
            let mut places = 0..;
            generate(seed, 50 * lines, lines, jitter, |line, _| {
                vec![(places.next().unwrap() / lines) as f32, 5.0 * line as f32]
            })
        })
    };
    let sizes = [
        (3, 0.0),
        (3, 0.05),
        (7, 0.0),
        (8, 0.0),
        (8, 0.001),
        (20, 0.0),
    ];
    sizes.into_iter().map(parallel).collect()
}

fn repeats() -> Vec<Case> {
    let mut cases = Vec::new();
    for (places, copies, dim) in [(5, 100, 2), (3, 30, 1), (12, 50, 3), (2, 500, 6)] {
        let name = format!("{places} scattered places in {dim}-D, {copies} rows each");
        cases.push(Case::new(Kind::Repeats, name, move |seed| {
            blobs_at(seed, places * copies, &scattered(seed, places, dim), 0.0)
        }));
    }
    for (coloured, white, is_rounded, noise) in [
        (9_000, 11_000, true, false),
        (9_000, 11_000, true, true),
        (9_000, 11_000, false, true),
        (1_500, 600, true, true),
    ] {
        let rounded = if is_rounded { ", rounded" } else { "" };
        let with_noise = if noise { ", with noise" } else { "" };
        let name = format!("{coloured} pixels of 3 colours and {white} white{rounded}{with_noise}");
        let case = Case::new(Kind::Repeats, name, move |seed| {
            let colours = [[200., 40., 40.], [40., 160., 60.], [50., 70., 190.]].map(Vec::from);
            let mut data = blobs_at(seed, coloured, &colours, 4.0);
            (0..white).for_each(|_| data.push(&[250.0; 3], 3));
            data.map(|value| if is_rounded { value.round() } else { value })
        });
        cases.push(Case {
            rule: Rule::AriAndCount,
            ..case.set(|config| config.noise = noise)
        });
    }
    for (groups, size, dim) in [
        (3, 1_000, 1),
        (2, 200, 1),
        (5, 3_000, 1),
        (4, 500, 2),
        (3, 700, 3),
    ] {
        let name = format!("{groups} Gaussians of {size} in {dim}-D, 8 apart, rounded");
        cases.push(Case::new(Kind::Repeats, name, move |seed| {
            blobs_at(seed, groups * size, &grid(groups, dim, 8.0), 1.0).map(f32::round)
        }));
    }
    cases
}

fn one_cluster() -> Vec<Case> {
    let mut cases = Vec::new();
    for (rows, dim, sigma) in [(3_000, 2, 3.0), (600, 2, 2.0), (5_000, 3, 1.5)] {
        let name = format!("{rows} points of deviation {sigma} in {dim}-D, one column rounded");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            let mut data = gaussian(seed, rows, dim).map(|value| sigma * value);
            let column = data.values.iter_mut().step_by(dim);
            column.for_each(|value| *value = value.round());
            data
        }));
    }
    for (rows, dim, mean) in [
        (3_000, 4, 0.5),
        (500, 4, 0.5),
        (2_000, 2, 0.5),
        (3_000, 6, 1.0),
    ] {
        let name = format!("{rows} points of mean {mean} in {dim}-D, clipped at 0");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            gaussian(seed, rows, dim).map(|value| (value + mean).max(0.0))
        }));
    }
    for (rows, dim) in [(10_000, 2), (1_000, 1), (2_000, 4)] {
        let name = format!("{rows} exponential points in {dim}-D");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            shapes::exponential(seed, rows, dim)
        }));
    }
    for (rows, dim) in [
        (30, 2),
        (200, 2),
        (5_000, 2),
        (2_000, 1),
        (1_000, 5),
        (500, 50),
    ] {
        let name = format!("a Gaussian of {rows} in {dim}-D");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            gaussian(seed, rows, dim)
        }));
    }
    for (rows, dim) in [(200, 2), (3_000, 2), (1_000, 1), (2_000, 3)] {
        let name = format!("a uniform cube of {rows} in {dim}-D");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            shapes::uniform(seed, rows, dim)
        }));
    }
    for rows in [500, 3_000] {
        let name = format!("a ring of {rows}");
        cases.push(Case::new(Kind::OneCluster, name, move |seed| {
            shapes::noisy_ring(seed, rows)
        }));
    }
    cases
}

fn two_clusters() -> Vec<Case> {
    let pair = |(rows, dim, apart): (usize, usize, f32)| {
        let name = format!("{rows} points in {dim}-D, {apart} apart");
        Case::new(Kind::TwoClusters, name, move |seed| {
            let centres = [0.0, apart].map(|place| on_first_axis(place, dim));
            blobs_at(seed, rows, &centres, 1.0)
        })
    };
    let sizes = [
        (5_000, 1, 5.0),
        (500, 1, 6.0),
        (2_000, 2, 5.0),
        (100, 2, 7.0),
        (1_000, 10, 6.0),
        (600, 30, 6.0),
        (1_000, 100, 6.0),
    ];
    sizes.into_iter().map(pair).collect()
}

fn noise() -> Vec<Case> {
    let mut cases = Vec::new();
    for (groups, size, background, dim, reach) in [
        (1, 500, 2_000, 2, 20.0),
        (1, 100, 400, 2, 25.0),
        (1, 500, 4_500, 2, 40.0),
        (1, 2_000, 200, 2, 20.0),
        (4, 300, 1_200, 2, 30.0),
        (1, 500, 2_000, 3, 15.0),
        (2, 300, 1_500, 5, 15.0),
    ] {
        let name = format!("{groups} x {size} among {background} uniform in ±{reach}, {dim}-D");
        cases.push(Case::new(Kind::Noise, name, move |seed| {
            let data = blobs_at(seed, groups * size, &grid(groups, dim, 12.0), 1.0);
            shapes::with_background(!seed, data, background, reach)
        }));
    }
    for (size, few, least, dim) in [(300, 30, 100, 2), (100, 8, 20, 2), (1_000, 150, 200, 3)] {
        let name = format!("{few} points far from two {dim}-D cubes of {size}, at least {least}");
        let case = Case::new(Kind::Noise, name, move |seed| {
            let mut data = shapes::uniform(seed, size, dim);
            let other = shapes::uniform(seed + SEEDS, size, dim);
            data.append(&other.map(|value| value + 3.0), 1);
            let far = shapes::uniform(!seed, few, dim);
            data.append(&far.map(|value| 0.3 * value + 20.0), NOISE);
            data
        });
        cases.push(case.set(|config| config.min_cluster_size = least));
    }
    for (dense, sparse, sigma, dim) in [
        (1_000, 200, 5.0, 2),
        (500, 500, 10.0, 2),
        (600, 150, 4.0, 4),
    ] {
        let name = format!("{dense} points beside {sparse} of deviation {sigma} in {dim}-D");
        cases.push(Case::new(Kind::Noise, name, move |seed| {
            shapes::sparse_beside_dense(seed, dense, sparse, sigma, dim)
        }));
    }
    cases
}

/// The first nodes of the smallest cubic grid that has enough.
fn grid(nodes: usize, dim: usize, step: f32) -> Vec<Vec<f32>> {
    let side = (1_usize..)
        .find(|side| side.pow(dim as u32) >= nodes)
        .unwrap();
    let place = |node: usize, axis| step * (node / side.pow(axis) % side) as f32;
    (0..nodes)
        .map(|node| (0..dim as u32).map(|axis| place(node, axis)).collect())
        .collect()
}

/// Random places in [0, 100]^dim, at least 10 apart.
fn scattered(seed: u64, count: usize, dim: usize) -> Vec<Vec<f32>> {
    let (mut random, mut places) = (seeded(!seed), Vec::<Vec<f32>>::new());
    while places.len() < count {
        let new: Vec<f32> = (0..dim).map(|_| random.random_range(0.0..100.0)).collect();
        let squared_distance = |old: &Vec<f32>| {
            old.iter()
                .zip(&new)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f32>()
        };
        if places.iter().all(|old| squared_distance(old) >= 100.0) {
            places.push(new);
        }
    }
    places
}
