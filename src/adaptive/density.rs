//! Each point's density and spacing, and the traits of the whole set that say how to read it.

use super::settings::FEW_POINTS;
use crate::api::error::Result;
use crate::lanes::{greater, known, lesser, sqrt, with_dim};
use crate::neighbors::graph::{squared_distance, Graph};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::plain_struct;
use crate::support::maths::ln;

/// The fine scale is the mean distance to this many neighbours. The broad one is that to all K.
const FINE_K: usize = 3;
/// Distances are taken to be at least this, so that their squares can be divided by.
const LEAST_LENGTH: f32 = 1e-18;
/// Heights are stored in steps of one over this.
const HEIGHT_STEPS: f32 = 512.0;
/// Among few points, one with this weight is a pile: a group in its own right. So are all, if all are repeated.
const PILE_WEIGHT: f32 = 8.0;
/// A pile counts as a clump whose spacing is this many times less than the distance to its neighbours.
const PILE_TIGHTNESS: f32 = 32.0;

plain_struct! {
    /// What is known of one point, in 16 bits each since every point has one.
    ///
    /// A height is the log of the rows that lie along a unit of length. Times the dimension it is the
    /// log density. Only differences of heights mean anything.
    pub(crate) struct Local {
        /// The high bits of an `f32`, after its sign.
        fine_spacing: u16,
        height: u16,
    }
}

impl Local {
    fn new(fine_spacing: f32, height: f32) -> Self {
        Self {
            fine_spacing: (fine_spacing.to_bits() >> 15) as u16,
            height: (height * HEIGHT_STEPS + 32768.5) as u16,
        }
    }

    #[inline]
    pub fn fine_spacing(self) -> f32 {
        f32::from_bits(u32::from(self.fine_spacing) << 15)
    }

    #[inline]
    pub fn height(self) -> f32 {
        (f32::from(self.height) - 32768.0) / HEIGHT_STEPS
    }
}

pub(crate) struct Density<'a> {
    pub(super) graph: Graph<'a>,
    pub(super) locals: &'a [Local],
    /// The intrinsic dimension.
    pub(super) dimension: f32,
    /// How much the spacing varies: 1 for randomly scattered points, less for a regular pattern.
    pub(super) scatter: f32,
    /// The mean log of the fine spacing. A spacing of this length has height 0.
    pub(super) log_unit: f32,
    pub(super) is_weighted: bool,
}

impl<'a> Density<'a> {
    pub fn estimate(
        graph: Graph<'a>,
        locals: &'a mut [Local],
        runner: &mut Runner<'_>,
    ) -> Result<Self> {
        let mut density = Self {
            graph,
            locals: &[],
            dimension: 1.0,
            scatter: 1.0,
            log_unit: 0.0,
            is_weighted: graph
                .weights
                .iter()
                .fold(false, |any, &weight| any | (weight != 1.0)),
        };
        if graph.len() < 2 {
            return Ok(density);
        }
        density.measure_traits();
        let is_few = density.is_weighted && graph.len() <= FEW_POINTS;
        let pile_weight = match is_few && !density.is_histogram() {
            false => f32::INFINITY,
            true if graph.weights.iter().all(|&weight| weight >= 3.0) => 0.0,
            true => PILE_WEIGHT,
        };
        with_dim!(graph.dim, DIM => runner.fill(locals, |point| density.local::<DIM>(point, pile_weight)))?;
        Ok(Self { locals, ..density })
    }

    #[inline]
    fn local<const DIM: usize>(&self, point: usize, pile_weight: f32) -> Local {
        let (weights, fine_spacing) = (self.graph.weights, self.fine_spacing::<DIM>(point));
        let height = self.log_unit - ln(self.spacing(point));
        if !self.is_weighted {
            return Local::new(fine_spacing, height);
        }
        if weights[point] >= pile_weight {
            // The nearest rows are its own copies.
            return Local::new(
                greater(fine_spacing / PILE_TIGHTNESS, LEAST_LENGTH),
                height + ln(PILE_TIGHTNESS),
            );
        }
        // A mean of logs, so that one much-repeated row does not raise all those around it. Weights
        // are counts, which need less smoothing than spacings do.
        let log_weight = |point: usize| {
            if weights[point] == 1.0 {
                0.0
            } else {
                ln(weights[point])
            }
        };
        let count = FINE_K.min(self.graph.k);
        let nearest = self.graph.neighbors_of(point).take(count);
        let nearby = nearest.map(log_weight).sum::<f32>() / count as f32;
        Local::new(
            fine_spacing,
            height + (0.4 * log_weight(point) + 0.6 * nearby) / self.dimension,
        )
    }

