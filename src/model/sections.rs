//! A model while it is being fitted: typed slices in the machine's byte order, which become its bytes.

use super::format::{Header, SECTIONS};
use super::members::Listing;
use super::taught::{Lesson, Witnesses};
use crate::hierarchy::Subcluster;
use crate::input::Output;
use crate::levels::{StoredLevel, MAX_LEVELS};
use crate::runtime::scratch::{as_bytes, as_bytes_mut, Arena, Plain};
use crate::support::little_endian::{make_little_endian, WORD};
use crate::tree::nearest::Tree;
use crate::tree::Shape;

/// What lasts through a whole fit, in the order of the model's sections.
pub(crate) struct Room<'a> {
    pub points: Output<'a>,
    pub spacing: &'a mut [f32],
    pub subcluster_of: &'a mut [u32],
    /// For the `Leaves`.
    pub tree: Arena<'a>,
}

impl<'a> Room<'a> {
    /// `capacity` describes the largest model that the run can give. The tree's room has at least `lent`
    /// bytes, for the stages before it.
    pub fn carve(arena: &mut Arena<'a>, capacity: &Header, lent: usize) -> Self {
        let [header, space, coordinates, boxes, ..] = capacity.section_sizes();
        // Whatever model was here stops being one.
        arena.take::<u8>(header).fill(0);
        let space = arena.take(space);
        let (coordinates, boxes) = (
            arena.take(coordinates.div_ceil(WORD)),
            arena.take(
                boxes
                    .div_ceil(WORD)
                    .max(capacity.shape.narrowed().box_values()),
            ),
        );
        let tree = Arena::measure(|arena| Leaves::carve(arena, capacity, capacity.subclusters));
        Self {
            spacing: arena.take(capacity.rows),
            subcluster_of: arena.take(capacity.rows),
            tree: arena.take_arena(tree.max(lent)),
            points: Output {
                space,
                coordinates,
                boxes,
                weights: arena.take(capacity.rows),
            },
        }
    }
}

/// The sections that have an entry a sub-cluster, and those between them.
#[derive(Default)]
pub(crate) struct Leaves<'a> {
    pub subclusters: &'a mut [Subcluster],
    pub witnesses: &'a mut [Witnesses],
    pub lessons: &'a mut [Lesson],
    pub listings: &'a mut [Listing],
    pub levels: &'a mut [StoredLevel],
}

impl<'a> Leaves<'a> {
    pub fn carve(arena: &mut Arena<'a>, header: &Header, subclusters: usize) -> Self {
        let mut leaves = Self {
            subclusters: arena.take(subclusters),
            ..Self::default()
        };
        if cfg!(feature = "known") && header.is_taught {
            (leaves.witnesses, leaves.lessons) = (arena.take(1), arena.take(subclusters));
        }
        if cfg!(feature = "mean-distance") {
            leaves.listings = arena.take(header.listings());
        }
        leaves.levels = arena.take(usize::from(header.has_levels()) * MAX_LEVELS);
        leaves
    }
}

/// Puts a finished section in the stored byte order, and returns its address.
pub(crate) fn store<T: Plain>(section: &mut [T]) -> usize {
    make_little_endian(as_bytes_mut(section));
    section.as_ptr().addr()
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
