//! `dhc_points`.

use core::ffi::c_void;

use super::pointers::{array_start, choose, optional_array, Growable};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Element;
use crate::api::row_bytes::RowBytes;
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
    /// The number of coordinates in a row. They lie next to each other.
    pub dim: usize,
    /// The bytes from the start of one row to the next, or 0 if rows have no gap between them.
    pub stride: usize,
    /// NULL, or `n` weights. 3 counts as three copies of the row. A row of weight 0 takes no part in
    /// the fit, and gets its nearest point's label.
    pub weights: *const f32,
    /// A `DHC_ELEMENT_` number.
    pub element: u32,
    /// Must be 0.
    pub reserved: u32,
}

// SAFETY: it is made of numbers and pointers, with an even count of 32-bit fields.
unsafe impl Growable for dhc_points {}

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
        ensure(dim > 0, ErrorKind::ZeroDim)?;
        let row_bytes = dim
            .checked_mul(element.size())
            .ok_or(ErrorKind::SizeOverflow)?;
        let stride = if self.stride == 0 {
            row_bytes
        } else {
            self.stride
        };
        ensure(stride >= row_bytes, ErrorKind::BadStride)?;
        let len = n.checked_sub(1).map_or(0, |last| {
            last.saturating_mul(stride).saturating_add(row_bytes)
        });
        // SAFETY: the caller vouches for `n` rows, and for `n` weights if there are any.
        unsafe {
            let weights = optional_array(self.weights, n)?;
            let start = array_start(self.data.cast(), len)?;
            Ok(Points {
                bytes: RowBytes::from_raw(start, len, row_bytes, stride),
                element,
                dim,
                stride,
                weights,
                known: None,
                scatters: &[],
            })
        }
    }
}