    /// Whether the points are the bins of rounded values, whose weights trace a density. Bins lie one
    /// step apart, and unlike evenly spaced piles they are many or differ in weight.
    fn is_histogram(&self) -> bool {
        let points = 0..self.graph.len();
        let step = points
            .clone()
            .map(|point| self.length(point, 0))
            .fold(f32::MAX, lesser);
        let (mut bins, mut lightest, mut heaviest) = (0, f32::MAX, 0.0);
        for point in points.filter(|&point| self.length(point, 0) < 1.01 * step) {
            let weight = self.graph.weights[point];
            (bins, lightest, heaviest) = (
                bins + 1,
                lesser(lightest, weight),
                greater(heaviest, weight),
            );
        }
        3 * bins > 2 * self.graph.len() && (bins >= 10 || (bins >= 4 && heaviest > 3.0 * lightest))
    }

    /// Sets `dimension`, `scatter` and `log_unit`.
    fn measure_traits(&mut self) {
        let (sample, k) = (self.graph.sample(), self.graph.k);
        let count = sample.len() as f32;
        let [mut log_spacing, mut span, mut squared_span] = [0.0; 3];
        for point in sample {
            let own =
                ln(self.graph.reach(point) / lesser(self.length(point, 0), self.spacing(point)));
            log_spacing += ln(self.fine_spacing::<0>(point));
            (span, squared_span) = (span + own, squared_span + own * own);
        }
        let (span, squared_span) = (span / count, squared_span / count);
        self.log_unit = log_spacing / count;
        self.dimension = self.graph.dimension();

        // For scattered points in any dimension, the span is a multiple of the sum of Exp(1) / j over
        // j < K, so its deviation over its mean is known.
        let terms = (1..k.max(2)).map(|j| 1.0 / j as f32);
        let expected = sqrt(terms.clone().map(|term| term * term).sum()) / terms.sum::<f32>();
        let found = sqrt(greater(squared_span - span * span, 0.0)) / greater(span, 1e-6);
        self.scatter = found / expected;
    }

    /// Writes the squared lengths of a point's first edges. Padding is infinite.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn squared_lengths<const DIM: usize>(&self, point: usize, squares: &mut [f32]) {
        let graph = &self.graph;
        if DIM == 0 || !graph.lengths.is_empty() {
            for (rank, square) in squares.iter_mut().enumerate() {
                *square = graph.squared_length(point, rank);
            }
        } else {
            let dim = known::<DIM>(graph.dim);
            let at = |index: usize| &graph.coordinates[index * dim..][..dim];
            for (rank, square) in squares.iter_mut().enumerate() {
                *square = squared_distance(at(point), at(graph.neighbor(point, rank)));
            }
        }
    }

    #[inline]
    fn fine_spacing<const DIM: usize>(&self, point: usize) -> f32 {
        let squares = &mut [0.0; FINE_K][..FINE_K.min(self.graph.k)];
        self.squared_lengths::<DIM>(point, squares);
        let mean = squares.iter().map(|&square| sqrt(square)).sum::<f32>() / squares.len() as f32;
        // Three rows can be a group of their own, and the next neighbour then lies across a gap.
        let weights = self.graph.weights;
        let has_copies = self.is_weighted
            && self.graph.len() <= FEW_POINTS
            && weights[point] + weights[self.graph.neighbor(point, 0)] >= 3.0;
        let third_row = sqrt(squares[usize::from(!has_copies).min(squares.len() - 1)]);
        greater(
            lesser(lesser(mean, 1.5 * third_row), self.spacing(point)),
            LEAST_LENGTH,
        )
    }

    fn length(&self, point: usize, rank: usize) -> f32 {
        greater(self.graph.length(point, rank), LEAST_LENGTH)
    }

    #[inline]
    pub(super) fn spacing(&self, point: usize) -> f32 {
        greater(self.graph.spacing[point], LEAST_LENGTH)
    }
}
