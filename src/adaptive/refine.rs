//! Stage 2 of the adaptive method. Borders are measured once and add up as clusters merge, so no
//! merge looks at a point.

use super::borders::Survey;
use super::density::Density;
use super::evidence::{Border, Cluster, Scale, INPUTS};
use super::members::Members;
use super::network::{separation, FITTED};
use super::Settings;
use crate::api::error::Result;
use crate::ecs::{Affinity, Gap, Join, Pairs};
use crate::lanes::{greater, sqrt};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::runtime::{hooks::Runner, progress::Step};
use crate::support::groups::Groups;
use crate::support::maths::{exp, ln};
use crate::support::priority_queue::PriorityQueue;

plain_struct! {
    /// Enough to write a join from later, when the clusters have made room for it.
    struct Merged {
        pair: u32,
        separation: f32,
    }
}

/// Merges whose separation is below this are sure, and go before all others.
const SURE: f32 = -2.0;
/// How much sooner a sure merge goes for each factor of e in the density at its border: the first
/// plus the second times √N, since larger sub-clusters measure that density more exactly.
const PEAKS_FIRST: [f32; 2] = [2.0, 0.05];
/// A sub-cluster with less outward weight than this for each point is as good as closed.
const CLOSED: f32 = 0.05;

struct Buffers<'a> {
    /// For the survey, and then for the queue.
    shared: &'a mut [u8],
    pairs: Pairs<'a>,
    clusters: &'a mut [Cluster],
}

impl<'a> Buffers<'a> {
    fn carve(arena: &mut Arena<'a>, settings: &Settings, subclusters: usize) -> Self {
        let pairs = settings.max_pairs(subclusters);
        let survey = Arena::measure(|arena| carve_survey(arena, settings.points, subclusters));
        let queue = Arena::measure(|arena| PriorityQueue::carve(arena, pairs));
        Self {
            shared: arena.take(survey.max(queue)),
            pairs: Pairs::carve(arena, subclusters, pairs),
            clusters: arena.take(subclusters),
        }
    }
}

fn carve_survey<'a>(
    arena: &mut Arena<'a>,
    points: usize,
    count: usize,
) -> (Members<'a>, &'a mut [u32]) {
    (Members::carve(arena, points, count), arena.take(count))
}

/// What the joins are written from.
fn carve_lasting<'a>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    subclusters: usize,
) -> (&'a mut [Border], &'a mut [Merged]) {
    let pairs = settings.max_pairs(subclusters);
    (arena.take(pairs), arena.take(subclusters))
}

/// Each sub-cluster takes the place of a pair, so the most is needed with none or with all of them.
pub(super) fn scratch_size(settings: &Settings) -> usize {
    /// Between those two, the buffers' sizes can round up further.
    const ROUNDING: usize = 64;
    // The joins fit where the clusters were.
    const { assert!(size_of::<Join>() <= size_of::<Cluster>() + 4 * size_of::<u32>()) };
    let size = |subclusters| {
        Arena::measure(|arena| {
            arena.take::<Gap>(subclusters);
            carve_lasting(arena, settings, subclusters);
            Buffers::carve(arena, settings, subclusters);
        })
    };
    size(0).max(size(settings.room)).saturating_add(ROUNDING)
}

