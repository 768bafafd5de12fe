//! Estimates what `neighbors::smooth` would do to the lengths, without the points.
//!
//! A squared length is noise, as much as the nearest edges at its ends have, and a real offset. The noise
//! of each point is its own, so of that there remains what the two means do not have in common. The
//! offset goes too as the means become alike.

use super::table::Table;
use crate::api::error::Result;
use crate::lanes::{greater, lesser};
use crate::neighbors::smooth::{sort_rows, weigh_edges, OWN_SHARE};
use crate::neighbors::Found;
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::Arena;

/// The ends of an edge are among each other's neighbours, so at most this much of a squared offset is left.
const OFFSET_LEFT: f32 = (1.0 - OWN_SHARE) * (1.0 - OWN_SHARE);

pub(crate) struct Buffers<'a> {
    shares: &'a mut [u8],
    /// The mean of the point in hand, as each point's part in it.
    parts: &'a mut [f32],
}

impl<'a> Buffers<'a> {
    pub fn carve(arena: &mut Arena<'a>, points: usize, k: usize) -> Self {
        Self {
            shares: arena.take_table(points, k),
            parts: arena.take(points),
        }
    }
}

/// Rewrites the lengths and the spacing.
pub(crate) fn run(
    table: &mut Table<'_>,
    spacing: &mut [f32],
    Buffers { shares, parts }: Buffers<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let (k, neighbors, noise) = (table.k, &*table.neighbors, &mut *spacing);
    for (point, shares) in shares.chunks_exact_mut(k).enumerate() {
        runner.tick(point, 2 * parts.len(), 10)?;
        weigh_edges(neighbors, table.lengths, point, shares);
        noise[point] = table.lengths[point * k + 1];
    }
    let mean_of = |point: usize| {
        let (shares, others) = (&shares[point * k..][..k], &neighbors[point * k..][..k]);
        let unit = (1.0 - OWN_SHARE) / shares.iter().map(|&it| f32::from(it)).sum::<f32>();
        let parts = others
            .iter()
            .zip(shares)
            .map(move |(&other, &it)| (other as usize, unit * f32::from(it)));
        parts.chain([(point, OWN_SHARE)])
    };
    parts.fill(0.0);
    for (point, lengths) in table.lengths.chunks_exact_mut(k).enumerate() {
        runner.tick(parts.len() + point, 2 * parts.len(), 10)?;
        mean_of(point).for_each(|(other, part)| parts[other] += part);
        let own: f32 = mean_of(point).map(|(_, part)| part * part).sum();
        for (length, &other) in lengths.iter_mut().zip(&neighbors[point * k..]) {
            let (mut theirs, mut common) = (0.0, 0.0);
            for (of, part) in mean_of(other as usize) {
                (theirs, common) = (theirs + part * part, common + part * parts[of]);
            }
            let unshared = greater(0.5 * (own + theirs) - common, 0.0);
            // From 0 for equal means to 1. On generated topics its cube is a good guide to the true lengths.
            let unlike = 2.0 * unshared / (own + theirs);
            let square = *length * *length;
            let noise = lesser(square, noise[point] * noise[other as usize]);
            *length = if square.is_finite() {
                OFFSET_LEFT * unlike * unlike * unlike * (square - noise) + unshared * noise
            } else {
                square
            };
        }
        mean_of(point).for_each(|(other, _)| parts[other] = 0.0);
    }
    sort_rows(
        Found {
            neighbors: table.neighbors,
            lengths: table.lengths,
            spacing,
        },
        k,
        runner,
    )?;
    table.measure_spacing(spacing);
    Ok(())
}
