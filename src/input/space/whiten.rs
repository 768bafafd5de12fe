//! Rescales a framed space to unit variances, and for Mahalanobis to no correlation.

use super::{triangle, Axes};
use crate::api::error::Result;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::little_endian::{f64_at, set_f64};

/// The coordinate of one standard deviation: far from both underflow and the coordinate limit.
pub(super) const DEVIATION: f64 = (1u32 << 24) as f64;
/// An axis with less than this share of its variance left unexplained by earlier axes holds only
/// their rounding errors, and is dropped.
const LEAST_OWN_VARIANCE: f64 = 1e-8;

pub(crate) struct Buffers<'a> {
    mean: &'a mut [f64],
    /// Each axis's variance, and later the inverse of its deviation.
    variance: &'a mut [f64],
    /// Lower triangle: the covariance, and later the Cholesky factor of the correlation.
    matrix: &'a mut [f64],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, axes: Axes) -> Self {
        let dim = if axes.whitens() { axes.dim } else { 0 };
        Self {
            mean: arena.take(dim),
            variance: arena.take(dim),
            matrix: arena.take(if axes.mixes() { triangle(dim) } else { 0 }),
        }
    }
}

/// Updates `parameters` from the points that they produced, and returns the length of a coordinate
/// unit in standard deviations. The points are in tree order, so the sums ignore the order of rows.
pub(crate) fn refine(
    coordinates: &[f32],
    weights: &[f32],
    axes: Axes,
    mut buffers: Buffers<'_>,
    parameters: &mut [u8],
    runner: &mut Runner<'_>,
) -> Result<f64> {
    measure_moments(coordinates, weights, axes, &mut buffers, runner)?;
    for (axis, variance) in buffers.variance.iter_mut().enumerate() {
        *variance = if *variance > 0.0 {
            1.0 / libm::sqrt(*variance)
        } else {
            0.0
        };
        let scale = f64_at(parameters, Axes::scale_index(axis)) * (*variance * DEVIATION);
        set_f64(parameters, Axes::scale_index(axis), scale.min(f64::MAX));
    }
    if axes.mixes() {
        for axis in 0..axes.dim {
            runner.report(1, 1)?;
            decorrelate(axis, axes, &mut buffers, parameters);
        }
    }
    Ok(1.0 / DEVIATION)
}

fn measure_moments(
    coordinates: &[f32],
    weights: &[f32],
    axes: Axes,
    Buffers {
        mean,
        variance,
        matrix,
    }: &mut Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let total: f64 = weights.iter().map(|&weight| f64::from(weight)).sum();
    let shares = weights.iter().map(|&weight| f64::from(weight) / total);
    let points = coordinates.chunks_exact(axes.dim).zip(shares);
    mean.fill(0.0);
    variance.fill(0.0);
    matrix.fill(0.0);
    for (point, share) in points.clone() {
        for (sum, &value) in mean.iter_mut().zip(point) {
            *sum += share * f64::from(value);
        }
    }
    for (index, (point, share)) in points.enumerate() {
        runner.tick(index, weights.len(), 10)?;
        let offset = |axis: usize| f64::from(point[axis]) - mean[axis];
        for (axis, sum) in variance.iter_mut().enumerate() {
            let weighted = share * offset(axis);
            *sum += weighted * offset(axis);
            if axes.mixes() {
                for (other, sum) in matrix[triangle(axis)..][..=axis].iter_mut().enumerate() {
                    *sum += weighted * offset(other);
                }
            }
        }
    }
    Ok(())
}

/// Computes one row of the Cholesky factor and the same row of its inverse, the mixing matrix.
fn decorrelate(axis: usize, axes: Axes, buffers: &mut Buffers<'_>, parameters: &mut [u8]) {
    let (earlier, rest) = buffers.matrix.split_at_mut(triangle(axis));
    let row = &mut rest[..=axis];
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (other, entry) in row.iter_mut().enumerate() {
        *entry *= buffers.variance[axis] * buffers.variance[other];
    }
    for other in 0..axis {
        let above = &earlier[triangle(other)..][..=other];
        let unexplained = row[other] - dot(&row[..other], above);
        row[other] = if above[other] > 0.0 {
            unexplained / above[other]
        } else {
            0.0
        };
    }
    let own_variance = row[axis] - dot(&row[..axis], &row[..axis]);
    let is_kept = own_variance > LEAST_OWN_VARIANCE;
    row[axis] = if is_kept {
        libm::sqrt(own_variance)
    } else {
        0.0
    };
    for source in 0..=axis {
        let mixed =
            |other: usize| row[other] * f64_at(parameters, axes.matrix_index(other, source));
        let residual = f64::from(source == axis) - (source..axis).map(mixed).sum::<f64>();
        let factor = if is_kept { residual / row[axis] } else { 0.0 };
        set_f64(parameters, axes.matrix_index(axis, source), factor);
    }
}
