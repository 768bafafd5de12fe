//! Looks for the trace that an even background leaves in the histogram of spacings.
//!
//! Sparseness is the log of the volume that a point has to itself. In a cluster's tail the points
//! thin out steadily as sparseness grows. A background instead holds many points at one level, and
//! next to none that are sparser. This test reads little but the spacings, and ends the search for
//! background on most data that has none.

use super::histogram::{bin_of, Histogram};
use super::repeats::Repeats;
use super::Total;
use crate::lanes::{lesser, sqrt};
use crate::neighbors::graph::Graph;
use crate::support::maths::ln;

/// Fewer points cannot show both a cluster and a background.
const LEAST_POINTS: usize = 24;
const BINS_PER_LOG: f32 = 8.0;
/// Half a plateau's width, in bins. Chance keeps nine in ten of its points within this factor of 1.9.
const REACH: i32 = 5;
/// On a slope, the next denser window holds more than this many times a window's points.
const SLOPE_RATIO: f32 = 3.0;
/// How heavily each point that is sparser than a window counts against it.
const SPARSER_PENALTY: f32 = 7.0;
/// The least merit of a plateau, over the root of its points. Neighbours share their luck, so this
/// is far fewer standard deviations.
const LEAST_MERIT: f32 = 8.0;
/// The share of a plateau's points that may be twice its reach sparser, and two more for chance.
/// The edge of a background gives a few such points, and the rim of crowded clusters many.
const MOST_FRINGE: f32 = 0.03;
/// Points this many bins from the plateau, a factor of 5.8, stand clear of it.
const CLEAR: i32 = 14;
/// The share of an even cloud that chance makes as dense as that. At twice the bins it is the square.
const CLEAR_BY_CHANCE: f32 = 1.0 / 256.0;
/// How many times more points must stand clear on the dense side than on the sparse side.
const LEAST_SKEW: f32 = 3.0;
/// About this many points are looked at to tell the dimension.
const DIMENSION_SAMPLE: usize = 128;

/// A level of sparseness that may be a background's.
#[derive(Clone, Copy)]
pub(super) struct Plateau {
    /// Volume is taken as length to this power.
    pub dimension: f32,
    /// The bin that starts its sparser half.
    middle: i32,
}

impl Plateau {
    /// The sparsest plateau, if something is much denser. `logs` are those of the spacings, about 0.
    pub fn find(
        graph: &Graph<'_>,
        repeats: Repeats,
        logs: &[f32],
        bins: &mut [f32],
    ) -> Option<Self> {
        if graph.len() < LEAST_POINTS || graph.k < 2 {
            return None;
        }
        let dimension = dimension(graph, logs);
        let histogram = Histogram::new(bins, graph.len(), |point| {
            let (mass, log_mass) = repeats.mass(graph, point);
            (bin(dimension * logs[point] - log_mass), mass)
        });
        let middle = centre(&histogram, sparsest_window(&histogram, graph.k)?);
        let points = histogram.between(middle - REACH, middle + REACH);
        let ends_sharply = histogram.from(middle + 2 * REACH) <= MOST_FRINGE * points + 2.0;
        (ends_sharply && has_denser_points(&histogram, middle, points))
            .then_some(Self { dimension, middle })
    }

    pub fn holds(self, sparseness: f32) -> bool {
        (-REACH..REACH).contains(&(bin(sparseness) - self.middle))
    }
}

#[inline]
fn bin(sparseness: f32) -> i32 {
    bin_of(BINS_PER_LOG * sparseness)
}

/// 1 if the sparser points lie along lines, 2 if they fill a plane or more, or else 1.5.
///
/// In d dimensions the log of the Kth neighbour's distance over the first's is about (ln K + 0.5) / d
/// (Levina and Bickel's estimate). More than 2 is not needed: chance then moves lengths less than is
/// allowed for, and the true power would make the middle of any cloud seem far denser than its rim.
fn dimension(graph: &Graph<'_>, logs: &[f32]) -> f32 {
    if graph.dim == 1 {
        return 1.0;
    }
    let mut growth = Total::default();
    let mut point = 0;
    while let Some(&log) = logs.get(point) {
        if log > 0.0 {
            let ratio = finite_length(graph, point, graph.k - 1) / finite_length(graph, point, 0);
            growth.add(ln(lesser(ratio, f32::MAX)));
        }
        point += 1 + logs.len() / (2 * DIMENSION_SAMPLE);
    }
    let (growth, along_a_line) = (growth.mean(), ln(graph.k as f32) + 0.5);
    if growth * 1.6 < along_a_line {
        2.0
    } else if growth * 1.2 < along_a_line {
        1.5
    } else {
        1.0
    }
}

/// An edge's length, with a long one standing in for the padding of a short row.
#[inline]
pub(super) fn finite_length(graph: &Graph<'_>, point: usize, rank: usize) -> f32 {
    lesser(graph.length(point, rank), 3.0 * graph.spacing[point])
}

/// The middle of the first window, from the sparse end, that holds more points than a slope would.
fn sparsest_window(histogram: &Histogram<'_>, k: usize) -> Option<i32> {
    let (mut best, mut best_merit) = (None, LEAST_MERIT);
    for middle in (0..=histogram.start_of_top(0.0)).rev() {
        let inside = histogram.between(middle - REACH, middle + REACH);
        let denser = histogram.between(middle - 3 * REACH, middle - REACH);
        let sparser = histogram.from(middle + REACH);
        let excess = SLOPE_RATIO * inside - denser - SPARSER_PENALTY * sparser;
        let merit = excess / sqrt(inside + 0.5 * k as f32);
        if merit > best_merit {
            (best, best_merit) = (Some(middle), merit);
        } else if best.is_some() {
            break;
        }
    }
    best
}

/// Moves a window to the mean of its points, a few times: the search leans to the sparse side.
fn centre(histogram: &Histogram<'_>, mut middle: i32) -> i32 {
    for _ in 0..3 {
        let (low, high) = (middle - REACH, middle + REACH);
        // A point counts once for each bin from the window's start up to its own.
        let steps: f32 = (low..high).map(|bin| histogram.between(bin, high)).sum();
        middle = low + (steps / histogram.between(low, high)) as i32;
    }
    middle
}

/// Whether the histogram leans to the dense side. That of a lone cloud leans the other way.
fn has_denser_points(histogram: &Histogram<'_>, middle: i32, plateau_points: f32) -> bool {
    let mut by_chance = plateau_points;
    (1..=2).any(|times| {
        by_chance *= CLEAR_BY_CHANCE;
        let sparser = histogram.from(middle + times * CLEAR);
        histogram.between(0, middle - times * CLEAR) > LEAST_SKEW * sparser + by_chance
    })
}
