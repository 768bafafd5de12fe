//! Fits each method and metric to each input, and reports labels, model bytes and predictions.

use dhc::{Config, FarPoints, GreedyDistance, Metric, Model, Points};

use crate::digest;
use crate::inputs::{self, Shape};
use crate::options::{WIDE_DIM, WIDE_ROWS};

const MAX_ROWS: usize = 5000;
const MAX_VALUES: usize = 16_000;
/// Rows that follow the fitted ones, to predict.
const NEW_ROWS: usize = 60;

pub type Clusterer = dhc::Clusterer<500, 3, { dhc::scratch_bound(500, 3) }>;

pub struct Buffers {
    doubles: [f64; MAX_VALUES],
    pub floats: [f32; WIDE_ROWS * WIDE_DIM],
    weights: [f32; MAX_ROWS],
    pub labels: [i32; MAX_ROWS],
    pub scratch: [u8; 2 << 20],
}

impl Buffers {
    pub const fn new() -> Self {
        Self {
            doubles: [0.0; MAX_VALUES],
            floats: [0.0; WIDE_ROWS * WIDE_DIM],
            weights: [0.0; MAX_ROWS],
            labels: [0; MAX_ROWS],
            scratch: [0; 2 << 20],
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Input {
    shape: Shape,
    rows: usize,
    dim: usize,
    is_weighted_f64: bool,
}

pub fn report_all(buffers: &mut Buffers) {
    use {Metric::*, Shape::*};
    let inputs = [
        (Blobs, 500, 2, false),
        (Blobs, 300, 2, true),
        (Blobs, 301, 3, false),
        (Blobs, 203, 9, true),
        (Blobs, 150, 37, false),
        (Blobs, 7, 2, false),
        (Blobs, MAX_ROWS, 2, false),
        (Lattices, 384, 2, false),
        (Lattices, 250, 5, false),
        (Repeats, 400, 2, true),
        (Repeats, 200, 1, false),
        (Tiny, 200, 2, false),
        (Huge, 200, 3, false),
    ];
    for mut config in [Config::new(), Config::paper()] {
        for metric in [Euclidean, Standardized, Mahalanobis, Cosine, Haversine] {
            for (index, (shape, rows, dim, is_weighted_f64)) in inputs.into_iter().enumerate() {
                let is_too_large = rows == MAX_ROWS && config.method == dhc::Method::Paper;
                if is_too_large || (metric == Haversine && dim != 2) {
                    continue;
                }
                config.metric = metric;
                config.noise = index % 2 == 1;
                config.min_cluster_size = [0, 0, 8][index % 3];
                config.greedy_distance =
                    [GreedyDistance::Geodesic, GreedyDistance::Direct][index % 5 / 4];
                report_fit(
                    Input {
                        shape,
                        rows,
                        dim,
                        is_weighted_f64,
                    },
                    config,
                    buffers,
                );
            }
        }
    }
}

fn report_fit(input: Input, mut config: Config, buffers: &mut Buffers) {
    let Input {
        shape,
        rows,
        dim,
        is_weighted_f64,
    } = input;
    let (fitted, end) = (rows * dim, (rows + NEW_ROWS) * dim);
    for index in 0..end {
        buffers.doubles[index] = inputs::value(shape, index / dim, index % dim);
        buffers.floats[index] = buffers.doubles[index] as f32;
    }
    let points = if is_weighted_f64 {
        (0..rows).for_each(|row| buffers.weights[row] = inputs::weight(row));
        Points::from_f64(&buffers.doubles[..fitted], dim).with_weights(&buffers.weights[..rows])
    } else {
        Points::new(&buffers.floats[..fitted], dim)
    };
    let mut model = dhc::fit(points, &config, &mut buffers.scratch).unwrap();
    report!(
        "fit {:?} {:?} {input:?}: {:?}",
        config.method,
        config.metric,
        model.summary()
    );

    model.labels(&mut buffers.labels[..rows]).unwrap();
    report!(
        "  labels {:016x}",
        digest::of_labels(&buffers.labels[..rows])
    );
    report!(
        "  model {:016x}",
        digest::of_bytes(model.as_bytes().iter().copied())
    );

    let (new, labels) = (
        Points::new(&buffers.floats[fitted..end], dim),
        &mut buffers.labels[..NEW_ROWS],
    );
    Model::open(model.as_bytes())
        .unwrap()
        .predict(new, FarPoints::Noise, labels)
        .unwrap();
    report!("  predicted {:016x}", digest::of_labels(labels));

    config.clusters = model.summary().subclusters.min(5);
    model.cut(&config).unwrap();
    report!(
        "  cut again {:016x}",
        digest::of_bytes(model.as_bytes().iter().copied())
    );
}

pub fn report_clusterer(clusterer: &mut Clusterer) {
    while !clusterer.is_full() {
        let row = clusterer.samples().len();
        let sample = [0, 1, 2].map(|axis| inputs::value(Shape::Blobs, row, axis) as f32);
        clusterer.push(sample).unwrap();
    }
    let summary = clusterer.fit(&Config::new()).unwrap();
    report!(
        "clusterer {summary:?} {:016x}",
        digest::of_labels(clusterer.labels())
    );
}
