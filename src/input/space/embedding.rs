//! Turns a row into a vector whose Euclidean distances rank as the metric's do.

use crate::api::config::Metric;
use crate::api::error::ErrorKind;
use crate::api::points::Points;

/// The mean radius. It makes kilometres the unit in which the paper method weighs edges.
pub(super) const EARTH_RADIUS_KM: f64 = 6371.0088;

#[inline]
pub(crate) fn check_row(points: &Points<'_>, metric: Metric, row: usize) -> Result<(), ErrorKind> {
    let values = || (0..points.dim).map(|column| points.value(row, column));
    if !values().all(f64::is_finite) {
        Err(ErrorKind::NonFinite)
    } else if cfg!(feature = "cosine") && metric == Metric::Cosine && values().all(|x| x == 0.0) {
        Err(ErrorKind::ZeroVector)
    } else if metric == Metric::Haversine && points.value(row, 0).abs() > 90.0 {
        Err(ErrorKind::BadLatitude)
    } else {
        Ok(())
    }
}

/// A row that passed `check_row`.
pub(crate) struct Embedded<'a> {
    points: &'a Points<'a>,
    row: usize,
    form: Form,
}

enum Form {
    AsGiven,
    /// On the unit sphere. Dividing in two steps keeps the squares in range.
    Direction {
        largest: f64,
        length: f64,
    },
    /// On the globe. The chord grows with the great-circle distance, and has no seam or pole.
    Position([f64; 3]),
}

impl<'a> Embedded<'a> {
    #[inline]
    pub fn new(points: &'a Points<'a>, metric: Metric, row: usize) -> Self {
        let form = match metric {
            Metric::Cosine if cfg!(feature = "cosine") => direction(points, row),
            Metric::Haversine if cfg!(feature = "haversine") => {
                position(points.value(row, 0), points.value(row, 1))
            }
            _ => Form::AsGiven,
        };
        Self { points, row, form }
    }

    #[inline]
    pub fn value(&self, axis: usize) -> f64 {
        match self.form {
            Form::Direction { largest, length } if cfg!(feature = "cosine") => {
                self.points.value(self.row, axis) / largest / length
            }
            Form::Position(position) if cfg!(feature = "haversine") => position[axis],
            _ => self.points.value(self.row, axis),
        }
    }
}

fn direction(points: &Points<'_>, row: usize) -> Form {
    let values = || (0..points.dim).map(|column| points.value(row, column));
    let largest = values().fold(0.0, |largest, value| value.abs().max(largest));
    let squares: f64 = values()
        .map(|value| (value / largest) * (value / largest))
        .sum();
    Form::Direction {
        largest,
        length: libm::sqrt(squares),
    }
}

fn position(latitude: f64, longitude: f64) -> Form {
    // By the angle from the pole, so that every longitude at a pole is the same point.
    let (ring, height) = libm::sincos((90.0 - latitude.abs()).to_radians());
    let wrapped = libm::remainder(longitude, 360.0);
    let (sine, cosine) = libm::sincos(if wrapped == -180.0 { 180.0 } else { wrapped }.to_radians());
    let height = if latitude == 0.0 {
        0.0
    } else {
        height.copysign(latitude)
    };
    Form::Position([ring * cosine, ring * sine, height].map(|unit| unit * EARTH_RADIUS_KM))
}
