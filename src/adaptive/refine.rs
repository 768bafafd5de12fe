//! Stage 2 of the adaptive method. Borders are measured once and add up as clusters merge, so no
//! merge looks at a point.

use super::borders::{Survey, Tallies};
use super::density::Density;
use super::evidence::{Border, Cluster, Scale};
use super::members::Members;
use super::Settings;
use crate::api::error::Result;
use crate::ecs::{Affinity, Join, Pairs};
use crate::lanes::{greater, lesser};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::maths::{exp, ln};
use crate::support::priority_queue::PriorityQueue;

plain_struct! {
    /// Enough to write a join from later, when the clusters have made room for it.
    struct Merged {
        pair: u32,
        separation: f32,
    }
}

/// From this many points on, a cluster hides a shallow valley unless it waits for the other side.
const LARGE: f32 = 2048.0;

struct Buffers<'a> {
    /// For the survey, and then for the queue.
    shared: &'a mut [u8],
    pairs: Pairs<'a>,
    clusters: &'a mut [Cluster],
}

fn carve_survey<'a>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    subclusters: usize,
) -> (Members<'a>, Tallies<'a>) {
    (
        Members::carve(arena, settings.points, subclusters),
        Tallies::carve(arena, settings),
    )
}

impl<'a> Buffers<'a> {
    fn carve(arena: &mut Arena<'a>, settings: &Settings, subclusters: usize) -> Self {
        let pairs = settings.max_pairs(subclusters);
        let survey = Arena::measure(|arena| carve_survey(arena, settings, subclusters));
        let queue = Arena::measure(|arena| PriorityQueue::carve(arena, pairs));
        Self {
            shared: arena.take(survey.max(queue)),
            pairs: Pairs::carve(arena, subclusters, pairs),
            clusters: arena.take(subclusters),
        }
    }
}

/// What the joins are written from.
fn carve_lasting<'a>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    subclusters: usize,
) -> (&'a mut [Border], &'a mut [Merged]) {
    (
        arena.take_last(settings.max_pairs(subclusters)),
        arena.take_last(subclusters),
    )
}

/// Each sub-cluster takes the place of a pair, so the most is needed with none or with all of them.
pub(super) fn scratch_size(settings: &Settings) -> usize {
    /// Between those two, the buffers' sizes can round up further.
    const ROUNDING: usize = 64;
    // The joins fit where the clusters were.
    const { assert!(size_of::<Join>() <= size_of::<Cluster>() + 4 * size_of::<u32>()) };
    let size = |subclusters| {
        Arena::measure(|arena| {
            carve_lasting(arena, settings, subclusters);
            Buffers::carve(arena, settings, subclusters);
        })
    };
    size(0)
        .max(size(settings.max_subclusters()))
        .saturating_add(ROUNDING)
}

/// Merges until no clusters touch. Returns the number of joins, which it takes first from `arena`.
#[inline(never)]
pub(super) fn run(
    density: &Density<'_>,
    settings: &Settings,
    subclusters: usize,
    subcluster_of: &[u32],
    arena: &mut Arena<'_>,
    runner: &mut Runner<'_>,
) -> Result<usize> {
    let (borders, merges) = carve_lasting(arena, settings, subclusters);
    let Buffers {
        shared,
        mut pairs,
        clusters,
    } = Buffers::carve(&mut arena.phase(), settings, subclusters);
    runner.begin(Step::DESCRIBE_SUBCLUSTERS)?;
    let scale = Scale {
        density,
        randomness: settings.randomness,
    };
    scale.describe(subcluster_of, clusters);

    runner.begin(Step::MEASURE_BORDERS)?;

    let (mut members, tallies) = carve_survey(&mut Arena::new(shared), settings, subclusters);
    members.list(subcluster_of, subclusters, |_| true);
    let survey = Survey {
        density,
        subcluster_of,
        members: &members,
        subclusters,
    };
    survey.run(tallies, &mut pairs, borders, runner)?;
    for (pair, border) in borders[..pairs.len()].iter_mut().enumerate() {
        let sides = pairs.sides_of(pair);
        scale.finish(border, sides);
        clusters[sides[0]].outward += border.weight;
        clusters[sides[1]].outward += border.weight;
    }

    runner.begin(Step::MERGE_SUBCLUSTERS)?;
    let queue = PriorityQueue::carve(&mut Arena::new(shared), pairs.len());
    let mut merging = Merging {
        scale,
        clusters,
        borders,
        separation: 0.0,
        is_smooth: is_smooth(density),
    };
    let count = pairs.merge_all(queue, &mut merging, merges, runner)?;
    let joins: &mut [Join] = arena.take(count);
    for (index, join) in joins.iter_mut().enumerate() {
        let Merged { pair, separation } = merges[index];
        let border = &borders[pair as usize];
        *join = Join {
            anchors: border.anchors,
            // The odds of one cluster against two. As in the paper, higher merges sooner.
            score: exp(-separation),
            terms: scale.terms(border),
            ..Join::default()
        };
    }
    Ok(count)
}

