//! Warnings about a table that can be read, but perhaps not as its owner means it.

use super::columns::Role;
use super::document::line_number;
use super::number::Content;
use super::parsed::Parsed;
use super::records::{unquoted, Span};
use crate::wording::{counted, quoted};

const ROW_NUMBER_NAMES: [&str; 6] = ["id", "index", "idx", "row", "no", "unnamed: 0"];
const DATE_NAMES: [&str; 4] = ["date", "day", "datetime", "timestamp"];
const CLASS_NAMES: [&str; 4] = ["class", "label", "target", "truth"];
const TOTAL_NAMES: [&str; 6] = ["total", "totals", "sum", "summe", "gesamt", "average"];

/// A very wide table could otherwise bury everything else under one kind of warning.
const MOST_OF_A_KIND: usize = 20;

pub fn about(parsed: &Parsed, has_words: bool) -> Vec<String> {
    let mut warnings = Vec::from_iter(unlikely_coordinates(parsed).take(MOST_OF_A_KIND));
    warnings.extend(empty_columns(parsed).take(MOST_OF_A_KIND));
    warnings.extend(numbers_carried_as_text(parsed).take(MOST_OF_A_KIND));
    warnings.extend(count_above_one_column(parsed));
    warnings.extend(thousands_separator(parsed));
    if !has_words {
        warnings.extend(row_of_totals(parsed));
        warnings.extend(row_like_comment(parsed));
    }
    warnings.extend(parsed.scan.first_gap.map(|start| {
        let line = line_number(&parsed.document.text, start);
        format!("line {line} has only empty cells; such lines are left out")
    }));
    warnings
}

/// Numbers that only name or date a row would swamp the measurements.
fn unlikely_coordinates<'a>(parsed: &'a Parsed) -> impl Iterator<Item = String> + 'a {
    let has_names = parsed.columns.names.iter().any(|name| !name.is_empty());
    parsed.used.iter().filter_map(move |&column| {
        let name = parsed.columns.names[column].to_lowercase();
        let likeness = match parsed.columns.roles[column] {
            Role::Chosen => return None,
            _ if is_row_number(&name, parsed.values_in(column)) => "a row number",
            _ if DATE_NAMES.contains(&name.as_str()) => "a date",
            _ if CLASS_NAMES.contains(&name.as_str()) => "a known class",
            _ if name.is_empty() && has_names => "an index, having no name,",
            _ => return None,
        };
        Some(format!(
            "{} looks like {likeness} but is used; leave it out with --ignore {}",
            parsed.columns.describe(column),
            parsed.columns.argument(column)
        ))
    })
}

/// With a single column, a line that counts the rows looks just like one of them.
fn count_above_one_column(parsed: &Parsed) -> Option<String> {
    let (scan, rows) = (parsed.scan, parsed.scan.rows.len());
    let is_bare_column = scan.tallies.len() == 1 && scan.header.is_empty();
    (is_bare_column && rows > 3 && scan.values[0] == (rows - 1) as f64).then(|| {
        let line = line_number(&parsed.document.text, scan.rows[0].start);
        format!("line {line} looks like a count of the rows but is used; leave it out with --skip-lines {line}")
    })
}

fn is_row_number(name: &str, values: impl ExactSizeIterator<Item = f64> + Clone) -> bool {
    let steps = || (values.clone().zip(values.clone().skip(1))).map(|(a, b)| b - a);
    values.len() >= 3
        && values.clone().all(|value| value.fract() == 0.0)
        && (ROW_NUMBER_NAMES.contains(&name)
            || name.ends_with("_id")
            || steps().all(|step| step == 1.0)
            // Filtering leaves gaps; in a few rows, rising values prove nothing.
            || (values.len() >= 20 && steps().all(|step| step > 0.0)))
}

fn empty_columns<'a>(parsed: &'a Parsed) -> impl Iterator<Item = String> + 'a {
    let is_empty = |&column: &usize| {
        let tally = &parsed.scan.tallies[column];
        let is_named = !parsed.columns.names[column].is_empty();
        // A separator at the end of each row makes an unnamed last column.
        (is_named || column + 1 < parsed.scan.tallies.len())
            && parsed.columns.roles[column] == Role::Candidate
            && tally.numbers + tally.decorated + tally.texts == 0
    };
    let empty = (0..parsed.scan.tallies.len()).filter(is_empty);
    empty.map(|column| format!("{} has no values", parsed.columns.describe(column)))
}

fn numbers_carried_as_text<'a>(parsed: &'a Parsed) -> impl Iterator<Item = String> + 'a {
    let tallies = parsed.scan.tallies.iter().enumerate();
    tallies.filter_map(|(column, tally)| {
        let numbers = tally.numbers + tally.decorated;
        let cell = tally.first_bad.as_ref()?;
        (numbers > 0 && !tally.is_numeric()).then(|| {
            format!(
                "{} is carried as text although {} a number: line {} has {}",
                parsed.columns.describe(column),
                counted(numbers, "cell") + if numbers == 1 { " holds" } else { " hold" },
                line_number(&parsed.document.text, cell.start),
                quoted(unquoted(&parsed.document.text, cell))
            )
        })
    })
}

fn thousands_separator(parsed: &Parsed) -> Option<String> {
    parsed.used.iter().find_map(|&column| {
        let cell = parsed.scan.tallies[column].first_grouped.as_ref()?;
        let written = unquoted(&parsed.document.text, cell);
        let value = Content::of(written, parsed.mark).value()?;
        let place = parsed.columns.place(parsed.document, cell.start, column);
        Some(format!("{place}: {} is read as {value}", quoted(written)))
    })
}

fn row_like_comment(parsed: &Parsed) -> Option<String> {
    Some(format!(
        "line {} starts like a comment but is read as a row; put \"# \" before it to leave it out",
        line_number(&parsed.document.text, parsed.scan.first_row_like_comment?)
    ))
}

fn row_of_totals(parsed: &Parsed) -> Option<String> {
    let has_total = |row: &&Span| {
        let mut words = parsed.document.text[(*row).clone()].split(|c: char| !c.is_alphanumeric());
        words.any(|word| TOTAL_NAMES.contains(&word.to_lowercase().as_str()))
    };
    let (last, others) = parsed.scan.rows.split_last()?;
    let is_ordinary_word = others.iter().take(100).any(|row| has_total(&row));
    (has_total(&last) && !is_ordinary_word).then(|| {
        format!(
            "line {} looks like a row of totals but is used; start it with \"# \" to leave it out",
            line_number(&parsed.document.text, last.start)
        )
    })
}
