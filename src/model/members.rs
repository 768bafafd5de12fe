//! The points of each cluster, which a model with a mean distance keeps so that it can measure new points.

use core::iter::successors;

use super::format::Section;
use super::points::PointTable;
use super::Model;
use crate::runtime::scratch::plain_struct;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{record_at, set_record};

plain_struct! {
    /// There is one for each point, and so one for each cluster. Either field may be `NONE`.
    pub(crate) struct Listing {
        /// The first point of the cluster with this label.
        first: u32,
        /// The next point of this point's cluster.
        next: u32,
    }
}

/// Lists each cluster's points in a scattered order, so that the first few are a fair sample.
pub(crate) fn list(table: &PointTable<'_>, listings: &mut [u8]) {
    let points = listings.len() / size_of::<Listing>();
    listings.fill(0xFF);
    let bits = points.next_power_of_two().ilog2().max(1);
    let scattered = (0..1u32 << bits).map(|turn| (turn.reverse_bits() >> (32 - bits)) as usize);
    for point in scattered.filter(|&point| point < points) {
        if let Ok(label) = usize::try_from(table.label(point)) {
            let head: Listing = record_at(listings, label);
            set_record(
                listings,
                label,
                Listing {
                    first: point as u32,
                    ..head
                },
            );
            let own: Listing = record_at(listings, point);
            set_record(
                listings,
                point,
                Listing {
                    next: head.first,
                    ..own
                },
            );
        }
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Forged bytes can make it endless, so take only some.
    pub(crate) fn points_of_cluster(&self, label: usize) -> impl Iterator<Item = usize> + '_ {
        let listing = |index| record_at::<Listing>(self.section(Section::Listings), index);
        let some = |point: u32| {
            Some(point as usize).filter(|&it| point != NONE && it < self.header.shape.points)
        };
        successors(some(listing(label).first), move |&point| {
            some(listing(point).next)
        })
    }
}
