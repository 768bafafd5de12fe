//! Fits with distances, with a largest size, with promises, to a caller's graph and in many dimensions.

use dhc::{ClusterTable, Config, Hooks, Known, Model, NeighborGraph, Points, TrackMemory, Tracks};

use crate::digest;
use crate::fits::Buffers;
use crate::inputs::{self, Shape};

const ROWS: usize = 300;
const MOST_CLUSTERS: usize = 100;
const GRAPH_K: usize = 6;
/// In one blob, these are enough for the approximate search.
pub const WIDE_ROWS: usize = 1700;
pub const WIDE_DIM: usize = 128;

/// With a `stride` of 4, all rows are of one blob.
fn blobs(values: &mut [f32], rows: usize, dim: usize, stride: usize) -> Points<'_> {
    for (index, value) in values[..rows * dim].iter_mut().enumerate() {
        *value = inputs::value(Shape::Blobs, index / dim * stride, index % dim) as f32;
    }
    Points::new(&values[..rows * dim], dim)
}

fn report_model(name: &str, model: &Model<&mut [u8]>) {
    let digest = digest::of_bytes(model.as_bytes().iter().copied());
    report!("fit {name}: {:?} {digest:016x}", model.summary());
}

pub fn report_all(buffers: &mut Buffers) {
    let Buffers {
        floats,
        labels,
        scratch,
        ..
    } = buffers;
    for (join, split, most) in [(0.0, 0.0, 0), (0.9, 0.9, 0), (0.3, 1.2, 0), (0.0, 0.0, 40)] {
        let mut config = Config::new();
        (config.join_distance, config.split_distance) = (join, split);
        (config.max_cluster_size, config.noise) = (most, true);
        let points = blobs(floats, ROWS, 2, 1);
        let (scratch, spare) = scratch.split_at_mut(1 << 20);
        let model = dhc::fit(points, &config, scratch).unwrap();
        report_model("with limits", &model);
        report_clusters(&model, points, spare);

        let (indices, lengths) = (&mut labels[..ROWS * GRAPH_K], &mut floats[..ROWS * GRAPH_K]);
        for (edge, index) in indices.iter_mut().enumerate() {
            // Four rings of rows.
            let step = 1 + edge % GRAPH_K;
            *index = ((edge / GRAPH_K + 4 * step) % ROWS) as i32;
            lengths[edge] = 0.2 * step as f32 + inputs::weight(edge) / 40.0;
        }
        let graph = NeighborGraph::new(indices, lengths, GRAPH_K);
        report_model(
            "to a graph",
            &dhc::fit_graph(graph, &config, Hooks::new(), scratch).unwrap(),
        );
    }
    for mean_distance in [0.0, 3.0] {
        let (mut config, mut questions) = (Config::new(), [[0; 2]; 3]);
        config.mean_distance = mean_distance;
        let known = Known::new()
            .with_must_link(&[[0, 1]])
            .with_cannot_link(&[[2, 6]]);
        let (scratch, spare) = scratch.split_at_mut(1 << 20);
        let model = dhc::fit(
            blobs(floats, ROWS, 2, 1).with_known(&known),
            &config,
            scratch,
        )
        .unwrap();
        report_model("with promises", &model);
        model.questions(&mut questions, spare).unwrap();
        let found = model.suggest_mean_distance(None, spare).unwrap();
        report!("  {questions:?} {:08x}", found.mean_distance.to_bits());
    }
    // An emulated microcontroller would take minutes.
    if !cfg!(target_os = "none") {
        let points = blobs(floats, WIDE_ROWS, WIDE_DIM, 4);
        report_model(
            "approximately",
            &dhc::fit(points, &Config::new(), scratch).unwrap(),
        );
    }
}

fn report_clusters(model: &Model<&mut [u8]>, points: Points<'_>, scratch: &mut [u8]) {
    let count = model.summary().clusters;
    let (mut sizes, mut exemplars) = ([0.0; MOST_CLUSTERS], [0; MOST_CLUSTERS]);
    let (mut centroids, mut boxes) = ([0.0_f64; 2 * MOST_CLUSTERS], [0.0; 4 * MOST_CLUSTERS]);
    let table = ClusterTable {
        sizes: &mut sizes[..count],
        exemplars: &mut exemplars[..count],
        centroids: &mut centroids[..2 * count],
        boxes: &mut boxes[..4 * count],
    };
    model.summarize(Some(points), table).unwrap();
    report!("  exemplars {:?}", &exemplars[..count]);
    report!(
        "  centroids {:016x}",
        digest::of_bytes(centroids.iter().flat_map(|value| value.to_le_bytes()))
    );

    let mut tracks = Tracks::new([0; MOST_CLUSTERS]);
    tracks.start(model).unwrap();
    tracks.follow(model, model, points, 0.0, scratch).unwrap();
    let (room, scratch) = scratch.split_at_mut(dhc::track_memory_size(count, 2).unwrap());
    let memory = &mut TrackMemory::new(room);
    tracks
        .follow_with_memory(memory, model, model, points, 0.0, scratch)
        .unwrap();
    let digest = digest::of_bytes(memory.as_bytes().iter().copied());
    report!("  ids {:?} {digest:016x}", tracks.ids());
}
