//! The one pass over all rows: checks their width, parses their numbers and tallies each column.

use anyhow::{bail, Result};

use super::columns::{Columns, Role};
use super::document::line_number;
use super::formula;
use super::layout::Layout;
use super::number::{Content, DecimalMark};
use super::records::{comment_marker, unquoted, Record, Records, Span};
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
    /// One for each column.
    pub tallies: Vec<ColumnCounts>,
    pub truth: Vec<Span>,
    /// Where the text of each cell starts that a spreadsheet would run, in rising order.
    pub formulas: Vec<usize>,
    /// Where each title, comment and line of bare separators starts.
    pub skipped: Vec<usize>,
    pub first_row_like_comment: Option<usize>,
    /// The first line of bare separators with a row after it: it may be a row of missing values.
    pub first_gap: Option<usize>,
}

impl Scan {
    pub fn run(text: &str, layout: &Layout, columns: &Columns, mark: DecimalMark) -> Result<Self> {
        let width = layout.shape.width();
        let mut scan = Self {
            tallies: vec![ColumnCounts::default(); width],
            skipped: layout.skipped.clone(),
            ..Self::default()
        };
        for line in &layout.header {
            check_cells(text, line, layout, columns)?;
            scan.header.push(line.span(width));
            let cells = line.cells.iter();
            (scan.formulas).extend(cells.filter_map(|cell| formula::start(text, cell)));
        }
        let mut records = Records::new(text, layout.rows_start, layout.separator);
        let mut record = Record::default();
        let mut first_empty = None;
        while records.read(&mut record) {
            let is_empty = record.filled(text) == 0;
            if is_empty || layout.shape.is_comment(text, &record) {
                first_empty = first_empty.or(is_empty.then_some(record.start));
                scan.skipped.push(record.start);
                continue;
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
        Ok(scan)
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
        self.formulas.extend(formula::start(text, cell));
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
