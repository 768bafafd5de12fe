//! The caller's rows, as the caller holds them.

use crate::api::cells::{Cells, Grid};
use crate::api::config::is_amount;
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::known::Known;
use crate::api::plain::as_bytes;

/// Leaves spare bits in a `u32` index, and keeps an index's bits from reading as NaN.
pub(crate) const MAX_POINTS: usize = 1 << 28;

/// The type of a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Element {
    /// `float`.
    F32 = 0,
    /// `double`. Values are centred before they are narrowed, so a large offset costs no precision.
    F64 = 1,
}

impl Element {
    pub(crate) const fn size(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

/// A borrowed table of points, one to a row. A shape that does not add up is reported by the call
/// that reads it.
///
/// ```
/// // x, y, z, intensity: cluster on the first three without a copy.
/// let cloud = [0.0, 0.1, 0.2, 90.0, 5.0, 5.1, 5.2, 17.0];
/// let points = dhc::Points::new(&cloud, 3).with_stride(4).with_weights(&[1.0, 3.0]);
/// assert_eq!(points.len(), 2);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    /// Held as bytes so that C can pass packed structs.
    pub(crate) cells: Cells<'a>,
    pub(crate) dim: usize,
    pub(crate) weights: Option<&'a [f32]>,
    pub(crate) known: Option<&'a Known<'a>>,
    /// Empty unless the rows are a stream's points: how far the rows that each stands for lie from it.
    pub(crate) scatters: &'a [f32],
}

impl<'a> Points<'a> {
    /// Row-major `values`, `dim` to a row.
    pub fn new(values: &'a [f32], dim: usize) -> Self {
        Self::packed(as_bytes(values), Element::F32, dim)
    }

    /// Row-major `values`, `dim` to a row. They are centred before they are narrowed to `f32`, so
    /// map coordinates keep their centimetres.
    pub fn from_f64(values: &'a [f64], dim: usize) -> Self {
        Self::packed(as_bytes(values), Element::F64, dim)
    }

    fn packed(bytes: &'a [u8], element: Element, dim: usize) -> Self {
        let stride = dim.saturating_mul(element.size());
        let grid = Grid {
            element,
            rows: bytes.len().div_ceil(stride.max(1)),
            dim,
            stride,
            column_stride: element.size(),
        };
        Self {
            cells: Cells::new(bytes, grid),
            dim,
            weights: None,
            known: None,
            scatters: &[],
        }
    }

    /// Starts a row every `stride` values. The last row needs no padding after it.
    #[must_use]
    pub fn with_stride(self, stride: usize) -> Self {
        let values = self.cells.len() / self.cells.grid().element.size();
        self.with_strides(values.div_ceil(stride.max(1)), stride, 1)
    }

    /// Takes `rows` rows, and finds a coordinate at `row * stride + column * column_stride` among the
    /// values. The rows must lie one after another, or else the columns.
    ///
    /// ```
    /// // Column by column, as nalgebra, R and Fortran store a matrix.
    /// let matrix = [0.0, 5.0, 9.0, 0.1, 5.1, 9.1];
    /// let points = dhc::Points::new(&matrix, 2).with_strides(3, 1, 3);
    /// assert_eq!(points.len(), 3);
    /// ```
    #[must_use]
    pub fn with_strides(self, rows: usize, stride: usize, column_stride: usize) -> Self {
        let size = self.cells.grid().element.size();
        let grid = Grid {
            rows,
            stride: stride.saturating_mul(size),
            column_stride: column_stride.saturating_mul(size),
            ..*self.cells.grid()
        };
        Self {
            #[allow(unsafe_code)]
            // SAFETY: only `ffi` makes points from anything but a slice, and it keeps them to itself.
            cells: unsafe { self.cells.with_grid(grid) },
            ..self
        }
    }

    /// Gives each row a weight: 3 counts as three copies, and a row of weight 0 takes no part in
    /// the fit but gets its nearest point's label.
    #[must_use]
    pub fn with_weights(self, weights: &'a [f32]) -> Self {
        Self {
            weights: Some(weights),
            ..self
        }
    }

    /// Gives a fit promises to keep. Its scratch is then that of [`Known::scratch_size`]. Other
    /// calls ignore them, but for a stream, which refuses them. It needs the feature `known`.
    #[must_use]
    pub fn with_known(self, known: &'a Known<'a>) -> Self {
        Self {
            known: Some(known),
            ..self
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.cells.grid().rows
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates in a row.
    pub fn dim(&self) -> usize {
        self.dim
    }

    pub(crate) fn validate_shape(&self) -> Result<()> {
        let values_fit = self.cells.grid().span()? <= self.cells.len();
        let weights_fit = self
            .weights
            .is_none_or(|weights| weights.len() == self.len());
        ensure(values_fit && weights_fit, ErrorKind::BufferLength)
    }

    pub(crate) fn validate_weights(&self) -> Result<()> {
        validate_weights(self.weights.unwrap_or_default())
    }

    pub(crate) fn weight(&self, row: usize) -> f32 {
        self.weights.map_or(1.0, |weights| weights[row])
    }

    pub(crate) fn value(&self, row: usize, column: usize) -> f64 {
        self.cells.value(row, column)
    }
}

pub(crate) fn validate_weights(weights: &[f32]) -> Result<()> {
    if let Some(row) = weights.iter().position(|&weight| !is_amount(weight)) {
        return Err(Error::at_row(ErrorKind::BadWeight, row));
    }
    let some_weight = weights.is_empty() || weights.iter().any(|&weight| weight > 0.0);
    ensure(some_weight, ErrorKind::ZeroWeights)
}
