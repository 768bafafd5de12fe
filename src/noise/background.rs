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
/// Chance alone spreads an even background by this.
const CHANCE: f32 = 0.4;
/// The deviations from the shore to the crowd's mean must exceed the first of these, plus the second
/// for each factor of e in the dimension above 2, plus the third over the root of its points.
const CROWD: [f32; 3] = [1.3, 0.3, 3.4];
/// Background lies between clusters. At most this share, less in more dimensions, is short of where they meet.
const WITHIN: f32 = 0.65;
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
    let [lowest, highest] =
        [lesser, greater].map(|pick| values.iter().copied().fold(values[0], pick));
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
        let Some([mass, deviation, margin]) = crowd(&bins[index..], step, survey) else {
            continue;
        };
        runner.report(1, 1)?;
        let (shore, mut land, mut squares) = (lowest + step * index as f32, [0.0; 2], 0.0);
        grow((sets, totals), (survey, shore), added);
        added = shore;
        for &island in totals.iter().filter(island_test(totals, shore, [0.0; 2])) {
            add(&mut land, island);
            squares += island[0] * island[0];
        }
        let chance = FEW[0] * ln(1.0 + mass) / land[0] + FEW[1] * ln(1.0 + mass / land[0]);
        let depth = shore - land[1] / land[0];
        let clearance = depth - DEPTH[0] * deviation - DEPTH[1] / survey.dimension - chance;
        // A large crowd goes first, so that a few far points do not hide a background.
        let merit = ln(margin * clearance) + 3.0 * ln(mass);
        if clearance > 0.0 && merit > best.0 {
            best = (merit, Some((shore, [squares / land[0], depth])));
        }
    }
    let Some((shore, typical)) = best.1 else {
        return Ok(&[]);
    };
    totals.fill([0.0; 2]);
    let sets = &mut DisjointSets::singletons(parent);
    grow((sets, totals), (survey, shore), f32::MIN);
    let is_island = island_test(totals, shore, typical);
    for (point, total) in totals.iter().enumerate() {
        parent[point] = match parent[point] as usize {
            lower if lower < point => parent[lower],
            _ if is_island(&total) => point as u32,
            _ => NONE,
        };
    }
    Ok(parent)
}

/// If the points in these bins are a crowd: their mass and deviation, and by what margin.
fn crowd(bins: &[Total], step: f32, survey: &Survey<'_>) -> Option<[f32; 3]> {
    let ([mut mass, mut between, mut sum, mut squares], mut offset) = ([0.0; 4], step / 2.0);
    for &[part, part_between] in bins {
        (mass, between) = (mass + part, between + part_between);
        (sum, squares) = (sum + part * offset, squares + part * offset * offset);
        offset += step;
    }
    let mean = sum / mass;
    let deviation = greater(sqrt(squares / mass - mean * mean), CHANCE);
    // In more dimensions a cluster's tail is rounder.
    let factors = greater(ln(survey.dimension) - core::f32::consts::LN_2, 0.0);
    let margin = mean / deviation - CROWD[0] - CROWD[1] * factors - CROWD[2] / sqrt(mass);
    let is_between = (mass - between) * (1.0 + factors) < WITHIN * mass;
    (margin > 0.0 && is_between).then_some([mass, deviation, margin])
}
