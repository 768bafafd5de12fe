//! Where clusters are and how they move, for frames whose rows are all new.
//!
//! Every model has its own coordinates, so a remembered centre is kept in those of the metric.

use super::memory::Trace;
use crate::api::{config::Metric, points::Points};
use crate::input::space::{Embedded, Space};
use crate::model::{format::Section, Model};
use crate::runtime::scratch::Arena;
use crate::support::little_endian::f32_at;

/// A velocity is about the mean of this many steps.
const STEPS: u32 = 3;

pub(super) struct Centres<'a> {
    axes: usize,
    /// Each trace's centre and then its velocity.
    pub motions: &'a mut [f64],
    /// By previous cluster: its centre, and then how far that lies from the centre of its traces.
    shifts: &'a mut [f64],
    /// By new cluster, in the new model's coordinates.
    new: &'a mut [f64],
    /// The two ends of one trace's path, before and after they are placed in the new model.
    ends: &'a mut [f64],
    path: &'a mut [f32],
}

/// Writes the mean of each cluster's points, which number `points_of(label)`.
fn average(model: &Model<&[u8]>, points_of: impl Fn(usize) -> u32, means: &mut [f64]) {
    let (shape, table) = (model.header.shape, model.point_table());
    let coordinates = model.section(Section::Coordinates);
    means.fill(0.0);
    for point in 0..shape.points {
        if let Ok(label) = usize::try_from(table.label(point)) {
            let share = 1.0 / f64::from(points_of(label));
            for (axis, mean) in means[label * shape.dim..][..shape.dim]
                .iter_mut()
                .enumerate()
            {
                *mean += share * f64::from(f32_at(coordinates, point * shape.dim + axis));
            }
        }
    }
}

impl<'a> Centres<'a> {
    pub fn carve(arena: &mut Arena<'a>, traces: usize, clusters: usize, axes: usize) -> Self {
        Self {
            axes,
            motions: arena.take_table(traces.saturating_mul(2), axes),
            shifts: arena.take_table(clusters, axes),
            new: arena.take_table(clusters, axes),
            ends: arena.take_table(2, axes),
            path: arena.take_table(2, axes),
        }
    }

    pub fn measure(
        &mut self,
        [previous, model]: [&Model<&[u8]>; 2],
        old_points: impl Fn(usize) -> u32,
        new_points: impl Fn(usize) -> u32,
    ) {
        average(model, new_points, self.new);
        average(previous, old_points, self.shifts);
        for centre in self.shifts.chunks_mut(self.axes) {
            previous.space().restore(centre);
        }
    }

    /// Counts a trace towards the centre of those that a previous cluster holds.
    pub fn add_resident(&mut self, index: usize, old: usize, share: f64) {
        let centre = &self.motions[2 * self.axes * index..][..self.axes];
        for (shift, value) in self.shifts[self.axes * old..].iter_mut().zip(centre) {
            *shift -= share * value;
        }
    }

    /// Moves a trace with the cluster that holds it, so that merged ones keep their places within it.
    pub fn move_with(&mut self, index: usize, trace: &mut Trace, old: usize) {
        let motion = &mut self.motions[2 * self.axes * index..][..2 * self.axes];
        let (centre, velocity) = motion.split_at_mut(self.axes);
        let shift = &self.shifts[self.axes * old..];
        for ((centre, velocity), shift) in centre.iter_mut().zip(velocity).zip(shift) {
            *centre += shift;
            if trace.seen > 0 {
                let step = shift / f64::from(trace.age.max(1));
                *velocity += (step - *velocity) / f64::from(trace.seen.min(STEPS));
            }
        }
        (trace.seen, trace.age) = (trace.seen.saturating_add(1), 0);
    }

    /// Takes the path from a trace's centre to where its velocity brings it in `frames`.
    pub fn aim(&mut self, index: usize, frames: u32, space: Space<'_>) {
        let motion = &self.motions[2 * self.axes * index..][..2 * self.axes];
        for axis in 0..self.axes {
            self.ends[axis] = motion[axis];
            self.ends[self.axes + axis] =
                motion[axis] + f64::from(frames) * motion[self.axes + axis];
        }
        let ends = Points::from_f64(self.ends, self.axes);
        for (end, placed) in self.path.chunks_mut(self.axes).enumerate() {
            space.place(&Embedded::new(&ends, Metric::Euclidean, end), 0, placed);
        }
    }

    /// The squared distance from that path to the centre of a new cluster.
    pub fn squared_miss(&self, cluster: usize) -> f64 {
        let (start, end) = self.path.split_at(self.axes);
        let (mut squared_offset, mut squared_length, mut along) = (0.0, 0.0, 0.0);
        for ((&start, &end), centre) in start.iter().zip(end).zip(&self.new[self.axes * cluster..])
        {
            let (offset, step) = (centre - f64::from(start), f64::from(end - start));
            squared_offset += offset * offset;
            squared_length += step * step;
            along += offset * step;
        }
        let share = (along / squared_length.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        squared_offset - share * (2.0 * along - share * squared_length)
    }
}
