//! Stage 1 of the paper method: average linkage down to T_n sub-clusters.

use super::matrix::Matrix;
use super::{geodesic, linkage, Settings};
use crate::api::error::Result;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::DisjointSets;

pub(crate) struct Buffers<'a> {
    matrix: Matrix<'a>,
    order: &'a mut [u32],
    sizes: &'a mut [f32],
    geodesic: Option<geodesic::Buffers<'a>>,
    linkage: linkage::Buffers<'a>,
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, settings: &Settings) -> Self {
        let points = settings.points;
        Self {
            matrix: Matrix::carve(arena, points),
            order: arena.take(points),
            sizes: arena.take(points),
            geodesic: settings
                .geodesic_k
                .map(|k| geodesic::Buffers::carve(arena, points, k)),
            linkage: linkage::Buffers::carve(arena, points),
        }
    }
}

/// Writes each point's sub-cluster and returns their number.
pub(crate) fn run(
    graph: &Graph<'_>,
    settings: &Settings,
    Buffers {
        mut matrix,
        order,
        sizes,
        geodesic,
        linkage,
    }: Buffers<'_>,
    subcluster_of: &mut [u32],
    runner: &mut Runner<'_>,
) -> Result<usize> {
    runner.begin(Step::PAPER_DISTANCES)?;
    for (row, point) in order.iter_mut().enumerate() {
        *point = row as u32;
    }
    if let Some((buffers, k)) = geodesic.zip(settings.geodesic_k) {
        geodesic::fill(graph, k, buffers, order, &mut matrix, runner)?;
    } else {
        for row in 0..graph.len() {
            runner.tick(row, graph.len(), 4)?;
            for (other, distance) in (row + 1..).zip(matrix.row_mut(row)) {
                *distance = graph.distance(row, other);
            }
        }
    }
    runner.begin(Step::PAPER_LINKAGE)?;
    for (size, &point) in sizes.iter_mut().zip(&*order) {
        *size = graph.weights[point as usize];
    }
    let mut sets = DisjointSets::singletons(subcluster_of);
    linkage::merge(
        &mut matrix,
        order,
        sizes,
        settings.subclusters,
        linkage,
        &mut sets,
        runner,
    )?;
    Ok(sets.number())
}
