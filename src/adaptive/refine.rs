//! Stage 2 of the adaptive method. Borders are measured once and add up as clusters merge, so no
//! merge looks at a point.

use super::borders::{Survey, Tallies};
use super::density::Density;
use super::members::Members;
use super::score::{turn, Border, Cluster, Scorer};
use super::Settings;
use crate::api::error::Result;
use crate::ecs::{Affinity, Join, Pairs};
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::priority_queue::PriorityQueue;

pub(super) struct Buffers<'a> {
    /// For the survey, and then for the ranking.
    shared: &'a mut [u8],
    pairs: Pairs<'a>,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
}

fn carve_survey<'a>(
    arena: &mut Arena<'a>,
    settings: &Settings,
    subclusters: usize,
) -> (Members<'a>, Tallies<'a>) {
    (
        Members::carve(arena, settings.shape.points, subclusters),
        Tallies::carve(arena, settings),
    )
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings, subclusters: usize) -> Self {
        let survey = Arena::measure(|arena| carve_survey(arena, settings, subclusters));
        let ranking = Arena::measure(|arena| PriorityQueue::carve(arena, settings.max_pairs()));
        Self {
            shared: arena.take(survey.max(ranking)),
            pairs: Pairs::carve(arena, subclusters, settings.max_pairs()),
            clusters: arena.take(subclusters),
            borders: arena.take(settings.max_pairs()),
        }
    }
}

/// Merges until no clusters touch, and returns the number of joins.
#[inline(never)]
pub(super) fn run(
    density: &Density<'_>,
    settings: &Settings,
    subcluster_of: &[u32],
    Buffers {
        shared,
        mut pairs,
        clusters,
        borders,
    }: Buffers<'_>,
    joins: &mut [Join],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Step::DESCRIBE_SUBCLUSTERS)?;
    let subclusters = clusters.len();
    let (mut members, tallies) = carve_survey(&mut Arena::new(shared), settings, subclusters);
    members.gather(density, subcluster_of, clusters, runner)?;

    runner.begin(Step::MEASURE_BORDERS)?;
    let survey = Survey {
        density,
        subcluster_of,
        members: &members,
        subclusters,
    };
    survey.run(
        borders.len() / settings.touching,
        tallies,
        &mut pairs,
        borders,
        runner,
    )?;
    let scorer = Scorer::new(density, settings.randomness);
    for (pair, border) in borders[..pairs.len()].iter_mut().enumerate() {
        scorer.finish(border, pairs.clusters_of(pair));
    }

    runner.begin(Step::MERGE_SUBCLUSTERS)?;
    let ranking = PriorityQueue::carve(&mut Arena::new(shared), pairs.len());
    pairs.merge_all(
        ranking,
        &mut Merging {
            scorer,
            clusters,
            borders,
        },
        joins,
        runner,
    )
}

struct Merging<'a> {
    scorer: Scorer,
    clusters: &'a mut [Cluster],
    borders: &'a mut [Border],
}

impl Affinity for Merging<'_> {
    const USES_CLUSTERS: bool = true;

    fn score(&mut self, pair: usize, [a, b]: [usize; 2]) -> f32 {
        let (a, b) = (&self.clusters[a], &self.clusters[b]);
        -turn(self.scorer.separation(&self.borders[pair], a, b), a, b)
    }

    fn merge(&mut self, pair: usize, [kept, gone]: [usize; 2], _turn: f32) -> Join {
        let border = &self.borders[pair];
        let (a, b) = (&self.clusters[kept], &self.clusters[gone]);
        let separation = self.scorer.separation(border, a, b);
        self.clusters[kept] = self.scorer.union(border, a, b);
        self.scorer.join(border, separation)
    }

    fn combine(&mut self, kept: usize, gone: usize) {
        let gone = self.borders[gone];
        self.borders[kept].add(&gone);
    }
}
