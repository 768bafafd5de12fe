use std::vec;
use std::vec::Vec;

use rand::Rng;

use super::piles::{self, Places};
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
            subcluster_of: &self.subcluster_of,
            subclusters: &self.subclusters,
            joins: &mut self.joins,
            gaps: &self.gaps,
            appeal: 0.0,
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

    fn mean_square(&self, a: &[usize], b: &[usize]) -> f32 {
        let pairs = a
            .iter()
            .flat_map(|a| b.iter().filter(move |b| a != *b).map(move |b| (*a, *b)));
        let graph = self.sample.graph();
        pairs
            .clone()
            .map(|(a, b)| graph.distance(a, b).powi(2))
            .sum::<f32>()
            / pairs.count() as f32
    }
}

#[test]
fn silhouettes_and_entropies_agree_with_all_pairs() {
    for (seed, dim) in [(0, 60), (1, 200), (2, 3)] {
        let (mut example, mut cuts) = (Example::new(seed, dim), vec![Cut::default(); LEAVES]);
        let mut scratch = scratch_for(|arena| silhouette::carve(arena, LEAVES, dim));
        let buffers = silhouette::carve(&mut Arena::new(&mut scratch), LEAVES, dim);
        silhouette::describe(&example.tree(), &mut cuts, buffers);
        for (kept, cut) in cuts.iter().enumerate() {
            let (mut silhouette, mut entropy) = (0.0, 0.0);
            let sides = example.joins[kept..].iter().map(|join| join.children);
            for [own, next] in sides.flat_map(|[a, b]| [[a, b], [b, a]]) {
                if (own as usize) < LEAVES + kept {
                    let (own, next) = (example.points_of(own), example.points_of(next));
                    let ratio = example.mean_square(&own, &own) / example.mean_square(&own, &next);
                    let share = own.len() as f32 / 120.0;
                    silhouette += share * (1.0 - ratio.sqrt() - 1.0 / own.len() as f32);
                    entropy -= share * share.ln();
                }
            }
            let floor = 2.0 / dim as f32;
            assert!(
                (cut.silhouette - silhouette.max(floor)).abs() < 1e-3,
                "{dim} {kept}"
            );
            assert!((cut.entropy - entropy).abs() < 1e-3, "{dim} {kept}");
        }
    }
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
        assert!((heights[0] + ln(example.joins[0].score)).abs() < 1e-3);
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
        heights::measure(&mut example.tree(), &mut [0.0; LEAVES - 1]).1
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
        heights::sort(&mut example.joins, &mut heights, &mut [0; LEAVES]);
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
        cut.entropy = ln(count as f32);
    }
    ranking::weigh(&mut cuts, heights, 1.0, &|_| 1.0);
    ranking::pick(&mut cuts, heights[heights.len() - 1] <= 0.0, &mut levels);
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

#[test]
fn few_heavy_places_appeal_unless_they_form_clear_clusters() {
    let appeal = |mut sample: Sample, rows: f64| {
        sample.weights.fill(1.0);
        let places = Places {
            graph: sample.graph(),
            weight_unit: rows,
            least_rows: 3.0,
        };
        places.appeal(2.0, 0.0)
    };
    let few = appeal(Sample::random(0, 12, 2, 4), 50.0).unwrap();
    assert!(piles::height(few, 1.0) > 3.0 && piles::height(few, 20.0) < -10.0);
    assert!(appeal(Sample::random(0, 600, 2, 8), 50.0).unwrap() < 0.0);
    assert_eq!(appeal(Sample::random(0, 12, 2, 4), 2.0), None);
    assert_eq!(appeal(Sample::lattice(5, 8), 50.0), None);
}

#[test]
fn the_joins_between_places_span_each_subcluster() {
    let mut example = Example::new(3, 2);
    let (before, mut joins) = (example.subcluster_of.clone(), vec![Join::default(); 119]);
    let places = Places {
        graph: example.sample.graph(),
        weight_unit: 5.0,
        least_rows: 3.0,
    };
    let (leaves, within) = (&mut example.subcluster_of, 120 - LEAVES);
    places.make_leaves(
        (&[], leaves),
        (&mut joins, &[], within),
        [&mut [0; 120], &mut [0; 120]],
    );
    let mut parent = [0; 120];
    let mut sets = DisjointSets::singletons(&mut parent);
    assert!(joins[..within]
        .iter()
        .all(|join| sets.join(join.anchors[0], join.anchors[1])));
    sets.number();
    assert_eq!(parent[..], before);
    assert!(leaves.iter().copied().eq(0..120));
}
