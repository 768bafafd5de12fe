//! The points of each cluster, which a model with a mean distance keeps so that it can measure new points.

use core::iter::successors;

use super::format::Section;
use super::points::PointTable;
use super::Model;
use crate::runtime::scratch::plain_struct;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::{record_at, set_record};

plain_struct! {
    /// There is one for each point, and so one for each cluster. Either index may be `NONE`.
    pub(crate) struct Listing {
        /// The first point of the cluster with this label.
        first: u32,
        /// The next point of this point's cluster.
        next: u32,
        /// Of the rows that this point stands for, in a stream.
        pub scatter: f32,
    }
}

pub(crate) fn start(listings: &mut [Listing], scatters: &[f32], point_of_row: &[u32]) {
    listings.fill(Listing::default());
    for (&scatter, &point) in scatters.iter().zip(point_of_row) {
        listings[point as usize].scatter = scatter;
    }
}

/// Lists each cluster's points in a scattered order, so that the first few are a fair sample.
pub(crate) fn list(table: &PointTable<'_>, listings: &mut [u8]) {
    let points = listings.len() / size_of::<Listing>();
    for point in 0..points {
        let own: Listing = record_at(listings, point);
        set_record(
            listings,
            point,
            Listing {
                first: NONE,
                next: NONE,
                ..own
            },
        );
    }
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
    pub(crate) fn listing(&self, index: usize) -> Listing {
        record_at(self.section(Section::Listings), index)
    }

    /// Forged bytes can make it endless, so take only some.
    pub(crate) fn points_of_cluster(&self, label: usize) -> impl Iterator<Item = usize> + '_ {
        let some = |point: u32| Some(point as usize).filter(|&it| it < self.header.shape.points);
        successors(some(self.listing(label).first), move |&point| {
            some(self.listing(point).next)
        })
    }
}
