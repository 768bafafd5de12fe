//! Fits rows through the C interface, and holds every call to what `dhc.h` promises.
//! With `DHC_FUZZ_SHOW` set, it prints the settings and the rows.

use std::collections::BTreeMap;
use std::ffi::c_void;

use dhc::ffi::*;
use dhc::{Contents, ErrorKind, Metric, NOISE};

use crate::clusters::{summarize, track};
use crate::known::Promises;
use crate::model::{count_noise, Model};
use crate::rows::{Layout, Rows, MAX_ROWS};
use crate::{assert_ok, blank, renumbered, settings, UNTOUCHED};

pub struct Case {
    rows: Rows,
    layout: Layout,
    config: dhc_config,
    scratch_offset: usize,
    dirt: u8,
}

impl Case {
    /// The bytes choose where the rows and the scratch lie, and what the scratch holds.
    pub fn new(rows: Rows, config: dhc_config, [offset, gap, dirt]: [u8; 3]) -> Self {
        let gap = gap.saturating_sub(200);
        Self {
            layout: rows.lay_out(usize::from(offset % 8), gap.into()),
            rows,
            config,
            scratch_offset: usize::from(offset / 8),
            dirt,
        }
    }

    /// Without `max_move` there is no tracking. `twin` chooses the fit to compare with.
    pub fn check(&self, recut: &dhc_config, max_move: Option<f32>, twin: u8) {
        if std::env::var_os("DHC_FUZZ_SHOW").is_some() {
            let [first, second] = [&self.config, recut].map(settings::describe);
            eprintln!("{first}\nthen {second}\n{:?}", self.rows);
        }
        let Some(model) = self.checked_fit() else {
            return;
        };
        self.check_model(&model);
        self.check_summary(&model);
        if let Some(max_move) = max_move {
            self.check_tracking(&model, max_move);
        }
        // One comparison an input, as each costs a fit.
        match twin % 4 {
            0 => self.compare_with_one_call(&model),
            1 => self.compare_with_pool(&model),
            2 => self.compare_with_reversed_rows(&model),
            _ => self.check_cancelling(usize::from(twin / 4)),
        }
        self.check_cutting(model, recut);
    }

    pub fn check_promises(&self, recut: &dhc_config, steering: &[u8]) {
        Promises::new(self.rows.values.len(), steering).check(
            &self.config,
            recut,
            |config, result| {
                let scratch = (self.scratch_size(config)?, self.scratch_offset, self.dirt);
                // SAFETY: the layout and the promises are alive.
                unsafe { Model::fit(&self.layout.points, config, scratch, result) }
            },
        );
    }

    /// Whether asking for exact neighbours changes the model.
    pub fn is_searched_approximately(&self) -> bool {
        let [usual, exact] = [0, 1].map(|exact_neighbors| {
            let config = dhc_config {
                exact_neighbors,
                ..self.config
            };
            self.refit(&self.layout, &config).unwrap()
        });
        usual.bytes() != exact.bytes()
    }

    fn scratch_size(&self, config: &dhc_config) -> Result<usize, dhc_status> {
        let mut size = 0;
        // SAFETY: both pointers are references.
        match unsafe { dhc_scratch_size(self.rows.values.len(), self.rows.dim, config, &mut size) }
        {
            DHC_OK => Ok(size),
            status => Err(status),
        }
    }

    /// A second fit, in scratch with other contents at another alignment.
    fn refit(&self, layout: &Layout, config: &dhc_config) -> Result<Model, dhc_status> {
        let scratch = (
            self.scratch_size(config)?,
            self.scratch_offset + 3,
            !self.dirt,
        );
        let mut result = blank!(dhc_result);
        // SAFETY: the layout and the callbacks' data are alive.
        unsafe { Model::fit(&layout.points, config, scratch, &mut result) }
    }

