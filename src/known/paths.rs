//! With a `split_distance` a cluster is connected by steps, so a must-link holds the steps between its rows.

use super::replay::Step;
use super::told::Told;
use crate::runtime::scratch::plain_struct;
use crate::support::disjoint_sets::DisjointSets;

plain_struct! {
    /// A piece, in the forest of steps.
    pub(super) struct Node {
        /// Each promised point has a key here, and again at the first point of its group. So the
        /// exclusive or over a branch is 0 unless a promise leaves that branch.
        sum: u64,
        degree: u32,
        /// The exclusive or of its neighbours, which is the neighbour itself once only one is left.
        neighbors: u32,
    }
}

/// Joins the pieces along the path between any two points of a promised group.
pub(super) fn join(
    told: &Told<'_>,
    piece_of: &[u32],
    steps: &[Step],
    nodes: &mut [Node],
    leaves: &mut DisjointSets<'_>,
) {
    nodes.fill(Node::default());
    for (point, &piece) in piece_of.iter().enumerate() {
        if let Some(group) = told.promise(point) {
            let key = (point as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let key = (key ^ (key >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
            nodes[piece as usize].sum ^= key;
            nodes[piece_of[group.first as usize] as usize].sum ^= key;
        }
    }
    for [a, b] in steps
        .iter()
        .map(|step| step.ends.map(|end| piece_of[end as usize]))
    {
        for (own, other) in [(a, b), (b, a)] {
            nodes[own as usize].degree += 1;
            nodes[own as usize].neighbors ^= other;
        }
    }
    for mut tip in 0..nodes.len() {
        while nodes[tip].degree == 1 {
            let Node { sum, neighbors, .. } = core::mem::take(&mut nodes[tip]);
            let next = &mut nodes[neighbors as usize];
            (next.sum, next.degree) = (next.sum ^ sum, next.degree - 1);
            next.neighbors ^= tip as u32;
            if sum != 0 {
                leaves.join(tip as u32, neighbors);
            }
            tip = neighbors as usize;
        }
    }
}
