use std::vec;
use std::vec::Vec;

use rand::Rng;

use super::piles::{self, Piles};
use super::ranking::{self, Cut};
use super::*;
use crate::ecs::{Link, Tie};
use crate::runtime::scratch::scratch_for;
use crate::support::disjoint_sets::DisjointSets;
use crate::testing::{seeded, Sample};

const LEAVES: usize = 12;

/// A random tree over runs of the sample's points.
struct Example {
    sample: Sample,
    subcluster_of: Vec<u32>,
    subclusters: Vec<Subcluster>,
    joins: Vec<Join>,
    gaps: Vec<Gap>,
}

impl Example {
    fn new(seed: u64, dim: usize) -> Self {
        let (sample, mut random) = (Sample::random(seed, 120, dim, 8), seeded(seed));
        let subcluster_of: Vec<_> = (0..120).map(|point| point / 10).collect();
        let mut subclusters = vec![Subcluster::default(); LEAVES];
        hierarchy::weigh(&mut subclusters, &subcluster_of, &sample.weights, 1.0);
        let join = |leaf: u32| Join {
            anchors: [leaf, random.random_range(0..leaf)],
            score: exp(random.random_range(-4.0..4.0)),
            ..Join::default()
        };
        let mut joins: Vec<_> = (1..LEAVES as u32).map(join).collect();
        let mut scratch = scratch_for(|arena| hierarchy::carve(arena, LEAVES));
        hierarchy::link(&mut joins, &subclusters, Arena::new(&mut scratch));
        let gaps = vec![
            Gap {
                squared_length: 1.0,
                ends: [0; 2]
            };
            LEAVES - 1
        ];
        Self {
            sample,
            subcluster_of,
            subclusters,
            joins,
            gaps,
        }
    }

    fn tree(&mut self) -> Tree<'_> {
        Tree {
            graph: self.sample.graph(),
            dimension: 10.0,
            subclusters: &self.subclusters,
            joins: &mut self.joins,
            gaps: &mut self.gaps,
        }
    }

    fn points_of(&self, node: u32) -> Vec<usize> {
        match (node as usize).checked_sub(LEAVES) {
            Some(join) => self.joins[join]
                .children
                .map(|child| self.points_of(child))
                .concat(),
            None => (0..120)
                .filter(|&point| self.subcluster_of[point] == node)
                .collect(),
        }
    }
}

#[test]
fn entropies_agree_with_the_sizes_of_each_cut() {
    let (mut example, mut cuts) = (Example::new(0, 2), [Cut::default(); LEAVES]);
    ranking::describe(&mut cuts, &example.tree());
    for (kept, cut) in cuts.iter().enumerate() {
        let sides = example.joins[kept..].iter().flat_map(|join| join.children);
        let clusters = sides.filter(|&node| (node as usize) < LEAVES + kept);
        let shares = clusters.map(|node| example.points_of(node).len() as f32 / 120.0);
        let entropy: f32 = shares.map(|share| -share * share.ln()).sum();
        assert!(
            ((cut.detail / 30.0).exp() - 0.1 - entropy).abs() < 1e-2,
            "{kept}"
        );
    }
}

#[test]
fn a_far_split_has_no_say_in_the_heights_of_the_others() {
    let heights_with = |squared_length: f32| {
        let (mut example, mut heights) = (Example::new(0, 2), [0.0; LEAVES - 1]);
        let last = LEAVES - 2;
        (example.joins[last].score, example.gaps[last].squared_length) = (0.0, squared_length);
        heights::measure(&mut example.tree(), &mut heights);
        heights
    };
    let [near, far, farther] = [1e3, 1e5, 1e9].map(heights_with);
    assert!(near[LEAVES - 2] < heights::FAR && far[LEAVES - 2] >= heights::FAR);
    assert!(far[..LEAVES - 2] == farther[..LEAVES - 2] && far[..LEAVES - 2] != near[..LEAVES - 2]);
}

#[test]
fn a_gap_like_those_between_clusters_counts_for_a_split() {
    let height_with = |squared_length: f32| {
        let (mut example, mut heights) = (Example::new(0, 2), [0.0; LEAVES - 1]);
        example
            .joins
            .iter_mut()
            .for_each(|join| join.score = exp(-5.0));
        (example.joins[0].score, example.gaps[0].squared_length) = (1.0, squared_length);
        heights::measure(&mut example.tree(), &mut heights);
        assert!(heights[0] + ln(example.joins[0].score) > -1e-3);
        heights[0]
    };
    assert!(height_with(0.1) < -1.0 && height_with(1.0) > 0.5 && height_with(10.0) > 3.0);
}

#[test]
fn a_small_side_must_stand_higher_to_show_a_second_cluster() {
    let is_one_cluster = |lesser_points: u32, separation: f32| {
        let mut example = Example::new(0, 2);
        (example.joins.iter_mut()).for_each(|join| join.score = exp(9.0));
        example.joins[0].score = exp(-separation);
        example.joins[0].tie = Tie::new(lesser_points, Link::Ordinary);
        !heights::measure(&mut example.tree(), &mut [0.0; LEAVES - 1]).1
    };
    assert!(is_one_cluster(60, -1.0) && !is_one_cluster(60, 0.0));
    assert!(is_one_cluster(3, 0.0) && !is_one_cluster(3, 1.0));
}

