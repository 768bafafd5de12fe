//! Warnings about lines that look like rows, but are not read as rows.

use super::document::line_number;
use super::layout::Layout;
use super::number::{Content, DecimalMark};
use super::records::{comment_marker, Record, Records, Separator};
use super::sample::Line;
use super::scan::Scan;

pub fn warnings(text: &str, layout: &Layout, scan: &Scan) -> impl Iterator<Item = String> {
    let found = [
        skipped_row(text, layout, scan),
        rows_in_quotes(text, layout, scan),
        blank_in_one_column(text, layout, scan),
    ];
    found.into_iter().flatten()
}

/// A name may start like a comment, as `% change` does, or have the words of a title.
fn skipped_row(text: &str, layout: &Layout, scan: &Scan) -> Option<String> {
    let [false, after_name @ ..] = &layout.shape.is_numeric[..] else {
        return None;
    };
    let table_start = (layout.header.first()).map_or(layout.start, |header| header.start);
    let mut records = Records::new(text, 0, layout.separator);
    let mut record = Record::default();
    let mut is_like_row = |start: usize| {
        records.move_to(start);
        if !records.read(&mut record) {
            return false;
        }
        let line = Line::new(text, &record);
        if comment_marker(record.line(text)).is_some() {
            return layout.shape.is_sound_row(&line);
        }
        let mut cells = after_name.iter().rev().zip(line.contents.iter().rev());
        line.width() > after_name.len()
            && after_name.len() > 1
            && cells.all(|(&is_numeric, cell)| !is_numeric || cell.is_number())
    };
    let mut skipped = scan.skipped.iter().copied();
    let start = skipped.find(|&start| start >= table_start && is_like_row(start))?;
    Some(format!(
        "line {} is left out as a title or comment but looks like a row; if it is one, put its \
         name in double quotes",
        line_number(text, start)
    ))
}

/// Two stray quotes make one cell of all the lines from the first to the second.
fn rows_in_quotes(text: &str, layout: &Layout, scan: &Scan) -> Option<String> {
    let is_like_row = |line: &&str| {
        let cells = layout.separator.split(line);
        let contents = Vec::from_iter(cells.map(|cell| Content::of(cell, DecimalMark::Point)));
        let mut columns = contents.iter().zip(&layout.shape.is_numeric);
        contents.len() >= layout.shape.width()
            && columns.all(|(&cell, &is_numeric)| !is_numeric || cell != Content::Text)
    };
    let row = scan.rows.iter().find(|&row| {
        let row = &text[row.clone()];
        memchr::memchr2(b'\r', b'\n', row.as_bytes()).is_some()
            && row.split(['\r', '\n']).filter(is_like_row).count() > 1
    })?;
    Some(format!(
        "lines {} to {} look like rows but are read as one, as a quote joins them; to keep a quote \
         as text, double it and put its cell in quotes",
        line_number(text, row.start),
        line_number(text, row.end)
    ))
}

/// With one column, this is how a spreadsheet writes an empty cell.
fn blank_in_one_column(text: &str, layout: &Layout, scan: &Scan) -> Option<String> {
    if layout.shape.width() > 1 || layout.separator == Separator::Space {
        return None;
    }
    let pair = scan.rows.windows(2).find(|pair| {
        let between = &text[pair[0].end..pair[1].start];
        between.len() > 1 && between.trim().is_empty() && line_number(between, between.len()) > 2
    })?;
    Some(format!(
        "line {} is blank and is left out; write NA there if it is a row without a value",
        line_number(text, pair[0].end) + 1
    ))
}
