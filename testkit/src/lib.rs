//! Generated data and the benchmark suite, for tests and benchmarks.

pub mod graphs;
pub mod obvious;
pub mod paper_table;
pub mod real;
pub mod shapes;
pub mod streams;
pub mod suite;
pub mod sweep;

use dhc::{Config, Points};

/// Points with the clusters that they were drawn from.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub values: Vec<f32>,
    pub dim: usize,
    pub truth: Vec<i32>,
}

impl Data {
    pub fn points(&self) -> Points<'_> {
        Points::new(&self.values, self.dim)
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.dim
    }

    pub fn row(&self, index: usize) -> &[f32] {
        &self.values[index * self.dim..][..self.dim]
    }

    pub fn squared_distance(&self, a: usize, b: usize) -> f32 {
        let differences = self.row(a).iter().zip(self.row(b)).map(|(a, b)| a - b);
        differences.map(|difference| difference * difference).sum()
    }

    pub fn push(&mut self, row: &[f32], label: i32) {
        self.values.extend(row);
        self.truth.push(label);
    }

    /// Adds all rows of `other` under one label.
    pub fn append(&mut self, other: &Self, label: i32) {
        (0..other.rows()).for_each(|row| self.push(other.row(row), label));
    }

    /// The given rows, in the given order.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = Self {
            dim: self.dim,
            ..Self::default()
        };
        rows.into_iter()
            .for_each(|row| selected.push(self.row(row), self.truth[row]));
        selected
    }

    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self {
            values: self.values.iter().map(|&value| change(value)).collect(),
            ..self.clone()
        }
    }

    pub fn labels(&self, config: &Config) -> Vec<i32> {
        dhc::cluster_owned(self.points(), config).unwrap().labels
    }

    /// The ARI of a run against the truth.
    pub fn ari(&self, config: &Config) -> f64 {
        ari(&self.truth, &self.labels(config))
    }
}

pub fn ari(truth: &[i32], found: &[i32]) -> f64 {
    dhc::metrics::score_owned(truth, found).unwrap().ari
}

/// The F1 of the found noise against the points whose true label is `true_noise`.
pub fn noise_f1(truth: &[i32], true_noise: i32, found: &[i32]) -> f64 {
    let (mut hits, mut errors) = (0, 0);
    for (&truth, &found) in truth.iter().zip(found) {
        let (is_noise, is_marked) = (truth == true_noise, found == dhc::NOISE);
        hits += usize::from(is_noise && is_marked);
        errors += usize::from(is_noise != is_marked);
    }
    2.0 * hits as f64 / (2 * hits + errors) as f64
}

pub fn noise_share(labels: &[i32]) -> f64 {
    labels.iter().filter(|&&label| label == dhc::NOISE).count() as f64 / labels.len() as f64
}

/// The number of clusters among labels that run from 0.
pub fn count(labels: &[i32]) -> usize {
    labels.iter().max().map_or(0, |&last| (last + 1) as usize)
}

/// `base` with some fields changed.
pub fn with(mut base: Config, change: impl FnOnce(&mut Config)) -> Config {
    change(&mut base);
    base
}
