//! Known labels and pairs, which may contradict each other, and what a model owes them.

use dhc::ffi::*;
use dhc::{ErrorKind, NOISE};

use crate::blank;
use crate::choices::Choices;
use crate::model::Model;

#[derive(Debug)]
pub struct Promises {
    labels: Vec<i32>,
    must: Vec<[usize; 2]>,
    cannot: Vec<[usize; 2]>,
}

impl Promises {
    pub fn new(rows: usize, steering: &[u8]) -> Self {
        let choices = &mut Choices(steering);
        let mut promises = Self {
            labels: vec![-1; rows],
            must: Vec::new(),
            cannot: Vec::new(),
        };
        while rows > 0 && !choices.is_spent() {
            let pair = [choices.below(rows), choices.below(rows)];
            match choices.byte() {
                0..=79 => promises.must.push(pair),
                80..=159 => promises.cannot.push(pair),
                160..=254 => promises.labels[pair[0]] = choices.among(&[0, 1, 2, 77, i32::MAX]),
                255 => {
                    promises.labels =
                        Vec::from_iter((0..rows).map(|row| (row % (pair[0] + 1)) as i32))
                }
            }
        }
        promises
    }

    /// Fits by `fit` with these promises, and holds the model and a cut of it to them.
    pub fn check(
        &self,
        config: &dhc_config,
        recut: &dhc_config,
        fit: impl FnOnce(&dhc_config, &mut dhc_result) -> Result<Model, dhc_status>,
    ) {
        if std::env::var_os("DHC_FUZZ_SHOW").is_some() {
            eprintln!("{self:?}");
        }
        let known = &dhc_known {
            labels: self.labels.as_ptr(),
            must_link: self.must.as_ptr().cast(),
            must_link_count: self.must.len(),
            cannot_link: self.cannot.as_ptr().cast(),
            cannot_link_count: self.cannot.len(),
            ..blank!(dhc_known)
        };
        let mut result = blank!(dhc_result);
        match fit(&dhc_config { known, ..*config }, &mut result) {
            Ok(mut model) => {
                self.check_model(&model, config);
                if model.cut(recut).is_ok() {
                    self.check_model(&model, recut);
                }
            }
            Err(status) => {
                let of_pairs = ErrorKind::KnownConflict as i32..=ErrorKind::KnownTooFew as i32;
                let rows = self.labels.len();
                assert!(!of_pairs.contains(&status) || result.bad_row.max(result.other_row) < rows);
            }
        }
    }

    fn check_model(&self, model: &Model, config: &dhc_config) {
        let (found, known_labels) = (model.labels(), model.known_labels());
        assert!(config.clusters == 0 || config.clusters as usize == model.view().clusters);
        for &[a, b] in &self.must {
            assert!(
                found[a] == found[b] && found[a] != NOISE,
                "{a} and {b} are parted"
            );
        }
        for &[a, b] in &self.cannot {
            assert!(
                found[a] != found[b] || found[a] == NOISE,
                "{a} and {b} are together"
            );
        }
        for (&label, &cluster) in self.labels.iter().zip(&found).filter(|it| *it.0 >= 0) {
            let holder = known_labels.iter().position(|&it| it == label);
            assert_eq!(holder, Some(cluster as usize), "label {label}");
        }
        for [a, b] in model.questions() {
            let is_told = |pair| self.must.contains(&pair) || self.cannot.contains(&pair);
            assert!(a != b && !is_told([a, b]) && !is_told([b, a]));
            assert!(self.labels[a].min(self.labels[b]) < 0);
        }
        model.strengths();
        model.merges();
        assert!(model.copy(dhc::Contents::Everything).bytes() == model.bytes());
    }
}
