//! The weighted mean of two rows, under each metric.

use crate::api::config::Metric;
use crate::api::points::Points;
use crate::input::space::{length_of_mean, Axes, Embedded};
use crate::lanes::{greater, lesser};

/// Moves a point this `share` of the way to another, and returns the scatter of all their rows.
pub(super) fn unite(
    metric: Metric,
    row: &mut [f64],
    target: &[f64],
    share: f64,
    scatters: [f32; 2],
) -> f32 {
    let (rows, [own, other]) = (
        [&*row, target].map(|it| Points::from_f64(it, row.len())),
        scatters.map(f64::from),
    );
    let [from, to] = [0, 1].map(|side| Embedded::new(&rows[side], metric, 0));
    let lengths = [own, other].map(|scatter| length_of_mean(metric, scatter * scatter));
    let offsets = (0..Axes::new(metric, row.len()).dim)
        .map(|it| lengths[1] * to.value(it) - lengths[0] * from.value(it));
    let squared_gap: f64 = offsets.map(|offset| offset * offset).sum();
    let variance = between(own * own, other * other, share) + share * (1.0 - share) * squared_gap;
    let pull = share * lengths[1] / between(lengths[0], lengths[1], share);
    let least = f32::from(variance > 0.0) * f32::MIN_POSITIVE;
    move_towards(metric, row, target, pull);
    lesser(greater(libm::sqrt(variance) as f32, least), f32::MAX)
}

/// Moves `row` this `share` of the way to `target`. Both are valid rows, and the result is one too.
pub(super) fn move_towards(metric: Metric, row: &mut [f64], target: &[f64], share: f64) {
    match metric {
        // Copies keep their very bits.
        Metric::Cosine if cfg!(feature = "cosine") && row != target => turn(row, target, share),
        Metric::Haversine if cfg!(feature = "haversine") && row != target => {
            travel(row, target, share);
        }
        _ => (row.iter_mut().zip(target)).for_each(|(from, &to)| *from = between(*from, to, share)),
    }
}

/// Equal values stay as they are, so that a constant column stays constant.
fn between(from: f64, to: f64, share: f64) -> f64 {
    let value = from + (to - from) * share;
    if value.is_finite() {
        value
    } else {
        // Halves cannot overflow.
        (2.0 * (0.5 * from + (0.5 * to - 0.5 * from) * share)).clamp(f64::MIN, f64::MAX)
    }
}

/// Only directions count, so both rows first get a length of 1.
fn turn(row: &mut [f64], target: &[f64], share: f64) {
    let ((own_largest, own_length), (largest, length)) = (size_of_row(row), size_of_row(target));
    for (from, to) in row.iter_mut().zip(target) {
        *from = between(
            *from / own_largest / own_length,
            to / largest / length,
            share,
        );
    }
    // Opposite directions have no mean.
    if row.iter().all(|&value| value == 0.0) {
        row.copy_from_slice(target);
    }
}

/// The length as two factors, which keeps the squares in range.
fn size_of_row(row: &[f64]) -> (f64, f64) {
    let largest = row
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest));
    let squares = row
        .iter()
        .map(|value| (value / largest) * (value / largest));
    (largest, libm::sqrt(squares.sum()))
}

/// The mean position in space, projected to the surface, has no trouble with the date line or a pole.
fn travel(row: &mut [f64], target: &[f64], share: f64) {
    let [from, to] = [&*row, target].map(|place| {
        let points = Points::from_f64(place, 2);
        let position = Embedded::new(&points, Metric::Haversine, 0);
        [0, 1, 2].map(|axis| position.value(axis))
    });
    let [x, y, z] = [0, 1, 2].map(|axis| between(from[axis], to[axis], share));
    let latitude = libm::atan2(z, libm::sqrt(x * x + y * y)).to_degrees();
    row[0] = latitude.clamp(-90.0, 90.0);
    row[1] = libm::atan2(y, x).to_degrees();
}
