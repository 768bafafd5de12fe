//! Approximate nearest neighbours, for points that a k-d tree cannot tell apart.
//!
//! A few rounds of k-means sort the points into small cells, and each point is compared with the
//! members of the cells nearest to it (an inverted file). The cells' centres are
//! sorted into districts in the same way, so that finding those cells is cheap too.
//!
//! Offsets from a cell's centre are held in seven bits an axis. Where those are too coarse, the floats
//! are used, and the best candidates are measured in floats at the end.
//!
//! Nothing is random, and the points come in tree order. So the result depends on the set of points
//! alone.

mod batches;
mod descent;
mod layer;
mod scan;
#[cfg(test)]
mod tests;

use core::iter::repeat_n;

use super::{batch_size, Found, Search};
use crate::api::error::Result;
use crate::lanes::wide::BLOCK;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::tree::Shape;
use batches::Batches;
use descent::{Capacity, Level, Route};
use layer::{most_blocks, most_cells, Layer};
use scan::{squared_distance_of, Target};

/// The most neighbours that this search finds.
pub(super) const MAX_K: usize = 32;
const VISITED_CELLS: usize = 20;
/// Where points are in clusters, this many cells hold nearly the same neighbours. The fewest serve
/// that lose no more than one in so many, by a trial on some of the points.
const FEWER_CELLS: [usize; 4] = [4, 6, 9, 13];
const ONE_LOST_IN: usize = 20;
/// A cell with no more members than this may give a list hardly any.
const TINY_CELL: usize = 4;
const TRIAL_STRIDE: usize = 48;
const MOST_TRIALS: usize = 512;
/// A visit to a district costs as much as some dozens of its cells, so this many are compared directly.
const CELLS_WITHOUT_DISTRICTS: usize = 256;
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

/// A visit has a fixed cost, and in fewer dimensions it takes more members to repay that.
fn mean_cell_size(dim: usize) -> usize {
    (96 + 12_288 / dim).min(448)
}

/// The sizes of the search, none of which falls as the points grow.
#[derive(Clone, Copy)]
struct Sizes {
    points: usize,
    dim: usize,
    cells: usize,
    districts: usize,
    /// The cells that a point visits. Each has a member, so there are enough to fill its list.
    visited_cells: usize,
    /// The points that are kept by their estimates: itself, its neighbours, and some to spare.
    shortlist: usize,
    task_queries: usize,
    tasks: usize,
}

