//! Random numbers and vectors.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

pub type Point = Vec<f32>;
pub type Cloud = Vec<Point>;

pub struct Draw(Pcg64);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.random::<f32>()
    }

    /// Each factor of two is as likely as the next.
    pub fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// A whole number from `low` to `high`, drawn as `scale` does.
    pub fn count(&mut self, low: usize, high: usize) -> usize {
        (self.scale(low as f32, high.max(low) as f32 + 0.99) as usize).max(low)
    }

    pub fn index(&mut self, len: usize) -> usize {
        self.0.random_range(0..len)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.0.random::<f32>() < probability
    }

    pub fn normal(&mut self) -> f32 {
        self.0.sample(StandardNormal)
    }

    pub fn exponential(&mut self) -> f32 {
        -self.between(1e-7, 1.0).ln()
    }

    pub fn normals(&mut self, dim: usize) -> Point {
        (0..dim).map(|_| self.normal()).collect()
    }

    pub fn direction(&mut self, dim: usize) -> Point {
        let vector = self.normals(dim);
        times(&vector, 1.0 / dot(&vector, &vector).sqrt().max(1e-9))
    }

    /// `count` unit vectors at right angles.
    pub fn axes(&mut self, count: usize, dim: usize) -> Cloud {
        let mut axes: Cloud = Vec::new();
        while axes.len() < count {
            let mut axis = self.normals(dim);
            for other in &axes {
                axis = along(&axis, other, -dot(&axis, other));
            }
            axes.push(times(&axis, 1.0 / dot(&axis, &axis).sqrt().max(1e-9)));
        }
        axes
    }

    /// Parts `total` into `parts` sizes of at least `least`: equal ones, or up to 30 times apart.
    pub fn sizes(&mut self, total: usize, parts: usize, least: usize) -> Vec<usize> {
        let spread = self.pick(&[1.0, 1.0, 2.0, 4.0, 10.0, 30.0]);
        let shares: Point = (0..parts).map(|_| self.scale(1.0, spread)).collect();
        let unit = total as f32 / shares.iter().sum::<f32>();
        shares
            .iter()
            .map(|share| ((share * unit) as usize).max(least))
            .collect()
    }
}

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn distance(a: &[f32], b: &[f32]) -> f32 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f32>()
        .sqrt()
}

pub fn times(vector: &[f32], factor: f32) -> Point {
    vector.iter().map(|value| value * factor).collect()
}

/// `steps` times `direction` from `start`.
pub fn along(start: &[f32], direction: &[f32], steps: f32) -> Point {
    start
        .iter()
        .zip(direction)
        .map(|(start, step)| start + steps * step)
        .collect()
}

/// The point that has these coordinates along `axes`.
pub fn combine(coordinates: &[f32], axes: &[Point]) -> Point {
    let mut point = vec![0.0; axes[0].len()];
    for (coordinate, axis) in coordinates.iter().zip(axes) {
        point
            .iter_mut()
            .zip(axis)
            .for_each(|(value, step)| *value += coordinate * step);
    }
    point
}

/// The least and the greatest value of one coordinate.
pub fn extent<'a>(points: impl IntoIterator<Item = &'a Point>, axis: usize) -> (f32, f32) {
    points
        .into_iter()
        .fold((f32::MAX, f32::MIN), |(low, high), point| {
            (low.min(point[axis]), high.max(point[axis]))
        })
}

/// The median distance to the third neighbour, from a few of the points.
pub fn spacing(cloud: &[Point]) -> f32 {
    let third = |point: &Point| {
        let mut distances: Point = cloud.iter().map(|other| distance(point, other)).collect();
        *distances
            .select_nth_unstable_by(3.min(cloud.len() - 1), f32::total_cmp)
            .1
    };
    let mut found: Point = cloud
        .iter()
        .step_by(cloud.len().div_ceil(15))
        .map(third)
        .collect();
    found.sort_by(f32::total_cmp);
    found[found.len() / 2]
}
