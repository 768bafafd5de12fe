//! Exact K nearest neighbours of every point, in tasks that threads can share.

use super::walk::{Walk, TILE};
use super::{batch_size, scalar, Found, Search};
use crate::api::error::Result;
use crate::lanes::{self, known, with_dim, Kernel, Lanes, Row, CACHE_LINE};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{as_bytes_mut, split_off, Arena};
use crate::tree::{Shape, Stack};

/// Bounds the points of one task, and so the time until a cancellation is seen.
const MAX_TASK_POINTS: usize = 8192;
/// In a high dimension a query can scan every value. A task scans at most about this many a lane.
const TASK_SCAN_VALUES: usize = 1 << 29;
/// Scratch for a further parallel task is set aside for every this many points.
const POINTS_PER_WORKSPACE: usize = 256;

/// Among fewer points the larger workspace would show in the scratch size.
fn has_room_for_two_groups(shape: Shape) -> bool {
    shape.points >= POINTS_PER_WORKSPACE
}

fn workspace_rows(shape: Shape, k: usize) -> usize {
    let groups = 1 + usize::from(has_room_for_two_groups(shape));
    // Whole cache lines, so that threads share none.
    (groups * (shape.dim + 2 * k)).next_multiple_of(CACHE_LINE / size_of::<Row>())
}

pub(crate) fn carve<'a>(
    arena: &mut Arena<'a>,
    shape: Shape,
    k: usize,
    threads: usize,
) -> &'a mut [Row] {
    let workspaces = batch_size(threads).min(shape.points.div_ceil(POINTS_PER_WORKSPACE));
    let rows = if k == 0 {
        0
    } else {
        workspaces.saturating_mul(workspace_rows(shape, k))
    };
    arena.take_aligned(rows, CACHE_LINE)
}

pub(super) fn find(
    search: Search<'_>,
    workspaces: &mut [Row],
    Found {
        neighbors,
        mut lengths,
        spacing,
    }: Found<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Search { shape, k, .. } = search;
    if k == 0 {
        spacing.fill(0.0);
        return Ok(());
    }
    if !lanes::SPECIALIZE {
        let found = Found {
            neighbors,
            lengths,
            spacing,
        };
        return scalar::find(&search, workspaces, found, runner);
    }
    let rows = workspace_rows(shape, k);
    let batch = workspaces.len() / rows;
    let by_scan = if shape.dim <= 3 {
        usize::MAX
    } else {
        TASK_SCAN_VALUES / shape.dim / shape.points
    };
    let task_points = by_scan
        .min(shape.points / batch)
        .clamp(1, MAX_TASK_POINTS)
        .next_multiple_of(TILE);
    let outputs = neighbors
        .chunks_mut(task_points * k)
        .zip(spacing.chunks_mut(task_points))
        .map(|(neighbors, spacing)| Found {
            lengths: split_off(&mut lengths, neighbors.len()),
            neighbors,
            spacing,
        });
    let mut outputs = (0..).step_by(task_points).zip(outputs);
    for done in (0..shape.points).step_by(task_points * batch) {
        runner.report(done, shape.points)?;
        let tasks = workspaces.chunks_exact_mut(rows).zip(&mut outputs);
        runner.for_each(tasks, |(workspace, (first, found))| {
            lanes::run_fastest(Task {
                search,
                first,
                workspace,
                found,
            });
        })?;
    }
    Ok(())
}

/// Finds the neighbours of the points from `first` on.
struct Task<'a> {
    search: Search<'a>,
    first: usize,
    workspace: &'a mut [Row],
    found: Found<'a>,
}

impl Kernel for Task<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        with_dim!(self.search.shape.dim, DIM => self.run_in::<L, DIM>());
    }

    fn takes_two_groups(&self) -> bool {
        has_room_for_two_groups(self.search.shape)
    }
}

impl Task<'_> {
    #[inline(always)]
    fn run_in<L: Lanes, const DIM: usize>(self) {
        let Search { shape, k, .. } = self.search;
        let dim = known::<DIM>(shape.dim);
        let rows = Arena::new(as_bytes_mut(self.workspace)).take(dim + 2 * k);
        let mut pending = Stack::new();
        let Found {
            neighbors,
            mut lengths,
            spacing,
        } = self.found;
        let outputs = neighbors
            .chunks_mut(L::COUNT * k)
            .zip(spacing.chunks_mut(L::COUNT));
        for (start, (neighbors, spacing)) in (self.first..).step_by(L::COUNT).zip(outputs) {
            let mut walk = Walk::<L, DIM>::new(self.search, start..start + spacing.len(), rows);
            walk.run(&mut pending, |_| true);
            walk.write(neighbors, spacing);
            if cfg!(feature = "wide") && !lengths.is_empty() {
                walk.write_lengths(split_off(&mut lengths, neighbors.len()));
            }
        }
    }
}

/// Whether the search compares a typical point with more than `limit` others, by a trial on a few.
#[cfg(feature = "wide")]
pub(super) fn scans_more_than(search: Search<'_>, limit: usize, workspaces: &mut [Row]) -> bool {
    let mut scanned = 0;
    lanes::run_fastest(Trial {
        search,
        limit,
        workspaces,
        scanned: &mut scanned,
    });
    scanned > TRIAL_GROUPS * limit
}

