//! Shortest paths between all pairs, without a full Dijkstra run for each point.
//!
//! Rows are filled in order. A search does not pass through a point whose row is done: it adds that
//! row, shifted by the distance so far, to its own with a vector min-plus step. Points whose edges
//! cross the top splits of the tree come first, so they soon wall each later search into a small cell.

use super::matrix::Matrix;
use crate::api::error::Result;
use crate::lanes::{self, lesser, Kernel, Lanes};
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::priority_queue::PriorityQueue;
use crate::support::sort::sort_by;
use crate::tree::{Shape, MAX_DEPTH};

/// A path within this factor of a known shortest one may be that path, summed in another order.
const ROUNDING_SLACK: f32 = 1.001;

plain_struct! {
    struct Edge {
        target: u32,
        length: f32,
    }
}

/// All but `walls` are indexed by row of the matrix.
pub(super) struct Buffers<'a> {
    /// For each point, the highest split that it guards, by its place in a pre-order walk; later,
    /// its row.
    walls: &'a mut [u32],
    /// Where each row's edges start.
    starts: &'a mut [u32],
    edges: &'a mut [Edge],
    /// The shortest path found so far by the search itself.
    reached: &'a mut [f32],
    frontier: PriorityQueue<'a>,
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, k: usize) -> Self {
        Self {
            walls: arena.take(points),
            starts: arena.take(points + 1),
            edges: arena.take_table(2 * points, k),
            reached: arena.take(points),
            frontier: PriorityQueue::carve(arena, points),
        }
    }
}

/// Fills the matrix with path lengths over each point's first `k` edges, taken both ways. `order`
/// comes in as 0, 1, 2... and leaves with the point of each row.
pub(super) fn fill(
    graph: &Graph<'_>,
    k: usize,
    mut buffers: Buffers<'_>,
    order: &mut [u32],
    matrix: &mut Matrix<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    order_by_dissection(graph, k, buffers.walls, order);
    list_edges(graph, k, &mut buffers);
    for source in 0..graph.len() {
        runner.tick(source, graph.len(), 3)?;
        fill_row(source, &mut buffers, matrix);
    }
    Ok(())
}

/// The two ends of each edge, and its rank at the first.
fn edges_of<'a>(
    graph: &'a Graph<'_>,
    k: usize,
) -> impl Iterator<Item = (usize, usize, usize)> + 'a {
    (0..graph.len()).flat_map(move |a| {
        (0..k)
            .filter(move |&rank| graph.is_step(a, rank))
            .map(move |rank| (a, graph.neighbor(a, rank), rank))
    })
}

fn order_by_dissection(graph: &Graph<'_>, k: usize, walls: &mut [u32], order: &mut [u32]) {
    let shape = Shape::new(graph.len(), graph.dim);
    walls.fill(u32::MAX);
    for (a, b, _) in edges_of(graph, k) {
        let (low, high) = (a.min(b), a.max(b));
        let (mut node, mut depth) = (shape.root(), 0);
        while !node.is_leaf() {
            let children = node.children();
            let split = shape.points_of(children[0]).end;
            if low < split && split <= high {
                break;
            }
            (node, depth) = (children[usize::from(low >= split)], depth + 1);
        }
        walls[low] = walls[low].min(node.first * MAX_DEPTH as u32 + depth);
    }
    // Bit reversal spreads a wall's early points along it, where they cut short the later searches.
    let key = |point: &u32| (walls[*point as usize], point.reverse_bits());
    sort_by(order, |a, b| key(a) < key(b));
    for (row, &point) in order.iter().enumerate() {
        walls[point as usize] = row as u32;
    }
}

