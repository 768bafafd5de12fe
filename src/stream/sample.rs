//! Turns the summary into the sample that is fitted.
//!
//! A fit takes its points for a random sample, in which a shallow valley may be chance. In a summary it
//! is not, since each point is the mean of many rows. So each point takes one step of mean shift, which
//! widens the valleys.
//!
//! A fit also reads weights as counts of copies, in units of the lightest. True weights would mislead it:
//! one stray row would make every other point a huge pile, and a rare group too light for a cluster.
//! So no point counts for less than an ordinary light one.

use core::f32::consts::LN_2;

use super::mean::move_towards;
use super::workspace::{Neighborhood, Workspace};
use super::{sheets, summary::Summary};
use crate::api::config::{Config, Metric};
use crate::api::error::Result;
use crate::input::space::Space;
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::Arena;
use crate::support::rank::value_of_rank;

// These were chosen on sets of 4,000 to 80,000 rows from `fit/`'s generator, and grids of Gaussians.

/// The share of the way to the mean of its neighbourhood that a point moves.
const STEP: f32 = 0.6;
/// The step grows from nothing as a point comes to hold this many rows. Before, ripples are chance.
const EVEN_FROM: f32 = 4.0;
/// The step passes from means to single rows as `separateness` finds this share of the variance within means: from about 5 columns to 9.
const MINGLING: [f32; 2] = [0.44, 0.52];
/// No chance gap parts an even summary, so a fit needs only this many neighbours, and sees narrow gaps.
const EVEN_NEIGHBORS: usize = 10;
/// A neighbour pulls only from within this many times the distance to its own second neighbour, so
/// that a group of three is not drawn across a gap.
const PULL_REACH: f32 = 4.0;
/// In many dimensions a few means draw most rows. With this weight at most, they are not taken for copies.
const HEAVIEST_MEAN: f32 = 2.0;
/// With a half-life, no point counts for less than this share of a light row when it was new.
const FADED_FLOOR: f32 = 0.6;

/// It has a point for each of the summary's, in the same order. Their rows are `Summary::moved`.
pub(super) struct Sample<'a> {
    pub weights: &'a mut [f32],
    /// For a config that leaves them open.
    pub neighbors: usize,
}

/// It first removes copies from the summary, which is within its capacity. Its search runs in the scratch
/// of the fit that follows.
pub(super) fn draw<'a>(
    summary: &mut Summary<'_>,
    arena: &mut Arena<'a>,
    (config, fit_scratch): (&Config, &mut [u8]),
) -> Result<Sample<'a>> {
    let mut spare = Arena::new(fit_scratch);
    loop {
        let (spare, count) = (&mut spare.phase(), summary.len());
        let mut workspace = Workspace::place(summary, spare)?;
        workspace.merge_copies(spare, &mut |kept, gone| summary.absorb(kept, gone))?;
        summary.close_gaps();
        if summary.len() < count {
            continue;
        }
        let (weights, values) = (arena.take(count), count * summary.state.dim());
        let floor = weigh(summary, weights);
        summary.rows.copy_within(..values, values);
        let mut evenness = evenness(summary);
        // On a sphere no coordinate is a column.
        let has_columns = evenness > 0.0 && summary.state.metric() == Metric::Euclidean;
        if has_columns && sheets::sharpen(summary, spare.phase().take(count)) {
            // Once the fit has spread them out, the points lie by chance again.
            evenness = 0.0;
        }
        if evenness > 0.0 {
            let near = workspace.search(config.exact_neighbors, spare)?;
            let (step, separateness) = (evenness * STEP, separateness(summary, &near));
            shift(
                summary,
                &near,
                [step * (1.0 - separateness), step * separateness],
                floor,
            );
        }
        let neighbors = if evenness < 1.0 { 0 } else { EVEN_NEIGHBORS };
        return Ok(Sample { weights, neighbors });
    }
}

