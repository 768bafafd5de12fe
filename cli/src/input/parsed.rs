//! Takes coordinates, weights and classes from a scanned file, or finds the cell that prevents it.

use std::collections::HashMap;

use anyhow::{bail, ensure, Result};

use super::columns::{Columns, Role};
use super::document::Document;
use super::number::{Content, DecimalMark};
use super::records::unquoted;
use super::scan::Scan;
use crate::wording::quoted;

/// A scanned file whose columns of coordinates are settled.
pub struct Parsed<'a> {
    pub document: &'a Document,
    pub columns: &'a Columns,
    pub scan: &'a Scan,
    pub used: &'a [usize],
    pub mark: DecimalMark,
}

pub struct BadCell {
    pub problem: String,
    pub remedy: String,
    /// Nothing in the columns is worse than a missing value.
    pub is_only_gaps: bool,
}

impl Parsed<'_> {
    /// The bad or missing cell of these columns that comes first in the file.
    pub fn first_bad_cell(&self, columns: &[usize]) -> Option<BadCell> {
        let flaws = columns.iter().flat_map(|&column| {
            let tally = &self.scan.tallies[column];
            let cells = tally.first_missing.iter().chain(&tally.first_bad);
            cells.map(move |cell| (column, cell))
        });
        let (column, cell) = flaws.min_by_key(|(_, cell)| cell.start)?;
        let value = unquoted(&self.document.text, cell);
        let content = Content::of(value, self.mark);
        let problem = match content {
            Content::Missing if value.is_empty() => "the cell is empty".to_owned(),
            Content::Missing => format!("{} is missing or not finite", quoted(value)),
            Content::OtherMark => format!(
                "{} does not fit the file's decimal {}",
                quoted(value),
                self.mark.name()
            ),
            _ => format!("{} is not a number", quoted(value)),
        };
        let is_in_first_row = cell.start <= self.scan.rows[0].end;
        let could_be_header = is_in_first_row && self.scan.header.is_empty();
        let first_values = &self.scan.values[..self.scan.values.len() / self.scan.rows.len()];
        let could_be_units = is_in_first_row
            && self.document.schema.is_none()
            && first_values.iter().all(|value| value.is_nan());
        let remedy = match content {
            _ if could_be_units && !could_be_header => {
                "pass --header-lines 2 if the line holds units, or --skip-invalid to label it -1"
                    .into()
            }
            Content::Missing => self.remedy(column, cell.start, "fill it in"),
            _ if could_be_header => {
                "correct it, or pass --header-lines 1 for a header or --skip-lines for a title"
                    .into()
            }
            _ => self.remedy(column, cell.start, "correct it"),
        };
        let place = self.columns.place(self.document, cell.start, column);
        let problem = format!("{place}: {problem}");
        let is_only_gaps = (columns.iter()).all(|&c| self.scan.tallies[c].first_bad.is_none());
        Some(BadCell {
            problem,
            remedy,
            is_only_gaps,
        })
    }

    /// Skipping rows is poor advice for a column that is used only because it holds numbers.
    fn remedy(&self, column: usize, offset: usize, repair: &str) -> String {
        let skip = "pass --skip-invalid to label such rows -1";
        let row = self.scan.rows.partition_point(|row| row.end < offset);
        let is_bad = |&column: &usize| self.values_in(column).nth(row).is_some_and(f64::is_nan);
        if self.columns.roles[column] == Role::Chosen || self.used.iter().all(is_bad) {
            return format!("{repair}, or {skip}");
        }
        let ignore = format!(
            "leave the column out with --ignore {}",
            self.columns.argument(column)
        );
        let (rows, numbers) = (self.scan.rows.len(), self.scan.tallies[column].numbers);
        if 2 * numbers < rows {
            return format!("only {numbers} of {rows} rows have a number there, so {ignore}");
        }
        match self.scan.tallies[column].first_missing {
            Some(_) => format!("{ignore}, or if it is needed, {repair} or {skip}"),
            None => format!("{repair}, {skip}, or {ignore}"),
        }
    }

    /// The value of a parsed column in each row.
    pub fn values_in(&self, column: usize) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        let values = self.scan.values[self.scan.slots[column]..].iter();
        values
            .step_by(self.scan.values.len() / self.scan.rows.len())
            .copied()
    }

    pub fn weights(&self) -> Result<Option<Vec<f32>>> {
        let Some(column) = self.columns.with_role(Role::Weights) else {
            return Ok(None);
        };
        if let Some(flaw) = self.first_bad_cell(&[column]) {
            bail!("{}; every row needs a weight", flaw.problem);
        }
        let weights: Vec<f32> = self.values_in(column).map(|w| w as f32).collect();
        if let Some(row) = weights.iter().position(|w| !(0.0..=f32::MAX).contains(w)) {
            let place = (self.columns).place(self.document, self.scan.rows[row].start, column);
            bail!("{place}: a weight has to lie between 0 and 3e38");
        }
        Ok(Some(weights))
    }

    pub fn classes(&self) -> Result<Option<Vec<Option<i32>>>> {
        let Some(column) = self.columns.with_role(Role::Truth) else {
            return Ok(None);
        };
        let mut numbers = HashMap::new();
        let class = |cell| {
            let name = without_zero_fraction(unquoted(&self.document.text, cell));
            let next = numbers.len() as i32;
            let is_unknown = name.is_empty() || (name == "?" && self.document.schema.is_some());
            (!is_unknown).then(|| *numbers.entry(name).or_insert(next))
        };
        let classes = self.scan.truth.iter().map(class).collect();
        let column = self.columns.describe(column);
        ensure!(!numbers.is_empty(), "--truth: {column} is empty");
        Ok(Some(classes))
    }
}

/// `1` and `1.0` are one class, but `1.1` and `1.10` may well be two.
pub fn without_zero_fraction(class: &str) -> &str {
    let whole = class.strip_suffix(".0").or(class.strip_suffix(",0"));
    whole.filter(|w| w.parse::<i64>().is_ok()).unwrap_or(class)
}