fn list_edges(graph: &Graph<'_>, k: usize, buffers: &mut Buffers<'_>) {
    let Buffers {
        walls: row_of,
        starts,
        edges,
        ..
    } = buffers;
    let is_repeat = |a: usize, b: usize| b < a && (0..k).any(|rank| graph.neighbor(b, rank) == a);
    let both_ways = || {
        edges_of(graph, k)
            .filter(|&(a, b, _)| !is_repeat(a, b))
            .map(|(a, b, rank)| (a, b, graph.length(a, rank)))
            .flat_map(|(a, b, length)| [(a, b, length), (b, a, length)])
    };
    starts.fill(0);
    for (from, ..) in both_ways() {
        starts[row_of[from] as usize] += 1;
    }
    for row in 1..starts.len() {
        starts[row] += starts[row - 1];
    }
    for (from, to, length) in both_ways() {
        let start = &mut starts[row_of[from] as usize];
        *start -= 1;
        edges[*start as usize] = Edge {
            target: row_of[to],
            length,
        };
    }
}

fn fill_row(source: usize, buffers: &mut Buffers<'_>, matrix: &mut Matrix<'_>) {
    let Buffers {
        starts,
        edges,
        reached,
        frontier,
        ..
    } = buffers;
    reached.fill(f32::INFINITY);
    reached[source] = 0.0;
    frontier.set(source as u32, 0.0);
    while let Some((at, rank)) = frontier.pop() {
        let (at, distance) = (at as usize, -rank);
        if at < source {
            // If a shorter way leads here, it passes another finished point, which covers this one.
            if distance <= matrix.get(at, source) * ROUNDING_SLACK {
                let onward = &matrix.row(at)[source - at..];
                lanes::run_fastest(MinPlus {
                    best: &mut reached[source + 1..],
                    onward,
                    distance,
                });
            }
        } else if distance <= reached[at] {
            for edge in &edges[starts[at] as usize..starts[at + 1] as usize] {
                let further = distance + edge.length;
                if further < reached[edge.target as usize] {
                    reached[edge.target as usize] = further;
                    frontier.set(edge.target, -further);
                }
            }
        }
    }
    matrix
        .row_mut(source)
        .copy_from_slice(&reached[source + 1..]);
}

struct MinPlus<'a> {
    best: &'a mut [f32],
    onward: &'a [f32],
    distance: f32,
}

impl Kernel for MinPlus<'_> {
    /// The compiler vectorises the loop for the instruction set that it is inlined into.
    #[inline(always)]
    fn run<L: Lanes>(self) {
        for (best, onward) in self.best.iter_mut().zip(self.onward) {
            *best = lesser(self.distance + onward, *best);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::runtime::scratch::scratch_for;
    use crate::testing::Sample;

    fn floyd_warshall(graph: &Graph<'_>, k: usize) -> Vec<Vec<f32>> {
        let n = graph.len();
        let mut paths = vec![vec![f32::INFINITY; n]; n];
        for (a, b, _) in edges_of(graph, k) {
            (paths[a][b], paths[b][a]) = (graph.distance(a, b), graph.distance(a, b));
        }
        for via in 0..n {
            for a in 0..n {
                for b in 0..n {
                    paths[a][b] = paths[a][b].min(paths[a][via] + paths[via][b]);
                }
            }
        }
        paths
    }

    #[test]
    fn agrees_with_floyd_warshall() {
        let random =
            (0..9).map(|seed| Sample::random(seed, 150, 1 + seed as usize % 4, 3 + seed as usize));
        for sample in random.chain([Sample::lattice(13, 9)]) {
            let graph = sample.graph();
            let (n, k) = (graph.len(), graph.k - 1);
            let mut scratch =
                scratch_for(|arena| (Matrix::carve(arena, n), Buffers::carve(arena, n, k)));
            let arena = &mut Arena::new(&mut scratch);
            let (mut matrix, buffers) = (Matrix::carve(arena, n), Buffers::carve(arena, n, k));
            let mut order: Vec<u32> = (0..n as u32).collect();
            fill(
                &graph,
                k,
                buffers,
                &mut order,
                &mut matrix,
                &mut Runner::serial(),
            )
            .unwrap();
            let paths = floyd_warshall(&graph, k);
            for (a, b) in (0..n).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let (found, expected) = (
                    matrix.get(a, b),
                    paths[order[a] as usize][order[b] as usize],
                );
                assert!(
                    found == expected || (found / expected - 1.0).abs() < 1e-5,
                    "{found} {expected}"
                );
            }
        }
    }
}
