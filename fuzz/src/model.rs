//! The calls on a model, each with what holds for any bytes that `dhc_model_open` accepts.

use std::ffi::c_void;

use dhc::ffi::*;
use dhc::{Contents, ErrorKind, NOISE};

use crate::{assert_ok, blank, UNTOUCHED};

/// A writable view and the buffer that it points into.
pub struct Model {
    view: dhc_model,
    _buffer: Vec<u8>,
}

impl Model {
    pub fn open(bytes: &[u8], offset: usize) -> Result<Self, dhc_status> {
        let mut buffer = [&vec![0; offset], bytes].concat();
        let mut view = blank!(dhc_model);
        let start = buffer[offset..].as_mut_ptr().cast();
        // SAFETY: the pointer and the length are a slice's.
        match unsafe { dhc_model_open_writable(start, bytes.len(), &mut view) } {
            DHC_OK => Ok(Self {
                view,
                _buffer: buffer,
            }),
            status => Err(status),
        }
    }

    /// Fits in `size` bytes of `dirt`, which start `offset` bytes into an allocation.
    ///
    /// # Safety
    /// The pointers in `points` and `config` are valid.
    pub unsafe fn fit(
        points: &dhc_points,
        config: &dhc_config,
        scratch: (usize, usize, u8),
        result: &mut dhc_result,
    ) -> Result<Self, dhc_status> {
        Self::fit_by(scratch, |start, size, view| {
            dhc_fit(points, config, start, size, view, result)
        })
    }

    /// Like [`Model::fit`], by any call that takes scratch, its size and a view to fill in.
    pub fn fit_by(
        (size, offset, dirt): (usize, usize, u8),
        call: impl FnOnce(*mut c_void, usize, &mut dhc_model) -> dhc_status,
    ) -> Result<Self, dhc_status> {
        let mut buffer = vec![dirt; offset + size];
        let mut view = blank!(dhc_model);
        let start = buffer[offset..].as_mut_ptr().cast();
        match call(start, size, &mut view) {
            DHC_OK => Ok(Self {
                view,
                _buffer: buffer,
            }),
            status => {
                assert!(view.bytes.is_null(), "a failed fit wrote the model");
                let is_bad_input = [ErrorKind::NonFinite, ErrorKind::BadWeight]
                    .iter()
                    .any(|&kind| kind as dhc_status == status);
                assert!(
                    !is_bad_input || buffer.iter().all(|&byte| byte == dirt),
                    "bad input cost the model in the scratch"
                );
                Err(status)
            }
        }
    }

    pub fn view(&self) -> &dhc_model {
        &self.view
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the view points into the buffer.
        unsafe { std::slice::from_raw_parts(self.view.bytes.cast(), self.view.size) }
    }

    pub fn has_hierarchy(&self) -> bool {
        self.view.contents == Contents::Everything as u32
    }

    fn per_row<T: Clone>(
        &self,
        call: unsafe extern "C" fn(*const dhc_model, *mut T, usize) -> dhc_status,
        filler: T,
    ) -> Vec<T> {
        let mut values = vec![filler; self.view.n];
        // SAFETY: the view is sound and there is a value for each row.
        assert_ok(unsafe { call(&self.view, values.as_mut_ptr(), values.len()) });
        values
    }

    pub fn labels(&self) -> Vec<i32> {
        let labels = self.per_row(dhc_model_labels, UNTOUCHED);
        assert_below(&labels, self.view.clusters);
        labels
    }

    pub fn subclusters(&self) -> Vec<i32> {
        let subclusters = self.per_row(dhc_model_subclusters, UNTOUCHED);
        assert_below(&subclusters, self.view.subclusters);
        subclusters
    }

    pub fn outlier_scores(&self) -> Vec<f32> {
        self.per_row(dhc_model_outlier_scores, f32::NAN)
    }

    pub fn strengths(&self) -> Vec<f32> {
        let strengths = self.per_row(dhc_model_strengths, f32::NAN);
        for (strength, label) in strengths.iter().zip(self.labels()) {
            assert!((0.0..=1.0).contains(strength) && (*strength == 0.0) == (label == NOISE));
        }
        strengths
    }

    pub fn known_labels(&self) -> Vec<i32> {
        let mut labels = vec![UNTOUCHED; self.view.clusters];
        // SAFETY: the view is sound and there is a value for each cluster.
        assert_ok(unsafe { dhc_model_known_labels(&self.view, labels.as_mut_ptr(), labels.len()) });
        assert!(labels.iter().all(|&label| label >= -1));
        labels
    }

