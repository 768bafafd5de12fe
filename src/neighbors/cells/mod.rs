//! Approximate nearest neighbours, for points that a k-d tree cannot tell apart.
//!
//! A few rounds of k-means sort the points into small cells, and each point is compared with the
//! members of a fixed number of cells nearest to it (an inverted file). The cells' centres are
//! sorted into districts in the same way, so that finding those cells is cheap too.
//!
//! Nothing is random, and the points come in tree order. So the result depends on the set of points
//! alone.

mod descent;
mod layer;
mod scan;
#[cfg(test)]
mod tests;

use super::{batch_size, Found, Search};
use crate::api::error::Result;
use crate::lanes::wide::{self, BLOCK};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::NONE;
use crate::tree::Shape;
use descent::{Capacity, Descent, Level, Workspace};
use layer::{most_blocks, most_cells, Layer};
use scan::{squared_distance_of, Target};

/// The most neighbours that this search finds.
pub(super) const MAX_K: usize = 32;
/// The mean number of points in a cell.
const CELL_POINTS: usize = 128;
const VISITED_CELLS: usize = 24;
const VISITED_DISTRICTS: usize = 16;
/// The districts in which a point looks for the one cell to join.
const SORTING_DISTRICTS: usize = 4;
/// The point itself, and two whose estimates may have ranked them too low.
const SPARE_CANDIDATES: usize = 3;
/// The rounds of k-means on a sample, before the one on all points.
const SAMPLED_ROUNDS: usize = 2;
const SAMPLE_STRIDE: usize = 4;
const DISTRICT_ROUNDS: usize = 2;
const MOST_TASK_QUERIES: usize = 2048;
/// A task's queries are at most this share of all, so that its workspace fits the scratch bound.
const LEAST_TASKS: usize = 32;

/// The sizes of the search, none of which falls as the points grow.
#[derive(Clone, Copy)]
struct Sizes {
    points: usize,
    dim: usize,
    cells: usize,
    districts: usize,
    /// The cells that a point visits. Each has a member, so there are enough to fill its list.
    visited_cells: usize,
    visited_districts: usize,
    /// The points that are kept by their estimates: itself, its neighbours, and some to spare.
    shortlist: usize,
    task_queries: usize,
    tasks: usize,
}

impl Sizes {
    fn new(Shape { points, dim, .. }: Shape, k: usize, threads: usize) -> Self {
        let cells = points.div_ceil(CELL_POINTS);
        Self {
            points,
            dim,
            cells,
            districts: (4 * cells).isqrt().min(cells.div_ceil(32)),
            visited_cells: VISITED_CELLS.max(k + 1),
            visited_districts: VISITED_DISTRICTS,
            shortlist: k + SPARE_CANDIDATES,
            task_queries: points.div_ceil(LEAST_TASKS).min(MOST_TASK_QUERIES),
            tasks: batch_size(threads).min(LEAST_TASKS / 2 + points / (1 << 14)),
        }
    }

    fn capacity(&self) -> Capacity {
        Capacity {
            queries: self.task_queries,
            wanted: self.visited_cells.max(self.shortlist),
            cells: most_cells(self.cells),
            dim: self.dim,
        }
    }
}

/// A workspace for each task of a batch.
struct Workspaces<'a> {
    capacity: Capacity,
    bytes: &'a mut [u8],
    each: usize,
}

impl Workspaces<'_> {
    fn iter(&mut self) -> impl Iterator<Item = Workspace<'_>> {
        let capacity = self.capacity;
        let parts = self.bytes.chunks_exact_mut(self.each);
        parts.map(move |bytes| Workspace::carve(&mut Arena::new(bytes), capacity))
    }

    /// Searches for each of `queries`, which come with their home cells, and hands `take` each
    /// list. Progress counts the queries, from `progress.0` of `progress.1`.
    fn search(
        &mut self,
        (levels, vectors, is_final): (&[Level<'_>], &[f32], bool),
        queries: impl Iterator<Item = (u32, u32)>,
        mut progress: impl FnMut(usize) -> (usize, usize),
        runner: &mut Runner<'_>,
        mut take: impl FnMut(usize, &[u64]),
    ) -> Result<()> {
        let (wanted, full) = (levels[levels.len() - 1].wanted, self.capacity.queries);
        let mut queries = queries.peekable();
        while queries.peek().is_some() {
            let mut taken = 0;
            let tasks = self.iter().map_while(|workspace| {
                let places = workspace.queries.iter_mut().zip(workspace.homes.iter_mut());
                let mut count = 0;
                for ((query, home), next) in places.zip(&mut queries) {
                    (*query, *home) = next;
                    count += 1;
                }
                taken += count;
                (count > 0).then_some(Descent {
                    levels,
                    vectors,
                    count,
                    is_final,
                    workspace,
                })
            });
            runner.for_each(tasks, wide::run_fastest)?;
            for (first, workspace) in (0..taken).step_by(full).zip(self.iter()) {
                for turn in 0..full.min(taken - first) {
                    take(
                        workspace.queries[turn] as usize,
                        workspace.found(turn, wanted),
                    );
                }
            }
            let (done, total) = progress(taken);
            runner.report(done, total)?;
        }
        Ok(())
    }
}

pub(super) struct Index<'a> {
    sizes: Sizes,
    /// One cell, of the districts' centres.
    root: Layer<'a>,
    /// Of the cells' centres.
    districts: Layer<'a>,
    /// Of the points.
    cells: Layer<'a>,
    /// For each vector that is being sorted, the place of its nearest centre.
    keys: &'a mut [u32],
    tally: &'a mut [u32],
    workspaces: Workspaces<'a>,
}

