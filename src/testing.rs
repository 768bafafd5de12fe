//! Seeded inputs for the tests of single stages.

use std::vec;
use std::vec::Vec;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::api::config::Config;
use crate::neighbors::graph::Graph;
use crate::neighbors::table::Table;
use crate::neighbors::{self, Found, Search};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::tree::{build::build, Shape};

pub fn seeded(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// Points in tree order, with their graph.
pub struct Sample {
    pub shape: Shape,
    pub k: usize,
    pub coordinates: Vec<f32>,
    pub boxes: Vec<f32>,
    pub weights: Vec<f32>,
    pub neighbors: Vec<u32>,
    pub spacing: Vec<f32>,
}

impl Sample {
    /// The points must be distinct.
    pub fn new(mut coordinates: Vec<f32>, dim: usize, k: usize) -> Self {
        let n = coordinates.len() / dim;
        let (shape, k) = (Shape::new(n, dim), k.min(n - 1));
        let runner = &mut Runner::serial();
        let mut boxes = vec![0.0; shape.box_values()];
        build(shape, &mut coordinates, &mut vec![0; n], &mut boxes, runner).unwrap();
        let (mut neighbors, mut spacing) = (vec![0; n * k], vec![0.0; n]);
        let config = &Config {
            exact_neighbors: true,
            ..Config::new()
        };
        let mut scratch = vec![0xA5; neighbors::scratch_size(shape, k, config) + ALIGNMENT];
        let search = Search {
            shape,
            coordinates: &coordinates,
            boxes: &boxes,
            k,
        };
        let found = Found {
            neighbors: &mut neighbors,
            lengths: &mut [],
            spacing: &mut spacing,
        };
        neighbors::run(search, config, found, &mut Arena::new(&mut scratch), runner).unwrap();
        Self {
            shape,
            k,
            coordinates,
            boxes,
            weights: vec![1.0; n],
            neighbors,
            spacing,
        }
    }

    /// Three boxes of random points, which touch for some seeds and not for others.
    pub fn random(seed: u64, n: usize, dim: usize, k: usize) -> Self {
        let mut random = seeded(seed);
        let step = random.random_range(0.5..2.0);
        let value = |index: usize| random.random::<f32>() + step * (index / dim % 3) as f32;
        let mut sample = Self::new((0..n * dim).map(value).collect(), dim, k);
        sample
            .weights
            .fill_with(|| random.random_range(1..4) as f32);
        sample
    }

    pub fn lattice(side: usize, k: usize) -> Self {
        let mut cells: Vec<usize> = (0..side * side).collect();
        cells.shuffle(&mut seeded(0));
        Self::new(
            cells
                .iter()
                .flat_map(|i| [(i % side) as f32, (i / side) as f32])
                .collect(),
            2,
            k,
        )
    }

    /// About seven in ten of a lattice's points.
    pub fn lattice_with_holes(dim: usize, side: usize, k: usize) -> Self {
        let mut random = seeded(1);
        let cells = (0..side.pow(dim as u32)).filter(|_| random.random_bool(0.7));
        let place =
            |cell: usize| (0..dim as u32).map(move |axis| (cell / side.pow(axis) % side) as f32);
        Self::new(cells.flat_map(place).collect(), dim, k)
    }

    pub fn search(&self) -> Search<'_> {
        Search {
            shape: self.shape,
            coordinates: &self.coordinates,
            boxes: &self.boxes,
            k: self.k,
        }
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph {
            dim: self.shape.dim,
            k: self.k,
            coordinates: &self.coordinates,
            weights: &self.weights,
            neighbors: Table {
                words: &self.neighbors,
                is_packed: false,
            },
            lengths: &[],
            spacing: &self.spacing,
            longest_step: f32::INFINITY,
            is_smoothed: false,
            is_frame: false,
        }
    }
}

/// Covers each leaf size and specialised dimension, short last leaves, and ties.
pub fn varied_samples() -> Vec<Sample> {
    let shapes = [
        (2, 1, 5),
        (7, 2, 10),
        (9, 3, 4),
        (300, 1, 6),
        (1501, 2, 15),
        (403, 3, 10),
        (250, 5, 40),
        (203, 19, 7),
    ];
    let random = shapes
        .iter()
        .zip(0..)
        .map(|(&(n, dim, k), seed)| Sample::random(seed, n, dim, k));
    random.chain([Sample::lattice(21, 10)]).collect()
}
