//! The fast linkages against one over a full matrix.

use std::vec::Vec;

use rand::Rng;

use super::{agreement::Agreement, by_centres, by_entries, Merge, Merges};
use crate::caller_graph::Entries;
use crate::metrics::score_owned;
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;
use crate::testing::{seeded, Sample};
use crate::tree::Shape;
use crate::{Config, NeighborGraph};

/// Looks for the least mean of the whole matrix at every turn.
fn naive(mut means: Vec<Vec<f64>>, weights: &[f32]) -> Vec<Merge> {
    let mut weights = Vec::from_iter(weights.iter().map(|&it| f64::from(it)));
    let (mut left, mut merges) = (Vec::from_iter(0..weights.len()), Vec::new());
    while left.len() > 1 {
        let pairs = left
            .iter()
            .flat_map(|&a| left.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
        let (a, b) = pairs
            .min_by(|x, y| means[x.0][x.1].total_cmp(&means[y.0][y.1]))
            .unwrap();
        merges.push(Merge {
            ends: [a as u32, b as u32],
            mean: means[a][b] as f32,
        });
        left.retain(|&it| it != b);
        for &other in &left {
            let sum = weights[a] * means[a][other] + weights[b] * means[b][other];
            means[a][other] = sum / (weights[a] + weights[b]);
            means[other][a] = means[a][other];
        }
        weights[a] += weights[b];
    }
    merges
}

fn labels_at(merges: &[Merge], points: usize, mean: f32) -> Vec<i32> {
    let mut parent = std::vec![0; points];
    let mut sets = DisjointSets::singletons(&mut parent);
    for merge in merges.iter().filter(|merge| merge.mean <= mean) {
        sets.join(merge.ends[0], merge.ends[1]);
    }
    sets.number();
    parent.into_iter().map(|label| label as i32).collect()
}

fn run(points: usize, size: usize, link: impl FnOnce(&mut Merges<'_>, Arena<'_>)) -> Vec<Merge> {
    let (mut room, mut scratch) = (
        std::vec![Merge::default(); points],
        std::vec![0xA5; size + 7],
    );
    let mut merges = Merges::new(&mut room);
    link(&mut merges, Arena::new(&mut scratch));
    merges.into_slice().to_vec()
}

fn of_centres(coordinates: &[f32], weights: &[f32]) -> Vec<Merge> {
    let (shape, config) = (
        Shape::new(weights.len(), coordinates.len() / weights.len()),
        &Config::new(),
    );
    let place = &|centres: &mut [f32], _: &mut [f32]| centres.copy_from_slice(coordinates);
    let input = by_centres::Input {
        shape,
        place,
        weights,
        graph: None,
        config,
    };
    run(
        shape.points,
        by_centres::scratch_size(shape, config),
        |merges, arena| {
            by_centres::run(&input, merges, arena, &mut Runner::serial()).unwrap();
        },
    )
}

fn of_entries(indices: &[i32], entries: &[f32], weights: &[f32]) -> Vec<Merge> {
    let (points, k) = (weights.len(), indices.len() / weights.len());
    let (graph, point_of_row) = (
        NeighborGraph::new(indices, entries, k),
        &Vec::from_iter(0..points as u32),
    );
    let entries = &Entries {
        graph,
        point_of_row,
        scale: 1.0,
    };
    run(
        points,
        by_entries::scratch_size(points, k),
        |merges, arena| {
            by_entries::run(entries, weights, merges, arena, &mut Runner::serial()).unwrap();
        },
    )
}

#[test]
fn both_agree_with_a_matrix() {
    for seed in 0..20 {
        let (points, mut random) = (5 + 6 * seed as usize, seeded(seed));
        let sample = Sample::random(seed, points, 1 + seed as usize % 11, 2);
        let weights = Vec::from_iter((0..points).map(|_| random.random_range(1..5) as f32));
        let squared = |a, b| sample.graph().distance(a, b).powi(2);
        let matrix = (0..points).map(|a| (0..points).map(|b| squared(a, b).into()).collect());
        let expected = naive(matrix.collect(), &weights);
        let entries = (0..points * points)
            .map(|it| ((it % points) as i32, squared(it / points, it % points)));
        let (indices, entries): (Vec<_>, Vec<_>) = entries.unzip();
        for found in [
            of_centres(&sample.coordinates, &weights),
            of_entries(&indices, &entries, &weights),
        ] {
            for pair in expected
                .windows(2)
                .filter(|pair| pair[1].mean > 1.001 * pair[0].mean)
            {
                let mean = 0.5 * (pair[0].mean + pair[1].mean);
                assert_eq!(
                    labels_at(&found, points, mean),
                    labels_at(&expected, points, mean)
                );
            }
        }
    }
}

#[test]
fn stages_along_a_graph_come_close_to_comparing_all() {
    let (points, few) = (by_centres::FEW + 2000, 2000);
    let mut coordinates = Sample::random(0, points, 6, 2).coordinates;
    // Far copies of the first rows' surroundings make the set too large, and change no merge among those.
    coordinates[6 * few..]
        .iter_mut()
        .for_each(|value| *value += 1000.0);
    let exact = of_centres(&coordinates[..6 * few], &std::vec![1.0; few]);
    let staged = of_centres(&coordinates, &std::vec![1.0; points]);
    let mut means = Vec::from_iter(exact.iter().map(|merge| merge.mean));
    means.sort_by(f32::total_cmp);
    for mean in [500, 1000, 1500].map(|rank| 1.0001 * means[rank]) {
        let found = labels_at(&staged, points, mean);
        assert!(
            score_owned(&labels_at(&exact, few, mean), &found[..few])
                .unwrap()
                .ari
                > 0.99
        );
    }
}

#[test]
fn an_unlisted_pair_counts_as_the_last_entry_and_unlinked_groups_stay_apart() {
    // Row 2 lists 1 at 3 and row 3 at 9, so its pair with 0 counts as 9. Rows 4 and 5 have no other entries.
    let indices = [1, -1, 0, -1, 1, 3, -1, -1, 5, -1, 4, -1];
    let entries = [1.0, 0.0, 1.0, 0.0, 3.0, 9.0, 0.0, 0.0, 2.0, 0.0, 2.0, 0.0];
    let merges = of_entries(&indices, &entries, &[1.0; 6]);
    let means = Vec::from_iter(merges.iter().map(|merge| merge.mean.round()));
    assert_eq!(means, [1.0, 6.0, 9.0, 2.0]);
}

#[test]
fn the_best_height_has_the_index_that_scoring_every_cut_finds() {
    for seed in 0..10 {
        let (sample, mut random) = (Sample::random(seed, 60, 2, 2), seeded(seed));
        let rows = Vec::from_iter((0..60).map(|_| random.random_range(1..4) as f32));
        let merges = of_centres(&sample.coordinates, &rows);
        let mut labels = labels_at(&merges, 60, merges[50].mean);
        (0..seed).for_each(|_| labels[random.random_range(0..60)] = random.random_range(0..9));
        let of_rows = |labels: &[i32]| {
            Vec::from_iter((0..60).flat_map(|it| std::vec![labels[it]; rows[it] as usize]))
        };
        let index_at = |mean| {
            score_owned(&of_rows(&labels), &of_rows(&labels_at(&merges, 60, mean)))
                .unwrap()
                .ari
        };
        let mut scratch = std::vec![0xA5; 1 << 14];
        let agreement = Agreement::carve(&mut Arena::new(&mut scratch), 60);
        let (height, index) = agreement.best(&merges, &f64::from, &|it| labels[it] as u32, &rows);
        assert!((index - index_at(height as f32)).abs() < 1e-9);
        assert!(merges
            .iter()
            .all(|merge| index_at(merge.mean) <= index + 0.0101));
    }
}
