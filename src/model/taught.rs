//! What a model keeps of the caller's promises, beyond the shape of its tree.

use super::format::Section;
use super::{Model, NOISE};
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::hierarchy::OUTLIER_BIT;
use crate::runtime::scratch::plain_struct;
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::records;

/// The promise of a sub-cluster that has a must-link but no label.
pub(crate) const PROMISED: u32 = 1 << 31;

plain_struct! {
    /// Rows for an error to name, or `NONE`.
    pub(crate) struct Witnesses {
        pub apart: [u32; 2],
        pub together: [u32; 2],
    }
}

plain_struct! {
    /// There is one for each sub-cluster, and so one for each join.
    pub(crate) struct Lesson {
        /// The sub-cluster's known label, or `PROMISED`, or `NONE`.
        pub promise: u32,
        /// How likely it is, after the answers, that the join belongs within a cluster.
        pub kept_chance: f32,
    }
}

/// Takes the mark of an outlier off the points of promised sub-clusters.
pub(crate) fn keep_promised_points(lessons: &[Lesson], subcluster_of: &mut [u32]) {
    for subcluster in subcluster_of {
        let lesson = lessons.get((*subcluster & !OUTLIER_BIT) as usize);
        if lesson.is_some_and(|lesson| lesson.promise != NONE) {
            *subcluster &= !OUTLIER_BIT;
        }
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Writes the known label that each cluster of the current cut holds, or -1. Index it by a label of
    /// [`labels`](Self::labels) or [`predict`](Self::predict). The rest of a longer slice is left alone.
    pub fn known_labels(&self, known_labels: &mut [i32]) -> Result<()> {
        ensure(
            self.header.clusters <= known_labels.len(),
            ErrorKind::BufferLength,
        )?;
        known_labels[..self.header.clusters].fill(NOISE);
        for (index, lesson) in self.lessons().enumerate() {
            let label = self.subcluster(index).label;
            if lesson.promise < PROMISED && label != NONE {
                known_labels[label as usize] = lesson.promise as i32;
            }
        }
        Ok(())
    }

    /// There are none unless it was taught.
    pub(crate) fn lessons(&self) -> impl ExactSizeIterator<Item = Lesson> + '_ {
        records(self.section(Section::Lessons))
    }

    /// Names the promises in an error of a count that they may have caused.
    pub(crate) fn blame_promises(&self, error: Error) -> Error {
        let witnesses = records(self.section(Section::Witnesses)).next();
        let Some(Witnesses { apart, together }) = witnesses.filter(|_| cfg!(feature = "known"))
        else {
            return error;
        };
        let (kind, rows) = match error.kind() {
            ErrorKind::TooFewClusters => (ErrorKind::KnownTooMany, apart),
            ErrorKind::TooFewSubclusters => (ErrorKind::KnownTooFew, together),
            _ => return error,
        };
        match rows {
            [NONE, _] => error,
            rows => Error::at_rows(kind, rows.map(|row| row as usize)),
        }
    }
}
