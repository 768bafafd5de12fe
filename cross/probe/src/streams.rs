//! Thins, fits, saves, loads and merges a stream under each metric, and reports its bytes.

use dhc::{Config, Hooks, Metric, Points, Stream};

use crate::digest;
use crate::fits::Buffers;
use crate::inputs::{self, Shape};

const ROWS: usize = 1500;
/// Enough for the fit to trust small differences among the points.
const CAPACITY: usize = 300;
const WORDS: usize = dhc::stream_words_bound(CAPACITY, 3);

pub fn report_all(buffers: &mut Buffers) {
    static mut MEMORY: [[u64; WORDS]; 2] = [[0; WORDS]; 2];
    let memory = &raw mut MEMORY;
    // SAFETY: `probe_run` is the only caller, and takes one call at a time.
    let [first, second] = unsafe { &mut *memory };
    use {Metric::*, Shape::*};
    for (metric, shape, dim, half_life) in [
        (Euclidean, Blobs, 2, 0),
        (Euclidean, Lattices, 2, 700),
        (Euclidean, Huge, 3, 0),
        (Cosine, Blobs, 3, 700),
        (Haversine, Blobs, 2, 0),
    ] {
        let mut config = Config::new();
        config.metric = metric;
        let mut stream = Stream::new(&mut *first, CAPACITY, dim, half_life, &config).unwrap();
        for row in 0..ROWS {
            let values = [0, 1, 2].map(|axis| inputs::value(shape, row, axis));
            let point = Points::from_f64(&values[..dim], dim);
            stream
                .add(point.with_weights(&[inputs::weight(row)]))
                .unwrap();
        }
        let scratch = &mut buffers.scratch;
        stream.fit(&config, 0.0, Hooks::new(), scratch).unwrap();
        let size = stream.save(scratch).unwrap();
        let loaded = Stream::load(&mut *second, &scratch[..size]).unwrap();
        stream.merge(&loaded).unwrap();
        stream.fit(&config, 0.0, Hooks::new(), scratch).unwrap();
        let size = stream.save(scratch).unwrap();
        let bytes = digest::of_bytes(scratch[..size].iter().copied());
        report!(
            "stream {metric:?} {shape:?}: {:?} {bytes:016x}",
            stream.ids()
        );
    }
}