/// The lowest turn merges first. A cluster that is large, or a large share of all points, waits for the others
/// to take shape, or it would cross a valley and take the next hill one sub-cluster at a time.
fn turn(separation: f32, points: f32, all_points: f32) -> f32 {
    let delay = greater(
        0.5 * ln(30.0 * points / all_points),
        2.0 * ln(points / LARGE),
    );
    let delay = greater(delay, 0.0);
    // It never waits until the default cut, which would undo it along with the real splits.
    greater(
        separation,
        lesser(separation + delay, 0.01 * separation - 1.0),
    )
}

/// Whether the points are the even bins of a histogram. Its slopes and valleys are smooth, so every
/// small step looks safe, and a valley would be crossed before the hills beside it had formed. There the
/// sure merges go from the peaks down.
fn is_smooth(density: &Density<'_>) -> bool {
    // The score is fitted in its own order of merges, which shows it more kinds of pair.
    #[cfg(feature = "fit-score")]
    if super::trial::is_running() {
        return false;
    }
    density.is_weighted && density.scatter < 0.25
}

struct Merging<'a> {
    is_smooth: bool,
    scale: Scale<'a>,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
    /// Of the pair that was scored last, which is the one that a merge is about.
    separation: f32,
}

impl Affinity for Merging<'_> {
    const USES_CLUSTERS: bool = true;
    type Record = Merged;

    fn score(&mut self, pair: usize, sides: [usize; 2]) -> f32 {
        let border = &self.borders[pair];
        if crate::lanes::sqrt(border.squared_gap) > self.scale.density.graph.longest_step {
            return f32::NEG_INFINITY;
        }
        let inputs = self
            .scale
            .inputs(border, [&self.clusters[sides[0]], &self.clusters[sides[1]]]);
        #[cfg(not(feature = "fit-score"))]
        let separation = super::weights::FITTED.separation(&inputs);
        #[cfg(feature = "fit-score")]
        let separation = super::trial::separation(sides, &inputs);
        let separation = separation + self.scale.density.graph.odds_of_gap(border.squared_gap);
        self.separation = separation;
        if self.is_smooth && separation < -1.0 {
            // Heights lie within 64 of 0, so these come before every other pair.
            return 200.0 + border.saddle;
        }
        let larger = greater(
            self.clusters[sides[0]].points,
            self.clusters[sides[1]].points,
        );
        -turn(separation, larger, self.scale.density.graph.len() as f32)
    }

    fn merge(&mut self, pair: usize, [kept, gone]: [usize; 2], _score: f32) -> Merged {
        #[cfg(feature = "fit-score")]
        super::trial::note_merge([kept, gone]);
        let border = &self.borders[pair];
        self.clusters[kept] = self.scale.union(
            border,
            [&self.clusters[kept], &self.clusters[gone]],
            self.separation,
        );
        Merged {
            pair: pair as u32,
            separation: self.separation,
        }
    }

    fn combine(&mut self, kept: usize, gone: usize, is_flipped: bool) {
        let gone = self.borders[gone];
        self.borders[kept].add(&gone, is_flipped);
    }
}
