//! Each point's density, and two traits of the whole set that say how to read it.

use libm::{logf, sqrtf};

use crate::api::error::Result;
use crate::lanes::greater;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;

/// The traits are means over about this many points, which is plenty.
const SAMPLE_POINTS: usize = 8192;
/// Distances are taken to be at least this, so that their squares can be divided by.
const LEAST_LENGTH: f32 = 1e-18;
/// Even a lattice gets this share of the allowance for chance, as its sub-clusters are arbitrary.
const LEAST_SCATTER: f32 = 1.0 / 3.0;

pub(crate) struct Density<'a> {
    pub graph: Graph<'a>,
    /// The log of the points, by weight, that lie along a unit of length. Times `dimension` it is
    /// the log density. Only differences mean anything.
    pub heights: &'a [f32],
    /// The intrinsic dimension.
    pub dimension: f32,
    /// The variance of the spacing: 1 for randomly scattered points, less for a regular pattern.
    pub scatter: f32,
}

/// In d dimensions the nearer neighbours lie on average d / (d + 1) of the way to the K-th.
pub(super) fn dimension_from(mean_fill: f32, k: f32) -> f32 {
    let fill = (mean_fill * k - 1.0) / greater(k - 1.0, 1.0);
    (fill / greater(1.0 - fill, 0.01)).clamp(1.0, 30.0)
}

impl<'a> Density<'a> {
    pub fn estimate(
        graph: Graph<'a>,
        heights: &'a mut [f32],
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let mut density = Self {
            graph,
            heights: &[],
            dimension: 1.0,
            scatter: 1.0,
        };
        if graph.len() < 2 {
            return Ok(density);
        }
        let mean_log_spacing = density.measure_traits();
        let has_weight = |point: usize| graph.weights[point] != 1.0;
        let is_weighted = (0..graph.len()).any(has_weight);
        let nearby = |point: usize| {
            graph
                .neighbors_of(point)
                .iter()
                .map(|&other| other as usize)
        };
        runner.fill(heights, |point| {
            let mut height = mean_log_spacing - logf(density.spacing(point));
            if is_weighted && (has_weight(point) || nearby(point).any(has_weight)) {
                let nearby = nearby(point).map(|other| density.weight(other));
                let total = density.weight(point) + nearby.sum::<f32>();
                height += logf(total / (graph.k + 1) as f32) / density.dimension;
            }
            height
        })?;
        Ok(Self { heights, ..density })
    }

    /// Sets `dimension` and `scatter`, and returns the mean log spacing.
    fn measure_traits(&mut self) -> f32 {
        let (points, k) = (self.graph.len(), self.graph.k);
        // An odd step does not keep to one place in the tree's leaves.
        let sample = (0..points).step_by((points / SAMPLE_POINTS) | 1);
        let count = sample.len() as f32;
        let mut sums = [0.0; 4];
        for point in sample {
            let span = logf(self.length(point, k - 1) / self.length(point, 0));
            let values = [
                logf(self.spacing(point)),
                self.fill(point),
                span,
                span * span,
            ];
            sums.iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += value);
        }
        let [log_spacing, fill, span, squared_span] = sums.map(|sum| sum / count);
        self.dimension = dimension_from(fill, k as f32);

        // For scattered points in any dimension, the span is a multiple of the sum of Exp(1) / j over
        // j < K, so its deviation over its mean is known.
        let terms = (1..k.max(2)).map(|j| 1.0 / j as f32);
        let expected = sqrtf(terms.clone().map(|term| term * term).sum()) / terms.sum::<f32>();
        let found = sqrtf(greater(squared_span - span * span, 0.0)) / greater(span, 1e-6);
        // Two standard errors are added, so that a small sample does not pass for regular.
        let ratio = found / expected + 2.0 / sqrtf(points as f32);
        self.scatter = (ratio * ratio).clamp(LEAST_SCATTER, 1.0);
        log_spacing
    }

    fn length(&self, point: usize, rank: usize) -> f32 {
        greater(
            self.graph
                .distance(point, self.graph.neighbors_of(point)[rank] as usize),
            LEAST_LENGTH,
        )
    }

    #[inline]
    pub fn spacing(&self, point: usize) -> f32 {
        greater(self.graph.spacing[point], LEAST_LENGTH)
    }

    /// How far out towards its last neighbour the point's average one lies.
    #[inline]
    pub fn fill(&self, point: usize) -> f32 {
        self.spacing(point) / self.length(point, self.graph.k - 1)
    }

    /// Held to twice the heaviest neighbour's, so that one much-repeated point is not a cluster's peak.
    #[inline]
    pub fn weight(&self, point: usize) -> f32 {
        let own = self.graph.weights[point];
        let mut limit = 2.0;
        for &other in self.graph.neighbors_of(point) {
            if own <= limit {
                break;
            }
            limit = greater(limit, 2.0 * self.graph.weights[other as usize]);
        }
        own.min(limit)
    }
}
