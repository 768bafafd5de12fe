//! Where most rows are copies, each place may be a cluster of its own. The places then become the
//! leaves of the tree, so that both answers are levels.

use crate::ecs::{Gap, Join};
use crate::hierarchy::rows_of;
use crate::lanes::{greater, lesser, sqrt};
use crate::neighbors::graph::Graph;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::maths::{exp, ln};

/// The share of the rows that must be in piles.
const IN_PILES: f32 = 0.8;
/// Places are few if they are fewer than this times the log of their copies.
const FEW: f32 = 20.0;
/// Evenly spaced places are the bins of a histogram, unless they are fewer than the first of these,
/// or than the second if their weights are alike.
const FEW_BINS: [f32; 2] = [3.5, 9.5];
/// Near copies are groups to the eye if places are within this many times their radius.
const VISIBLE: f32 = 30.0;
/// Clusters of places are clear from this height. Chance gives less among a few dozen points.
const CLEAR: f32 = 5.0;
/// The score of the join that takes in a place too light to be a cluster.
const SURE: f32 = 1e6;

pub(crate) struct Places<'a> {
    pub graph: Graph<'a>,
    pub weight_unit: f64,
    /// The fewest rows in a pile.
    pub least_rows: f32,
}

/// The height of the joins between places. Clear clusters of places, whose last join is at `top`,
/// show that the copies are repeated measurements.
pub(crate) fn height(appeal: f32, top: f32) -> f32 {
    match appeal - greater(top - CLEAR, 0.0) {
        height @ 0.0.. => lesser(height, CLEAR),
        // Below all others, so that the copies change no other cut.
        _ => -3.0 * ln(SURE),
    }
}

impl Places<'_> {
    fn rows(&self, point: usize) -> f32 {
        rows_of(self.graph.weights[point], self.weight_unit)
    }

    /// How much speaks for the places as clusters, as a separation, if they are a level at all.
    /// `copy_radius` is 0 for exact copies.
    pub fn appeal(&self, dimension: f32, copy_radius: f32) -> Option<f32> {
        let (graph, places) = (&self.graph, self.graph.len() as f32);
        let [mut rows, mut in_piles, mut heaviest] = [0.0; 3];
        for point in 0..graph.len() {
            rows += self.rows(point);
            in_piles += self.rows(point) * f32::from(self.rows(point) >= self.least_rows);
            heaviest = greater(heaviest, graph.weights[point]);
        }
        if in_piles < IN_PILES * rows {
            return None;
        }
        let step = |point| ln(lesser(graph.length(point, 0), graph.spacing[point]));
        let log_step = (0..graph.len()).map(step).sum::<f32>() / places;
        let is_usual =
            |&point: &usize| dimension * (ln(graph.length(point, 0)) - log_step).abs() < 0.3;
        let even = (0..graph.len()).filter(is_usual);
        // In many dimensions all distances are alike by chance.
        let is_even = dimension < 8.0 && 3 * even.count() > 2 * graph.len();
        let is_histogram = is_even && copy_radius == 0.0;
        let few = match is_histogram {
            true => greater(FEW_BINS[0], FEW_BINS[1] / sqrt(heaviest)),
            false => FEW * ln(rows / places),
        };
        let mut appeal = 4.0 * ln(few / places);
        if copy_radius > 0.0 && (is_even || exp(log_step) < VISIBLE * copy_radius) {
            appeal = greater(appeal, 2.0);
        }
        (appeal > 0.0 || !is_histogram).then_some(appeal)
    }

    /// Makes sub-clusters of the places, or of the groups in `joined` if there are any. `joins` start
    /// with one for each of `gaps`, and then with those within the old sub-clusters. `tables` have an
    /// entry a point.
    pub fn make_leaves(
        &self,
        (joined, subcluster_of): (&[u32], &mut [u32]),
        (joins, gaps, within): (&mut [Join], &[Gap], usize),
        [parent, first]: [&mut [u32]; 2],
    ) {
        let graph = &self.graph;
        let leaf_of = |point: usize| joined.get(point).map_or(point as u32, |&group| group);
        joins.copy_within(..gaps.len(), within);
        for (join, gap) in joins[within..].iter_mut().zip(gaps) {
            join.anchors = gap.ends.map(|end| leaf_of(end as usize));
        }
        let (mut sets, mut count) = (DisjointSets::singletons(parent), 0);
        first.fill(NONE);
        // Light places first, and then nearest neighbours. The last round joins what no edge did.
        for turn in 0..(graph.k + 2) * graph.len() {
            let (round, point) = (turn / graph.len(), turn % graph.len());
            if round == 0 && self.rows(point) >= self.least_rows {
                continue;
            }
            let rank = round.saturating_sub(1);
            let first = &mut first[subcluster_of[point] as usize];
            *first = (*first).min(point as u32);
            let other = match rank < graph.k {
                true if !graph.is_step(point, rank) => continue,
                true => graph.neighbor(point, rank),
                false => *first as usize,
            };
            let anchors = [leaf_of(point), leaf_of(other)];
            if subcluster_of[other] == subcluster_of[point] && sets.join(anchors[0], anchors[1]) {
                joins[count] = Join::default();
                (joins[count].anchors, joins[count].score) =
                    (anchors, if round == 0 { SURE } else { 1.0 });
                count += 1;
            }
        }
        for (point, subcluster) in subcluster_of.iter_mut().enumerate() {
            *subcluster = leaf_of(point);
        }
    }
}