/// Merges until no clusters touch, and returns the joins. `gaps` has room for those of a whole tree.
#[inline(never)]
pub(crate) fn merge_subclusters<'a>(
    density: &Density<'_>,
    settings: &Settings,
    subcluster_of: &[u32],
    groups: Groups<'_>,
    gaps: &mut [Gap],
    arena: &mut Arena<'a>,
    runner: &mut Runner<'_>,
) -> Result<&'a [Join]> {
    let (points, subclusters) = (subcluster_of.len(), groups.members());
    if subclusters < 2 {
        return Ok(&[]);
    }
    let (borders, merges) = carve_lasting(arena, settings, subclusters);
    let Buffers {
        shared,
        mut pairs,
        clusters,
    } = Buffers::carve(&mut arena.phase(), settings, subclusters);
    runner.begin(Step::DESCRIBE_SUBCLUSTERS)?;
    let mut scale = Scale {
        openness: 0.0,
        density,
        randomness: settings.randomness,
    };
    let (mut members, spare) = carve_survey(&mut Arena::new(shared), points, subclusters);
    members.list(subcluster_of, subclusters, &|_| u32::MAX);
    let describe = |subcluster| scale.describe(members.of(subcluster));
    runner.fill_groups(clusters, points, describe)?;

    runner.begin(Step::MEASURE_BORDERS)?;
    let survey = Survey {
        density,
        subcluster_of,
        members: &members,
        subclusters,
    };
    survey.run(&mut pairs, borders, spare, runner)?;
    for (pair, border) in borders[..pairs.len()].iter_mut().enumerate() {
        let [a, b] = pairs.sides_of(pair);
        scale.finish(border);
        clusters[a].outward += border.weight;
        clusters[b].outward += border.weight;
    }
    for cluster in &*clusters {
        scale.openness += ln(cluster.outward / cluster.points + CLOSED) / subclusters as f32;
    }

    runner.begin(Step::MERGE_SUBCLUSTERS)?;
    let queue = PriorityQueue::carve(&mut Arena::new(shared), pairs.len());
    let mut merging = Merging {
        scale,
        clusters,
        borders,
        inputs: [0.0; INPUTS],
        separation: 0.0,
    };
    let count = pairs.merge_all(queue, groups, &mut merging, merges, runner)?;
    let joins: &mut [Join] = arena.take(count);
    for (index, join) in joins.iter_mut().enumerate() {
        let border = &borders[merges[index].pair as usize];
        let [a, b] = border.gap.ends;
        gaps[index] = border.gap;
        *join = Join {
            anchors: [subcluster_of[a as usize], subcluster_of[b as usize]],
            // As in the paper, higher merges sooner.
            score: exp(-merges[index].separation),
            terms: scale.connection(border).terms_by(scale.randomness, exp, ln),
            ..Join::default()
        };
    }
    Ok(joins)
}

struct Merging<'a> {
    scale: Scale<'a>,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
    inputs: [f32; INPUTS],
    /// Of the pair that was scored last, which is the one that a merge is about.
    separation: f32,
}

impl Affinity for Merging<'_> {
    const USES_CLUSTERS: bool = true;
    type Record = Merged;

    fn score(&mut self, pair: usize, sides: [usize; 2]) -> f32 {
        let (border, density) = (&self.borders[pair], self.scale.density);
        if sqrt(border.gap.squared_length) > density.graph.longest_step {
            return f32::NEG_INFINITY;
        }
        let clusters = [&self.clusters[sides[0]], &self.clusters[sides[1]]];
        self.scale.write_inputs(border, clusters, &mut self.inputs);
        self.separation = separation(FITTED, density.graph.is_smoothed, &self.inputs);
        #[cfg(feature = "fit-score")]
        super::trial::score_again(sides, &self.inputs, &density.graph, &mut self.separation);
        if self.separation >= SURE {
            return -self.separation;
        }
        // On a smooth slope every small step looks safe, so a cluster could creep through a valley. From
        // the peaks down, the hills on both sides take shape before they meet.
        let per_factor = PEAKS_FIRST[0] + PEAKS_FIRST[1] * sqrt(density.graph.len() as f32);
        let haste = 1e4 + per_factor * density.dimension * border.saddle;
        greater(haste - self.separation, -SURE)
    }

    fn merge(&mut self, pair: usize, [kept, gone]: [usize; 2], _score: f32) -> Merged {
        #[cfg(feature = "fit-score")]
        super::trial::note(super::trial::Event::Merged([kept, gone]));
        let sides = [&self.clusters[kept], &self.clusters[gone]];
        self.clusters[kept] = (self.scale).union(&self.borders[pair], sides, self.separation);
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
