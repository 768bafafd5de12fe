//! Looks for the shore: a sparsity with background beyond it, and islands well clear of it.
//!
//! A cluster's own tail thins out from any shore on, so its mean lies about one deviation beyond.
//! Background is a crowd of its own, whose mean lies farther out. It need not be even.

use super::clumps::{add, grow, island_test, Total};
use super::survey::Survey;
use crate::api::error::Result;
use crate::lanes::{greater, lesser, sqrt};
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::maths::ln;

/// The shores that are tried, at steps of at least this.
const SHORES: usize = 96;
const LEAST_STEP: f32 = 0.125;
/// Chance alone spreads an even background by the first of these, and easily reaches the second.
const CHANCE: [f32; 2] = [0.4, 0.9];
/// The deviations from the shore to the crowd's mean must exceed the first of these, plus the second
/// for each factor of e in the dimension above 2, plus the third over the root of its points.
const CROWD: [f32; 3] = [1.3, 0.3, 3.4];
/// Background lies between clusters, so a share of it is beyond where its bodies meet: in the same
/// way, the first of these plus the second for each factor, up to the third.
const BETWEEN: [f32; 3] = [0.35, 0.5, 0.8];
/// The islands' mean depth from the shore must exceed the first of these times the crowd's deviation,
/// plus the second over the dimension...
const DEPTH: [f32; 2] = [0.7, 0.45];
/// ...plus these times the log of its points, and of its points for each of theirs: the first over their
/// number. The densest few of any large cloud are deep.
const FEW: [f32; 2] = [2.5, 0.06];

pub(super) fn carve<'a>(arena: &mut Arena<'a>, points: usize) -> [&'a mut [Total]; 2] {
    [arena.take(SHORES), arena.take(points)]
}

/// Returns each point's island or `NONE`. Without background there are no points.
pub(super) fn find<'a>(
    survey: &Survey<'_>,
    parent: &'a mut [u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'a [u32]> {
    let (values, [bins, totals]) = (&*survey.values, carve(arena, parent.len()));
    let (mut lowest, mut highest) = (f32::MAX, f32::MIN);
    for &value in values {
        (lowest, highest) = (lesser(lowest, value), greater(highest, value));
    }
    let step = greater((highest - lowest) / (SHORES - 1) as f32, LEAST_STEP);
    bins.fill([0.0; 2]);
    for (point, &value) in values.iter().enumerate() {
        let (mass, bin) = (survey.mass(point), ((value - lowest) / step) as usize);
        let between = mass * f32::from(value > survey.body(point).meeting);
        add(&mut bins[bin.min(SHORES - 1)], [mass, between]);
    }
    totals.fill([0.0; 2]);
    // The densest point stays out, as one much-repeated row proves no background.
    let (sets, mut added) = (&mut DisjointSets::singletons(parent), lowest + 1e-3);
    let mut best = (f32::MIN, None);
    for index in 1..SHORES {
        let Some([mass, offset, deviation, margin]) = crowd(&bins[index..], step, survey) else {
            continue;
        };
        runner.report(1, 1)?;
        let shore = lowest + step * index as f32;
        grow((sets, totals), (survey, shore), added);
        added = shore;
        let (base, mut land) = (shore + lesser(offset - CHANCE[1], 0.0), [0.0; 2]);
        (totals.iter().filter(island_test(totals, base))).for_each(|&it| add(&mut land, it));
        let chance = FEW[0] * ln(1.0 + mass) / land[0] + FEW[1] * ln(1.0 + mass / land[0]);
        let clearance =
            shore - land[1] / land[0] - DEPTH[0] * deviation - DEPTH[1] / survey.dimension - chance;
        // A large crowd goes first, so that a few far points do not hide a background.
        let merit = ln(margin * clearance) + 3.0 * ln(mass);
        if clearance > 0.0 && merit > best.0 {
            best = (merit, Some((shore, base)));
        }
    }
    let Some((shore, base)) = best.1 else {
        return Ok(&[]);
    };
    totals.fill([0.0; 2]);
    let sets = &mut DisjointSets::singletons(parent);
    grow((sets, totals), (survey, shore), f32::MIN);
    let is_island = island_test(totals, base);
    for (point, total) in totals.iter().enumerate() {
        parent[point] = match parent[point] as usize {
            lower if lower < point => parent[lower],
            _ if is_island(&total) => point as u32,
            _ => NONE,
        };
    }
    Ok(parent)
}

/// If the points in these bins are a crowd: their mass, mean offset and deviation, and by what margin.
fn crowd(bins: &[Total], step: f32, survey: &Survey<'_>) -> Option<[f32; 4]> {
    let ([mut mass, mut between, mut sum, mut squares], mut offset) = ([0.0; 4], 0.5 * step);
    for &[part, part_between] in bins {
        (mass, between) = (mass + part, between + part_between);
        (sum, squares) = (sum + part * offset, squares + part * offset * offset);
        offset += step;
    }
    let mean = sum / mass;
    let deviation = greater(sqrt(squares / mass - mean * mean), CHANCE[0]);
    // In more dimensions a cluster's tail is rounder.
    let factors = greater(ln(0.5 * survey.dimension), 0.0);
    let share = lesser(BETWEEN[0] + BETWEEN[1] * factors, BETWEEN[2]);
    let margin = mean / deviation - CROWD[0] - CROWD[1] * factors - CROWD[2] / sqrt(mass);
    (margin > 0.0 && between > share * mass).then_some([mass, mean, deviation, margin])
}