    /// The errors that a row deserves.
    fn faults(&self, row: usize) -> Vec<ErrorKind> {
        let values = &self.rows.values[row];
        let is = |metric: Metric| self.config.metric == metric as u32;
        let faults = [
            (
                ErrorKind::NonFinite,
                values.iter().any(|value| !value.is_finite()),
            ),
            (
                ErrorKind::ZeroVector,
                is(Metric::Cosine) && values.iter().all(|&value| value == 0.0),
            ),
            (
                ErrorKind::BadLatitude,
                is(Metric::Haversine) && values[0].abs() > 90.0,
            ),
        ];
        faults
            .iter()
            .filter(|fault| fault.1)
            .map(|fault| fault.0)
            .collect()
    }

    fn checked_fit(&self) -> Option<Model> {
        let mut result = blank!(dhc_result);
        let mut fit = |size| {
            let scratch = (size, self.scratch_offset, self.dirt);
            // SAFETY: the layout is alive.
            unsafe { Model::fit(&self.layout.points, &self.config, scratch, &mut result) }
        };
        let size = match self.scratch_size(&self.config) {
            Ok(size) => size,
            Err(status) => {
                assert_eq!(fit(64).err(), Some(status));
                return None;
            }
        };
        assert_eq!(fit(size - 1).err(), Some(ErrorKind::ScratchTooSmall as i32));
        match fit(size) {
            Ok(model) => {
                self.check_labels(&model, &self.config, &result);
                Some(model)
            }
            Err(status) => {
                assert!(
                    self.deserves(status, result.bad_row),
                    "refused with {status}"
                );
                None
            }
        }
    }

    fn deserves(&self, status: dhc_status, row: usize) -> bool {
        let weights = self.rows.weights.as_deref();
        if status == ErrorKind::BadWeight as i32 {
            !(0.0..f32::INFINITY).contains(&weights.unwrap()[row])
        } else if status == ErrorKind::ZeroWeights as i32 {
            let counts =
                |(row, &weight): (usize, &f32)| weight > 0.0 && self.faults(row).is_empty();
            !weights.unwrap().iter().enumerate().any(counts)
        } else if settings::is_contradiction(status, &self.config) {
            true
        } else if status == ErrorKind::TooFewPoints as i32 {
            // Rows can become one point by rounding, so this does not count them.
            self.config.clusters | self.config.min_clusters > 0
        } else {
            self.config.skip_invalid_rows == 0
                && row < self.rows.values.len()
                && self.faults(row).iter().any(|&fault| fault as i32 == status)
        }
    }

    fn check_labels(&self, model: &Model, config: &dhc_config, result: &dhc_result) {
        let labels = model.labels();
        assert_eq!(labels, renumbered(labels.iter().copied()));
        let clusters = labels.iter().max().map_or(0, |last| (last + 1) as usize);
        assert_eq!(
            (result.clusters, result.noise_rows),
            (clusters, count_noise(&labels))
        );
        assert!(config.clusters == 0 || config.clusters as usize == clusters);
        if config.level == 0 {
            assert!(clusters >= config.min_clusters as usize);
            assert!(config.max_clusters == 0 || clusters <= config.max_clusters as usize);
        }
        let mut label_of_values = BTreeMap::new();
        for (row, (values, &label)) in self.rows.values.iter().zip(&labels).enumerate() {
            if self.faults(row).is_empty() {
                assert!(label != NOISE || config.noise == 1 || clusters == 0);
            } else {
                assert_eq!((label, self.config.skip_invalid_rows), (NOISE, 1));
            }
            let bits: Vec<u64> = values.iter().map(|value| value.to_bits()).collect();
            assert_eq!(
                *label_of_values.entry(bits).or_insert(label),
                label,
                "row {row} is a repeat"
            );
        }
    }

