//! The column of `--known-labels`, as the numbers that the library takes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dhc::NOISE;
use unicode_normalization::UnicodeNormalization;

use super::number::{Content, DecimalMark};
use super::parsed::without_zero_fraction;
use super::table::Table;
use crate::label_names::LabelNames;
use crate::wording::{plainly_spelled, quoted};

pub struct KnownLabels {
    pub column: usize,
    /// For each row, the number of its label or -1.
    pub numbers: Vec<i32>,
    pub names: LabelNames,
}

impl KnownLabels {
    pub fn of(table: &Table, column: usize) -> Self {
        let cells: Vec<String> = table
            .texts_in(column)
            .map(|it| it.nfc().collect())
            .collect();
        let labels = || cells.iter().map(|cell| label(cell));
        let distinct: BTreeSet<&str> = labels().flatten().collect();
        // Numbers stay themselves, so that the model gives them back without the names.
        let own = |name: &&str| {
            let number = name.parse::<i32>().ok();
            number.filter(|number| *number >= 0 && number.to_string() == *name)
        };
        let numbers: Option<Vec<i32>> = distinct.iter().map(own).collect();
        let numbers = numbers.unwrap_or_else(|| (0..).take(distinct.len()).collect());
        let number_of: BTreeMap<&str, i32> = distinct.into_iter().zip(numbers).collect();
        let names = number_of.iter().map(|(&name, &n)| (n, name.to_owned()));
        Self {
            column,
            numbers: Vec::from_iter(labels().map(|it| it.map_or(NOISE, |name| number_of[name]))),
            names: LabelNames(names.collect()),
        }
    }

    pub fn warning(&self, table: &Table) -> Option<String> {
        let column = table.columns.describe(self.column);
        if self.names.0.is_empty() {
            return Some(format!("{column} has no known labels"));
        }
        let mut seen = HashMap::new();
        self.names.0.values().find_map(|name| {
            let twin = seen.insert(plainly_spelled(name).to_lowercase(), name)?;
            Some(format!(
                "{column} has both {} and {}, which are kept apart; spell them alike if they are \
                 one label",
                quoted(twin),
                quoted(name)
            ))
        })
    }
}

fn label(cell: &str) -> Option<&str> {
    let name = without_zero_fraction(cell);
    // No coordinate can be `Inf` or `7e4512`, but a label can.
    let is_infinite = || name.parse().is_ok_and(f64::is_infinite);
    match Content::of(name, DecimalMark::Point) {
        Content::Missing if !is_infinite() => None,
        Content::Number(-1.0) => None,
        _ => Some(name),
    }
}
