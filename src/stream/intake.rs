//! Takes in rows, and the points of another stream.

use super::layout::{Held, Parts};
use super::thinning;
use crate::api::config::is_amount;
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::points::Points;
use crate::input::space::check_row;

impl Parts<'_> {
    pub fn add(&mut self, points: &Points<'_>) -> Result<()> {
        let state = *self.summary.state;
        points.validate_shape()?;
        ensure(points.known.is_none(), ErrorKind::StreamKnown)?;
        ensure(points.dim == state.dim(), ErrorKind::StreamDim)?;
        // Every row is checked before the first is taken, so that a bad one changes nothing.
        let (metric, rows) = (state.metric(), 0..points.len());
        let mut has_invalid_rows = false;
        for row in rows.clone() {
            if !is_amount(points.weight(row)) {
                return Err(Error::at_row(ErrorKind::BadWeight, row));
            }
            match check_row(points, metric, row) {
                Ok(()) => {}
                Err(_) if state.skips_invalid_rows() => has_invalid_rows = true,
                Err(kind) => return Err(Error::at_row(kind, row)),
            }
        }
        for row in rows.filter(|&row| points.weight(row) > 0.0) {
            if has_invalid_rows && check_row(points, metric, row).is_err() {
                continue;
            }
            self.make_room()?;
            let stamp = self.summary.state.rows.wrapping_add(1);
            self.summary.state.rows = stamp;
            let values = self.summary.push(points.weight(row).into(), stamp, 0.0);
            (0..)
                .zip(values)
                .for_each(|(column, value)| *value = points.value(row, column));
        }
        Ok(())
    }

    /// The two ran side by side, so every point keeps its age.
    pub fn merge(&mut self, other: &Held<'_>) -> Result<()> {
        let (own, given) = (&mut *self.summary.state, other.state);
        let is_alike =
            (own.dim, own.metric, own.half_life) == (given.dim, given.metric, given.half_life);
        ensure(is_alike, ErrorKind::StreamMismatch)?;
        let shift = own.rows;
        own.rows = own.rows.wrapping_add(given.rows);
        for stamp in &mut self.summary.stamps[..own.points()] {
            *stamp = stamp.wrapping_add(given.rows);
        }
        for (point, row) in other.rows.chunks_exact(given.dim()).enumerate() {
            self.make_room()?;
            let stamp = other.stamps[point].wrapping_add(shift);
            self.summary
                .push(other.weights[point], stamp, other.scatters[point])
                .copy_from_slice(row);
        }
        Ok(())
    }

    fn make_room(&mut self) -> Result<()> {
        if !self.summary.is_full() {
            return Ok(());
        }
        thinning::make_room(&mut self.summary, self.work)
    }
}
