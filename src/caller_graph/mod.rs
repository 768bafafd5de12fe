//! Turns the caller's neighbour graph into distinct weighted points, and the graph that the methods
//! read. It stands in for `input` and `neighbors`.

pub(crate) mod points;
pub(crate) mod smooth;
pub(crate) mod table;

use crate::api::error::Result;
use crate::api::neighbor_graph::NeighborGraph;
use crate::lanes::greater;
use crate::runtime::hooks::Runner;
use crate::support::disjoint_sets::NONE;

/// No length is shorter, so that its square does not underflow. Distinct coordinates keep to it too.
const SHORTEST: f32 = 1.0 / (1u64 << 62) as f32;

/// The caller's entries, as edges between points.
#[derive(Clone, Copy)]
pub(crate) struct Entries<'a> {
    pub graph: NeighborGraph<'a>,
    pub point_of_row: &'a [u32],
    /// The length of a distance of 1. It is a power of two.
    pub scale: f64,
}

impl Entries<'_> {
    /// Calls `visit` with the two points of every edge, and its entry as the caller wrote it.
    pub fn for_each(
        &self,
        runner: &mut Runner<'_>,
        mut visit: impl FnMut([u32; 2], f32),
    ) -> Result<()> {
        for (row, &point) in self.point_of_row.iter().enumerate() {
            runner.tick(row, self.point_of_row.len(), 10)?;
            for (other, entry) in self.graph.edges_of(row).filter(|_| point != NONE) {
                let other = self.point_of_row[other];
                if other != NONE && other != point {
                    visit([point, other], entry);
                }
            }
        }
        Ok(())
    }

    pub fn length(&self, entry: f32) -> f32 {
        greater((self.graph.distance(entry) * self.scale) as f32, SHORTEST)
    }
}

/// Gives each valid row of weight 0 the point of its nearest neighbour that has weight.
pub(crate) fn adopt_weightless_rows(graph: &NeighborGraph<'_>, point_of_row: &mut [u32]) {
    let weights = graph.weights.unwrap_or_default();
    for row in (0..weights.len()).filter(|&row| weights[row] == 0.0) {
        let nearest = (graph.edges_of(row))
            .filter(|&(other, _)| weights[other] > 0.0 && point_of_row[other] != NONE)
            .map(|(other, entry)| (entry, point_of_row[other]))
            .reduce(|best, edge| if edge < best { edge } else { best });
        if let (Some((_, point)), Ok(()), NONE) = (nearest, graph.check_row(row), point_of_row[row])
        {
            point_of_row[row] = point;
        }
    }
}