impl Sizes {
    fn new(Shape { points, dim, .. }: Shape, k: usize, threads: usize) -> Self {
        let cells = points.div_ceil(mean_cell_size(dim));
        // More dimensions leave more of the scratch for workspaces, and so do more points once a
        // task stops growing.
        let rounds = (points / (LEAST_TASKS * MOST_TASK_QUERIES)).max(1);
        let room = (4 + dim / 12 * 2).min(LEAST_TASKS) * rounds;
        Self {
            points,
            dim,
            cells,
            districts: match cells {
                ..=CELLS_WITHOUT_DISTRICTS => 1,
                _ => (4 * cells).isqrt().min(cells.div_ceil(32)),
            },
            visited_cells: VISITED_CELLS.max(k + 1),
            shortlist: k + SPARE_CANDIDATES,
            task_queries: points.div_ceil(LEAST_TASKS).min(MOST_TASK_QUERIES),
            tasks: batch_size(threads).min(room),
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
    batches: Batches<'a>,
}

impl<'a> Index<'a> {
    pub fn carve(arena: &mut Arena<'a>, shape: Shape, k: usize, threads: usize) -> Self {
        let sizes = Sizes::new(shape, k, threads);
        let Sizes { points, dim, .. } = sizes;
        let (cells, districts) = (most_cells(sizes.cells), most_cells(sizes.districts));
        Self {
            sizes,
            root: Layer::carve(arena, districts, 1, dim),
            districts: Layer::carve(arena, cells, sizes.districts, dim),
            cells: Layer::carve(arena, points, sizes.cells, dim),
            keys: arena.take(points),
            tally: arena.take_table(most_blocks(cells, sizes.districts), BLOCK),
            batches: Batches::carve(arena, sizes.capacity(), sizes.tasks),
        }
    }

    #[inline(never)]
    pub fn find(
        mut self,
        search: Search<'_>,
        found: Found<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (points, count) = (search.coordinates, self.sizes.points);
        let sorted = count + SAMPLED_ROUNDS * count.div_ceil(SAMPLE_STRIDE);
        self.batches.expect(sorted, count);
        self.cells.seed(points, self.sizes.cells);
        self.sort_districts(runner)?;
        for stride in repeat_n(SAMPLE_STRIDE, SAMPLED_ROUNDS).chain([1]) {
            self.sort_cells(points, stride, runner)?;
            self.sort_districts(runner)?;
        }
        self.find_in_cells(search, found, runner)
    }

    /// A round of k-means on every `stride`th point. Only a round on all of them encodes them.
    fn sort_cells(&mut self, points: &[f32], stride: usize, runner: &mut Runner<'_>) -> Result<()> {
        let route = Route {
            levels: &[
                level(&self.root, self.districts.centres(), SORTING_DISTRICTS),
                level(&self.districts, self.cells.centres(), 1),
            ],
            vectors: points,
            is_final: false,
            most_blocks: 0,
        };
        self.batches
            .find_nearest(route, stride, self.keys, runner)?;
        self.cells.group(self.keys, self.sizes.cells, self.tally);
        self.cells.settle(points, stride == 1, runner)
    }

    /// Sorts the cells' centres into districts, by k-means from the start.
    fn sort_districts(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        self.districts
            .seed(self.cells.centres(), self.sizes.districts);
        self.fill_root(runner)?;
        for _ in 0..DISTRICT_ROUNDS {
            let route = Route {
                levels: &[level(&self.root, self.districts.centres(), 1)],
                vectors: self.cells.centres(),
                is_final: false,
                most_blocks: 0,
            };
            let keys = &mut self.keys[..self.cells.cells];
            self.batches.find_nearest(route, 1, keys, runner)?;
            self.districts.group(keys, self.sizes.districts, self.tally);
            self.districts.settle(self.cells.centres(), true, runner)?;
            self.fill_root(runner)?;
        }
        Ok(())
    }

    fn fill_root(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let keys = &mut self.keys[..self.districts.cells];
        keys.fill(0);
        self.root.group(keys, 1, &mut self.tally[..1]);
        self.root.settle(self.districts.centres(), true, runner)
    }

    fn find_in_cells(
        &mut self,
        Search { coordinates, k, .. }: Search<'_>,
        found: Found<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (sizes, districts, cells) = (self.sizes, &self.districts, &self.cells);
        let levels_for = |visited_cells: usize| {
            [
                level(&self.root, districts.centres(), VISITED_DISTRICTS),
                level(districts, cells.centres(), visited_cells),
                level(cells, coordinates, k + SPARE_CANDIDATES),
            ]
        };
        let widest = levels_for(sizes.visited_cells);
        let mut route = Route {
            levels: &widest,
            vectors: coordinates,
            is_final: true,
            most_blocks: usize::MAX,
        };
        // District by district, so that the queries of a task visit the same cells.
        let queries = (0..districts.cells)
            .flat_map(|district| districts.members_of(district))
            .flat_map(|cell| {
                cells
                    .members_of(cell as usize)
                    .map(move |point| (point, cell))
            });
        let sample = queries
            .clone()
            .step_by(TRIAL_STRIDE.max(sizes.points / MOST_TRIALS));
        let (batches, reaches) = (&mut self.batches, &mut *found.spacing);
        let mut all = 0;
        batches.search(route, sample.clone(), runner, |point, keys| {
            (reaches[point], all) = (squared_distance_of(keys[k - 1]), all + k);
        })?;
        // So many cells have enough members to fill a list, whichever they are.
        let is_tiny = |&cell: &usize| cells.members_of(cell).nth(TINY_CELL).is_none();
        let filling = (0..cells.cells).filter(is_tiny).count() + k / TINY_CELL + 1;
        // Small cells leave time for more of them.
        let narrower =
            FEWER_CELLS.map(|it| levels_for((2 * it).max(filling).min(sizes.visited_cells)));
        // A set of few cells is quickly searched whole, and has too few points for a trial.
        let trials = FEWER_CELLS.len() * usize::from(cells.cells > VISITED_CELLS / 2);
        for (cells, levels) in FEWER_CELLS.into_iter().zip(&narrower).take(trials) {
            let shorter = Route {
                levels,
                // Each block has a member, so there are enough to fill a list.
                most_blocks: (cells * mean_cell_size(sizes.dim) / BLOCK).max(k + 1),
                ..route
            };
            let mut lost = 0;
            batches.search(shorter, sample.clone(), runner, |point, keys| {
                let is_lost = |&&key: &&u64| squared_distance_of(key) > reaches[point];
                lost += keys[..k].iter().filter(is_lost).count();
            })?;
            if lost <= all / ONE_LOST_IN {
                route = shorter;
                break;
            }
        }
        batches.search(route, queries, runner, |point, keys| {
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
        })
    }
}

fn level<'a>(layer: &'a Layer<'a>, vectors: &'a [f32], wanted: usize) -> Level<'a> {
    Level {
        target: Target { layer, vectors },
        wanted,
    }
}
