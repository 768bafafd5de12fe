//! Each point's density and spacing, and the traits of the whole set that say how to read it.

use crate::api::error::Result;
use crate::lanes::{greater, lesser, sqrt, with_dim};
use crate::neighbors::graph::Graph;
use crate::runtime::{hooks::Runner, progress::Step, scratch::plain_struct};
use crate::support::maths::ln;

/// The fine scale is the mean distance to this many neighbours. The broad one is that to all K.
const FINE_K: usize = 3;
/// Distances are taken to be at least this, so that their squares can be divided by.
const LEAST_LENGTH: f32 = 1e-18;
/// Heights are stored in steps of one over this, around the middle of their range.
const HEIGHT_STEPS: f32 = 512.0;
const MIDDLE: f32 = (u16::MAX / 2 + 1) as f32;

plain_struct! {
    /// What is known of one point, in 16 bits each since every point has one.
    ///
    /// A height is the log of the rows that lie along a unit of length. Times the dimension it is the
    /// log density. Only differences of heights mean anything.
    pub(crate) struct Local {
        /// The high bits of an `f32`, after its sign.
        fine_spacing: u16,
        pub height_in_steps: u16,
    }
}

impl Local {
    fn new(fine_spacing: f32, height: f32) -> Self {
        Self {
            fine_spacing: (fine_spacing.to_bits() >> 15) as u16,
            height_in_steps: (height * HEIGHT_STEPS + (MIDDLE + 0.5)) as u16,
        }
    }

    pub fn fine_spacing(self) -> f32 {
        f32::from_bits(u32::from(self.fine_spacing) << 15)
    }

    pub fn height(self) -> f32 {
        (f32::from(self.height_in_steps) - MIDDLE) / HEIGHT_STEPS
    }
}

pub(crate) struct Density<'a> {
    pub graph: Graph<'a>,
    pub(super) locals: &'a [Local],
    /// The intrinsic dimension.
    pub dimension: f32,
    /// How much the spacing varies: 1 for randomly scattered points, less for a regular pattern.
    pub(super) scatter: f32,
    /// The mean log of the fine spacing. A spacing of this length has height 0.
    pub(super) log_unit: f32,
    /// The correlation of the log weights of neighbours. Weights that vary at random show no density.
    coherence: f32,
    least_group: f32,
}

impl<'a> Density<'a> {
    #[inline(never)]
    pub fn estimate(
        graph: Graph<'a>,
        least_group: usize,
        locals: &'a mut [Local],
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        runner.begin(Step::ESTIMATE_DENSITY)?;
        let mut density = Self {
            graph,
            locals: &[],
            least_group: least_group as f32,
            dimension: 1.0,
            scatter: 1.0,
            log_unit: 0.0,
            coherence: 0.0,
        };
        if graph.len() < 2 {
            return Ok(density);
        }
        density.measure_traits();
        with_dim!(graph.dim, DIM => runner.fill(locals, |point| density.local::<DIM>(point)))?;
        Ok(Self { locals, ..density })
    }

    fn local<const DIM: usize>(&self, point: usize) -> Local {
        let (weights, fine_spacing) = (self.graph.weights, self.fine_spacing::<DIM>(point));
        let height = self.log_unit - ln(self.spacing(point));
        if self.coherence == 0.0 {
            return Local::new(fine_spacing, height);
        }
        // A mean of logs, so that one much-repeated row does not raise all those around it.
        let nearest = self.graph.neighbors_of(point).take(FINE_K).chain([point]);
        let mean = nearest.map(|it| ln(weights[it])).sum::<f32>() / (FINE_K + 1) as f32;
        let rise = self.coherence * mean / self.dimension;
        Local::new(fine_spacing, height + rise)
    }

    /// Sets `dimension`, `scatter`, `log_unit` and `coherence`.
    fn measure_traits(&mut self) {
        let (sample, k) = (self.graph.sample(), self.graph.k);
        let [mut count, mut log_spacing, mut span, mut squared_span] = [0.0; 4];
        let [mut weight, mut square, mut product] = [0.0; 3];
        for point in sample {
            let (weights, nearest) = (self.graph.weights, self.graph.neighbor(point, 0));
            let (a, b) = (ln(weights[point]), ln(weights[nearest]));
            (weight, square, product) = (weight + a + b, square + a * a + b * b, product + a * b);
            let step = greater(self.graph.length(point, 0), LEAST_LENGTH);
            let own = ln(self.graph.reach(point) / lesser(step, self.spacing(point)));
            (count, log_spacing) = (count + 1.0, log_spacing + ln(self.fine_spacing::<0>(point)));
            (span, squared_span) = (span + own, squared_span + own * own);
        }
        let (span, squared_span) = (span / count, squared_span / count);
        let mean_part = weight * weight / (count + count);
        let covariance = product + product - mean_part;
        self.coherence = greater(covariance / (square - mean_part + 1e-3), 0.0);
        self.log_unit = log_spacing / count;
        self.dimension = self.graph.dimension();

        // For scattered points in any dimension, the span is a multiple of the sum of Exp(1) / j over
        // j < K, so its deviation over its mean is known.
        let terms = (1..k.max(2)).map(|j| 1.0 / j as f32);
        let expected = sqrt(terms.clone().map(|term| term * term).sum()) / terms.sum::<f32>();
        let found = sqrt(greater(squared_span - span * span, 0.0)) / greater(span, 1e-6);
        self.scatter = found / expected;
    }

    fn fine_spacing<const DIM: usize>(&self, point: usize) -> f32 {
        let lengths = &mut [0.0; FINE_K][..FINE_K.min(self.graph.k)];
        for (rank, length) in lengths.iter_mut().enumerate() {
            let other = self.graph.neighbor(point, rank);
            *length = sqrt(self.graph.squared_length_to::<DIM>(point, rank, other));
        }
        let mean = lengths.iter().sum::<f32>() / lengths.len() as f32;
        // The least group can stand alone, and its next neighbour then lies across a gap.
        let (weights, nearest) = (self.graph.weights, self.graph.neighbor(point, 0));
        let is_pair = weights[point] + weights[nearest] >= self.least_group || lengths.len() < 2;
        let by_mates = match is_pair {
            true => FINE_K as f32 * lengths[0],
            false => FINE_K as f32 / 2.0 * lengths[1],
        };
        let least = lesser(lesser(mean, by_mates), self.spacing(point));
        greater(least, LEAST_LENGTH)
    }

    pub(super) fn spacing(&self, point: usize) -> f32 {
        greater(self.graph.spacing[point], LEAST_LENGTH)
    }
}
