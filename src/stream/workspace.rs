//! Finds each point's nearest others, with the search that a fit uses.

use super::round;
use super::summary::Summary;
use crate::api::config::Config;
use crate::api::error::Result;
use crate::input::distinct;
use crate::input::space::{frame, Axes, Embedded, Space};
use crate::lanes::{known, lesser};
use crate::neighbors::graph::squared_distance;
use crate::neighbors::{self, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;
use crate::tree::{build::build, Shape};

/// The neighbours of each point.
pub(super) const K: usize = 5;

/// The summary's points in tree order, as a fit would place them.
pub(super) struct Neighborhood<'a> {
    pub dim: usize,
    /// The parameters by which rows became coordinates.
    pub space: &'a [u8],
    pub coordinates: &'a mut [f32],
    /// Each point's place in the summary.
    pub places: &'a [u32],
    /// Nearest first.
    pub neighbors: &'a [[u32; K]],
    /// What each point weighs now.
    pub weights: &'a mut [f32],
}

impl Neighborhood<'_> {
    pub fn squared_distance<const DIM: usize>(&self, a: usize, b: usize) -> f32 {
        let dim = known::<DIM>(self.dim);
        let at = |point: usize| &self.coordinates[point * dim..][..dim];
        squared_distance(at(a), at(b))
    }
}

/// The summary's points as a fit would place them. The first `len` are still apart.
pub(super) struct Workspace<'a> {
    len: usize,
    dim: usize,
    space: &'a mut [u8],
    coordinates: &'a mut [f32],
    places: &'a mut [u32],
    neighbors: &'a mut [[u32; K]],
    weights: &'a mut [f32],
    /// The weights by place, which last through a search.
    totals: &'a mut [f32],
}

impl<'a> Workspace<'a> {
    fn carve(arena: &mut Arena<'a>, points: usize, axes: Axes) -> Self {
        Self {
            len: 0,
            dim: axes.dim,
            space: arena.take(axes.parameter_bytes()),
            coordinates: arena.take_table(points, axes.dim),
            places: arena.take(points),
            neighbors: arena.take(points),
            weights: arena.take(points),
            totals: arena.take(points),
        }
    }

    /// For up to this many points, with what thinning takes after it.
    pub fn size(points: usize, axes: Axes, is_exact: bool) -> usize {
        let shape = Shape::new(points, axes.dim);
        let searching = Arena::measure(|arena| arena.take::<f32>(shape.box_values()))
            .saturating_add(neighbors::search_size(shape, K, &searching_by(is_exact)))
            .saturating_add(Arena::measure(|arena| arena.take::<f32>(points)));
        let largest_phase = searching
            .max(Arena::measure(|arena| {
                frame::carve(arena, points, axes.dim)
            }))
            .max(Arena::measure(|arena| carve_collapse(arena, points)))
            .max(Arena::measure(|arena| round::Buffers::carve(arena, points)));
        Arena::measure(|arena| Self::carve(arena, points, axes)).saturating_add(largest_phase)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// With the points that have not expired.
    #[inline(never)]
    pub fn place(summary: &Summary<'_>, arena: &mut Arena<'a>) -> Result<Self> {
        let (axes, count, points) = (summary.state.axes(), summary.len(), summary.points());
        let mut this = Self::carve(arena, count, axes);
        let sketches = frame::carve(&mut arena.phase(), count, axes.dim);
        let is_used = |place: usize| !summary.has_expired(place);
        frame::choose(
            &points,
            is_used,
            axes,
            sketches,
            this.space,
            &mut Runner::serial(),
        )?;
        let space = Space {
            axes,
            parameters: this.space,
        };
        let used = (0..count).filter(|&place| is_used(place));
        for (place, coordinates) in used.zip(this.coordinates.chunks_exact_mut(axes.dim)) {
            space.place(&Embedded::new(&points, axes.metric, place), 0, coordinates);
            (this.places[this.len], this.totals[place]) = (place as u32, summary.weight(place));
            this.len += 1;
        }
        Ok(this)
    }

    /// Merges the points that fall on each other, which loses nothing. `merge` hears the places of the
    /// point that stays and of the one that goes.
    pub fn merge_copies(
        &mut self,
        arena: &mut Arena<'_>,
        merge: &mut dyn FnMut(usize, usize),
    ) -> Result<()> {
        let (point_of, table) = carve_collapse(&mut arena.phase(), self.len);
        point_of.fill(0);
        distinct::collapse(
            self.coordinates,
            self.dim,
            point_of,
            table,
            &mut Runner::serial(),
        )?;
        // Distinct points are numbered as they first appear, which is their order after this.
        self.len = 0;
        for (old, &point) in point_of.iter().enumerate() {
            if point as usize == self.len {
                self.places[self.len] = self.places[old];
                self.len += 1;
            } else {
                let [kept, gone] = [point as usize, old].map(|it| self.places[it] as usize);
                self.totals[kept] = lesser(self.totals[kept] + self.totals[gone], f32::MAX);
                merge(kept, gone);
            }
        }
        Ok(())
    }

    /// For more than `K` points, without copies.
    #[inline(never)]
    pub fn search(&mut self, is_exact: bool, arena: &mut Arena<'_>) -> Result<Neighborhood<'_>> {
        let (count, dim, arena) = (self.len, self.dim, &mut arena.phase());
        let (shape, runner) = (Shape::new(count, dim), &mut Runner::serial());
        let (coordinates, boxes) = (
            &mut self.coordinates[..count * dim],
            arena.take(shape.box_values()),
        );
        let (places, neighbors) = (&mut self.places[..count], &mut self.neighbors[..count]);
        build(shape, coordinates, places, boxes, runner)?;
        let search = Search {
            shape,
            coordinates,
            boxes,
            k: K,
        };
        let found = Found {
            neighbors: neighbors.as_flattened_mut(),
            lengths: &mut [],
            spacing: arena.take(count),
        };
        neighbors::run(search, &searching_by(is_exact), found, arena, runner)?;
        let weights = &mut self.weights[..count];
        for (weight, &place) in weights.iter_mut().zip(&*places) {
            *weight = self.totals[place as usize];
        }
        Ok(Neighborhood {
            dim,
            space: self.space,
            coordinates,
            places,
            neighbors,
            weights,
        })
    }

    /// After a round, which has left no weight to the points that went.
    pub fn close_gaps(&mut self) {
        let (dim, count) = (self.dim, core::mem::take(&mut self.len));
        for point in (0..count).filter(|&point| self.weights[point] > 0.0) {
            self.coordinates
                .copy_within(point * dim..(point + 1) * dim, self.len * dim);
            self.places[self.len] = self.places[point];
            self.totals[self.places[point] as usize] = self.weights[point];
            self.len += 1;
        }
    }
}

fn carve_collapse<'a>(arena: &mut Arena<'a>, points: usize) -> (&'a mut [u32], &'a mut [u32]) {
    (arena.take(points), distinct::carve_table(arena, points))
}

fn searching_by(exact_neighbors: bool) -> Config {
    Config {
        exact_neighbors,
        ..Config::new()
    }
}
