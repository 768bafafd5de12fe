//! Turns a row into a vector whose Euclidean distances rank as the metric's do.

use crate::api::config::Metric;
use crate::api::error::ErrorKind;
use crate::api::points::{Element, Points};
use crate::lanes::SPECIALIZE;

/// The mean radius. It makes kilometres the unit in which the paper method weighs edges.
pub(super) const EARTH_RADIUS_KM: f64 = 6371.0088;

/// Calls `visit` with each of `items` and the row's next value, from column `first` on. In a packed
/// row each element type has its own loop, which the compiler can turn into vector code.
#[inline(always)]
fn zip_columns<T>(
    points: &Points<'_>,
    row: usize,
    first: usize,
    items: impl Iterator<Item = T>,
    mut visit: impl FnMut(T, f64),
) {
    let Some(bytes) = points.cells.row(row).filter(|_| SPECIALIZE) else {
        let columns = items.zip(first..points.dim);
        return columns.for_each(|(item, column)| visit(item, points.value(row, column)));
    };
    let element = points.cells.grid().element;
    let bytes = &bytes[first * element.size()..];
    match element {
        Element::F32 => {
            for (item, bytes) in items.zip(bytes.chunks_exact(4)) {
                visit(
                    item,
                    f32::from_ne_bytes(bytes.try_into().unwrap_or_default()).into(),
                );
            }
        }
        Element::F64 => {
            for (item, bytes) in items.zip(bytes.chunks_exact(8)) {
                visit(
                    item,
                    f64::from_ne_bytes(bytes.try_into().unwrap_or_default()),
                );
            }
        }
    }
}

fn for_each_value(points: &Points<'_>, row: usize, mut visit: impl FnMut(f64)) {
    zip_columns(points, row, 0, 0..points.dim, |_, value| visit(value));
}

pub(crate) fn check_row(points: &Points<'_>, metric: Metric, row: usize) -> Result<(), ErrorKind> {
    let mut is_finite = true;
    for_each_value(points, row, |value| is_finite &= value.is_finite());
    if !is_finite {
        return Err(ErrorKind::NonFinite);
    }
    check_finite_row(
        metric,
        (0..points.dim).map(|column| points.value(row, column)),
    )
}

pub(crate) fn check_finite_row(
    metric: Metric,
    mut values: impl Iterator<Item = f64>,
) -> Result<(), ErrorKind> {
    match metric {
        Metric::Cosine if cfg!(feature = "cosine") && values.all(|value| value == 0.0) => {
            Err(ErrorKind::ZeroVector)
        }
        Metric::Haversine
            if cfg!(feature = "haversine") && values.next().is_some_and(|it| it.abs() > 90.0) =>
        {
            Err(ErrorKind::BadLatitude)
        }
        _ => Ok(()),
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

    pub fn value(&self, axis: usize) -> f64 {
        match self.form {
            Form::Direction { largest, length } if cfg!(feature = "cosine") => {
                self.points.value(self.row, axis) / largest / length
            }
            Form::Position(position) if cfg!(feature = "haversine") => position[axis],
            _ => self.points.value(self.row, axis),
        }
    }

    /// Calls `visit` with each of `items` and the `value` of the next axis, from `first` on.
    #[inline(always)]
    pub fn zip<T>(
        &self,
        first: usize,
        items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, f64),
    ) {
        match self.form {
            Form::AsGiven if SPECIALIZE => zip_columns(self.points, self.row, first, items, visit),
            Form::Direction { largest, length } if SPECIALIZE => {
                let scaled = |item, value: f64| visit(item, value / largest / length);
                zip_columns(self.points, self.row, first, items, scaled);
            }
            _ => items
                .zip(first..)
                .for_each(|(item, axis)| visit(item, self.value(axis))),
        }
    }
}

fn direction(points: &Points<'_>, row: usize) -> Form {
    let (mut largest, mut squares) = (0.0, 0.0);
    for_each_value(points, row, |value| {
        if value.abs() > largest {
            largest = value.abs();
        }
    });
    for_each_value(points, row, |value| {
        squares += (value / largest) * (value / largest)
    });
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
