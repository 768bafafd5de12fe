//! Divides the sub-clusters that hold a conflict, so that each told point gets the points around it.
//!
//! In each round every piece takes its shortest edge, as in Borůvka's algorithm. Pieces without a told
//! point go first, which gives the minimum spanning forest whose roots are the told points.

use super::told::Told;
use crate::api::error::Result;
use crate::neighbors::graph::Graph;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{plain_struct, Arena};
use crate::support::disjoint_sets::NONE;
use crate::support::groups::Groups;

plain_struct! {
    /// A piece's shortest edge in this round.
    struct Offer {
        /// 0 if the piece waits.
        squared_length: f32,
        other: u32,
    }
}

/// Each has an entry a point.
pub(super) struct Division<'a> {
    /// The divided ones come first.
    points: &'a mut [u32],
    /// The first edge of each that may still be of use.
    ranks: &'a mut [u8],
    piece_of: &'a mut [u32],
    offers: &'a mut [Offer],
}

impl<'a> Division<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize) -> Self {
        Self {
            points: arena.take(points),
            ranks: arena.take(points),
            piece_of: arena.take(points),
            offers: arena.take(points),
        }
    }

    /// `leaf_of` is each point's sub-cluster, or `NONE` unless that is divided.
    pub fn run(
        &mut self,
        (graph, told): (&Graph<'_>, &Told<'_>),
        leaf_of: &[u32],
        groups: &mut Groups<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let mut count = 0;
        for point in (0..leaf_of.len()).filter(|&point| leaf_of[point] != NONE) {
            (self.points[count], self.ranks[point], count) = (point as u32, 0, count + 1);
        }
        for may_all_offer in [false, true] {
            loop {
                let waits = |point: usize| !may_all_offer && told.group_of[point] != NONE;
                self.start_round(count, waits, groups);
                for (turn, point) in (0..count).map(|turn| (turn, self.points[turn] as usize)) {
                    runner.tick(turn, usize::MAX, 16)?;
                    let offer = &mut self.offers[self.piece_of[point] as usize];
                    if offer.squared_length > 0.0 {
                        let rank = &mut self.ranks[point];
                        offer.improve(graph, (point, rank), [leaf_of, self.piece_of], groups);
                    }
                }
                let mut has_grown = false;
                for &point in &self.points[..count] {
                    let piece = self.piece_of[point as usize];
                    let other = core::mem::replace(&mut self.offers[piece as usize].other, NONE);
                    has_grown |= other != NONE && groups.unite(piece, other);
                }
                if !has_grown {
                    break;
                }
            }
        }
        Ok(())
    }

    fn start_round(
        &mut self,
        count: usize,
        waits: impl Fn(usize) -> bool,
        groups: &mut Groups<'_>,
    ) {
        let points = self.points[..count].iter().map(|&point| point as usize);
        for point in points.clone() {
            self.piece_of[point] = groups.root(point as u32);
            self.offers[self.piece_of[point] as usize] = Offer {
                squared_length: f32::INFINITY,
                other: NONE,
            };
        }
        for point in points.filter(|&point| waits(point)) {
            self.offers[self.piece_of[point] as usize].squared_length = 0.0;
        }
    }
}

impl Offer {
    /// Pieces only grow, so the edges that `rank` passes over are of no use later either.
    fn improve(
        &mut self,
        graph: &Graph<'_>,
        (point, rank): (usize, &mut u8),
        [leaf_of, piece_of]: [&[u32]; 2],
        groups: &mut Groups<'_>,
    ) {
        let piece = piece_of[point];
        while usize::from(*rank) < graph.k.min(u8::MAX.into()) {
            let other = graph.neighbor(point, (*rank).into());
            if leaf_of[other] == leaf_of[point] && piece_of[other] != piece {
                let squared_length = graph.squared_length(point, (*rank).into());
                if squared_length >= self.squared_length {
                    return;
                }
                if graph.is_step(point, (*rank).into()) && groups.may_unite(piece, piece_of[other])
                {
                    (self.squared_length, self.other) = (squared_length, other as u32);
                    return;
                }
            }
            *rank += 1;
        }
    }
}
