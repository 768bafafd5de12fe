//! Completes the tree where no bridge may be built, or none is known.

use super::marks::{BARRED, UNKNOWN};
use super::{bridges, Subcluster};
use crate::ecs::Join;
use crate::runtime::scratch::Arena;
use crate::support::sort::sort_by;

pub(crate) struct Buffers<'a> {
    parent: &'a mut [u32],
    /// Each component's points, and one of its sub-clusters.
    components: &'a mut [[u32; 2]],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, subclusters: usize) -> Self {
        Self {
            parent: arena.take(subclusters),
            components: arena.take(subclusters),
        }
    }
}

/// Fills `joins[linked..]` with a chain through the components, marked as barred or as unknown.
#[inline(never)]
pub(crate) fn tie(
    subclusters: &[Subcluster],
    joins: &mut [Join],
    linked: usize,
    is_barred: bool,
    Buffers { parent, components }: Buffers<'_>,
) {
    let (links, loose) = joins.split_at_mut(linked);
    let mut sets = bridges::components(parent, links);
    for (index, subcluster) in (0..).zip(subclusters) {
        components[index as usize] = [0, index];
        components[sets.root(index) as usize][0] += subcluster.points;
    }
    let mut count = 0;
    for index in 0..subclusters.len() {
        components[count] = components[index];
        count += usize::from(components[index][0] > 0);
    }
    let components = &mut components[..count];
    // If a count forces unrelated components together, the smallest do the least harm.
    if cfg!(feature = "graph") && !is_barred {
        sort_by(components, |a, b| a < b);
    }
    for (join, pair) in loose.iter_mut().zip(components.windows(2)) {
        *join = Join {
            anchors: [pair[0][1], pair[1][1]],
            lesser_points: if is_barred { BARRED } else { UNKNOWN },
            ..Join::default()
        };
    }
}
