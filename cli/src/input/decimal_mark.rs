//! Decides whether a file writes 1.5 or 1,5.

use anyhow::{bail, Result};

use super::columns::{Columns, Role};
use super::document::Document;
use super::layout::Layout;
use super::number::{Content, DecimalMark};
use super::records::{unquoted, Record, Records, Separator, Span};
use crate::wording::quoted;

/// Enough that a few mistyped cells are outvoted, and then reported as the bad ones.
const ENOUGH_VOTES: usize = 100;

/// The mark, and a warning if it rests on custom alone.
pub fn find(
    document: &Document,
    layout: &Layout,
    columns: &Columns,
) -> Result<(DecimalMark, Option<String>)> {
    let text = document.text.as_str();
    let rows = &text[layout.rows_start..];
    let cells_may_hold_commas = match layout.separator {
        Separator::Comma => rows.contains('"'),
        Separator::Semicolon => true,
        _ => rows.contains(','),
    };
    if !cells_may_hold_commas {
        return Ok((DecimalMark::Point, None));
    }
    let evidence = Evidence::gather(text, layout, columns);
    if evidence.for_comma > evidence.for_point {
        return Ok((DecimalMark::Comma, None));
    }
    let Some((column, cell)) = evidence.doubtful.filter(|_| evidence.for_point == 0) else {
        return Ok((DecimalMark::Point, None));
    };
    let number = unquoted(text, &cell);
    let mark = match number.contains(',') {
        true => DecimalMark::Comma,
        false => DecimalMark::Point,
    };
    let has_semicolons = layout.separator == Separator::Semicolon;
    if mark == DecimalMark::Point && !has_semicolons {
        return Ok((mark, None));
    }
    let place = columns.place(document, cell.start, column);
    let (number, name, other) = (quoted(number), mark.name(), mark.other().name());
    // Thousands separators would leave the smaller values of the column bare.
    if has_semicolons && !evidence.has_bare_integer[column] {
        let warning = format!(
            "{place}: {number} is read with a decimal {name}; pass --decimal {other} if the {name} \
             separates thousands"
        );
        return Ok((mark, Some(warning)));
    }
    bail!(
        "{place}: the {name} in {number} could mark decimals or thousands; pass --decimal {name} \
         or --decimal {other}"
    )
}

struct Evidence {
    for_point: usize,
    for_comma: usize,
    /// A cell such as `1,234`, whose value depends on the mark, with its column.
    doubtful: Option<(usize, Span)>,
    has_bare_integer: Vec<bool>,
}

impl Evidence {
    fn gather(text: &str, layout: &Layout, columns: &Columns) -> Self {
        let mut evidence = Self {
            for_point: 0,
            for_comma: 0,
            doubtful: None,
            has_bare_integer: vec![false; layout.shape.width()],
        };
        let has_a_say = |column: &usize| match columns.roles[*column] {
            Role::Candidate => layout.shape.is_numeric[*column],
            role => role.is_parsed(),
        };
        let voters: Vec<usize> = (0..layout.shape.width()).filter(has_a_say).collect();
        let mut records = Records::new(text, layout.rows_start, layout.separator);
        let mut record = Record::default();
        while evidence.for_point + evidence.for_comma < ENOUGH_VOTES && records.read(&mut record) {
            if record.cells.len() >= layout.shape.width() && !layout.is_comment(text, &record) {
                for &column in &voters {
                    evidence.add(text, column, &record.cells[column]);
                }
            }
        }
        evidence
    }

    fn add(&mut self, text: &str, column: usize, cell: &Span) {
        let number = unquoted(text, cell);
        if !number.contains(['.', ',']) {
            self.has_bare_integer[column] |= number.ends_with(|c: char| c.is_ascii_digit());
            return;
        }
        let is_valid = |mark| Content::of(number, mark).value().is_some();
        match (is_valid(DecimalMark::Point), is_valid(DecimalMark::Comma)) {
            (true, false) => self.for_point += 1,
            (false, true) => self.for_comma += 1,
            (true, true) => {
                // `1,234` is the more doubtful of the two, so it takes the place of `1.234`.
                let has_comma = |cell: &Span| text[cell.clone()].contains(',');
                let earlier = self.doubtful.as_ref();
                if earlier.is_none_or(|(_, earlier)| has_comma(cell) && !has_comma(earlier)) {
                    self.doubtful = Some((column, cell.clone()));
                }
            }
            (false, false) => {}
        }
    }
}
