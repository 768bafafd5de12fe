//! Neighbour graphs, found by comparing all rows.

use dhc::{Config, Hooks, NeighborGraph};

use crate::Data;

/// What a nearest-neighbour index returns.
#[derive(Clone)]
pub struct Found {
    pub k: usize,
    pub indices: Vec<i32>,
    pub distances: Vec<f32>,
}

impl Found {
    /// Each row's `k` nearest by `distance`, itself included, and padded if there are fewer rows.
    pub fn by(rows: usize, k: usize, distance: impl Fn(usize, usize) -> f32) -> Self {
        let nearest = |row: usize| {
            let mut entries: Vec<_> = (0..rows)
                .map(|other| (distance(row, other).to_bits(), other as i32))
                .collect();
            if k < rows {
                entries.select_nth_unstable(k);
            }
            entries.resize(k, (f32::MAX.to_bits(), -1));
            entries.sort_unstable();
            (entries.into_iter()).map(|(bits, other)| (other, f32::from_bits(bits)))
        };
        let (indices, distances) = (0..rows).flat_map(nearest).unzip();
        Self {
            k,
            indices,
            distances,
        }
    }

    pub fn exact(data: &Data, k: usize) -> Self {
        Self::by(data.rows(), k, |a, b| data.squared_distance(a, b).sqrt())
    }

    pub fn graph(&self) -> NeighborGraph<'_> {
        NeighborGraph::new(&self.indices, &self.distances, self.k)
    }

    pub fn labels(&self, config: &Config) -> Vec<i32> {
        let model = dhc::fit_graph_owned(self.graph(), config, Hooks::new()).unwrap();
        let mut labels = vec![0; model.rows()];
        model.labels(&mut labels).unwrap();
        labels
    }
}