impl<'a> Index<'a> {
    pub fn carve(arena: &mut Arena<'a>, shape: Shape, k: usize, threads: usize) -> Self {
        let sizes = Sizes::new(shape, k, threads);
        let Sizes { points, dim, .. } = sizes;
        let (cells, districts) = (most_cells(sizes.cells), most_cells(sizes.districts));
        let capacity = sizes.capacity();
        let each = Arena::measure(|arena| Workspace::carve(arena, capacity));
        Self {
            sizes,
            root: Layer::carve(arena, districts, 1, dim),
            districts: Layer::carve(arena, cells, sizes.districts, dim),
            cells: Layer::carve(arena, points, sizes.cells, dim),
            keys: arena.take(points),
            tally: arena.take_table(most_blocks(cells, sizes.districts), BLOCK),
            workspaces: Workspaces {
                capacity,
                bytes: arena.take_table(sizes.tasks, each),
                each,
            },
        }
    }

    /// Writes each point's neighbours, nearest first, and its distances to them.
    #[inline(never)]
    pub fn find(
        mut self,
        search: Search<'_>,
        found: Found<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let Search { coordinates, k, .. } = search;
        self.cells.seed(coordinates, self.sizes.cells);
        for _ in 0..SAMPLED_ROUNDS {
            self.sort_districts(runner)?;
            self.sort_cells(coordinates, SAMPLE_STRIDE, runner)?;
        }
        self.sort_districts(runner)?;
        self.sort_cells(coordinates, 1, runner)?;
        self.sort_districts(runner)?;

        let (sizes, cells) = (self.sizes, &self.cells);
        let levels = [
            level(
                &self.root,
                self.districts.centres(),
                sizes.visited_districts,
            ),
            level(&self.districts, cells.centres(), sizes.visited_cells),
            level(cells, coordinates, sizes.shortlist),
        ];
        // District by district, so that the queries of a task visit the same cells.
        let queries =
            members(&self.districts, 0..self.districts.places() / BLOCK).flat_map(|cell| {
                members(cells, cells.blocks_of(cell as usize)).map(move |point| (point, cell))
            });
        let mut done = sizes.points / 4;
        let progress = |more| {
            done += more;
            (done, sizes.points + sizes.points / 4)
        };
        let write = |point: usize, keys: &[u64]| {
            let mut total = 0.0;
            for (edge, &key) in (point * k..).zip(&keys[..k]) {
                let length = libm::sqrtf(squared_distance_of(key));
                found.neighbors[edge] = key as u32;
                if let Some(stored) = found.lengths.get_mut(edge) {
                    *stored = length;
                }
                total += length;
            }
            found.spacing[point] = total * (1.0 / k as f32);
        };
        self.workspaces.search(
            (&levels, coordinates, true),
            queries,
            progress,
            runner,
            write,
        )
    }

    /// A round of k-means on every `stride`th point. Only a round on all of them encodes them.
    fn sort_cells(&mut self, points: &[f32], stride: usize, runner: &mut Runner<'_>) -> Result<()> {
        let levels = [
            level(&self.root, self.districts.centres(), SORTING_DISTRICTS),
            level(&self.districts, self.cells.centres(), 1),
        ];
        let keys = &mut *self.keys;
        keys.fill(NONE);
        let queries = (0..keys.len() as u32)
            .step_by(stride)
            .map(|point| (point, NONE));
        let note = |point: usize, nearest: &[u64]| keys[point] = nearest[0] as u32;
        self.workspaces
            .search((&levels, points, false), queries, |_| (0, 1), runner, note)?;
        self.cells.group(keys, self.sizes.cells, self.tally);
        self.cells.settle(points, stride == 1, runner)
    }

    /// Sorts the cells' centres into districts, by k-means from the start.
    fn sort_districts(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let centres = self.cells.centres();
        self.districts.seed(centres, self.sizes.districts);
        let rounds = DISTRICT_ROUNDS;
        for round in 0..=rounds {
            let keys = &mut self.keys[..self.districts.cells];
            keys.fill(0);
            self.root.group(keys, 1, &mut self.tally[..1]);
            self.root.settle(self.districts.centres(), true, runner)?;
            if round == rounds {
                break;
            }
            let levels = [level(&self.root, self.districts.centres(), 1)];
            let keys = &mut self.keys[..self.cells.cells];
            let queries = (0..keys.len() as u32).map(|cell| (cell, NONE));
            let note = |cell: usize, nearest: &[u64]| keys[cell] = nearest[0] as u32;
            self.workspaces
                .search((&levels, centres, false), queries, |_| (0, 1), runner, note)?;
            self.districts.group(keys, self.sizes.districts, self.tally);
            self.districts.settle(centres, true, runner)?;
        }
        Ok(())
    }
}

fn level<'a>(layer: &'a Layer<'a>, vectors: &'a [f32], wanted: usize) -> Level<'a> {
    Level {
        target: Target { layer, vectors },
        wanted,
    }
}

fn members<'a>(
    layer: &'a Layer<'_>,
    blocks: core::ops::Range<usize>,
) -> impl Iterator<Item = u32> + 'a {
    let places = &layer.members[blocks.start * BLOCK..blocks.end * BLOCK];
    places.iter().copied().filter(|&member| member != NONE)
}
