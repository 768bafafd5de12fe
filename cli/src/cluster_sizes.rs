//! How many rows each cluster has.

use crate::wording::counted;

pub struct ClusterSizes {
    /// Label and size of each cluster that has a row, by label.
    pub sizes: Vec<(i32, usize)>,
    /// Rows labelled -1.
    pub unassigned: usize,
}

impl ClusterSizes {
    pub fn of(labels: &[i32]) -> Self {
        let highest = labels.iter().copied().fold(-1, i32::max);
        let mut counts = vec![0; (highest + 2) as usize];
        for label in labels {
            counts[(label + 1) as usize] += 1;
        }
        let sizes = (0..).zip(counts[1..].iter().copied());
        Self {
            sizes: sizes.filter(|&(_, size)| size > 0).collect(),
            unassigned: counts[0],
        }
    }

    /// `3 clusters in 150 rows`.
    pub fn headline(&self) -> String {
        let rows = self.unassigned + self.sizes.iter().map(|(_, size)| size).sum::<usize>();
        let clusters = counted(self.sizes.len(), "cluster");
        format!("{clusters} in {}", counted(rows, "row"))
    }
}
