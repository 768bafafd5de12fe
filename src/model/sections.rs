//! A model while it is being fitted: typed slices in the machine's byte order, which become its bytes.

use super::format::{Header, SECTIONS};
use crate::ecs::Join;
use crate::hierarchy::Subcluster;
use crate::levels::StoredLevel;
use crate::runtime::scratch::{as_bytes, as_bytes_mut, split_off, Arena, Plain};
use crate::support::little_endian::{make_little_endian, WORD};
use crate::tree::nearest::Tree;
use crate::tree::Shape;

pub(crate) struct Sections<'a> {
    pub space: &'a mut [u8],
    pub coordinates: &'a mut [f32],
    pub boxes: &'a mut [f32],
    pub spacing: &'a mut [f32],
    pub subcluster_of: &'a mut [u32],
    pub subclusters: &'a mut [Subcluster],
    pub levels: &'a mut [StoredLevel],
    pub joins: &'a mut [Join],
    pub point_of_row: &'a mut [u32],
}

fn shorten<T>(values: &mut &mut [T], len: usize) {
    *values = split_off(values, len);
}

impl<'a> Sections<'a> {
    /// `capacity` describes the largest model that the run can give. `subclusters` is idle until the
    /// merging ends, and has at least `lent` bytes for that time. `joins` are left to `take_joins`.
    pub fn carve(arena: &mut Arena<'a>, capacity: &Header, lent: usize) -> Self {
        let [header, space, coordinates, boxes, spacing, subcluster_of, subclusters, levels, ..] =
            capacity.section_sizes();
        // Whatever model was here stops being one.
        arena.take::<u8>(header).fill(0);
        Self {
            space: arena.take(space),
            coordinates: arena.take(coordinates.div_ceil(WORD)),
            boxes: arena.take(boxes.div_ceil(WORD)),
            spacing: arena.take(spacing / WORD),
            subcluster_of: arena.take(subcluster_of / WORD),
            subclusters: arena.take(subclusters.max(lent).div_ceil(size_of::<Subcluster>())),
            levels: arena.take(levels / size_of::<StoredLevel>()),
            joins: &mut [],
            point_of_row: arena.take_last(capacity.rows),
        }
    }

    /// Drops the room that repeated rows did not need.
    pub fn shorten_to_points(&mut self, shape: Shape) {
        shorten(&mut self.coordinates, shape.points * shape.dim);
        shorten(&mut self.boxes, shape.box_values());
        shorten(&mut self.spacing, shape.points);
        shorten(&mut self.subcluster_of, shape.points);
    }

    /// Keeps room for this many sub-clusters, and takes their joins from the start of `arena`.
    pub fn take_joins(&mut self, subclusters: usize, arena: &mut Arena<'a>) {
        shorten(&mut self.subclusters, subclusters);
        self.joins = arena.take(subclusters.saturating_sub(1));
    }

    /// Puts every section in the stored byte order.
    pub fn finish(self) -> Addresses {
        let stored = |bytes: &mut [u8]| {
            make_little_endian(bytes);
            bytes.as_ptr().addr()
        };
        [
            self.space.as_ptr().addr(),
            stored(as_bytes_mut(self.coordinates)),
            stored(as_bytes_mut(self.boxes)),
            stored(as_bytes_mut(self.spacing)),
            stored(as_bytes_mut(self.subcluster_of)),
            stored(as_bytes_mut(self.subclusters)),
            stored(as_bytes_mut(self.levels)),
            stored(as_bytes_mut(self.joins)),
            stored(as_bytes_mut(self.point_of_row)),
        ]
    }
}

/// Where each section after the header lies in the scratch. They are in the model's order.
pub(crate) type Addresses = [usize; SECTIONS - 1];

/// Lends `values` as a model stores them. On most machines that takes no work.
pub(crate) fn with_stored<T: Plain, R>(values: &mut [T], read: impl FnOnce(&[u8]) -> R) -> R {
    make_little_endian(as_bytes_mut(values));
    let result = read(as_bytes(values));
    make_little_endian(as_bytes_mut(values));
    result
}

/// Lends the tree as prediction searches it.
pub(crate) fn with_tree<R>(
    shape: Shape,
    coordinates: &mut [f32],
    boxes: &mut [f32],
    search: impl FnOnce(Tree<'_>) -> R,
) -> R {
    with_stored(coordinates, |coordinates| {
        with_stored(boxes, |boxes| {
            search(Tree {
                shape,
                coordinates,
                boxes,
            })
        })
    })
}

/// Moves finished sections down to where `header` has them.
pub(crate) fn close_gaps<'a>(
    addresses: &Addresses,
    header: &Header,
    scratch: &'a mut [u8],
) -> &'a mut [u8] {
    let sizes = header.section_sizes();
    let mut end = sizes[0];
    for (section, address) in addresses.iter().enumerate() {
        let (start, size) = (
            address.wrapping_sub(scratch.as_ptr().addr()),
            sizes[section + 1],
        );
        // An empty slice can point anywhere.
        if start != end && size > 0 {
            scratch.copy_within(start..start + size, end);
        }
        end += size;
    }
    &mut scratch[..end]
}
