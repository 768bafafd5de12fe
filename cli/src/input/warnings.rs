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

pub fn about(parsed: &Parsed, coordinates: &[f64]) -> Vec<String> {
    let mut warnings = unlikely_coordinates(parsed, coordinates);
    warnings.extend(empty_columns(parsed));
    warnings.extend(numbers_carried_as_text(parsed));
    warnings.extend(thousands_separator(parsed));
    warnings.extend(row_of_totals(parsed));
    warnings.extend(parsed.scan.first_row_like_comment.map(|start| {
        format!(
            "line {} starts like a comment but is read as a row; start a comment with \"# \"",
            line_number(parsed.text, start)
        )
    }));
    warnings.extend(parsed.scan.first_gap.map(|start| {
        let line = line_number(parsed.text, start);
        format!("line {line} has only empty cells; such lines are left out")
    }));
    warnings
}

/// Numbers that only name or date a row would swamp the measurements.
fn unlikely_coordinates(parsed: &Parsed, coordinates: &[f64]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (axis, &column) in parsed.used.iter().enumerate() {
        let name = parsed.columns.names[column].to_lowercase();
        let values = coordinates[axis..].iter().step_by(parsed.used.len());
        let likeness = match parsed.columns.roles[column] {
            Role::Chosen => continue,
            _ if is_row_number(&name, values.copied()) => "a row number",
            _ if DATE_NAMES.contains(&name.as_str()) => "a date",
            _ if CLASS_NAMES.contains(&name.as_str()) => "a known class",
            _ => continue,
        };
        warnings.push(format!(
            "{} looks like {likeness} but is used; leave it out with --ignore {}",
            parsed.columns.describe(column),
            parsed.columns.argument(column)
        ));
    }
    warnings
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
                line_number(parsed.text, cell.start),
                quoted(unquoted(parsed.text, cell))
            )
        })
    })
}

fn thousands_separator(parsed: &Parsed) -> Option<String> {
    parsed.used.iter().find_map(|&column| {
        let cell = parsed.scan.tallies[column].first_grouped.as_ref()?;
        let written = unquoted(parsed.text, cell);
        let value = Content::of(written, parsed.mark).value()?;
        let place = parsed.columns.place(parsed.text, cell.start, column);
        Some(format!("{place}: {} is read as {value}", quoted(written)))
    })
}

fn row_of_totals(parsed: &Parsed) -> Option<String> {
    let has_total = |row: &&Span| {
        let mut words = parsed.text[(*row).clone()].split(|c: char| !c.is_alphanumeric());
        words.any(|word| TOTAL_NAMES.contains(&word.to_lowercase().as_str()))
    };
    let (last, others) = parsed.scan.rows.split_last()?;
    let is_ordinary_word = others.iter().take(100).any(|row| has_total(&row));
    (has_total(&last) && !is_ordinary_word).then(|| {
        format!(
            "line {} looks like a row of totals but is used; start it with \"# \" to leave it out",
            line_number(parsed.text, last.start)
        )
    })
}
