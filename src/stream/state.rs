//! The numbers at the front of a stream's words.

use crate::api::config::{Config, Metric};
use crate::input::space::Axes;
use crate::runtime::scratch::plain_struct;

pub(super) const SKIPS_INVALID_ROWS: u32 = 1;

/// A point that no row has joined for this many half-lives has under 1% of its weight, and is dropped.
const LIFETIME: u64 = 7;

plain_struct! {
    pub(crate) struct State {
        pub flags: u32,
        pub metric: u32,
        pub dim: u32,
        pub capacity: u32,
        pub points: u32,
        /// Of the latest fit.
        pub clusters: u32,
        /// In rows, or 0.
        pub half_life: u64,
        /// The rows that were kept so far, which is the stream's clock. It wraps.
        pub rows: u64,
        pub next_id: i64,
        /// The length of the latest model, or 0 before the first fit.
        pub model_bytes: u64,
        /// The room for that model.
        pub model_words: u64,
        /// Of the whole stream.
        pub words: u64,
    }
}

impl State {
    pub(super) fn new(capacity: usize, dim: usize, config: &Config) -> Self {
        Self {
            flags: u32::from(config.skip_invalid_rows) * SKIPS_INVALID_ROWS,
            metric: config.metric as u32,
            dim: dim as u32,
            capacity: capacity as u32,
            ..Self::default()
        }
    }

    pub fn metric(&self) -> Metric {
        Metric::from_number(self.metric).unwrap_or(Metric::Euclidean)
    }

    pub fn axes(&self) -> Axes {
        Axes::new(self.metric(), self.dim())
    }

    pub fn dim(&self) -> usize {
        self.dim as usize
    }

    pub fn capacity(&self) -> usize {
        self.capacity as usize
    }

    pub fn points(&self) -> usize {
        self.points as usize
    }

    /// The most points between fits. Rows gather above the capacity, so that many share one search.
    pub fn room(&self) -> usize {
        2 * self.capacity()
    }

    pub fn skips_invalid_rows(&self) -> bool {
        self.flags & SKIPS_INVALID_ROWS != 0
    }

    /// The rows that have come since the one with this stamp.
    pub fn age(&self, stamp: u64) -> u64 {
        self.rows.wrapping_sub(stamp)
    }

    pub fn has_expired(&self, stamp: u64) -> bool {
        self.half_life > 0 && self.age(stamp) / LIFETIME >= self.half_life
    }

    /// What is left of a weight after this many rows.
    pub fn faded(&self, weight: f64, rows: u64) -> f64 {
        match self.half_life {
            0 => weight,
            half_life => {
                weight * libm::exp(-core::f64::consts::LN_2 * (rows as f64 / half_life as f64))
            }
        }
    }
}
