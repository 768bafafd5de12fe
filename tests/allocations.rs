//! The core never allocates. This is a program of its own because it replaces the allocator.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use dhc::{Config, Contents, FarPoints, Metric, Model};
use dhc_testkit::{shapes, with};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn no_call_allocates() -> Result<(), dhc::Error> {
    let data = shapes::separated_blobs(0, 600, 3);
    let (mut scratch, mut bytes) = (vec![0; 1 << 21], vec![0; 1 << 16]);
    let (mut labels, mut scores) = (vec![0; 600], vec![0.0; 600]);
    let (wide, mut wide_labels) = (shapes::gaussian(0, 3000, 48), vec![0; 3000]);
    let before = ALLOCATIONS.get();
    assert!(before > 0, "the allocator counts");

    for method in [Config::new(), Config::paper()] {
        for metric in [
            Metric::Euclidean,
            Metric::Standardized,
            Metric::Mahalanobis,
            Metric::Cosine,
            Metric::Haversine,
        ] {
            let config = with(method, |config| config.metric = metric);
            dhc::cluster(data.points(), &config, &mut scratch, &mut labels)?;
            dhc::metrics::score(&data.truth, &labels, &mut scratch)?;
            let mut model = dhc::fit(data.points(), &config, &mut scratch)?;
            model.cut(&with(config, |config| config.clusters = 5))?;
            model.outlier_scores(&mut scores)?;
            model.strengths(&mut scores)?;
            let table = dhc::ClusterTable {
                sizes: &mut [0.0; 5],
                exemplars: &mut [0; 5],
                centroids: &mut [0.0; 10],
                boxes: &mut [0.0; 20],
            };
            model.summarize(Some(data.points()), table)?;
            let mut tracks = dhc::Tracks::new([0; 5]);
            tracks.start(&model)?;
            tracks.follow(&model, &model, data.points(), 0.0, &mut bytes)?;
            assert_eq!(model.merges()?.filter(|merge| merge.is_cut).count(), 4);
            let size = model.export(Contents::Prediction, &mut bytes)?;
            Model::open(&bytes[..size])?.predict(data.points(), FarPoints::Noise, &mut labels)?;
        }
    }
    for (join, split) in [(1.0, 1.0), (0.1, 3.0)] {
        let limited = with(Config::new(), |config| {
            (
                config.join_distance,
                config.split_distance,
                config.max_cluster_size,
            ) = (join, split, 250)
        });
        dhc::cluster(data.points(), &limited, &mut scratch, &mut labels)?;
    }
    dhc::cluster(
        wide.points(),
        &Config::new(),
        &mut scratch,
        &mut wide_labels,
    )?;
    let chain = dhc::NeighborGraph::new(&[1, 0, 3, 2], &[1.0; 4], 1);
    dhc::fit_graph(chain, &Config::new(), dhc::Hooks::new(), &mut scratch)?;
    assert_eq!(ALLOCATIONS.get(), before);
    Ok(())
}

#[test]
fn no_call_of_a_stream_allocates() -> Result<(), dhc::Error> {
    let (data, config) = (shapes::separated_blobs(0, 2000, 3), Config::new());
    let (mut scratch, mut bytes) = (vec![0; 1 << 16], vec![0; 1 << 16]);
    let [first, second] = &mut [[0; dhc::stream_words_bound(128, 2)]; 2];
    let before = ALLOCATIONS.get();

    let mut stream = dhc::Stream::new(first, 128, 2, 500, &config)?;
    stream.add(data.points())?;
    stream.fit(&config, 0.0, dhc::Hooks::new(), &mut scratch)?;
    let size = stream.save(&mut bytes)?;
    stream.merge(&dhc::Stream::load(second, &bytes[..size])?)?;
    stream.fit(&config, 0.0, dhc::Hooks::new(), &mut scratch)?;
    assert_eq!(ALLOCATIONS.get(), before);
    Ok(())
}
