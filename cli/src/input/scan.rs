//! The one pass over all rows: checks their width, parses their numbers and tallies each column.

use anyhow::{bail, Context, Result};

use super::columns::{Columns, Role};
use super::document::line_number;
use super::formula::Formulas;
use super::layout::Layout;
use super::limits::check_columns;
use super::number::{Content, DecimalMark};
use super::records::{comment_marker, unquoted, Record, Records, Span};
use super::row_count::RowCount;
use crate::wording::counted;

/// What one column was found to hold.
#[derive(Clone, Default)]
pub struct ColumnCounts {
    pub numbers: usize,
    pub decorated: usize,
    pub texts: usize,
    pub first_missing: Option<Span>,
    pub first_bad: Option<Span>,
    pub first_grouped: Option<Span>,
}

impl ColumnCounts {
    /// A few words among numbers are bad cells; a few numbers among words are just text.
    pub fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers + self.decorated >= self.texts
    }

    fn add(&mut self, content: Content, cell: &Span) {
        match content {
            Content::Number(_) | Content::Grouped(_) | Content::OtherMark => self.numbers += 1,
            Content::Decorated => self.decorated += 1,
            Content::Text => self.texts += 1,
            Content::Missing => {}
        }
        let first = match content {
            Content::Number(_) => return,
            Content::Grouped(_) => &mut self.first_grouped,
            Content::Missing => &mut self.first_missing,
            _ => &mut self.first_bad,
        };
        first.get_or_insert_with(|| cell.clone());
    }
}

#[derive(Default)]
pub struct Scan {
    pub header: Vec<Span>,
    pub rows: Vec<Span>,
    /// Row by row, one value for each column whose role is parsed; NaN where there is no number.
    pub values: Vec<f64>,
    /// For each parsed column, its place among the values of a row.
    pub slots: Vec<usize>,
    /// One for each column.
    pub tallies: Vec<ColumnCounts>,
    pub truth: Vec<Span>,
    pub formulas: Formulas,
    /// Where each title, comment and line of bare separators starts.
    pub skipped: Vec<usize>,
    pub first_row_like_comment: Option<usize>,
    /// The first line of bare separators with a row after it: it may be a row of missing values.
    pub first_gap: Option<usize>,
}

impl Scan {
    pub fn run(text: &str, layout: &Layout, columns: &Columns, mark: DecimalMark) -> Result<Self> {
        let width = layout.shape.width();
        let mut parsed = 0;
        let slot = |role: &Role| {
            let slot = parsed;
            parsed += usize::from(role.is_parsed());
            slot
        };
        let mut scan = Self {
            slots: columns.roles.iter().map(slot).collect(),
            tallies: vec![ColumnCounts::default(); width],
            skipped: layout.skipped.clone(),
            ..Self::default()
        };
        for line in &layout.header {
            // A header over row names may lack their cell.
            if layout.row_names == 0 || line.cells.len() + 1 != width {
                check_cells(text, line, layout, columns)?;
            }
            scan.header.push(line.span(width));
            for cell in &line.cells {
                scan.formulas.check(text, cell);
            }
        }
        let mut records = Records::new(text, layout.rows_start, layout.separator);
        let mut record = Record::default();
        let mut first_empty = None;
        // The latest count of rows, and how many rows came before it.
        let mut announced = layout.row_count.map(|count| (count, 0));
        while records.read(&mut record) {
            let is_empty = record.filled(text) == 0;
            if is_empty || layout.is_comment(text, &record) {
                first_empty = first_empty.or(is_empty.then_some(record.start));
                scan.skipped.push(record.start);
                continue;
            }
            if let Some((count, before)) = announced {
                // A .pts file may hold several scans, each with its count.
                let is_complete = scan.rows.len() - before == count.rows;
                if let Some(next) = RowCount::of(text, &record, width).filter(|_| is_complete) {
                    announced = Some((next, scan.rows.len()));
                    scan.skipped.push(record.start);
                    continue;
                }
            }
            scan.first_gap = first_empty;
            check_cells(text, &record, layout, columns)?;
            if comment_marker(record.line(text)).is_some() && !layout.shape.is_numeric[0] {
                scan.first_row_like_comment.get_or_insert(record.start);
            }
            scan.rows.push(record.span(width));
            for (column, (cell, &role)) in record.cells.iter().zip(&columns.roles).enumerate() {
                scan.add_cell(text, cell, column, role, mark);
            }
        }
        if let Some((count, before)) = announced {
            count.check(text, scan.rows.len() - before)?;
        }
        Ok(scan)
    }

    /// Takes the values of some columns, row by row. Works in place, as they fill most of the memory.
    pub fn take_values(&mut self, columns: &[usize]) -> Vec<f64> {
        let mut values = std::mem::take(&mut self.values);
        let parsed = values.len() / self.rows.len();
        let mut kept = Vec::new();
        for row in 0..self.rows.len() {
            kept.clear();
            kept.extend(
                columns
                    .iter()
                    .map(|&c| values[row * parsed + self.slots[c]]),
            );
            values[row * kept.len()..][..kept.len()].copy_from_slice(&kept);
        }
        values.truncate(self.rows.len() * columns.len());
        values.shrink_to_fit();
        values
    }

    fn add_cell(&mut self, text: &str, cell: &Span, column: usize, role: Role, mark: DecimalMark) {
        if role.is_parsed() {
            let content = Content::of(unquoted(text, cell), mark);
            self.tallies[column].add(content, cell);
            self.values.push(content.value().unwrap_or(f64::NAN));
            if content.is_number() {
                return;
            }
        } else if role == Role::Truth {
            self.truth.push(cell.clone());
        }
        self.formulas.check(text, cell);
    }
}

fn check_cells(text: &str, record: &Record, layout: &Layout, columns: &Columns) -> Result<()> {
    let (found, width) = (record.cells.len(), layout.shape.width());
    if record.has_open_quote {
        let line = line_number(text, record.cells[found - 1].start);
        bail!("line {line}, column {found}: the quote that opens this cell is not closed");
    }
    if found == width || (found > width && record.filled(text) <= width) {
        return Ok(());
    }
    let line = line_number(text, record.start);
    check_columns(found).with_context(|| format!("line {line}"))?;
    let (column, advice) = if found < width {
        let advice = "fill it in, or start the line with \"# \" if it is a note";
        (columns.describe(found), advice)
    } else {
        let advice = "a cell that holds the separator needs quotes";
        (format!("column {}", width + 1), advice)
    };
    bail!(
        "line {line}, {column}: the line has {} but the {}-separated table has {}; {advice}",
        counted(found, "cell"),
        layout.separator.name(),
        counted(width, "column")
    )
}
