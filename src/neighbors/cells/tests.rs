//! The approximate search against the exact one.

use core::ops::ControlFlow;
use std::vec;
use std::vec::Vec;

use super::*;
use crate::api::config::Config;
use crate::api::error::ErrorKind;
use crate::lanes::wide::tests::{awkward_points, Layout, LAYOUTS};
use crate::neighbors;
use crate::runtime::hooks::Hooks;
use crate::runtime::scratch::scratch_for;
use crate::support::disjoint_sets::NONE;
use crate::testing::Sample;

#[derive(PartialEq)]
struct Lists {
    neighbors: Vec<u32>,
    lengths: Vec<f32>,
    spacing: Vec<f32>,
}

impl Lists {
    fn fill(sample: &Sample, find: impl FnOnce(Found<'_>) -> Result<()>) -> Result<Self> {
        let mut lists = Self {
            neighbors: vec![NONE; sample.neighbors.len()],
            lengths: vec![-1.0; sample.neighbors.len()],
            spacing: vec![-1.0; sample.spacing.len()],
        };
        find(Found {
            neighbors: &mut lists.neighbors,
            lengths: &mut lists.lengths,
            spacing: &mut lists.spacing,
        })?;
        Ok(lists)
    }

    fn approximate(sample: &Sample, threads: usize, hooks: Hooks<'_>) -> Result<Self> {
        let (shape, k) = (sample.shape, sample.k);
        let mut scratch = scratch_for(|arena| Index::carve(arena, shape, k, threads));
        let index = Index::carve(&mut Arena::new(&mut scratch), shape, k, threads);
        let runner = &mut Runner::new(hooks, threads, false).unwrap();
        Self::fill(sample, |found| index.find(sample.search(), found, runner))
    }

    fn chosen(sample: &Sample, config: &Config) -> Self {
        let mut scratch = vec![0xA5; neighbors::scratch_size(sample.shape, sample.k, config) + 7];
        let (arena, runner) = (&mut Arena::new(&mut scratch), &mut Runner::serial());
        Self::fill(sample, |found| {
            neighbors::run(sample.search(), config, found, arena, runner)
        })
        .unwrap()
    }

    /// The share of the edges that are no longer than the exact search's longest. It also checks
    /// all that holds of any list.
    fn recall(&self, sample: &Sample) -> f32 {
        let (graph, k) = (sample.graph(), sample.k);
        let mut right = 0;
        let lists = self.neighbors.chunks(k).zip(self.lengths.chunks(k));
        for (point, (others, lengths)) in lists.enumerate() {
            assert!(lengths.is_sorted());
            let mean = lengths.iter().sum::<f32>() / k as f32;
            assert!((self.spacing[point] - mean).abs() <= 1e-5 * mean);
            let longest = graph.distance(point, sample.neighbors[(point + 1) * k - 1] as usize);
            for (rank, (&other, &length)) in others.iter().zip(lengths).enumerate() {
                assert!(other as usize != point && !others[..rank].contains(&other));
                let distance = graph.distance(point, other as usize);
                assert!((length - distance).abs() <= 1e-5 * distance);
                // From an outlier, all of the bulk is equally far.
                right += usize::from(distance <= 1.00001 * longest);
            }
        }
        right as f32 / self.neighbors.len() as f32
    }
}

fn sample(layout: Layout, points: usize, dim: usize, k: usize) -> Sample {
    Sample::new(awkward_points(layout, points, dim), dim, k)
}

#[test]
fn bytes_lose_next_to_nothing_where_every_cell_is_visited() {
    for layout in LAYOUTS {
        for (points, dim, k) in [(1500, 37, 16), (700, 300, MAX_K), (40, 64, 1)] {
            let sample = sample(layout, points, dim, k);
            let recall = Lists::approximate(&sample, 1, Hooks::new())
                .unwrap()
                .recall(&sample);
            assert!(recall > 0.995, "{layout:?}, {points} x {dim}: {recall}");
        }
    }
}

#[test]
fn finds_most_neighbours_among_many_cells() {
    for (layout, dim, least) in [
        (Layout::Cloud, 10, 0.96),
        (Layout::Outliers, 10, 0.95),
        (Layout::TightGroups, 20, 0.99),
        (Layout::OneWideColumn, 20, 0.99),
    ] {
        let sample = sample(layout, 30_000, dim, 12);
        let recall = Lists::approximate(&sample, 1, Hooks::new())
            .unwrap()
            .recall(&sample);
        assert!(recall > least, "{layout:?}: {recall}");
    }
}

#[test]
fn threads_change_nothing() {
    let sample = sample(Layout::Cloud, 15_000, 21, 16);
    let [one, others @ ..] =
        [1, 2, 0].map(|threads| Lists::approximate(&sample, threads, Hooks::new()).unwrap());
    assert!(others.iter().all(|lists| *lists == one));
}

#[test]
fn progress_rises_in_small_steps_and_can_cancel() {
    let sample = sample(Layout::Cloud, 3000, 16, 16);
    let mut seen = vec![0.0];
    let mut note = |_, fraction| {
        seen.push(fraction);
        ControlFlow::Continue(())
    };
    Lists::approximate(&sample, 1, Hooks::new().with_progress(&mut note)).unwrap();
    let end = seen[seen.len() - 1];
    assert!(seen
        .windows(2)
        .all(|pair| (0.0..end / 8.0).contains(&(pair[1] - pair[0]))));
    for mut left in [0, seen.len() / 2, seen.len() - 2].map(|calls| calls as isize) {
        let mut cancel = |_, _| {
            left -= 1;
            if left < 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let outcome = Lists::approximate(&sample, 1, Hooks::new().with_progress(&mut cancel));
        assert_eq!(
            outcome.err().map(|error| error.kind()),
            Some(ErrorKind::Cancelled)
        );
        assert_eq!(left, -1);
    }
}

#[test]
fn is_chosen_only_where_the_tree_stops_pruning() {
    let cloud = sample(Layout::Cloud, 9000, 64, 16);
    let approximate = Lists::approximate(&cloud, 1, Hooks::new()).unwrap();
    assert!(approximate.neighbors != cloud.neighbors);
    assert!(Lists::chosen(&cloud, &Config::new()) == approximate);

    let exact = Config {
        exact_neighbors: true,
        ..Config::new()
    };
    let line = sample(Layout::OneWideColumn, 9000, 64, 16);
    for (sample, config) in [
        (&cloud, exact),
        (&cloud, Config::paper()),
        (&line, Config::new()),
    ] {
        let lists = Lists::chosen(sample, &config);
        assert!(lists.neighbors == sample.neighbors && lists.spacing == sample.spacing);
    }
}

/// Scratch is sized for all rows, and must serve however few of them are distinct.
#[test]
fn scratch_never_falls_as_the_points_grow() {
    for (dim, threads) in [(8, 1), (100, 2), (384, 0)] {
        let config = Config {
            threads,
            ..Config::new()
        };
        let counts = (17..5000).chain((5000..3_000_000).step_by(997));
        let sizes =
            counts.map(|points| neighbors::scratch_size(Shape::new(points, dim), 16, &config));
        assert!(sizes.is_sorted());
    }
}
