//! Describes every cut of the tree at once, since each differs from the one before by one join.

use super::ranking::Cut;
use super::Tree;
use crate::lanes::{greater, prefetch, sqrt, SPECIALIZE};
use crate::neighbors::smooth::squared_distance_in_lanes;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::maths::ln;

/// Squares are sums over columns, so the centres are found for this many columns at a time.
fn columns_at_once(dim: usize) -> usize {
    (dim / 32 * 8).clamp(8, if cfg!(feature = "wide") { 128 } else { 8 })
}

plain_struct! {
    /// A sub-cluster or a join.
    pub(super) struct Node {
        points: f32,
        /// The sum of squared distances from its centre.
        squares: f32,
    }
}

pub(super) type Buffers<'a> = (&'a mut [Node], &'a mut [f32]);

pub(super) fn carve<'a>(arena: &mut Arena<'a>, subclusters: usize, dim: usize) -> Buffers<'a> {
    let nodes = 2 * subclusters;
    (
        arena.take(nodes),
        arena.take_table(nodes, dim.min(columns_at_once(dim))),
    )
}

impl Node {
    /// Takes in `points` that lie at `place`, by Welford's update.
    fn absorb(&mut self, centre: &mut [f32], points: f32, place: &[f32]) {
        let share = points / (self.points + points);
        let square = squared_distance_in_lanes(centre, place);
        for (centre, value) in centre.iter_mut().zip(place) {
            *centre += share * (value - *centre);
        }
        self.squares += square * share * self.points;
        self.points += points;
    }
}

/// Writes each cut's entropy and its mean silhouette (Rousseeuw, 1987), with root-mean-square
/// distances, and with the cluster that each merges with next as its nearest.
pub(super) fn describe(tree: &Tree<'_>, cuts: &mut [Cut], (nodes, centres): Buffers<'_>) {
    let (graph, leaves) = (&tree.graph, tree.subclusters.len());
    nodes.fill(Node::default());
    let columns = columns_at_once(graph.dim);
    for block in 0..graph.dim.div_ceil(columns).max(1) {
        let (first, width) = (block * columns, columns.min(graph.dim - block * columns));
        centres.fill(0.0);
        nodes.iter_mut().for_each(|node| node.points = 0.0);
        for (point, &leaf) in tree.subcluster_of.iter().enumerate() {
            if SPECIALIZE && width < graph.dim {
                prefetch(&graph.point((point + 4).min(graph.len() - 1))[first..][..width]);
            }
            let centre = &mut centres[leaf as usize * width..][..width];
            nodes[leaf as usize].absorb(centre, 1.0, &graph.point(point)[first..]);
        }
        for (node, join) in (leaves..).zip(&*tree.joins) {
            let (earlier, centre) = centres.split_at_mut(node * width);
            for child in join.children.iter().map(|&child| child as usize) {
                let points = nodes[child].points;
                nodes[node].absorb(&mut centre[..width], points, &earlier[child * width..]);
            }
        }
    }
    // First each cut gets what it adds to the one before.
    cuts.fill(Cut::default());
    let all = graph.len() as f32;
    for (index, join) in tree.joins.iter().enumerate() {
        let sides = [
            nodes[join.children[0] as usize],
            nodes[join.children[1] as usize],
        ];
        let whole = &mut nodes[leaves + index];
        let between = whole.squares * whole.points / (sides[0].points * sides[1].points);
        let variances = sides[0].squares / sides[0].points + sides[1].squares / sides[1].points;
        for (&Node { points, squares }, &child) in sides.iter().zip(&join.children) {
            whole.squares += squares;
            let (share, born) = (points / all, (child as usize + 1).saturating_sub(leaves));
            let ratio = sqrt(2.0 * squares / (points - 1.0) / (between + variances));
            // A few points that were chosen for being near each other look tight by chance.
            let silhouette = greater(1.0 - ratio - 1.0 / points, -1.0) * f32::from(squares > 0.0);
            for &(cut, share) in &[(born, share), (index + 1, -share)] {
                cuts[cut].silhouette += share * silhouette;
                cuts[cut].entropy += share * ln(all / points);
            }
        }
    }
    // In few columns any long cloud gets about this much by being cut into pieces.
    let floor = 2.0 / graph.dim.max(2) as f32;
    let (mut silhouette, mut entropy) = (0.0, 0.0);
    for cut in cuts {
        (silhouette, entropy) = (silhouette + cut.silhouette, entropy + cut.entropy);
        (cut.silhouette, cut.entropy) = (greater(silhouette, floor), greater(entropy, 0.0));
    }
}
