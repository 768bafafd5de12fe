//! Maps the caller's rows to the `f32` coordinates on which every stage measures plain Euclidean
//! distance.
//!
//! ```text
//! row -> embedding -> (value - centre) * scale -> mixing matrix -> f32
//!        by metric    for each axis               Mahalanobis only
//! ```
//!
//! The parameters are kept in the model's byte format, so a fit and a prediction run the same code
//! and a training row lands exactly on its own point.

mod embedding;
pub(crate) mod frame;
pub(crate) mod whiten;

pub(crate) use embedding::{check_finite_row, check_row, Embedded};

use crate::api::config::Metric;
use crate::lanes::{greater, lesser};
use crate::support::little_endian::{f64_at, set_f64};

/// Coordinates are clamped to this, so that weighted sums of squares stay finite in `f32`.
pub(crate) const COORDINATE_LIMIT: f32 = (1u64 << 44) as f32;

/// An axis's centre and scale.
const FRAME_BYTES: usize = 16;

/// Which parameters a space has, and where each stands among its `f64` values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axes {
    pub metric: Metric,
    /// The number of coordinates, which differs from the columns for haversine.
    pub dim: usize,
}

impl Axes {
    pub fn new(metric: Metric, columns: usize) -> Self {
        Self {
            metric,
            dim: if metric == Metric::Haversine {
                3
            } else {
                columns
            },
        }
    }

    pub fn whitens(&self) -> bool {
        cfg!(feature = "whitening")
            && matches!(self.metric, Metric::Standardized | Metric::Mahalanobis)
    }

    fn mixes(&self) -> bool {
        self.whitens() && self.metric == Metric::Mahalanobis
    }

    /// Saturates on overflow.
    pub fn parameter_bytes(&self) -> usize {
        let matrix = if self.mixes() { triangle(self.dim) } else { 0 };
        self.dim
            .saturating_mul(2)
            .saturating_add(matrix)
            .saturating_mul(8)
    }

    fn centre_index(axis: usize) -> usize {
        2 * axis
    }

    fn scale_index(axis: usize) -> usize {
        2 * axis + 1
    }

    fn matrix_index(&self, axis: usize, source: usize) -> usize {
        2 * self.dim + triangle(axis) + source
    }

    fn set_identity_matrix(&self, parameters: &mut [u8]) {
        for axis in 0..self.dim {
            for source in 0..=axis {
                set_f64(
                    parameters,
                    self.matrix_index(axis, source),
                    f64::from(source == axis),
                );
            }
        }
    }
}

/// The entries in the first `rows` rows of a lower triangular matrix.
fn triangle(rows: usize) -> usize {
    rows.saturating_mul(rows.saturating_add(1)) / 2
}