/// Thinning leaves more than half the capacity. With fewer points, its means were copies or have expired.
fn is_thinned(summary: &Summary<'_>) -> bool {
    summary.has_means() && 2 * summary.len() >= summary.state.capacity()
}

/// From 0 for points that lie as the rows do, to 1 for points that thinning has evened out.
fn evenness(summary: &Summary<'_>) -> f32 {
    let state = &summary.state;
    if !is_thinned(summary) {
        return 0.0;
    }
    let rows = match state.half_life {
        0 => state.rows as f32,
        half_life => lesser(state.rows as f32, half_life as f32 / LN_2),
    };
    let rows_each = rows / summary.len() as f32;
    lesser(greater((rows_each - 1.0) / (EVEN_FROM - 1.0), 0.0), 1.0)
}

/// From 1 for means whose rows lie much nearer to them than other means do, to 0 for those whose rows
/// mingle, as in many dimensions. There the means lie well inside their cloud already, and a step would
/// draw them into clumps. The single rows on its rim take one instead, or they would stand apart.
fn separateness(summary: &Summary<'_>, near: &Neighborhood<'_>) -> f32 {
    let (axes, parameters, mut sum) = (summary.state.axes(), near.space, 0.0);
    for (point, neighbors) in near.neighbors.iter().enumerate() {
        let scatter = summary.scatters[near.places[point] as usize];
        let within = Space { axes, parameters }.mean_square(0.0, scatter) as f32;
        sum += within / (within + near.squared_distance::<0>(point, neighbors[0] as usize));
    }
    let share = sum / near.neighbors.len() as f32;
    lesser(
        greater((MINGLING[1] - share) / (MINGLING[1] - MINGLING[0]), 0.0),
        1.0,
    )
}

/// Moves the copy of each row a share of the way to the weighted mean of itself and its neighbours. The
/// `steps` are that of a single row, and that of a point that holds the `floor` or more.
fn shift(summary: &mut Summary<'_>, near: &Neighborhood<'_>, steps: [f32; 2], floor: f32) {
    let (metric, dim) = (summary.state.metric(), summary.state.dim());
    let (rows, moved) = summary.rows.split_at_mut(near.places.len() * dim);
    let start = |point: usize| near.places[point] as usize * dim;
    let weight = |point: usize| f64::from(near.weights[point]);
    for (point, neighbors) in near.neighbors.iter().enumerate() {
        let pulls = |&other: &usize| {
            let own = near.squared_distance::<0>(other, near.neighbors[other][1] as usize);
            near.squared_distance::<0>(point, other) <= PULL_REACH * PULL_REACH * own
        };
        let pulling = neighbors.iter().map(|&other| other as usize).filter(pulls);
        let pull: f64 = pulling.clone().map(weight).sum();
        let fullness = lesser(near.weights[point] / floor, 1.0);
        let step = steps[0] + (steps[1] - steps[0]) * fullness * fullness;
        if step <= 0.0 {
            continue;
        }
        // A running mean, in which the point itself weighs enough to hold it back to the step.
        let mut total = (weight(point) + pull) / f64::from(step) - pull;
        let row = &mut moved[start(point)..][..dim];
        for other in pulling {
            total += weight(other);
            let target = &rows[start(other)..][..dim];
            move_towards(metric, row, target, weight(other) / total);
        }
    }
}

