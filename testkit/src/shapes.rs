//! Seeded point sets. Clusters take turns row by row.

use std::f32::consts::{PI, TAU};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_pcg::Pcg64;

use crate::Data;

pub fn seeded(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// Row `i` belongs to cluster `i % clusters`. It lies where `place` says, plus Gaussian noise.
pub fn generate(
    seed: u64,
    rows: usize,
    clusters: usize,
    sigma: f32,
    mut place: impl FnMut(usize, &mut Pcg64) -> Vec<f32>,
) -> Data {
    let (mut random, mut data) = (seeded(seed), Data::default());
    for cluster in (0..clusters).cycle().take(rows) {
        let mut row = place(cluster, &mut random);
        row.iter_mut()
            .for_each(|value| *value += sigma * random.sample::<f32, _>(StandardNormal));
        data.dim = row.len();
        data.push(&row, cluster as i32);
    }
    data
}

pub fn blobs_at(seed: u64, rows: usize, centres: &[Vec<f32>], sigma: f32) -> Data {
    generate(seed, rows, centres.len(), sigma, |cluster, _| {
        centres[cluster].clone()
    })
}

pub fn gaussian(seed: u64, rows: usize, dim: usize) -> Data {
    blobs_at(seed, rows, &[vec![0.0; dim]], 1.0)
}

/// Unit Gaussians on a square grid, 20 apart.
pub fn separated_blobs(seed: u64, rows: usize, clusters: usize) -> Data {
    let side = (clusters as f32).sqrt().ceil() as usize;
    let centre = |index: usize| vec![20.0 * (index % side) as f32, 20.0 * (index / side) as f32];
    blobs_at(
        seed,
        rows,
        &(0..clusters).map(centre).collect::<Vec<_>>(),
        1.0,
    )
}

/// Thirty Gaussians of sigma 1.5 with centres uniform in [0, 100]^dim.
pub fn thirty_blobs(seed: u64, rows: usize, dim: usize) -> Data {
    let mut random = seeded(!seed);
    let centre = |_| (0..dim).map(|_| random.random_range(0.0..100.0)).collect();
    blobs_at(seed, rows, &(0..30).map(centre).collect::<Vec<_>>(), 1.5)
}

pub fn uniform(seed: u64, rows: usize, dim: usize) -> Data {
    generate(seed, rows, 1, 0.0, |_, random| {
        (0..dim).map(|_| random.random()).collect()
    })
}

/// Each coordinate is exponential with mean 1.
pub fn exponential(seed: u64, rows: usize, dim: usize) -> Data {
    generate(seed, rows, 1, 0.0, |_, random| {
        (0..dim).map(|_| random.sample::<f32, _>(Exp1)).collect()
    })
}

/// `data`, and then `rows` of noise that are uniform within `reach` of 0 in each coordinate.
pub fn with_background(seed: u64, mut data: Data, rows: usize, reach: f32) -> Data {
    let background = uniform(seed, rows, data.dim).map(|value| reach * (2.0 * value - 1.0));
    data.append(&background, dhc::NOISE);
    data
}

/// Unit Gaussians 12 apart along a diagonal, and then `background` rows of noise in a cube around
/// them. The cube is wide enough for the Gaussians to stand well above the noise.
pub fn clusters_in_background(
    seed: u64,
    clusters: usize,
    size: usize,
    background: usize,
    dim: usize,
) -> Data {
    let step = 12.0 / (dim as f32).sqrt();
    let centre = |index: usize| vec![step * (index as f32 - (clusters - 1) as f32 / 2.0); dim];
    let centres: Vec<_> = (0..clusters).map(centre).collect();
    let crowding = (background as f32 / size as f32).max(1.0);
    let reach = (16.0 + 4.0 * clusters as f32) * crowding.powf(1.0 / dim as f32).max(2.0) / 2.0;
    let reach = if dim == 1 { 5.0 * reach } else { reach + 5.0 };
    let data = blobs_at(seed, clusters * size, &centres, 1.0);
    with_background(!seed, data, background, reach)
}

/// A unit Gaussian of `dense` rows, and then one of deviation `sigma` whose tail just meets its own.
pub fn sparse_beside_dense(seed: u64, dense: usize, sparse: usize, sigma: f32, dim: usize) -> Data {
    let mut data = gaussian(seed, dense, dim);
    let centre = on_first_axis((2.6 + (dim as f32).sqrt()) * (sigma + 1.0), dim);
    data.append(&blobs_at(!seed, sparse, &[centre], sigma), 1);
    data
}

pub(crate) fn on_first_axis(place: f32, dim: usize) -> Vec<f32> {
    let mut point = vec![0.0; dim];
    point[0] = place;
    point
}

/// Concentric rings of radius 1, 2 and so on.
pub fn rings(seed: u64, rows: usize, clusters: usize, sigma: f32) -> Data {
    let mut turn = 0;
    generate(seed, rows, clusters, sigma, |ring, _| {
        let angle = TAU * turn as f32 / rows as f32;
        turn += 1;
        vec![
            (ring + 1) as f32 * angle.cos(),
            (ring + 1) as f32 * angle.sin(),
        ]
    })
}

/// One unit ring, at random angles.
pub fn noisy_ring(seed: u64, rows: usize) -> Data {
    generate(seed, rows, 1, 0.1, |_, random| {
        let angle = random.random_range(0.0..TAU);
        vec![angle.cos(), angle.sin()]
    })
}

pub fn moons(seed: u64, rows: usize) -> Data {
    generate(seed, rows, 2, 0.05, |moon, random| {
        let (sine, cosine) = random.random_range(0.0..PI).sin_cos();
        if moon == 0 {
            vec![cosine, sine]
        } else {
            vec![1.0 - cosine, 0.5 - sine]
        }
    })
}

/// Two integer lattices of `side` by `side`, a side apart.
pub fn lattices(side: usize) -> Data {
    let mut cells = (0..).map(|index| index / 2);
    generate(0, 2 * side * side, 2, 0.0, |lattice, _| {
        let cell = cells.next().unwrap();
        vec![
            (cell % side + 2 * side * lattice) as f32,
            (cell / side) as f32,
        ]
    })
}

pub fn permutation(seed: u64, rows: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows).collect();
    order.shuffle(&mut seeded(seed));
    order
}

/// Groups like the embeddings of faces or voices: a standard normal centre, and noise of 0.7.
pub fn embeddings(seed: u64, groups: usize, size: usize, dim: usize) -> Data {
    let centres = gaussian(!seed, groups, dim).values;
    let centres: Vec<_> = centres.chunks(dim).map(Vec::from).collect();
    blobs_at(seed, groups * size, &centres, 0.7)
}

/// `embeddings`, and then `strangers` rows of noise that each have a centre of their own.
pub fn among_strangers(
    seed: u64,
    groups: usize,
    size: usize,
    strangers: usize,
    dim: usize,
) -> Data {
    let mut data = embeddings(seed, groups, size, dim);
    let others = gaussian(seed ^ (1 << 32), strangers, dim).map(|value| value * 0.7f32.hypot(1.0));
    data.append(&others, dhc::NOISE);
    data
}

/// Each row `times` times, with normal errors of this deviation.
pub fn repeated(seed: u64, data: &Data, times: usize, jitter: f32) -> Data {
    let mut copies = data.select((0..times).flat_map(|_| 0..data.rows()));
    let errors = gaussian(!seed, copies.rows(), data.dim).values;
    (copies.values.iter_mut().zip(errors)).for_each(|(value, error)| *value += jitter * error);
    copies
}
