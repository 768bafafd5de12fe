//! Gives a model that was fitted to means the spacing that new rows will have.
//!
//! In many dimensions a row lies much farther from the nearest mean than the means lie from each other,
//! so every row would be far. The rows' own distances from their points say by how much.

use super::summary::Summary;
use crate::input::space::Embedded;
use crate::lanes::lesser;
use crate::model::{format::Section, Model};
use crate::support::little_endian::{set_record, set_u32};
use crate::support::maths::{exp, ln};

/// New rows lie up to this many times as far from a mean as its own. Chosen on Gaussians of 8 to 256 columns.
const FARTHEST: f32 = 1.5;
/// Keeps the squares of ratios finite.
const MOST_SQUARE: f64 = 1e30;

/// The model has its true sizes. `spare` has an entry for each point.
pub(super) fn restore(model: &mut Model<&mut [u8]>, summary: &Summary<'_>, spare: &mut [f32]) {
    let squares = &mut spare[..model.summary().subclusters];
    measure(model, summary, squares);
    // A new row is far beyond the root of the limit, in spacings. The rows' own distances add to both.
    let (limit, count) = (model.header.noise_limit, model.header.shape.points as f32);
    let mut log_limit = 0.0;
    for (leaf, &square) in squares.iter().enumerate() {
        let share = model.subcluster(leaf).points as f32 / count;
        log_limit += share * (2.0 * ln(farthest(limit, square)) - ln(1.0 + square));
    }
    for row in 0..summary.len() {
        let (point, table) = (model.point_of(row), model.point_table());
        let (leaf, spacing) = (table.subcluster(point), f64::from(table.spacing(point)));
        let widened = libm::sqrt(spacing * spacing + mean_square(model, summary, row)) as f32;
        // Beside means, a single row looks like a stray, though their own rows lie as far out.
        let reach = table.reference_spacing(point) * farthest(1.0, squares[leaf]);
        let sections = [Section::Spacing, Section::SubclusterOfPoint];
        let [spacings, leaves] = sections.map(|it| model.layout.range(it));
        let bits = lesser(widened, f32::MAX).to_bits();
        set_u32(&mut model.bytes[spacings], point, bits);
        if widened < reach {
            set_u32(&mut model.bytes[leaves], point, leaf as u32);
        }
    }
    for (leaf, &square) in squares.iter().enumerate() {
        let mut subcluster = model.subcluster(leaf);
        subcluster.reference_spacing *= farthest(limit, square) * exp(-0.5 * log_limit);
        let section = model.layout.range(Section::Subclusters);
        set_record(&mut model.bytes[section], leaf, subcluster);
    }
    model.header.noise_limit = exp(log_limit);
}

/// In spacings, how far new rows lie from means with this mean `square` and this `limit`.
fn farthest(limit: f32, square: f32) -> f32 {
    libm::sqrtf(limit + FARTHEST * FARTHEST * square)
}

/// For each sub-cluster, the mean squared length from its rows to their points, in its own spacings.
fn measure(model: &Model<&mut [u8]>, summary: &Summary<'_>, squares: &mut [f32]) {
    squares.fill(0.0);
    for row in 0..summary.len() {
        let leaf = model.point_table().subcluster(model.point_of(row));
        let subcluster = model.subcluster(leaf);
        let spacing = f64::from(subcluster.reference_spacing);
        let square = (mean_square(model, summary, row) / (spacing * spacing)).min(MOST_SQUARE);
        squares[leaf] += square as f32 * (summary.weight(row) / subcluster.size);
    }
}

/// The mean squared length from a point's rows to where the model has it.
fn mean_square(model: &Model<&mut [u8]>, summary: &Summary<'_>, row: usize) -> f64 {
    let (space, places) = (model.space(), [summary.points(), summary.moved()]);
    let places = [0, 1].map(|it| Embedded::new(&places[it], space.axes.metric, row));
    let squares = (0..space.axes.dim).map(|axis| {
        let mut pair = [[0.0]; 2];
        (places.iter().zip(&mut pair)).for_each(|(place, it)| space.place(place, axis, it));
        f64::from(pair[0][0] - pair[1][0]) * f64::from(pair[0][0] - pair[1][0])
    });
    space.mean_square(squares.sum(), summary.scatters[row])
}
