//! Recognises the row names that pandas and R write before each row.

use std::collections::HashSet;

use super::number::Content;
use super::records::unquoted;
use super::sample::{Line, Sample};

/// Whether a line has one name too few because the rows below start with names of their own, as R's
/// `write.table` has it. With `is_sentence`, the line could as well be a title.
pub fn is_header_over_row_names(sample: &Sample, line: &Line, is_sentence: bool) -> bool {
    let below = || (sample.rows()).filter(|row| row.record.start > line.record.start);
    let is_quoted = |line: &Line| line.record.line(sample.text).starts_with('"');
    let names = || below().map(|row| unquoted(sample.text, &row.record.cells[0]));
    let mut seen = HashSet::new();
    if line.width() + 1 != sample.shape.width()
        || line.filled < line.width()
        || !line.contents.contains(&Content::Text)
        || line.record.has_open_quote
        || !names().all(|name| seen.insert(name))
    {
        return false;
    }
    if is_quoted(line) && below().all(is_quoted) {
        return true;
    }
    if line.filled == 1 || (is_sentence && line.has_number()) {
        return false;
    }
    if !sample.shape.is_numeric[0] {
        return true;
    }
    let Ok(numbers) = Result::<Vec<u64>, _>::from_iter(names().map(str::parse)) else {
        return false;
    };
    // Whole numbers under a title are coordinates if the other columns look no different.
    let has_fraction = |row: &Line| {
        row.contents
            .iter()
            .any(|c| c.value().is_some_and(|v| v.fract() != 0.0))
    };
    !is_sentence || numbers.is_sorted() || below().any(has_fraction)
}

/// Pandas' header for columns that were never named, beside its index: `,0,1,2`.
pub fn is_numbered_header_over_index(sample: &Sample, line: &Line) -> bool {
    let mut cells = line.cells(sample.text);
    line.filled > 1
        && cells.next() == Some("")
        && (0..)
            .zip(cells)
            .all(|(number, cell): (usize, _)| cell.parse() == Ok(number))
}

/// How many columns at the start hold row names: pandas and R leave their header cells empty.
pub fn unnamed_columns(names: &[String]) -> usize {
    // What pandas and readr call such a column when they have read it back and saved it again.
    let is_unnamed =
        |name: &&String| name.is_empty() || name.starts_with("Unnamed: ") || *name == "...1";
    let count = names.iter().take_while(is_unnamed).count();
    if count < names.len() {
        count
    } else {
        0
    }
}
