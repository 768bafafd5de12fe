//! Where most rows are copies, each much-repeated place (a pile) may be a cluster of its own. The piles
//! then become the leaves of the tree, so that this answer is always a level.

use core::f32::consts::SQRT_2;

use super::{StoredLevel, CERTAIN, LEAST_QUALITY, MAX_LEVELS};
use crate::api::config::HANDFUL;
use crate::ecs::{Gap, Join};
use crate::hierarchy::rows_of;
use crate::lanes::{greater, sqrt};
use crate::limits::regroup::join_groups;
use crate::neighbors::graph::Graph;
use crate::runtime::scratch::Arena;
use crate::support::maths::{exp, ln};
use crate::support::{disjoint_sets::DisjointSets, groups::Groups};

/// The share of the rows that must be in piles.
const IN_PILES: f32 = 0.5;
/// If that share is in one place of this many, those below the mean weight repeat by chance, and are no piles.
const DWARFED: usize = 25;
/// A histogram has this share of its rows on a grid, to within this share of a step, in bins that are not
/// this many times as heavy as the nearest.
const IN_BINS: f32 = 0.6;
const GRID_ERROR: f32 = 0.01;
const SPIKE: f32 = 8.0;
/// Places are few if they are fewer than this times the log of their copies.
const FEW: f32 = 20.0;
/// Evenly spaced places of about equal weight are no histogram if they are fewer than this.
const FEW_BINS: f32 = 9.5;
/// Near copies are groups to the eye too if places are within this many times their radius.
const VISIBLE: f32 = 30.0;

pub(crate) struct Piles<'a> {
    graph: Graph<'a>,
    /// The least weight of one.
    least: f32,
    /// Whether they are the default answer.
    pub are_clusters: bool,
}

pub(crate) fn carve<'a>(
    arena: &mut Arena<'a>,
    count: usize,
) -> (&'a mut [f32], [&'a mut [u32]; 3]) {
    (arena.take(count), [(); 3].map(|()| arena.take(count)))
}

impl<'a> Piles<'a> {
    /// None if they are no level. A weight of 1 is `unit` rows, and `copy_radius` is 0 for exact copies.
    pub fn find(
        graph: Graph<'a>,
        (unit, least_rows, copy_radius): (f64, usize, Option<f32>),
        joins: &[Join],
    ) -> Option<Self> {
        let (weights, places, radius) = (graph.weights, graph.len() as f32, copy_radius?);
        let at_least = |least: f32| weights.iter().filter(move |&&weight| weight >= least);
        let from = |least| at_least(least).fold((0, 0.0), |(count, sum), it| (count + 1, sum + it));
        let mut least = (least_rows as f32 - 0.5) / rows_of(1.0, unit);
        // Most sets end here, before the slower sums.
        if at_least(least).count() < 2 {
            return None;
        }
        let total: f32 = weights.iter().sum();
        let (heavy, in_heavy) = from(total / places);
        if DWARFED * heavy < graph.len() && in_heavy > IN_PILES * total {
            least = greater(least, total / places);
        }
        let (piles, in_piles) = from(least);
        if piles < 2 || in_piles < IN_PILES * total {
            return None;
        }
        let [mut in_bins, mut entropy, mut heaviest] = [0.0; 3];
        for (point, &weight) in weights.iter().enumerate() {
            // A bin has a neighbour on the diagonal or two steps on.
            let (step, length) = (graph.length(point, 0), |rank| graph.length(point, rank));
            let is_at = |far: f32, steps: f32| (far / step - steps).abs() < GRID_ERROR;
            let is_on_grid = (1..graph.k)
                .map(length)
                .any(|it| is_at(it, SQRT_2) || is_at(it, 2.0));
            let is_alike = |rank| SPIKE * weights[graph.neighbor(point, rank)] > weight;
            let is_bin = is_on_grid && (is_alike(0) || is_alike(1));
            in_bins += weight * f32::from(is_bin || step < VISIBLE * radius);
            entropy += weight / total * ln(total / weight);
            heaviest = greater(heaviest, weight);
        }
        // Exact copies on a grid are a histogram, but near ones are groups to the eye.
        let is_even = in_bins > IN_BINS * total;
        let are_many = graph.len() > HANDFUL && places * sqrt(heaviest) > FEW_BINS;
        if is_even && radius == 0.0 && are_many {
            return None;
        }
        // Uneven weights speak for piles twice: they are fewer in effect, and no mere repeats.
        let are_few = exp(2.0 * entropy) / places < FEW * ln(rows_of(total, unit) / places);
        // Clear clusters of places show that the copies are repeated measurements. Smoothing overstates them.
        let least_side = (graph.len() / 10).max(HANDFUL) as u32;
        let bar = exp(-CERTAIN * if graph.is_smoothed { 1.5 } else { 1.0 });
        let is_clear = |it: &Join| it.score < bar && it.tie.lesser_points() >= least_side;
        Some(Self {
            graph,
            least,
            are_clusters: (are_few || is_even) && !joins.iter().any(is_clear),
        })
    }

