//! Samples, scratch and labels in one value of a fixed size.

use core::ops::Range;

use heapless::Vec;

use crate::api::error::Result;
use crate::{Config, Model, Points, Summary};

/// Collects up to `ROWS` samples of `DIM` coordinates, and clusters them in `SCRATCH` bytes of its
/// own. [`scratch_bound`](crate::scratch_bound) gives a `SCRATCH` for the usual settings.
///
/// A new one is all zeros, so a `static` of it takes no flash.
///
/// ```
/// use dhc::{Clusterer, Config, FarPoints, Points};
/// use std::sync::Mutex; // In firmware, that of `critical-section` or of the RTOS.
///
/// type Readings = Clusterer<200, 2, { dhc::scratch_bound(200, 2) }>;
/// static READINGS: Mutex<Readings> = Mutex::new(Readings::new());
///
/// let mut readings = READINGS.lock().unwrap();
/// for i in 0..40 {
///     readings.push([(i % 20) as f32, (i / 20 * 100) as f32]).unwrap();
/// }
/// assert_eq!(readings.fit(&Config::new())?.clusters, 2);
/// assert_eq!(readings.labels()[39], 1);
///
/// let mut label = [0];
/// let model = readings.model().unwrap();
/// model.predict(Points::new(&[3.5, 99.0], 2), FarPoints::Nearest, &mut label)?;
/// assert_eq!(label, [1]);
/// # Ok::<(), dhc::Error>(())
/// ```
pub struct Clusterer<const ROWS: usize, const DIM: usize, const SCRATCH: usize> {
    samples: Vec<[f32; DIM], ROWS>,
    labels: Vec<i32, ROWS>,
    /// Where in `scratch` the model lies. Empty if there is none.
    model: Range<usize>,
    scratch: [u8; SCRATCH],
}

impl<const ROWS: usize, const DIM: usize, const SCRATCH: usize> Clusterer<ROWS, DIM, SCRATCH> {
    /// One with no samples.
    pub const fn new() -> Self {
        Self {
            samples: Vec::new(),
            labels: Vec::new(),
            model: 0..0,
            scratch: [0; SCRATCH],
        }
    }

    /// Adds a sample, or gives it back if there are `ROWS` already.
    pub fn push(&mut self, sample: [f32; DIM]) -> core::result::Result<(), [f32; DIM]> {
        self.samples.push(sample)
    }

    /// The samples, in the order that they came.
    pub fn samples(&self) -> &[[f32; DIM]] {
        &self.samples
    }

    /// Whether [`Clusterer::push`] would refuse a sample.
    pub fn is_full(&self) -> bool {
        self.samples.is_full()
    }

    /// Drops the samples and their labels. The model stays, to predict while new samples come in.
    pub fn clear(&mut self) {
        self.samples.clear();
        self.labels.clear();
    }

    /// Clusters the samples. Bad settings or samples leave the labels and the model as they were. A count
    /// or a level that the samples turn out not to have leaves none, as the fit has used the model's room.
    pub fn fit(&mut self, config: &Config) -> Result<Summary> {
        let scratch_address = self.scratch.as_ptr().addr();
        let points = Points::new(self.samples.as_flattened(), DIM);
        let model = match crate::fit(points, config, &mut self.scratch) {
            Ok(model) => model,
            Err(error) => {
                if self.model().is_none() {
                    self.labels.clear();
                }
                return Err(error);
            }
        };
        self.labels.clear();
        self.labels.extend(self.samples.iter().map(|_| 0));
        model.labels(&mut self.labels)?;
        let start = model.as_bytes().as_ptr().addr() - scratch_address;
        self.model = start..start + model.as_bytes().len();
        Ok(model.summary())
    }

    /// The label of each sample that the last fit saw.
    pub fn labels(&self) -> &[i32] {
        &self.labels
    }

    /// The model of the last fit, to predict with, inspect or export.
    pub fn model(&self) -> Option<Model<&[u8]>> {
        Model::reopen(self.scratch.get(self.model.clone())?).ok()
    }
}

impl<const ROWS: usize, const DIM: usize, const SCRATCH: usize> Default
    for Clusterer<ROWS, DIM, SCRATCH>
{
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use std::boxed::Box;

    use super::*;
    use crate::{scratch_bound, ErrorKind};

    const SCRATCH: usize = scratch_bound(90, 2);

    fn filled<const BYTES: usize>() -> Clusterer<90, 2, BYTES> {
        let mut clusterer = Clusterer::new();
        for i in 0..90 {
            assert!(!clusterer.is_full());
            clusterer
                .push([(i / 3) as f32, (i % 3 * 500) as f32])
                .unwrap();
        }
        clusterer
    }

    #[test]
    fn gives_what_a_plain_fit_gives_even_after_a_move() {
        let mut clusterer = filled::<SCRATCH>();
        let summary = clusterer.fit(&Config::new()).unwrap();
        let clusterer = Box::new(clusterer);
        let (mut scratch, mut labels) = ([0; SCRATCH], [0; 90]);
        let points = Points::new(clusterer.samples().as_flattened(), 2);
        let model = crate::fit(points, &Config::new(), &mut scratch).unwrap();
        model.labels(&mut labels).unwrap();
        assert_eq!(
            (summary, clusterer.labels()),
            (model.summary(), &labels[..])
        );
        assert_eq!(clusterer.model().unwrap().as_bytes(), model.as_bytes());
    }

    #[test]
    fn a_full_one_gives_the_sample_back() {
        let mut clusterer = filled::<0>();
        assert!(clusterer.is_full());
        assert_eq!(clusterer.push([1.0, 2.0]), Err([1.0, 2.0]));
        assert_eq!(clusterer.samples().len(), 90);
    }

    #[test]
    fn the_model_outlives_its_samples_until_the_next_fit() {
        let mut clusterer = filled::<SCRATCH>();
        assert!(clusterer.model().is_none());
        clusterer.fit(&Config::new()).unwrap();
        clusterer.clear();
        assert!(clusterer.samples().is_empty() && clusterer.labels().is_empty());
        assert_eq!(clusterer.model().unwrap().rows(), 90);
        assert_eq!(clusterer.fit(&Config::new()).unwrap().clusters, 0);
        assert_eq!(clusterer.model().unwrap().rows(), 0);
    }

    #[test]
    fn an_error_leaves_the_labels_and_the_model_both_or_neither() {
        let mut clusterer = filled::<SCRATCH>();
        clusterer.fit(&Config::new()).unwrap();
        let config = Config {
            neighbors: 1,
            ..Config::new()
        };
        assert_eq!(
            clusterer.fit(&config).unwrap_err().kind(),
            ErrorKind::BadNeighbors
        );
        assert!(clusterer.labels().len() == 90 && clusterer.model().is_some());
        let config = Config {
            level: 9,
            ..Config::new()
        };
        assert_eq!(
            clusterer.fit(&config).unwrap_err().kind(),
            ErrorKind::BadLevel
        );
        assert!(clusterer.labels().is_empty() && clusterer.model().is_none());

        let error = filled::<100>().fit(&Config::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::ScratchTooSmall);
    }
}
