//! What the cargo features `limits`, `graph` and `wide` add.

use dhc::{Config, Error, ErrorKind, FarPoints, Hooks, Model, NeighborGraph, Points};

use crate::{in_turns, squares_at, ROWS};

pub fn run() -> Result<(), Error> {
    if cfg!(any(feature = "limits", feature = "defaults")) {
        limits()?;
    }
    if cfg!(any(feature = "graph", feature = "defaults")) {
        graphs()?;
    }
    // Without `wide` the search is exact, and the answer is the same.
    many_columns()
}

fn labels_of(model: &Model<impl AsRef<[u8]>>) -> Vec<i32> {
    let mut labels = vec![0; model.rows()];
    model.labels(&mut labels).unwrap();
    labels
}

fn limited(join: f32, split: f32, most: usize) -> Config {
    let mut config = Config::new();
    (config.join_distance, config.split_distance) = (join, split);
    config.max_cluster_size = most;
    config
}

fn limits() -> Result<(), Error> {
    let (rows, mut scratch) = (
        squares_at([0.0, 50.0]),
        [0; 4 * dhc::scratch_bound(ROWS, 2)],
    );
    let points = Points::new(rows.as_flattened(), 2);
    let mut labels = |config| dhc::fit(points, &config, &mut scratch).map(|m| labels_of(&m));
    assert_eq!(labels(limited(0.25, 0.25, 0))?, in_turns());
    assert_eq!(labels(limited(60.0, 0.0, 0))?, [0; ROWS]);
    assert!(labels(limited(0.0, 0.2, 0))?.into_iter().eq(0..ROWS as i32));
    let mut parts = labels(limited(0.0, 0.0, 15))?;
    parts.sort_unstable();
    assert!(parts.chunk_by(i32::eq).all(|part| part.len() <= 15));
    assert_eq!(
        labels(limited(2.0, 1.0, 0)),
        Err(ErrorKind::JoinAboveSplit.into())
    );

    let mut model = dhc::fit(points, &limited(0.5, 2.0, 0), &mut scratch)?;
    assert_eq!(labels_of(&model), in_turns());
    assert_eq!((model.join_distance(), model.split_distance()), (0.5, 2.0));
    let (queries, mut found) = (Points::new(&[-0.4, 0.0, -2.1, 0.0], 2), [0; 2]);
    model.predict(queries, FarPoints::Noise, &mut found)?;
    assert_eq!(found, [0, dhc::NOISE]);
    assert_eq!(
        model.cut(&limited(0.5, 3.0, 0)),
        Err(ErrorKind::NeedsNewFit.into())
    );
    Ok(())
}

fn graphs() -> Result<(), Error> {
    const K: usize = ROWS / 2;
    // Each row lists its whole square.
    let rows = squares_at([0.0, 50.0]);
    let ends = (0..ROWS * K).map(|entry| (entry / K, entry % K * 2 + entry / K % 2));
    let gap = |(a, b): (usize, usize)| (rows[a][0] - rows[b][0]).hypot(rows[a][1] - rows[b][1]);
    let distances = Vec::from_iter(ends.clone().map(gap));
    let squares = Vec::from_iter(distances.iter().map(|gap| gap * gap));
    let indices = Vec::from_iter(ends.map(|(_, other)| other as i32));
    let long_indices = Vec::from_iter(indices.iter().map(|&index| i64::from(index)));

    let config = Config::new();
    let mut scratch = vec![0_u8; dhc::graph_scratch_size(ROWS, K, &config)?];
    for graph in [
        NeighborGraph::new(&indices, &distances, K),
        NeighborGraph::from_i64(&long_indices, &squares, K).with_squared_distances(),
        NeighborGraph::new(&indices, &distances, K).with_weights(&[1.0_f32; ROWS]),
    ] {
        assert_eq!((graph.len(), graph.k(), graph.is_empty()), (ROWS, K, false));
        let model: Model<&mut [u8]> = dhc::fit_graph(graph, &config, Hooks::new(), &mut scratch)?;
        assert_eq!((labels_of(&model), model.dim()), (in_turns(), 0));
        let outcome = model.predict(Points::new(&[0.0; 2], 2), FarPoints::Nearest, &mut [0]);
        assert_eq!(outcome, Err(ErrorKind::NoCoordinates.into()));
        #[cfg(feature = "expects-alloc")]
        {
            let owned: Model<Vec<u8>> = dhc::fit_graph_owned(graph, &config, Hooks::new())?;
            assert_eq!(labels_of(&owned), in_turns());
        }
    }
    Ok(())
}

fn many_columns() -> Result<(), Error> {
    const DIM: usize = 32;
    let mut state = 1_u32;
    let values: [f32; ROWS * DIM] = core::array::from_fn(|index| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (index / DIM % 2 * 20) as f32 + (state >> 24) as f32 / 256.0
    });
    let mut scratch = [0; dhc::scratch_bound(ROWS, DIM)];
    for is_exact in [false, true] {
        let mut config = Config::new();
        (config.clusters, config.exact_neighbors) = (2, is_exact);
        let model = dhc::fit(Points::new(&values, DIM), &config, &mut scratch)?;
        assert_eq!(labels_of(&model), in_turns());
    }
    Ok(())
}
