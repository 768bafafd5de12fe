//! `dhc_points`.

use core::ffi::c_void;

use super::pointers::{array_start, choose, optional_array, Growable};
use crate::api::cells::{Cells, Grid};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Element;
use crate::Points;

/// Points as the caller holds them. Start it as `dhc_points points = DHC_STRUCT_INIT(dhc_points);`,
/// which means packed floats without weights, then set `data`, `n` and `dim`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_points {
    /// `sizeof(dhc_points)`.
    pub struct_size: usize,
    /// The first coordinate of the first row, at any alignment.
    pub data: *const c_void,
    /// The number of rows.
    pub n: usize,
    /// The number of coordinates in a row.
    pub dim: usize,
    /// The bytes from the start of one row to the next, or 0 if rows have no gap between them. With
    /// columns that lie apart, 0 is the size of one coordinate.
    pub stride: usize,
    /// NULL, or `n` weights. 3 counts as three copies of the row. A row of weight 0 takes no part in
    /// the fit, and gets its nearest point's label.
    pub weights: *const f32,
    /// A `DHC_ELEMENT_` number.
    pub element: u32,
    /// Must be 0.
    pub reserved: u32,
    /// The bytes from one coordinate of a row to the next, or 0 if they lie next to each other. For a
    /// column-major matrix, as in R, Julia, MATLAB and Fortran, set it to the bytes of `n` coordinates.
    /// The rows must lie one after another, or else the columns.
    pub column_stride: usize,
}

// SAFETY: it is made of numbers and pointers, with an even count of 32-bit fields.
unsafe impl Growable for dhc_points {
    const FIRST_SIZE: usize = core::mem::offset_of!(Self, column_stride);
}

impl dhc_points {
    pub(super) fn packed(data: *const f32, n: usize, dim: usize) -> Self {
        let (data, weights, element) = (data.cast(), core::ptr::null(), Element::F32 as u32);
        Self {
            struct_size: size_of::<Self>(),
            data,
            n,
            dim,
            stride: 0,
            weights,
            element,
            reserved: 0,
            column_stride: 0,
        }
    }

    /// The caller vouches for the pointers, for as long as it uses the result.
    pub(super) unsafe fn borrow<'a>(self) -> Result<Points<'a>> {
        let Self { n, dim, .. } = self;
        let element = choose(
            self.element,
            &[Element::F32, Element::F64],
            ErrorKind::BadOption,
        )?;
        ensure(self.reserved == 0, ErrorKind::StructSize)?;
        let size = element.size();
        let column_stride = match self.column_stride {
            0 => size,
            given => given,
        };
        let stride = match self.stride {
            0 if column_stride == size => dim.saturating_mul(size),
            0 => size,
            given => given,
        };
        let grid = Grid {
            element,
            rows: n,
            dim,
            stride,
            column_stride,
        };
        let len = grid.span()?;
        // SAFETY: the caller vouches for `n` rows, and for `n` weights if there are any.
        unsafe {
            let weights = optional_array(self.weights, n)?;
            let start = array_start(self.data.cast(), len)?;
            Ok(Points {
                cells: Cells::from_raw(start, len, grid),
                dim,
                weights,
                known: None,
                scatters: &[],
            })
        }
    }
}
