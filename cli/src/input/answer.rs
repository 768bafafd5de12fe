//! The ways to say whether two rows belong together.

use super::number::{Content, DecimalMark};
use super::parsed::without_zero_fraction;

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Same,
    Different,
    Open,
}

impl Answer {
    /// `None` if the cell holds something else.
    pub fn of(cell: &str) -> Option<Self> {
        if Content::of(cell, DecimalMark::Point) == Content::Missing {
            return Some(Self::Open);
        }
        let word = without_zero_fraction(cell).to_lowercase();
        let stem = word.strip_suffix("link");
        match stem.map_or(&*word, |stem| stem.trim_end_matches(['-', '_', ' '])) {
            "same" | "yes" | "y" | "must" | "true" | "1" => Some(Self::Same),
            "different" | "no" | "n" | "cannot" | "false" | "0" => Some(Self::Different),
            _ => None,
        }
    }

    pub fn is_given_in(cell: &str) -> bool {
        Self::of(cell).is_some_and(|answer| answer != Self::Open)
    }

    /// Whether the answer says by itself what it is about, as `same` does and `yes` does not.
    pub fn is_relation_in(cell: &str) -> bool {
        let word = cell.to_lowercase();
        let relations = ["same", "different", "must", "cannot"];
        Self::is_given_in(cell) && relations.iter().any(|start| word.starts_with(start))
    }
}
