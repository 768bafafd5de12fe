//! Weka's ARFF, dense or sparse. Only the attributes declared numeric are coordinates.

use anyhow::{bail, ensure, Context, Result};

use super::conversion::Conversion;
use crate::input::document::{line_starts, Document};
use crate::input::limits::{check_columns, MOST_COLUMNS};
use crate::input::schema::{Declared, Schema};
use crate::wording::{counted, quoted};

struct Attribute {
    column: Declared,
    /// What a sparse row means by leaving it out.
    omitted: String,
}

pub fn is_start(text: &str) -> bool {
    content_lines(text).next().is_some_and(|(_, line)| {
        after_keyword(line, "@relation")
            .or(after_keyword(line, "@attribute"))
            .is_some()
    })
}

pub fn read(file: &Document) -> Result<Document> {
    let mut lines = content_lines(&file.text);
    let mut attributes = Vec::new();
    loop {
        let (number, line) = lines.next().context("the ARFF header has no @data line")?;
        if let Some(declaration) = after_keyword(line, "@attribute") {
            attributes.push(attribute(declaration).with_context(|| format!("line {number}"))?);
            check_columns(attributes.len())?;
        } else if after_keyword(line, "@data").is_some() {
            break;
        } else {
            // Such as @relation, or the @inputs and @outputs of the KEEL dialect.
            ensure!(
                line.starts_with('@'),
                "line {number}: expected @attribute or @data; start a comment with %"
            );
        }
    }
    let columns = attributes.iter().map(|attribute| attribute.column.clone());
    let mut csv = Conversion::new(Schema::text("ARFF", columns.collect()))?;
    for (number, line) in lines {
        let cells = match line.strip_prefix('{') {
            Some(pairs) => sparse_row(pairs, &attributes),
            None => dense_row(line, attributes.len()),
        };
        csv.move_to_line(number);
        for cell in cells.with_context(|| format!("line {number}"))? {
            csv.text_cell(if cell.is_empty() { "?" } else { &cell });
        }
        csv.end_row();
    }
    Ok(Document {
        is_code_page: file.is_code_page,
        ..csv.finish()
    })
}

/// The lines that are neither blank nor comments, with their numbers.
fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = std::iter::once(0).chain(line_starts(text));
    let ends = line_starts(text).chain([text.len()]);
    let lines = starts.zip(ends).map(|(start, end)| text[start..end].trim());
    (1..)
        .zip(lines)
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
}

fn after_keyword<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    word.eq_ignore_ascii_case(keyword).then_some(rest)
}

fn attribute(mut declaration: &str) -> Result<Attribute> {
    let name = take_value(&mut declaration, |c| c.is_whitespace() || c == '{')?;
    let carried = |omitted| Attribute {
        column: Declared::text(&name),
        omitted,
    };
    if let Some(mut classes) = declaration.strip_prefix('{') {
        return Ok(carried(take_value(&mut classes, |c| c == ',' || c == '}')?));
    }
    let kind = take_value(&mut declaration, |c| !c.is_alphabetic())?;
    match kind.to_lowercase().as_str() {
        "numeric" | "real" | "integer" => Ok(Attribute {
            column: Declared::number(&name, false),
            omitted: "0".to_owned(),
        }),
        "string" | "date" => Ok(carried(String::new())),
        _ => bail!(
            "attribute {} has the type {}; only numeric, nominal, string and date are read",
            quoted(&name),
            quoted(&kind)
        ),
    }
}

/// Takes a value off `rest`, with the blanks around it. Without quotes it runs until `is_end`.
fn take_value(rest: &mut &str, is_end: impl Fn(char) -> bool) -> Result<String> {
    let text = rest.trim_start();
    let Some(quote) = text.chars().next().filter(|&c| c == '\'' || c == '"') else {
        let (value, after) = text.split_at(text.find(is_end).unwrap_or(text.len()));
        *rest = after.trim_start();
        return Ok(value.trim_end().to_owned());
    };
    let mut value = String::new();
    let mut characters = text[1..].chars();
    loop {
        match characters.next().context("a quote is not closed")? {
            '\\' => match characters.next() {
                // These stay spelled out, which keeps a row on one line.
                Some(letter @ ('n' | 'r' | 't')) => value.extend(['\\', letter]),
                escaped => value.extend(escaped),
            },
            character if character == quote => break,
            character => value.push(character),
        }
    }
    *rest = characters.as_str().trim_start();
    Ok(value)
}

const WEIGHTED: &str = "the row ends in a weight in braces; make that an attribute, and name it \
                        with --weights";

/// Commas part the values. Weka takes blanks as well, while other writers leave them unquoted.
fn dense_row(line: &str, width: usize) -> Result<Vec<String>> {
    let mut cells = split(line, |c| c == ',' || c == '%')?;
    if cells.len() < width {
        cells = split(line, |c| c == ',' || c == '%' || c.is_whitespace())?;
    }
    ensure!(
        !cells.get(width).is_some_and(|c| c.starts_with('{')),
        WEIGHTED
    );
    ensure!(
        cells.len() == width,
        "the row has {} but the header declares {}",
        counted(cells.len(), "value"),
        counted(width, "attribute")
    );
    Ok(cells)
}

fn split(mut rest: &str, is_end: fn(char) -> bool) -> Result<Vec<String>> {
    let mut cells = Vec::new();
    while !rest.is_empty() && !rest.starts_with('%') && cells.len() <= MOST_COLUMNS {
        cells.push(take_value(&mut rest, is_end)?);
        rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
    }
    Ok(cells)
}

/// `{0 1.5, 7 a}`, after its opening brace.
fn sparse_row(mut rest: &str, attributes: &[Attribute]) -> Result<Vec<String>> {
    let mut cells: Vec<String> = attributes.iter().map(|a| a.omitted.clone()).collect();
    loop {
        if let Some(after) = rest.trim_start().strip_prefix('}') {
            ensure!(
                !after.trim_start_matches([',', ' ']).starts_with('{'),
                WEIGHTED
            );
            return Ok(cells);
        }
        ensure!(!rest.is_empty(), "the brace is not closed");
        let index = take_value(&mut rest, char::is_whitespace)?;
        let Some(cell) = index.parse().ok().and_then(|i: usize| cells.get_mut(i)) else {
            bail!("{} is not the index of an attribute", quoted(&index));
        };
        *cell = take_value(&mut rest, |c| c == ',' || c == '}')?;
        rest = rest.strip_prefix(',').unwrap_or(rest);
    }
}
