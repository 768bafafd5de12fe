//! Checks the rows of a caller's graph, and collapses those at distance 0 into weighted points.

use crate::api::error::Result;
use crate::api::neighbor_graph::NeighborGraph;
use crate::input::weights::weigh;
use crate::input::{Prepared, Sources};
use crate::lanes::greater;
use crate::runtime::hooks::Runner;
use crate::runtime::progress::Step;
use crate::runtime::scratch::Arena;
use crate::support::disjoint_sets::{DisjointSets, NONE};
use crate::support::sort::sort_by;
use crate::tree::Shape;

/// The longest edge is scaled to about 2 to this power, as the largest coordinate is.
const LONGEST_EXPONENT: i32 = 32;

pub(crate) struct Buffers<'a> {
    /// Each row's pile of identical rows.
    pile_of: &'a mut [u32],
    /// A hash of each pile's distances, and its number.
    order: &'a mut [[u64; 2]],
    point_of_pile: &'a mut [u32],
    totals: &'a mut [f64],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, rows: usize) -> Self {
        Self {
            pile_of: arena.take(rows),
            order: arena.take(rows),
            point_of_pile: arena.take(rows),
            totals: arena.take(rows),
        }
    }
}

/// Writes each point's weight, and returns each row's point, or `NONE` for one that is left out.
#[inline(never)]
pub(crate) fn find<'r>(
    graph: &NeighborGraph<'_>,
    Sources {
        of_row,
        copy_radius,
    }: Sources<'r>,
    weights: &mut [f32],
    mut buffers: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<(Prepared, &'r mut [u32])> {
    runner.begin(Step::COLLAPSE_ROWS)?;
    let (points, longest) = number_points(graph, of_row, &mut buffers, runner)?;
    let point_of_row = of_row;
    runner.begin(Step::WEIGH_POINTS)?;
    let (totals, weights) = (&mut buffers.totals[..points], &mut weights[..points]);
    let exponent = (graph.distance(longest).to_bits() >> 52) as i32 - 1023;
    let shift = if longest == 0.0 {
        0
    } else {
        exponent - LONGEST_EXPONENT
    };
    let prepared = Prepared {
        shape: Shape::new(points, 0),
        length_unit: libm::scalbn(1.0, shift),
        weight_unit: weigh(graph.weights, point_of_row, |point| point, totals, weights),
        is_altered: false,
        copy_radius,
    };
    Ok((prepared, point_of_row))
}

/// The methods break ties by index, so points are put in an order that follows from their distances
/// and not from the order of rows. Returns their number, and the largest entry of an edge.
fn number_points(
    graph: &NeighborGraph<'_>,
    point_of_row: &mut [u32],
    buffers: &mut Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<(usize, f32)> {
    let is_used = |row: usize| point_of_row[row] != NONE;
    let used_rows = || (0..point_of_row.len()).filter(|&row| is_used(row));
    let edges_of = |row: usize| graph.edges_of(row).filter(|&(other, _)| is_used(other));
    let mut piles = DisjointSets::singletons(buffers.pile_of);
    for row in used_rows() {
        runner.tick(row, 2 * graph.len(), 10)?;
        piles.join(row as u32, point_of_row[row]);
        for (other, _) in edges_of(row).filter(|&(_, entry)| entry == 0.0) {
            piles.join(row as u32, other as u32);
        }
    }
    let order = &mut buffers.order[..piles.number()];
    // The piles of rows that are not used keep this, and so come last.
    order.fill([u64::MAX; 2]);
    let mut longest = 0.0;
    for row in used_rows() {
        runner.tick(graph.len() + row, 2 * graph.len(), 10)?;
        let pile = buffers.pile_of[row] as usize;
        order[pile][1] = pile as u64;
        for (_, entry) in edges_of(row) {
            order[pile][0] = order[pile][0].wrapping_add(hash(graph.distance(entry) as f32));
            longest = greater(longest, entry);
        }
    }
    runner.begin(Step::BUILD_TREE)?;
    sort_by(order, |a, b| a < b);
    let points = order.partition_point(|&[_, pile]| pile != u64::MAX);
    for (point, &[_, pile]) in (0..).zip(&order[..points]) {
        buffers.point_of_pile[pile as usize] = point;
    }
    for (point, &pile) in point_of_row.iter_mut().zip(&*buffers.pile_of) {
        if *point != NONE {
            *point = buffers.point_of_pile[pile as usize];
        }
    }
    Ok((points, longest))
}

/// It ignores the exponent, so that doubling every distance keeps the order.
fn hash(distance: f32) -> u64 {
    let product = u64::from(distance.to_bits() << 9).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 32)
}
