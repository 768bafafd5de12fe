//! Reports the labels of small frames.

use dhc::SmallConfig;

use crate::digest;
use crate::fits::Buffers;
use crate::inputs::{self, Shape::*};

pub fn report_all(buffers: &mut Buffers) {
    let mut told = SmallConfig::default();
    (
        told.join_distance,
        told.split_distance,
        told.min_cluster_size,
    ) = (0.2, 1.0, 4);
    for shape in [Blobs, Lattices, Repeats, Tiny, Huge] {
        for (rows, dim) in [(7, 2), (128, 3), (300, 1), (500, 8), (1024, 2)] {
            let (values, labels) = (
                &mut buffers.floats[..rows * dim],
                &mut buffers.labels[..rows],
            );
            for (index, value) in values.iter_mut().enumerate() {
                *value = inputs::value(shape, index / dim, index % dim) as f32;
            }
            for config in [SmallConfig::default(), told] {
                let summary =
                    dhc::cluster_small(values, dim, &config, &mut buffers.scratch, labels).unwrap();
                let digest = digest::of_labels(labels);
                report!("fit small {shape:?} {rows} x {dim}: {summary:?} {digest:016x}");
            }
        }
    }
}