#[cfg(feature = "wide")]
const TRIAL_GROUPS: usize = 16;

/// It always takes one group of lanes, so that every instruction set counts the same.
#[cfg(feature = "wide")]
struct Trial<'a> {
    search: Search<'a>,
    limit: usize,
    workspaces: &'a mut [Row],
    scanned: &'a mut usize,
}

#[cfg(feature = "wide")]
impl Kernel for Trial<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Search { shape, k, .. } = self.search;
        let rows = Arena::new(as_bytes_mut(self.workspaces)).take(shape.dim + 2 * k);
        let stride = shape.points / L::COUNT / TRIAL_GROUPS;
        for turn in 0..TRIAL_GROUPS {
            let start = (turn * stride + stride / 2) * L::COUNT;
            // One outlier scans everything, and must not decide alone.
            let most = (*self.scanned + 4 * self.limit).min(TRIAL_GROUPS * self.limit);
            let mut walk = Walk::<L, 0>::new(self.search, start..start + L::COUNT, rows);
            walk.run(&mut Stack::new(), |points| {
                *self.scanned += points;
                *self.scanned <= most
            });
            if *self.scanned > TRIAL_GROUPS * self.limit {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::lanes::WIDTH;
    use crate::neighbors::graph::squared_distance;
    use crate::testing::{varied_samples, Sample};

    #[test]
    fn agrees_with_all_pairs() {
        for sample in varied_samples() {
            let graph = sample.graph();
            for point in 0..graph.len() {
                let to = |other: usize| squared_distance(graph.point(point), graph.point(other));
                let mut expected: Vec<f32> =
                    (0..graph.len()).filter(|&o| o != point).map(to).collect();
                expected.sort_by(f32::total_cmp);
                let mut listed: Vec<usize> = graph.neighbors_of(point).collect();
                let found: Vec<f32> = listed.iter().map(|&other| to(other)).collect();
                assert_eq!(found, expected[..graph.k]);
                let mean = found.iter().map(|d| d.sqrt()).sum::<f32>() / graph.k as f32;
                assert!((graph.spacing[point] - mean).abs() <= 1e-5 * mean);
                listed.push(point);
                listed.sort();
                listed.dedup();
                assert_eq!(listed.len(), graph.k + 1);
            }
        }
    }

    /// Equal distances are what shows a walk in another order.
    fn samples_with_ties() -> impl Iterator<Item = Sample> {
        [
            (1, 900, 4),
            (2, 50, 15),
            (3, 12, 10),
            (5, 4, 16),
            (9, 2, 12),
        ]
        .into_iter()
        .map(|(dim, side, k)| Sample::lattice_with_holes(dim, side, k))
    }

    fn assert_gives_the_same_bits<L: Lanes>() {
        for sample in varied_samples().into_iter().chain(samples_with_ties()) {
            let Sample { shape, k, .. } = sample;
            let (mut neighbors, mut spacing) = (vec![0; shape.points * k], vec![0.0; shape.points]);
            let mut lengths = vec![0.0; shape.points * k];
            let mut scratch = vec![0; (shape.dim + 2 * k + 1) * size_of::<L::Row>()];
            let rows = (shape.dim + 2 * k) * L::COUNT / WIDTH;
            let task = Task {
                search: sample.search(),
                first: 0,
                workspace: Arena::new(&mut scratch).take(rows),
                found: Found {
                    neighbors: &mut neighbors,
                    lengths: &mut lengths,
                    spacing: &mut spacing,
                },
            };
            task.run::<L>();
            assert!(neighbors == sample.neighbors, "{shape:?}");
            assert!(spacing == sample.spacing, "{shape:?}");
            if cfg!(feature = "wide") {
                for (edge, (&length, &other)) in lengths.iter().zip(&neighbors).enumerate() {
                    assert_eq!(length, sample.graph().distance(edge / k, other as usize));
                }
            }
        }
    }

    #[test]
    fn the_portable_path_gives_the_same_bits() {
        assert_gives_the_same_bits::<lanes::Portable>();
    }

    #[test]
    fn the_scalar_search_gives_the_same_bits() {
        for sample in varied_samples().into_iter().chain(samples_with_ties()) {
            let Sample { shape, k, .. } = sample;
            let (mut neighbors, mut spacing) = (vec![0; shape.points * k], vec![0.0; shape.points]);
            let found = Found {
                neighbors: &mut neighbors,
                lengths: &mut [],
                spacing: &mut spacing,
            };
            let mut scratch =
                crate::runtime::scratch::scratch_for(|arena| carve(arena, shape, k, 1));
            let workspace = carve(&mut Arena::new(&mut scratch), shape, k, 1);
            scalar::find(&sample.search(), workspace, found, &mut Runner::serial()).unwrap();
            assert!(neighbors == sample.neighbors, "{shape:?}");
            assert!(spacing == sample.spacing, "{shape:?}");
        }
    }

    #[test]
    fn two_groups_give_the_same_bits() {
        assert_gives_the_same_bits::<lanes::TwoGroups<lanes::Portable>>();
    }
}
