//! A stream through the C calls, each of which checks what must always hold.

use std::collections::BTreeSet;
use std::ptr::{null, null_mut};

use dhc::ffi::*;
use dhc::ErrorKind;

use crate::rows::Rows;
use crate::{assert_ok, blank};

pub struct Stream {
    pub view: dhc_stream,
    _buffer: Vec<u8>,
}

fn outcome(status: dhc_status) -> Result<(), dhc_status> {
    (status == DHC_OK).then_some(()).ok_or(status)
}

/// # Safety
/// The view is of live bytes.
unsafe fn bytes_of(model: &dhc_model) -> Vec<u8> {
    std::slice::from_raw_parts(model.bytes.cast(), model.size).to_vec()
}

// SAFETY, for each block below: every pointer is to a live buffer of the length that goes with it.
impl Stream {
    fn place(
        (size, offset): (usize, usize),
        start: impl FnOnce(*mut u8, &mut dhc_stream) -> dhc_status,
    ) -> Result<Self, dhc_status> {
        let (mut buffer, mut view) = (vec![0xA5; offset + size], blank!(dhc_stream));
        let status = start(buffer[offset..].as_mut_ptr(), &mut view);
        assert!(status == DHC_OK || buffer.iter().all(|&byte| byte == 0xA5));
        outcome(status)?;
        Ok(Self {
            view,
            _buffer: buffer,
        })
    }

    pub fn start(
        [capacity, dim, offset]: [usize; 3],
        half_life: u64,
        config: &dhc_config,
    ) -> Result<Self, dhc_status> {
        let mut size = 0;
        outcome(unsafe { dhc_stream_size(capacity, dim, config, &mut size) })?;
        let placed = Self::place((size, offset), |buffer, view| unsafe {
            dhc_stream_init(capacity, dim, half_life, config, buffer.cast(), size, view)
        });
        Ok(placed.unwrap())
    }

    /// A header can ask for any amount of memory, which is the caller's to refuse.
    pub fn load(saved: &[u8], offset: usize) -> Result<Self, dhc_status> {
        let (bytes, mut size) = (saved.as_ptr().cast(), 0);
        outcome(unsafe { dhc_stream_load_size(bytes, saved.len(), &mut size) })?;
        size = size.min(1 << 21);
        Self::place((size, offset), |buffer, view| unsafe {
            dhc_stream_load(bytes, saved.len(), buffer.cast(), size, view)
        })
    }

    pub fn save(&self) -> Vec<u8> {
        let mut saved = vec![0xA5; self.view.saved_size];
        assert!(saved.len() < self.view.size);
        assert_ok(unsafe { dhc_stream_save(&self.view, saved.as_mut_ptr().cast(), saved.len()) });
        saved
    }

    pub fn reloaded(&self, offset: usize) -> Self {
        let loaded = Self::load(&self.save(), offset).unwrap();
        assert!(loaded.save() == self.save());
        loaded
    }

    pub fn ids(&self) -> Vec<i64> {
        unsafe { std::slice::from_raw_parts(self.view.ids, self.view.clusters) }.to_vec()
    }

    pub fn weights(&mut self) -> Vec<f32> {
        let mut points = blank!(dhc_points);
        assert_ok(unsafe { dhc_stream_points(&mut self.view, &mut points) });
        let weights = unsafe { std::slice::from_raw_parts(points.weights, points.n) };
        assert!(points.n <= 2 * self.view.capacity);
        assert!(weights
            .iter()
            .all(|weight| weight.is_finite() && *weight > 0.0));
        weights.to_vec()
    }

    pub fn add(&mut self, rows: &Rows, [offset, gap]: [usize; 2]) -> Result<(), dhc_status> {
        let (layout, before, mut result) =
            (rows.lay_out(offset, gap), self.save(), blank!(dhc_result));
        let status = unsafe { dhc_stream_add(&mut self.view, &layout.points, &mut result) };
        if status != DHC_OK {
            assert!(self.save() == before);
            assert!(result.bad_row < rows.values.len() || status == ErrorKind::StreamDim as i32);
        }
        outcome(status)
    }

    pub fn merge(&mut self, other: &Self) {
        let rows = self.view.rows.wrapping_add(other.view.rows);
        assert_ok(unsafe { dhc_stream_merge(&mut self.view, &other.view) });
        assert_eq!(self.view.rows, rows);
    }

    /// The model's bytes. `None` stands for the default settings.
    pub fn fit(
        &mut self,
        config: Option<&dhc_config>,
        max_move: f32,
    ) -> Result<Vec<u8>, dhc_status> {
        let (config, mut size) = (config.map_or(null(), |config| config), 0);
        // Haversine has a third coordinate, which the defaults do not show.
        let dim = if config.is_null() {
            self.view.dim.max(3)
        } else {
            self.view.dim
        };
        outcome(unsafe { dhc_scratch_size(self.view.capacity, dim, config, &mut size) })?;
        let (mut scratch, mut model) = (vec![0xA5_u8; size], blank!(dhc_model));
        let (old_ids, next_id, room) = (self.ids(), self.view.next_id, scratch.as_mut_ptr().cast());
        let before = self.save();
        let status = unsafe {
            dhc_stream_fit(
                &mut self.view,
                config,
                max_move,
                room,
                size,
                &mut model,
                null_mut(),
            )
        };
        let ids = self.ids();
        if status != DHC_OK {
            assert!(self.save() == before, "a failed fit changed the stream");
            return Err(status);
        }
        assert!(model.n == self.weights().len() && model.n <= self.view.capacity);
        assert_eq!(BTreeSet::from_iter(&ids).len(), model.clusters);
        assert!(ids
            .iter()
            .all(|id| old_ids.contains(id) || (next_id..self.view.next_id).contains(id)));
        let bytes = unsafe { bytes_of(&model) };
        let prediction = dhc::Model::open(&bytes)
            .unwrap()
            .export_owned(dhc::Contents::Prediction);
        assert_ok(unsafe { dhc_stream_model(&self.view, &mut model) });
        assert!(unsafe { bytes_of(&model) } == prediction.unwrap());
        Ok(bytes)
    }
}