#[test]
fn sorting_by_height_keeps_children_first() {
    for seed in 0..20 {
        let mut example = Example::new(seed, 2);
        let before = example.joins.clone();
        let mut heights: Vec<_> = before.iter().map(|join| -ln(join.score)).collect();
        heights::sort(&mut example.tree(), &mut heights, &mut [0; LEAVES]);
        let place = |join: &Join| {
            example
                .joins
                .iter()
                .position(|it| it.anchors == join.anchors)
                .unwrap()
        };
        assert!(heights.is_sorted());
        for join in &before {
            let mut below = join
                .children
                .iter()
                .filter_map(|&it| (it as usize).checked_sub(LEAVES));
            assert!(below.all(|child| place(&before[child]) < place(join)));
            assert!(heights[place(join)] >= -ln(join.score));
        }
    }
}

/// The counts and qualities of the levels, where each join takes one from a count of equal clusters.
fn levels_of(heights: &[f32]) -> Vec<(usize, f32)> {
    let (mut cuts, mut levels) = (
        vec![Cut::default(); heights.len() + 1],
        [StoredLevel::default(); MAX_LEVELS],
    );
    for (count, cut) in (1..).zip(cuts.iter_mut().rev()) {
        cut.detail = 30.0 * ln(ln(count as f32) + 0.1);
    }
    ranking::weigh(&mut cuts, heights, 1.0, 1.0);
    let is_split = heights[heights.len() - 1] > 0.0;
    Ranking::new(&mut cuts, heights.len(), is_split).list(&mut levels);
    let used = levels.iter().filter(|level| level.quality > 0.0);
    used.map(|level| (cuts.len() - level.kept as usize, level.quality))
        .collect()
}

#[test]
fn the_cut_that_holds_longest_wins_even_if_0_is_not_in_its_range() {
    let levels = levels_of(&[-9.0, -8.0, -7.0, -0.5, -0.2, 0.3, 0.6, 0.9, 3.0]);
    assert_eq!([levels[0].0, levels[1].0], [7, 2]);
    assert!(levels.is_sorted_by(|a, b| a.1 >= b.1));
    assert!(levels.iter().map(|level| level.1).sum::<f32>() <= 1.01);
    assert!(levels_of(&[-9.0, -9.0, 12.0])[0].1 > 0.9);
}

#[test]
fn without_a_split_the_default_is_one_cluster() {
    let levels = levels_of(&[-9.0, -8.0, -0.1]);
    assert_eq!([levels[0].0, levels[1].0], [1, 2]);
}

/// Whether places of this many rows each are a level, and if so the default.
fn are_clusters(mut sample: Sample, rows: f64, joins: &[Join]) -> Option<bool> {
    sample.weights.fill(1.0);
    Piles::find(sample.graph(), (rows, 3, Some(0.0)), joins).map(|piles| piles.are_clusters)
}

#[test]
fn few_heavy_places_are_clusters_unless_they_form_clear_ones_or_a_histogram() {
    let clear = Join {
        tie: Tie::new(6, Link::Ordinary),
        ..Join::default()
    };
    assert_eq!(
        are_clusters(Sample::random(0, 12, 2, 4), 50.0, &[]),
        Some(true)
    );
    assert_eq!(
        are_clusters(Sample::random(0, 12, 2, 4), 50.0, &[clear]),
        Some(false)
    );
    assert_eq!(
        are_clusters(Sample::random(0, 600, 2, 8), 50.0, &[]),
        Some(false)
    );
    assert_eq!(are_clusters(Sample::random(0, 12, 2, 4), 2.0, &[]), None);
    assert_eq!(are_clusters(Sample::lattice(5, 8), 50.0, &[]), None);
}

#[test]
fn the_joins_between_piles_span_each_subcluster() {
    let mut example = Example::new(3, 2);
    (example.sample.weights.iter_mut().enumerate()).for_each(|(at, it)| *it = [1.0, 9.0][at % 2]);
    for (gap, join) in example.gaps.iter_mut().zip(&example.joins) {
        gap.ends = join.anchors.map(|anchor| 10 * anchor);
    }
    let (mut leaf_of, mut joins) = (example.subcluster_of.clone(), example.joins.clone());
    joins.resize(119, Join::default());
    let mut levels = [StoredLevel::default(); MAX_LEVELS];
    (levels[0].kept, levels[0].quality) = (5, 0.5);
    let found = Piles::find(example.sample.graph(), (1.0, 3, Some(0.0)), &[]).unwrap();
    let mut scratch = scratch_for(|arena| piles::carve(arena, 120));
    let (members, tree) = (
        (&[][..], &mut leaf_of[..]),
        (&mut joins[..], &example.gaps[..], 0),
    );
    let leaves = found
        .open(members, tree, &mut levels, Arena::new(&mut scratch))
        .unwrap();

    let mut of_piles = Vec::from_iter(leaf_of.iter().skip(1).step_by(2));
    of_piles.sort();
    assert!(
        of_piles.is_sorted_by(|a, b| a < b),
        "two piles share a leaf"
    );
    let mut parent = vec![0; leaves];
    let mut sets = DisjointSets::singletons(&mut parent);
    let mut is_new = |join: &Join| sets.join(join.anchors[0], join.anchors[1]);
    assert!(joins[..leaves - LEAVES].iter().all(&mut is_new));
    sets.number();
    assert_eq!(
        Vec::from_iter(leaf_of.iter().map(|&it| parent[it as usize])),
        example.subcluster_of
    );
    let mut kept = levels.map(|level| level.kept as usize);
    kept[..2].sort();
    assert_eq!(kept[..2], [0, 5 + leaves - LEAVES]);
}