    fn check_model(&self, model: &Model) {
        let labels = model.labels();
        let mut label_of_subcluster = BTreeMap::new();
        for (subcluster, &label) in model.subclusters().into_iter().zip(&labels) {
            assert!(
                label == NOISE || *label_of_subcluster.entry(subcluster).or_insert(label) == label
            );
        }
        assert!(model.outlier_scores().iter().all(|&score| score >= 0.0));
        model.strengths();
        assert!(labels.len() > MAX_ROWS || model.suggest(None).unwrap().is_normal());
        let mut merged = std::collections::BTreeSet::new();
        for merge in model.merges() {
            assert!(merge.children.iter().all(|&child| merged.insert(child)));
            let numbers = [merge.score, merge.similarity, merge.lc, merge.ls, merge.ds];
            assert!(
                numbers
                    .iter()
                    .chain(&merge.sizes)
                    .all(|&number| number >= 0.0),
                "{numbers:?}"
            );
        }
        assert!(model.copy(Contents::Everything).bytes() == model.bytes());
        // Among many wide rows, each prediction reads them all.
        let first_rows = dhc_points {
            n: labels.len().min(MAX_ROWS),
            ..self.layout.points
        };
        // SAFETY: the layout is alive.
        let predicted = unsafe { model.copy(Contents::Prediction).predict(&first_rows, 0) };
        let expected = labels[..first_rows.n].to_vec();
        assert_eq!(predicted, Ok(expected), "fitted rows get their own labels");
    }

    fn check_summary(&self, model: &Model) {
        // SAFETY: the layout is alive.
        let table = unsafe { summarize(model, Some(&self.layout.points)) }.unwrap();
        let (labels, dim) = (model.labels(), self.rows.dim);
        let weight = |row: usize| {
            self.rows
                .weights
                .as_ref()
                .map_or(1.0, |weights| weights[row])
        };
        // On the globe only latitudes are plain ranges, and a centroid can lie outside them.
        let is_flat = self.config.metric != Metric::Haversine as u32;
        assert!(table.centroids.iter().all(|value| value.is_finite()));
        for (cluster, &size) in table.sizes.iter().enumerate() {
            let is_member = |&row: &usize| labels[row] == cluster as i32 && weight(row) > 0.0;
            let rows = (0..labels.len()).filter(is_member);
            assert_eq!(size, rows.clone().map(|row| f64::from(weight(row))).sum());
            assert!(is_member(&table.exemplars[cluster]));
            for column in 0..if is_flat { dim } else { 1 } {
                let values = rows.clone().map(|row| self.rows.values[row][column]);
                let [low, high] =
                    [0, dim].map(|side| table.boxes[2 * dim * cluster + side + column]);
                assert_eq!(values.clone().reduce(f64::min), Some(low));
                assert_eq!(values.reduce(f64::max), Some(high));
                assert!(
                    !is_flat || (low..=high).contains(&table.centroids[dim * cluster + column])
                );
            }
        }
    }

    fn check_tracking(&self, model: &Model, max_move: f32) {
        let previous = model.copy(Contents::Prediction);
        // SAFETY: the layout is alive.
        match unsafe { track(&previous, model, &self.layout.points, max_move) } {
            Ok(ids) => assert!(
                ids.into_iter().eq(0..model.view().clusters as i64),
                "nothing moved"
            ),
            Err(status) => {
                assert_eq!(status, ErrorKind::BadMaxMove as i32);
                assert!(!(0.0..f32::INFINITY).contains(&max_move));
            }
        }
    }

    fn check_cutting(&self, mut model: Model, config: &dhc_config) {
        let (fitted, first_labels) = (model.bytes().to_vec(), model.labels());
        let result = match model.cut(config) {
            Ok(result) => result,
            Err(status) => {
                let is_too_many =
                    config.clusters.max(config.min_clusters) as usize > model.view().subclusters;
                return assert!(
                    is_too_many
                        || settings::is_contradiction(status, config)
                        || self.scratch_size(config).is_err()
                );
            }
        };
        self.check_labels(&model, config, &result);
        check_scores(&first_labels, &model.labels());
        model.cut(&self.config).unwrap();
        assert!(model.bytes() == fitted, "the first cut does not come back");
    }