    /// Visits the steps within each group, shortest first for each point. The last round links what no
    /// edge did to the group's `hub`.
    fn for_each_step(&self, group_of: &[u32], hub: &[u32], visit: &mut dyn FnMut(u32, u32)) {
        let graph = &self.graph;
        for rank in 0..graph.k + 1 {
            for (point, &group) in group_of.iter().enumerate() {
                let other = match rank < graph.k {
                    true if !graph.is_step(point, rank) => continue,
                    true => graph.neighbor(point, rank),
                    false => hub[group as usize] as usize,
                };
                if group_of[other] == group {
                    visit(point as u32, other as u32);
                }
            }
        }
    }

    /// Divides the groups that the first `kept` joins make into leaves of one pile each, and lists
    /// that as a level. `joins` starts with one for each of `gaps`. It returns the number of leaves,
    /// or changes nothing if `joins` has no room for them.
    pub fn open(
        &self,
        (joined, subcluster_of): (&[u32], &mut [u32]),
        (joins, gaps, kept): (&mut [Join], &[Gap], usize),
        levels: &mut [StoredLevel],
        mut arena: Arena<'_>,
    ) -> Option<usize> {
        let (piles, [group_of, leaf_of, hub]) = carve(&mut arena, self.graph.len());
        let mut sets = DisjointSets::singletons(leaf_of);
        (joins[..kept].iter()).for_each(|join| _ = sets.join(join.anchors[0], join.anchors[1]));
        (group_of.iter_mut().zip(&*subcluster_of)).for_each(|(it, &own)| *it = sets.root(own));
        let mut sets = DisjointSets::singletons(leaf_of);
        if cfg!(feature = "limits") {
            join_groups(joined.iter().copied().enumerate(), hub, &mut sets);
        }
        for (point, &group) in (0..).zip(&*group_of) {
            hub[group as usize] = point;
        }
        let mut groups = Groups::from_sets(sets);
        let is_pile = |point: usize| f32::from(self.graph.weights[point] >= self.least);
        groups.limit_size(1.0, &is_pile, piles);
        self.for_each_step(group_of, hub, &mut |a, b| _ = groups.unite(a, b));
        let leaves = Some(groups.number()).filter(|&it| it <= joins.len() + 1)?;
        let within = leaves - (gaps.len() - kept + 1);

        joins.copy_within(kept..gaps.len(), within);
        for (join, gap) in joins[within..].iter_mut().zip(&gaps[kept..]) {
            join.anchors = gap.ends.map(|end| leaf_of[end as usize]);
        }
        let score = [f32::MAX, exp(-CERTAIN)][usize::from(self.are_clusters)];
        let (mut sets, mut count) = (DisjointSets::singletons(subcluster_of), 0);
        self.for_each_step(group_of, hub, &mut |a, b| {
            let anchors = [leaf_of[a as usize], leaf_of[b as usize]];
            if sets.join(anchors[0], anchors[1]) {
                joins[count] = Join::default();
                (joins[count].anchors, joins[count].score) = (anchors, score);
                count += 1;
            }
        });
        subcluster_of.copy_from_slice(leaf_of);
        list(levels, [kept as u32, within as u32], self.are_clusters);
        Some(leaves)
    }
}

/// Adds the cut that keeps no join, after the first `gone` joins gave way to `new` ones.
fn list(levels: &mut [StoredLevel], [gone, new]: [u32; 2], is_first: bool) {
    let (mut count, best) = (0, levels[0].quality);
    for index in 0..MAX_LEVELS {
        let mut level = core::mem::take(&mut levels[index]);
        let remains = level.quality > 0.0 && level.kept >= gone && level.kept + new > gone;
        if remains && count + 1 < MAX_LEVELS {
            level.kept = level.kept - gone + new;
            (levels[count], count) = (level, count + 1);
        }
    }
    levels[count].quality = LEAST_QUALITY;
    if is_first || count == 0 {
        levels.copy_within(..count, 1);
        (levels[0].kept, levels[0].quality) = (0, best);
    }
}
