//! What a run has found out about the rows.

use crate::label_names::ClusterNames;

#[derive(Clone, Copy)]
pub struct Findings<'a> {
    pub labels: &'a [i32],
    /// Present if there is to be a column of known labels.
    pub names: Option<&'a ClusterNames>,
    pub measures: &'a [Measure],
}

/// A column of numbers to add after the labels.
pub struct Measure {
    pub name: &'static str,
    pub values: Vec<f32>,
}