/// Writes the sample's weights, and returns the weight of an ordinary light point.
fn weigh(summary: &Summary<'_>, weights: &mut [f32]) -> f32 {
    let mut floor = f32::from_bits(1);
    if is_thinned(summary) {
        // The lower quartile of the means alone, so that rows which came in many copies keep their counts.
        let mut means = 0;
        for point in (0..weights.len()).filter(|&point| summary.scatters[point] > 0.0) {
            weights[means] = summary.weight(point);
            means += 1;
        }
        floor = value_of_rank(&weights[..means], means / 4);
    }
    if summary.state.half_life > 0 && !weights.is_empty() {
        (weights.iter_mut().zip(&*summary.weights)).for_each(|(value, &new)| *value = new as f32);
        let light = value_of_rank(weights, weights.len() / 10);
        floor = greater(floor, FADED_FLOOR * light);
    }
    let mut lightest = f32::MAX;
    for (point, weight) in weights.iter_mut().enumerate() {
        *weight = greater(summary.weight(point), floor);
        lightest = lesser(lightest, *weight);
    }
    // A light mean counts as one row. Copies count as the rows that they are, but a faded row still as one.
    let (unit, of_mean) = match is_thinned(summary) {
        true => (floor, HEAVIEST_MEAN),
        false => (lesser(lightest, 1.0), f32::MAX),
    };
    for (weight, &scatter) in weights.iter_mut().zip(&*summary.scatters) {
        let most = if scatter > 0.0 { of_mean } else { f32::MAX };
        *weight = lesser(*weight / unit, most);
    }
    floor
}

#[cfg(test)]
mod tests {
    use super::super::state::State;
    use super::*;
    use crate::{input::space::Axes, scratch_size};

    #[test]
    fn a_point_moves_towards_the_mean_of_its_own_side_of_a_gap() {
        let (rows, weights) = ([0.0, 1.0, 3.0, 90.0, 91.0, 93.0], [1.0, 2.0, 5.0]);
        let near = Neighborhood {
            dim: 1,
            space: &[],
            coordinates: &mut rows.map(|row| row as f32),
            places: &[0, 1, 2, 3, 4, 5],
            neighbors: &[
                [1, 2, 3, 4, 5],
                [0, 2, 3, 4, 5],
                [1, 0, 3, 4, 5],
                [4, 5, 2, 1, 0],
                [3, 5, 2, 1, 0],
                [4, 3, 2, 1, 0],
            ],
            weights: &mut [weights, weights].concat(),
        };
        let mut summary = Summary {
            state: &mut State::new(6, 1, &Config::new()),
            rows: &mut [rows, rows].concat(),
            weights: &mut [],
            stamps: &mut [],
            scatters: &mut [],
        };
        shift(&mut summary, &near, [0.0, 0.25], 1.0);
        assert_eq!(summary.rows[..6], rows);
        for (point, moved) in summary.rows[6..].iter().enumerate() {
            let mean = rows[point / 3 * 3] + 17.0 / 8.0;
            assert!((moved - (0.75 * rows[point] + 0.25 * mean)).abs() < 1e-9);
        }
    }

    #[test]
    fn the_scratch_of_any_fit_holds_the_workspace() {
        for capacity in (7..=20).flat_map(|bits| [1 << bits, (1 << bits) + 1, 3 << bits]) {
            for (dim, settings) in [1, 2, 3, 7, 8, 23, 24, 384]
                .into_iter()
                .flat_map(|dim| (0..16).map(move |it| (dim, it)))
            {
                let mut config = Config::new();
                (config.exact_neighbors, config.neighbors) = (settings & 1 > 0, settings & 2);
                (config.subclusters, config.threads) = (settings >> 2 & 1, 1 + (settings & 8));
                let needed = Workspace::size(
                    capacity,
                    Axes::new(config.metric, dim),
                    config.exact_neighbors,
                );
                assert!(
                    needed + 8 <= scratch_size(capacity, dim, &config).unwrap(),
                    "{capacity} x {dim}, {settings}"
                );
            }
        }
    }

    #[test]
    fn the_callers_scratch_is_enough_for_an_even_summary() {
        let mut even = Config::new();
        even.neighbors = super::EVEN_NEIGHBORS;
        for capacity in (7..=20).flat_map(|bits| [1 << bits, 3 << bits]) {
            for dim in [1, 2, 3, 8, 24, 384] {
                let size = |config| scratch_size(capacity, dim, config).unwrap();
                assert!(size(&even) <= size(&Config::new()), "{capacity} x {dim}");
            }
        }
    }
}
