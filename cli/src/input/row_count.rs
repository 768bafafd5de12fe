//! Lines that say how many rows follow.

use anyhow::{ensure, Result};

use super::document::line_number;
use super::records::{unquoted, Record};
use crate::wording::counted;

#[derive(Clone, Copy)]
pub struct RowCount {
    /// Where its line starts.
    pub start: usize,
    pub rows: usize,
    pub coordinates: Option<usize>,
}

impl RowCount {
    /// `60` in a .pts file, or `60 300`, with the number of coordinates, in word2vec's. `width` is
    /// that of the rows.
    pub fn of(text: &str, record: &Record, width: usize) -> Option<Self> {
        let number = |cell| unquoted(text, cell).parse::<usize>().ok();
        let rows = match &record.cells[..] {
            [rows] if width > 1 => rows,
            [rows, columns] if width > 2 && (width - 1..=width).contains(&number(columns)?) => rows,
            _ => return None,
        };
        Some(Self {
            start: record.start,
            rows: number(rows)?,
            coordinates: record.cells.get(1).and_then(number),
        })
    }

    /// A wrong count means that the file was cut short, or that the line is a broken row.
    pub fn check(self, text: &str, found: usize) -> Result<()> {
        let line = || line_number(text, self.start);
        ensure!(
            found == self.rows,
            "line {} announces {} but {found} follow; correct or remove that line",
            line(),
            counted(self.rows, "row")
        );
        Ok(())
    }
}
