use std::collections::BTreeSet;
use std::vec;
use std::vec::Vec;

use super::*;
use crate::api::config::Config;
use crate::runtime::scratch::scratch_for;
use crate::testing::Sample;

fn with_buffers<T>(
    graph: &Graph<'_>,
    subclusters: usize,
    body: impl FnOnce(Buffers<'_>) -> T,
) -> T {
    let settings = Settings::new(
        graph.len(),
        &Config {
            neighbors: graph.k,
            ..Config::paper()
        },
    );
    let mut scratch = scratch_for(|arena| Buffers::carve(arena, &settings, subclusters));
    body(Buffers::carve(
        &mut Arena::new(&mut scratch),
        &settings,
        subclusters,
    ))
}

fn assert_close(found: f32, expected: f64) {
    assert!(
        (f64::from(found) / expected - 1.0).abs() < 1e-4,
        "{found} is not {expected}"
    );
}

/// ```text
/// x = 0   1   3   |   4.5   7   8        K = 2
/// ```
/// The edges 3 -> 4.5 and 4.5 -> 3 cross, so those two are the linkage points. Their other edges,
/// 3 -> 1 and 4.5 -> 7, are internal, and so are the points 1 and 7.
#[test]
fn a_worked_connection_gives_each_term() {
    let sample = Sample::new(vec![0.0, 1.0, 3.0, 4.5, 7.0, 8.0], 1, 2);
    let graph = sample.graph();
    let connection = with_buffers(&graph, 2, |buffers| {
        let mut regions = Regions {
            graph,
            ..buffers.regions
        };
        regions.start(&[0, 0, 0, 1, 1, 1]);
        regions.measure([0, 1])
    });
    let terms = connection.terms(3.0);

    // The weights 1/(1 + d) are 2/5 twice for the linkage, and 1/3 and 2/7 inside.
    assert_close(terms.lc, (4.0 / 5.0) / (13.0 / 21.0));
    assert_close(terms.ls, (2.0 / 5.0) / (13.0 / 42.0));
    let density = |a: f64, b: f64| 1.0 + (-a).exp() + (-b).exp();
    let ds = (density(1.5, 2.0) + density(1.5, 2.5)) / (density(1.0, 2.0) + density(1.0, 2.5));
    assert_close(terms.ds, ds);
    // In 420ths the weights are 168, 168, 140 and 120, with mean 149.
    let cv = ((2.0 * 19.0 * 19.0 + 9.0 * 9.0 + 29.0 * 29.0) / 3.0f64).sqrt() / 149.0;
    assert_close(connection.variation(), cv);
    let lc: f64 = 84.0 / 65.0;
    assert_close(
        terms.similarity,
        2.0 * lc / (lc * (2.0 - ds)).powf((-3.0 * cv).exp()),
    );
}

/// The similarity of two clusters, straight from the definitions.
fn naive_similarity(
    graph: &Graph<'_>,
    edges: &[(usize, usize)],
    labels: &[u32],
    pair: [u32; 2],
) -> f64 {
    let length = |&(a, b): &(usize, usize)| f64::from(graph.distance(a, b));
    let crosses =
        |&(a, b): &(usize, usize)| [labels[a].min(labels[b]), labels[a].max(labels[b])] == pair;
    let crossing: BTreeSet<_> = edges
        .iter()
        .filter(|e| crosses(e))
        .flat_map(|&(a, b)| [(a, b), (b, a)])
        .collect();
    let linked: BTreeSet<_> = crossing.iter().map(|edge| edge.0).collect();
    let internal: Vec<_> = edges
        .iter()
        .filter(|e| linked.contains(&e.0) && !crosses(e))
        .copied()
        .collect();
    let inner: BTreeSet<_> = internal
        .iter()
        .map(|edge| edge.1)
        .filter(|p| !linked.contains(p))
        .collect();

    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let density = |&point: &usize| {
        let kernel =
            |edge: &(usize, usize)| f64::from(graph.weights[edge.1]) * (-length(edge)).exp();
        f64::from(graph.weights[point])
            + edges
                .iter()
                .filter(|e| e.0 == point)
                .map(kernel)
                .sum::<f64>()
    };
    let mean_density =
        |points: &BTreeSet<usize>| mean(&points.iter().map(density).collect::<Vec<_>>());
    let weights: Vec<f64> = crossing
        .iter()
        .chain(&internal)
        .map(|e| 1.0 / (1.0 + length(e)))
        .collect();
    let (across, inside) = weights.split_at(crossing.len());
    let lc = across.iter().sum::<f64>() / inside.iter().sum::<f64>();
    let ls = mean(across) / mean(inside);
    let ds = if inner.is_empty() {
        1.0
    } else {
        mean_density(&linked) / mean_density(&inner)
    };
    let squares: f64 = weights.iter().map(|w| (w - mean(&weights)).powi(2)).sum();
    let cv = (squares / (weights.len() - 1) as f64).sqrt() / mean(&weights);
    2.0 * lc / (((ls - 1.0).abs() + 1.0) * ((ds - 1.0).abs() + 1.0)).powf((-3.0 * cv).exp())
}

#[test]
fn agrees_with_rescoring_every_pair_after_every_merge() {
    for seed in 0..6 {
        let sample = Sample::random(seed, 150, 1 + seed as usize % 3, 6);
        let graph = sample.graph();
        // Runs of tree order, some too short for all K edges.
        let mut labels: Vec<u32> = (0..150)
            .map(|point| 2 * (point / 15) + u32::from(point % 15 > 3))
            .collect();
        let mut joins = vec![Join::default(); 19];
        let count = with_buffers(&graph, 20, |buffers| {
            run(
                graph,
                1.0,
                &labels,
                Groups::singletons(&mut [0; 20]),
                buffers,
                &mut joins,
                &mut Runner::serial(),
            )
            .unwrap()
        });

        let size = |point: usize| {
            labels
                .iter()
                .filter(|&&label| label == labels[point])
                .count()
        };
        let used = |point: usize| graph.neighbors_of(point).take(size(point) - 1);
        let edges: Vec<_> = (0..150)
            .flat_map(|a| used(a).map(move |b| (a, b)))
            .collect();
        let mut cluster_of: Vec<u32> = (0..20).collect();
        for join in &joins[..count] {
            let ends = edges
                .iter()
                .map(|&(a, b)| [labels[a].min(labels[b]), labels[a].max(labels[b])]);
            let pairs: BTreeSet<_> = ends.filter(|[a, b]| a != b).collect();
            let scored = pairs
                .into_iter()
                .map(|pair| (naive_similarity(&graph, &edges, &labels, pair), pair));
            let (best, [kept, gone]) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            assert_close(join.score, best);
            let [a, b] = join.anchors.map(|anchor| cluster_of[anchor as usize]);
            assert_eq!([a.min(b), a.max(b)], [kept, gone]);
            labels
                .iter_mut()
                .chain(&mut cluster_of)
                .filter(|label| **label == gone)
                .for_each(|label| *label = kept);
        }
        assert!(edges.iter().all(|&(a, b)| labels[a] == labels[b]));
    }
}