/// The mean of directions with this variance is shorter than 1. Under other metrics a mean is like a row.
pub(crate) fn length_of_mean(metric: Metric, variance: f64) -> f64 {
    match metric {
        Metric::Cosine if cfg!(feature = "cosine") => libm::sqrt((1.0 - variance).max(1e-12)),
        _ => 1.0,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Space<'a> {
    pub axes: Axes,
    pub parameters: &'a [u8],
}

impl Space<'_> {
    /// A distance in the unit of the metric, as a length in coordinates. It can be infinite.
    pub fn length_of(&self, distance: f32) -> f64 {
        let distance = f64::from(distance);
        let chord = match self.axes.metric {
            Metric::Cosine if cfg!(feature = "cosine") => libm::sqrt(2.0 * distance),
            Metric::Haversine if cfg!(feature = "haversine") => {
                let diameter = 2.0 * embedding::EARTH_RADIUS_KM;
                let half_angle = distance / diameter;
                // Half way round the globe reaches everything.
                if half_angle < core::f64::consts::FRAC_PI_2 {
                    diameter * libm::sin(half_angle)
                } else {
                    f64::MAX
                }
            }
            _ => distance,
        };
        chord * self.scale()
    }

    /// The inverse of `length_of`.
    pub fn distance_of(&self, length: f64) -> f64 {
        let (chord, diameter) = (length / self.scale(), 2.0 * embedding::EARTH_RADIUS_KM);
        match self.axes.metric {
            Metric::Cosine => 0.5 * chord * chord,
            Metric::Haversine if cfg!(feature = "haversine") => {
                diameter * libm::asin((chord / diameter).min(1.0))
            }
            _ => chord,
        }
    }

    /// Moves a point that stands for rows with this scatter to their mean, and returns their variance.
    pub fn to_mean(self, scatter: f32, coordinates: &mut [f32]) -> f32 {
        let length = length_of_mean(self.axes.metric, f64::from(scatter) * f64::from(scatter));
        for (coordinate, frame) in coordinates
            .iter_mut()
            .zip(self.parameters.chunks_exact(FRAME_BYTES))
        {
            if length < 1.0 {
                *coordinate = to_coordinate(
                    length * f64::from(*coordinate) + (1.0 - length) * framed(0.0, frame),
                );
            }
        }
        let radius = to_coordinate(f64::from(scatter) * self.scale());
        radius * radius
    }

    /// The mean squared length from a row to the rows that such a point stands for.
    pub fn mean_square(&self, squared_gap: f64, scatter: f32) -> f64 {
        let variance = f64::from(scatter) * f64::from(scatter);
        let length = length_of_mean(self.axes.metric, variance);
        length * squared_gap + 2.0 * variance * self.scale() * self.scale() / (1.0 + length)
    }

    fn scale(&self) -> f64 {
        match self.axes.whitens() {
            true => whiten::DEVIATION,
            false => f64_at(self.parameters, Axes::scale_index(0)),
        }
    }

    /// Writes the row's coordinates from axis `first` on.
    #[cfg_attr(target_arch = "x86_64", inline(always))]
    pub fn place(&self, row: &Embedded<'_>, first: usize, coordinates: &mut [f32]) {
        if self.axes.mixes() {
            return self.place_mixed(row, first, coordinates);
        }
        let frames = self.parameters[first * FRAME_BYTES..].chunks_exact(FRAME_BYTES);
        let outputs = coordinates.iter_mut().zip(frames);
        row.zip(first, outputs, |(coordinate, frame), value| {
            *coordinate = to_coordinate(framed(value, frame));
        });
    }

    /// Undoes `place`, as far as the embedding. An axis that it flattened gets its centre.
    pub fn restore(&self, coordinates: &mut [f64]) {
        let at = |index| f64_at(self.parameters, index);
        let quotient = |value: f64, by: f64| if by == 0.0 { 0.0 } else { value / by };
        for axis in (0..coordinates.len()).filter(|_| self.axes.mixes()) {
            let factor = |source| at(self.axes.matrix_index(axis, source));
            let mixed_in: f64 = (0..axis).map(|it| factor(it) * coordinates[it]).sum();
            coordinates[axis] = quotient(coordinates[axis] - mixed_in, factor(axis));
        }
        for (axis, value) in coordinates.iter_mut().enumerate() {
            *value = at(Axes::centre_index(axis)) + quotient(*value, at(Axes::scale_index(axis)));
        }
    }

    fn place_mixed(&self, row: &Embedded<'_>, first: usize, coordinates: &mut [f32]) {
        for (axis, coordinate) in (first..).zip(coordinates) {
            let factors = &self.parameters[8 * self.axes.matrix_index(axis, 0)..][..8 * (axis + 1)];
            let sources = factors
                .chunks_exact(8)
                .zip(self.parameters.chunks_exact(FRAME_BYTES));
            let mut sum = 0.0;
            row.zip(0, sources, |(factor, frame), value| {
                sum += f64_at(factor, 0) * limited(framed(value, frame));
            });
            *coordinate = to_coordinate(sum);
        }
    }
}

fn framed(value: f64, frame: &[u8]) -> f64 {
    (value - f64_at(frame, Axes::centre_index(0))) * f64_at(frame, Axes::scale_index(0))
}

pub(super) fn to_coordinate(value: f64) -> f32 {
    let value = value as f32;
    // NaN is an overflowed difference on an axis of scale 0.
    let value = if value.is_nan() { 0.0 } else { value };
    // Adding zero turns -0 into 0, so that equal coordinates have equal bits.
    snapped(greater(lesser(value, COORDINATE_LIMIT), -COORDINATE_LIMIT)) + 0.0
}

/// Rounds to a multiple of 2^-62, so that the squared distance of distinct points cannot underflow.
fn snapped(value: f32) -> f32 {
    // From here up, every `f32` is such a multiple.
    const EXACT: f32 = 1.0 / (1u64 << 39) as f32;
    if value.abs() < EXACT {
        (value.abs() + EXACT - EXACT).copysign(value)
    } else {
        value
    }
}

/// Also maps NaN, which is an overflowed difference on an axis of scale 0, to 0.
fn limited(value: f64) -> f64 {
    const LIMIT: f64 = COORDINATE_LIMIT as f64;
    if value.abs() <= LIMIT {
        value
    } else if value.is_nan() {
        0.0
    } else {
        LIMIT.copysign(value)
    }
}
