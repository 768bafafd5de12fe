//! What the caller knows of the rows.

use crate::api::error::{ensure, Error, ErrorKind, Result};

/// Promises about rows, which a fit keeps exactly and so does every later cut. They also say which level
/// is meant, so a few improve the rest. Give them with [`Points::with_known`](crate::Points::with_known).
///
/// ```
/// let values: Vec<f32> = (0..60).map(|i| (i / 20 * 1000 + i) as f32).collect();
/// let known = dhc::Known::new().with_must_link(&[[0, 59]]);
/// let points = dhc::Points::new(&values, 1).with_known(&known);
/// let mut scratch = vec![0; known.scratch_size(60, 1, &dhc::Config::new())?];
/// let mut labels = [0; 60];
/// dhc::cluster(points, &dhc::Config::new(), &mut scratch, &mut labels)?;
/// assert_eq!((labels[10], labels[30], labels[50]), (0, 1, 0));
/// # Ok::<(), dhc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Known<'a> {
    pub(crate) labels: Option<&'a [i32]>,
    pub(crate) must_link: &'a [[usize; 2]],
    pub(crate) cannot_link: &'a [[usize; 2]],
}

impl<'a> Known<'a> {
    /// Nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A label of 0 or more for each row, or -1 for none. Rows with the same label share a cluster and
    /// are not noise, and rows with different ones do not share one.
    #[must_use]
    pub fn with_labels(self, labels: &'a [i32]) -> Self {
        Self {
            labels: Some(labels),
            ..self
        }
    }

    /// Pairs of rows that share a cluster, and so are not noise.
    #[must_use]
    pub fn with_must_link(self, must_link: &'a [[usize; 2]]) -> Self {
        Self { must_link, ..self }
    }

    /// Pairs of rows that do not share a cluster. Either may be noise.
    #[must_use]
    pub fn with_cannot_link(self, cannot_link: &'a [[usize; 2]]) -> Self {
        Self {
            cannot_link,
            ..self
        }
    }

    /// Each row that has a label, with it.
    pub(crate) fn labelled_rows(&self) -> impl Iterator<Item = (usize, i32)> + 'a {
        let labels = self.labels.unwrap_or_default().iter().copied();
        labels.enumerate().filter(|&(_, label)| label >= 0)
    }

    /// Each row that anything is said of, once or more.
    pub(crate) fn rows(&self) -> impl Iterator<Item = usize> + 'a {
        let pairs = self.must_link.iter().chain(self.cannot_link);
        (self.labelled_rows().map(|(row, _)| row)).chain(pairs.flatten().copied())
    }

    pub(crate) fn validate(&self, rows: usize) -> Result<()> {
        let labels = self.labels.unwrap_or_default();
        ensure(
            self.labels.is_none() || labels.len() == rows,
            ErrorKind::BufferLength,
        )?;
        if let Some(row) = labels.iter().position(|&label| label < -1) {
            return Err(Error::at_row(ErrorKind::BadKnownLabel, row));
        }
        match self.rows().find(|&row| row >= rows) {
            Some(row) => Err(Error::at_row(ErrorKind::BadPair, row)),
            None => Ok(()),
        }
    }
}
