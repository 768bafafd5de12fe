//! Checks the rows of a caller's graph, and collapses those at distance 0 into weighted points.

use crate::api::config::Config;
use crate::api::error::{Error, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::api::points::validate_weights;
use crate::input::weights::{relative, unit};
use crate::input::Prepared;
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

/// Writes each row's point, or `NONE` if it is skipped or has no weight, and each point's weight. With
/// a `copy_radius`, it starts from what `input::stand_in_for_copies` left.
#[inline(never)]
pub(crate) fn find(
    graph: &NeighborGraph<'_>,
    config: &Config,
    copy_radius: Option<f32>,
    point_of_row: &mut [u32],
    weights: &mut [f32],
    mut buffers: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<Prepared> {
    runner.begin(Step::CHECK_ROWS)?;
    validate_weights(graph.weights.unwrap_or_default())?;
    for (row, point) in point_of_row.iter_mut().enumerate() {
        runner.tick(row, graph.len(), 10)?;
        *point = match graph.check_row(row) {
            _ if copy_radius.is_some() => *point,
            Ok(()) if graph.weight(row) > 0.0 => row as u32,
            Err(kind) if !config.skip_invalid_rows => return Err(Error::at_row(kind, row)),
            _ => NONE,
        };
    }
    runner.begin(Step::COLLAPSE_ROWS)?;
    let (points, longest) = number_points(graph, point_of_row, &mut buffers, runner)?;
    runner.begin(Step::WEIGH_POINTS)?;
    let totals = &mut buffers.totals[..points];
    let exponent = (graph.distance(longest).to_bits() >> 52) as i32 - 1023;
    let shift = if longest == 0.0 {
        0
    } else {
        exponent - LONGEST_EXPONENT
    };
    Ok(Prepared {
        shape: Shape::new(points, 0),
        length_unit: libm::scalbn(1.0, shift),
        weight_unit: weigh(graph, point_of_row, totals, weights),
        is_spread: false,
        copy_radius: copy_radius.unwrap_or(0.0),
    })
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

/// Writes each point's weight, and returns their unit.
fn weigh(
    graph: &NeighborGraph<'_>,
    point_of_row: &[u32],
    totals: &mut [f64],
    weights: &mut [f32],
) -> f64 {
    totals.fill(0.0);
    for (row, &point) in point_of_row.iter().enumerate() {
        if point != NONE {
            totals[point as usize] += f64::from(graph.weight(row));
        }
    }
    let unit = unit(totals);
    for (weight, total) in weights.iter_mut().zip(totals) {
        *weight = relative(*total, unit);
    }
    unit
}