    pub fn questions(&self) -> Vec<[usize; 2]> {
        let (mut pairs, mut size, mut count) = (vec![[0; 2]; 6], 0, 0);
        // SAFETY: the view is sound, and each pointer and length are a vector's.
        unsafe {
            assert_ok(dhc_question_scratch_size(self.view.subclusters, &mut size));
            let mut scratch = vec![0xA5_u8; size];
            let (scratch, rows) = (scratch.as_mut_ptr().cast(), pairs.as_mut_ptr().cast());
            assert_ok(dhc_model_questions(
                &self.view, scratch, size, rows, 6, &mut count,
            ));
        }
        pairs.truncate(count);
        assert!(pairs.iter().flatten().all(|&row| row < self.view.n));
        pairs
    }

    pub fn suggest(&self, graph: Option<&dhc_graph>) -> Result<f32, dhc_status> {
        let graph = graph.map_or(std::ptr::null(), |graph| graph);
        let (mut size, mut distance, mut agreement) = (0, 0.0, 0.0);
        // SAFETY: the view and the graph are sound, and the scratch has `size` bytes.
        let status = unsafe {
            dhc_suggestion_scratch_size(&self.view, graph, &mut size);
            let mut scratch = vec![0xA5_u8; size];
            let scratch = scratch.as_mut_ptr().cast();
            dhc_model_suggest_mean_distance(
                &self.view,
                graph,
                scratch,
                size,
                &mut distance,
                &mut agreement,
            )
        };
        (status == DHC_OK).then_some(distance).ok_or(status)
    }

    pub fn merges(&self) -> Vec<dhc_merge> {
        let leaves = self.view.subclusters;
        let count = leaves.saturating_sub(1);
        let mut merge = blank!(dhc_merge);
        // SAFETY: the view is sound.
        let mut read = |index| {
            (
                unsafe { dhc_model_merge(&self.view, index, &mut merge) },
                merge,
            )
        };
        assert_eq!(read(count).0, ErrorKind::BadIndex as dhc_status);
        let checked = |index| {
            let (status, merge) = read(index);
            assert_ok(status);
            assert!(merge
                .children
                .iter()
                .all(|&child| (child as usize) < leaves + index));
            assert!(merge
                .anchors
                .iter()
                .all(|&anchor| (anchor as usize) < leaves));
            merge
        };
        (0..count).map(checked).collect()
    }

    /// # Safety
    /// The pointers in `points` are valid.
    pub unsafe fn predict(&self, points: &dhc_points, far: u32) -> Result<Vec<i32>, dhc_status> {
        let mut labels = vec![UNTOUCHED; points.n];
        let mut result = blank!(dhc_result);
        let status = dhc_predict(&self.view, points, far, labels.as_mut_ptr(), &mut result);
        if status != DHC_OK {
            assert!(labels.iter().all(|&label| label == UNTOUCHED));
            return Err(status);
        }
        assert_below(&labels, self.view.clusters);
        assert_eq!(result.noise_rows, count_noise(&labels));
        Ok(labels)
    }

    pub fn cut(&mut self, config: &dhc_config) -> Result<dhc_result, dhc_status> {
        let before = self.bytes().to_vec();
        let mut result = blank!(dhc_result);
        // SAFETY: the view is sound, and a cut uses no callback.
        let status = unsafe { dhc_model_cut(&mut self.view, config, &mut result) };
        if status != DHC_OK {
            assert!(self.bytes() == before, "a failed cut changed the model");
            return Err(status);
        }
        assert_eq!(result.clusters, self.view.clusters);
        Ok(result)
    }

    /// Exports the model and opens the export.
    pub fn copy(&self, contents: Contents) -> Self {
        let mut size = 0;
        // SAFETY: the view is sound, and no length passes the buffer's.
        let bytes = unsafe {
            assert_ok(dhc_model_export_size(
                &self.view,
                contents as u32,
                &mut size,
            ));
            let mut bytes = vec![0xA5; size];
            let mut export =
                |len| dhc_model_export(&self.view, contents as u32, bytes.as_mut_ptr().cast(), len);
            assert_eq!(export(size - 1), ErrorKind::BufferLength as dhc_status);
            assert_ok(export(size));
            bytes
        };
        Self::open(&bytes, 1).expect("an export opens")
    }
}

pub fn count_noise(labels: &[i32]) -> usize {
    labels.iter().filter(|&&label| label == NOISE).count()
}

fn assert_below(labels: &[i32], end: usize) {
    let range = NOISE..end as i32;
    assert_eq!(labels.iter().find(|label| !range.contains(label)), None);
}
