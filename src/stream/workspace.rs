//! Finds each point's nearest others, with the search that a fit uses.

use super::round;
use super::summary::Summary;
use crate::api::config::Config;
use crate::api::error::Result;
use crate::input::distinct;
use crate::input::space::{frame, Axes, Embedded, Space};
use crate::lanes::known;
use crate::neighbors::graph::squared_distance;
use crate::neighbors::{self, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::tree::{build::build, Shape};

/// The neighbours of each point.
pub(super) const K: usize = 5;

/// The summary's points in tree order, as a fit would place them.
pub(super) struct Neighborhood<'a> {
    pub dim: usize,
    pub coordinates: &'a mut [f32],
    /// Each point's place in the summary.
    pub places: &'a [u32],
    /// Nearest first.
    pub neighbors: &'a [[u32; K]],
    /// What each point weighs now.
    pub weights: &'a mut [f32],
}

impl Neighborhood<'_> {
    #[inline(always)]
    pub fn squared_distance<const DIM: usize>(&self, a: usize, b: usize) -> f32 {
        let dim = known::<DIM>(self.dim);
        let at = |point: usize| &self.coordinates[point * dim..][..dim];
        squared_distance(at(a), at(b))
    }
}

pub(super) struct Workspace<'a> {
    space: &'a mut [u8],
    coordinates: &'a mut [f32],
    places: &'a mut [u32],
    neighbors: &'a mut [[u32; K]],
    weights: &'a mut [f32],
}

impl<'a> Workspace<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, axes: Axes) -> Self {
        Self {
            space: arena.take(axes.parameter_bytes()),
            coordinates: arena.take_table(points, axes.dim),
            places: arena.take(points),
            neighbors: arena.take(points),
            weights: arena.take(points),
        }
    }

    /// For up to this many points, with what thinning takes after it.
    pub fn size(points: usize, axes: Axes) -> usize {
        let shape = Shape::new(points, axes.dim);
        let searching = Arena::measure(|arena| arena.take::<f32>(shape.box_values()))
            .saturating_add(neighbors::scratch_size(shape, K, &Config::new()));
        let largest_phase = searching
            .max(Arena::measure(|arena| {
                frame::carve(arena, points, axes.dim)
            }))
            .max(Arena::measure(|arena| distinct::carve_table(arena, points)))
            .max(Arena::measure(|arena| round::Buffers::carve(arena, points)));
        Arena::measure(|arena| Self::carve(arena, points, axes))
            .saturating_add(largest_phase)
            .saturating_add(ALIGNMENT - 1)
    }

    /// Places the points, and merges those that fall on each other, which loses nothing.
    #[inline(never)]
    pub fn place(&mut self, summary: &mut Summary<'_>, arena: &mut Arena<'_>) -> Result<()> {
        let (axes, count, runner) = (summary.state.axes(), summary.len(), &mut Runner::serial());
        let points = summary.points();
        let sketches = frame::carve(&mut arena.phase(), count, axes.dim);
        frame::choose(&points, |_| true, axes, sketches, self.space, runner)?;
        let space = Space {
            axes,
            parameters: self.space,
        };
        for (row, coordinates) in self.coordinates.chunks_exact_mut(axes.dim).enumerate() {
            space.place(&Embedded::new(&points, axes.metric, row), 0, coordinates);
        }
        let table = distinct::carve_table(&mut arena.phase(), count);
        self.places.fill(0);
        if distinct::collapse(self.coordinates, axes.dim, self.places, table, runner)? == count {
            return Ok(());
        }
        // Distinct points are numbered as they first appear, which is their order after this.
        let (firsts, mut distinct) = (table, 0);
        for (row, &point) in self.places.iter().enumerate() {
            if point == distinct {
                firsts[point as usize] = row as u32;
                distinct += 1;
            } else {
                summary.absorb(firsts[point as usize] as usize, row);
            }
        }
        summary.close_gaps();
        Ok(())
    }

    /// After `place`, if that has left more than `K` points.
    #[inline(never)]
    pub fn search(self, summary: &Summary<'_>, arena: &mut Arena<'_>) -> Result<Neighborhood<'a>> {
        let (count, dim) = (summary.len(), summary.state.axes().dim);
        let (shape, arena, runner) = (
            Shape::new(count, dim),
            &mut arena.phase(),
            &mut Runner::serial(),
        );
        let (coordinates, boxes) = (
            &mut self.coordinates[..count * dim],
            arena.take(shape.box_values()),
        );
        let (places, neighbors) = (&mut self.places[..count], &mut self.neighbors[..count]);
        let weights = &mut self.weights[..count];
        (0..)
            .zip(&mut *places)
            .for_each(|(index, place)| *place = index);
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
            spacing: weights,
        };
        neighbors::run(search, &Config::new(), found, arena, runner)?;
        for (weight, &place) in weights.iter_mut().zip(&*places) {
            *weight = summary.weight(place as usize);
        }
        Ok(Neighborhood {
            dim,
            coordinates,
            places,
            neighbors,
            weights,
        })
    }
}
