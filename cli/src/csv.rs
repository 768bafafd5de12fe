//! Writes a cell of CSV.

use crate::input::defused;

pub fn push_cell(cell: &str, text: &mut String) {
    push_between(',', cell, text);
}

/// A user's text as a cell of an output, with an apostrophe before any formula.
pub fn text_cell(text: &str, separator: char, keep_formulas: bool) -> String {
    let mut cell = String::new();
    push_between(separator, text, &mut cell);
    match keep_formulas {
        true => cell,
        false => defused(&cell),
    }
}

/// Quotes also keep a cell from being read as a comment, or from losing its padding.
fn push_between(separator: char, cell: &str, text: &mut String) {
    let needs_quotes = cell.contains([separator, '"', '\r', '\n'])
        || cell.starts_with(['#', '%', '/', '`', ' ', '\t'])
        || (separator == ' ' && (cell.is_empty() || cell.contains('\t')));
    if needs_quotes {
        text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        text.push_str(cell);
    }
}
