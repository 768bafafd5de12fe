//! How pairs and questions say which row they mean: by its number from 1, or by its name.

use std::collections::HashMap;

use anyhow::{bail, ensure, Context, Result};

use super::columns::Role;
use super::formula::defused;
use super::number::{Content, DecimalMark};
use super::parsed::without_zero_fraction;
use super::table::Table;
use crate::wording::{counted, plainly_spelled, quoted};

pub const NUMBER_HEADS: [&str; 2] = ["row_a", "row_b"];
pub const NAME_HEADS: [&str; 2] = ["name_a", "name_b"];

pub struct RowKeys {
    rows: usize,
    names: Option<Names>,
}

/// The column of `--row-names`.
struct Names {
    by_row: Vec<String>,
    row_of: HashMap<String, usize>,
}

impl RowKeys {
    pub fn numbers(rows: usize) -> Self {
        Self { rows, names: None }
    }

    pub fn of(table: &Table) -> Result<Self> {
        let rows = table.rows.len();
        let Some(column) = table.columns.with_role(Role::RowNames) else {
            return Ok(Self::numbers(rows));
        };
        let by_row = Vec::from_iter(table.texts_in(column).map(String::from));
        let place =
            |row: usize| (table.columns).place(&table.document, table.rows[row].start, column);
        let mut row_of = HashMap::new();
        for (row, name) in by_row.iter().enumerate() {
            ensure!(
                !name.is_empty(),
                "{}: the cell is empty, but --row-names needs a name for each row",
                place(row)
            );
            if let Some(twin) = row_of.insert(folded(name), row) {
                bail!(
                    "{}: {} is also in {}, but --row-names needs a name of its own for each row",
                    place(row),
                    quoted(name),
                    table.document.place(table.rows[twin].start)
                );
            }
        }
        let names = Some(Names { by_row, row_of });
        Ok(Self { rows, names })
    }

    pub fn are_names(&self) -> bool {
        self.names.is_some()
    }

    /// What the two columns of rows are called in a file of questions.
    pub fn heads(&self) -> [&'static str; 2] {
        match self.names {
            Some(_) => NAME_HEADS,
            None => NUMBER_HEADS,
        }
    }

    pub fn key(&self, row: usize) -> String {
        match &self.names {
            Some(names) => names.by_row[row].clone(),
            None => (row + 1).to_string(),
        }
    }

    /// `row 3 (line 4)`, or `"Ada" (line 4)`.
    pub fn describe(&self, row: usize, table: &Table) -> String {
        let key = match self.names {
            Some(_) => quoted(&self.key(row)),
            None => format!("row {}", row + 1),
        };
        match table.document.place(table.rows[row].start) {
            place if place == key => key,
            place => format!("{key} ({place})"),
        }
    }

    /// Whether a cell is meant as a row, if perhaps as one that is not there.
    pub fn is_key(&self, cell: &str) -> bool {
        match &self.names {
            Some(names) => names.row_of.contains_key(&folded(cell)),
            None => whole_number(cell).is_some(),
        }
    }

    /// The row, counted from 0.
    pub fn find(&self, cell: &str) -> Result<usize> {
        ensure!(!cell.is_empty(), "the cell is empty; give both rows");
        if let Some(names) = &self.names {
            let row = names.row_of.get(&folded(cell)).copied();
            return row.with_context(|| {
                format!("no row has {} in the column of --row-names", quoted(cell))
            });
        }
        let Some(number) = whole_number(cell) else {
            bail!(
                "{} is not the number of a row; if it is a name, pass --row-names with its column",
                quoted(cell)
            );
        };
        ensure!(
            (1.0..=self.rows as f64).contains(&number),
            "there is no row {number}; the table has {}, counted from 1 without the header",
            counted(self.rows, "row")
        );
        Ok(number as usize - 1)
    }
}

/// The same for a name and for what an output, an editor or pandas makes of it.
fn folded(name: &str) -> String {
    defused(&format!(
        "\"{}\"",
        plainly_spelled(without_zero_fraction(name))
    ))
}

/// `1.000` could be the first row or the thousandth, so it is neither.
fn whole_number(cell: &str) -> Option<f64> {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    match marks.map(|mark| Content::of(cell, mark).value()) {
        [Some(one), Some(other)] if one != other => None,
        [one, other] => one.or(other).filter(|value| value.fract() == 0.0),
    }
}
