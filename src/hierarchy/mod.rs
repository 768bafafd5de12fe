//! The merges of sub-clusters as one tree.
//!
//! Each join names an anchor on either side: two sub-clusters that touch. The anchors make the joins
//! a spanning tree of the sub-clusters, and a cut leaves some of its edges out. So a fragment that
//! merged late still goes with the cluster that it is linked to.

pub(crate) mod bridges;

use crate::ecs::{Join, Tie};
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::DisjointSets;

/// Set in the sub-cluster of each point that is noise when the caller asks for noise.
pub(crate) const OUTLIER_BIT: u32 = 1 << 31;

plain_struct! {
    /// One sub-cluster, as a model stores it.
    pub(crate) struct Subcluster {
        /// In the current cut: its cluster, or `NONE` if all its points are noise.
        pub label: u32,
        /// In the current cut: its `Standing`.
        pub standing: u32,
        /// Its rows, or weight.
        pub size: f32,
        /// Its distinct points.
        pub points: u32,
        /// The spacing against which its points' outlier scores are taken.
        pub reference_spacing: f32,
    }
}

/// Which of a sub-cluster's points are noise, in a cut that marks noise.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    /// Its outliers.
    Ordinary = 0,
    /// None.
    Spared = 1,
    /// All.
    Dropped = 2,
}

impl Standing {
    pub const BITS: u32 = 2;

    /// From the low bits.
    pub fn from_word(word: u32) -> Self {
        match word % (1 << Self::BITS) {
            0 => Self::Ordinary,
            1 => Self::Spared,
            _ => Self::Dropped,
        }
    }
}

/// Sets each sub-cluster's size from its points' weights, which are in units of `unit` rows.
pub(crate) fn weigh(
    subclusters: &mut [Subcluster],
    subcluster_of: &[u32],
    weights: &[f32],
    unit: f64,
) {
    (subclusters.iter_mut()).for_each(|it| (it.size, it.points) = (0.0, 0));
    for (&subcluster, weight) in subcluster_of.iter().zip(weights) {
        let subcluster = &mut subclusters[(subcluster & !OUTLIER_BIT) as usize];
        subcluster.size += rows_of(*weight, unit);
        subcluster.points += 1;
    }
}

/// Undoes the rounding of a relative weight, so that a count of rows comes back whole.
pub(crate) fn rows_of(weight: f32, unit: f64) -> f32 {
    if unit == 1.0 {
        return weight;
    }
    let size = (f64::from(weight) * unit) as f32;
    let whole = (size + 0.5) as u32 as f32;
    if (size - whole).abs() <= 2.0 * f32::EPSILON * size {
        whole
    } else {
        size
    }
}

/// The parent of each sub-cluster, and by its root each set's distinct points and latest node.
pub(crate) fn carve<'a>(arena: &mut Arena<'a>, subclusters: usize) -> [&'a mut [u32]; 3] {
    core::array::from_fn(|_| arena.take(subclusters))
}

/// Fills in each join's children and sizes from its anchors.
pub(crate) fn link(joins: &mut [Join], subclusters: &[Subcluster], mut arena: Arena<'_>) {
    let [parent, points, node] = carve(&mut arena, subclusters.len());
    let mut sets = DisjointSets::singletons(parent);
    for (index, subcluster) in subclusters.iter().enumerate() {
        (node[index], points[index]) = (index as u32, subcluster.points);
    }
    for index in 0..joins.len() {
        let (mut roots, mut counts) = ([0; 2], [0; 2]);
        for side in 0..2 {
            let root = sets.root(joins[index].anchors[side]);
            let child = node[root as usize];
            joins[index].children[side] = child;
            joins[index].sizes[side] = match (child as usize).checked_sub(subclusters.len()) {
                Some(earlier) => joins[earlier].sizes[0] + joins[earlier].sizes[1],
                None => subclusters[child as usize].size,
            };
            (roots[side], counts[side]) = (root, points[root as usize]);
        }
        let ([a, b], tie) = (counts, &mut joins[index].tie);
        *tie = Tie::new(a.min(b), tie.link());
        sets.join(roots[0], roots[1]);
        let root = roots[0].min(roots[1]) as usize;
        (node[root], points[root]) = ((subclusters.len() + index) as u32, a + b);
    }
}