    fn compare_with_one_call(&self, model: &Model) {
        if self.rows.is_f64 || self.rows.weights.is_some() {
            return self.compare_with_pool(model);
        }
        let values: Vec<f32> = self
            .rows
            .values
            .concat()
            .iter()
            .map(|&value| value as f32)
            .collect();
        let mut scratch = vec![!self.dirt; self.scratch_size(&self.config).unwrap()];
        let mut labels = vec![UNTOUCHED; self.rows.values.len()];
        // SAFETY: each pointer and length are a vector's.
        assert_ok(unsafe {
            dhc_cluster(
                values.as_ptr(),
                labels.len(),
                self.rows.dim,
                &self.config,
                scratch.as_mut_ptr().cast(),
                scratch.len(),
                labels.as_mut_ptr(),
                std::ptr::null_mut(),
            )
        });
        assert_eq!(labels, model.labels());
    }

    fn compare_with_pool(&self, model: &Model) {
        unsafe extern "C" fn backwards(
            _: *mut c_void,
            task: dhc_task_fn,
            context: *mut c_void,
            count: usize,
        ) {
            (0..count).rev().for_each(|index| task(context, index));
        }
        let config = dhc_config {
            threads: 3,
            parallel_for: Some(backwards),
            ..self.config
        };
        let twin = self.refit(&self.rows.lay_out(0, 0), &config).unwrap();
        assert!(
            twin.bytes() == model.bytes(),
            "the pool, layout or scratch changed the model"
        );
    }

    fn compare_with_reversed_rows(&self, model: &Model) {
        let mut rows = self.rows.clone();
        rows.values.reverse();
        rows.weights
            .iter_mut()
            .for_each(|weights| weights.reverse());
        let twin = self.refit(&rows.lay_out(0, 0), &self.config).unwrap();
        assert_eq!(
            renumbered(twin.labels().into_iter().rev()),
            model.labels(),
            "the order matters"
        );
    }

    fn check_cancelling(&self, reports_allowed: usize) {
        struct Listener {
            reports_allowed: usize,
            fractions: Vec<f32>,
        }
        unsafe extern "C" fn listen(user: *mut c_void, _stage: u32, fraction: f32) -> i32 {
            let listener = &mut *user.cast::<Listener>();
            listener.fractions.push(fraction);
            (listener.fractions.len() > listener.reports_allowed).into()
        }
        let mut listener = Listener {
            reports_allowed,
            fractions: Vec::new(),
        };
        let progress_user = (&raw mut listener).cast();
        let config = dhc_config {
            progress: Some(listen),
            progress_user,
            ..self.config
        };
        let error = self.refit(&self.layout, &config).err();
        let fractions = listener.fractions;
        assert!(
            fractions.is_sorted() && fractions[0] >= 0.0,
            "{fractions:?}"
        );
        if fractions.len() > reports_allowed {
            assert_eq!(
                (error, fractions.len()),
                (Some(ErrorKind::Cancelled as i32), reports_allowed + 1)
            );
        } else {
            assert_eq!((error, fractions.last()), (None, Some(&1.0)));
        }
    }
}

fn check_scores(truth: &[i32], found: &[i32]) {
    let (mut size, mut scores) = (0, blank!(dhc_scores));
    // SAFETY: both labellings have `n` labels, and the scratch has `size` bytes.
    unsafe {
        let n = truth.len();
        assert_ok(dhc_score_scratch_size(n, &mut size));
        let mut scratch = vec![0xA5_u8; size];
        let scratch = scratch.as_mut_ptr().cast();
        assert_ok(dhc_score(
            truth.as_ptr(),
            found.as_ptr(),
            n,
            scratch,
            size,
            &mut scores,
        ));
    }
    let is_share = |score: &f64| (0.0..=1.0 + 1e-9).contains(score);
    assert!([scores.nmi, scores.ari.abs(), scores.fmi, scores.purity]
        .iter()
        .all(is_share));
    assert!(truth != found || scores.ari == 1.0);
}
