//! How many rows each cluster has.

use std::collections::BTreeMap;

use crate::wording::counted;

pub struct ClusterSizes {
    /// Label and size of each cluster that has a row, by label.
    pub sizes: Vec<(i32, usize)>,
    /// Rows labelled -1.
    pub unassigned: usize,
}

impl ClusterSizes {
    pub fn of(labels: &[i32]) -> Self {
        // A map, because lasting ids may be far above the number of clusters.
        let mut counts = BTreeMap::new();
        for run in labels.chunk_by(|a, b| a == b) {
            *counts.entry(run[0]).or_default() += run.len();
        }
        Self {
            unassigned: counts.remove(&dhc::NOISE).unwrap_or(0),
            sizes: counts.into_iter().collect(),
        }
    }

    /// `3 clusters in 150 rows`.
    pub fn headline(&self) -> String {
        let rows = self.unassigned + self.sizes.iter().map(|(_, size)| size).sum::<usize>();
        let clusters = counted(self.sizes.len(), "cluster");
        format!("{clusters} in {}", counted(rows, "row"))
    }
}
