//! Finds the table in a file: what is title, what is header, and where the rows begin.

use anyhow::{bail, ensure, Context, Result};

use super::document::{line_number, line_starts, Document};
use super::limits::check_columns;
use super::number::Content;
use super::options::Format;
use super::records::{comment_marker, Record, Records, Separator};
use super::row_count::RowCount;
use super::row_names;
use super::sample::{Line, Sample, Shape};
use super::schema::Schema;
use super::word_vectors;
use crate::wording::counted;

pub const NO_ROWS: &str = "has no rows of numbers";

pub struct Layout {
    pub separator: Separator,
    pub shape: Shape,
    /// One for each column; empty where the file gives none.
    pub names: Vec<String>,
    /// The line of names, then any lines of units.
    pub header: Vec<Record>,
    /// Where each title or comment line above the rows starts.
    pub skipped: Vec<usize>,
    /// The end of the lines that `--skip-lines` passes over.
    pub start: usize,
    pub rows_start: usize,
    pub row_count: Option<RowCount>,
    /// How many columns at the start hold the names of the rows.
    pub row_names: usize,
    /// Whether the rows are word vectors, with their words in the first column.
    pub has_words: bool,
    /// For each column, whether the file marks it as something other than a coordinate.
    pub is_set_aside: Vec<bool>,
}

impl Layout {
    pub fn of(document: &Document, format: &Format) -> Result<Self> {
        if let Some(schema) = &document.schema {
            return Ok(Self::declared(&document.text, schema));
        }
        let mut layout = Self::find(&document.text, format)?;
        // After x, y and z a scanner writes the intensity, the colour or both.
        let is_scan = layout.row_count.is_some() && [4, 6, 7].contains(&layout.shape.width());
        if document.is_named_pts && is_scan {
            layout.is_set_aside[3..].fill(true);
        }
        Ok(layout)
    }

    pub fn is_comment(&self, text: &str, record: &Record) -> bool {
        self.shape.is_comment(text, record, self.separator)
    }

    fn declared(text: &str, schema: &Schema) -> Self {
        let mut header = Record::default();
        Records::new(text, 0, Separator::Comma).read(&mut header);
        let columns = || schema.columns.iter();
        Self {
            separator: Separator::Comma,
            shape: Shape {
                is_numeric: columns().map(|column| column.is_number).collect(),
            },
            names: columns().map(|column| column.name.clone()).collect(),
            rows_start: header.span(usize::MAX).end,
            header: vec![header],
            skipped: Vec::new(),
            start: 0,
            row_count: None,
            row_names: 0,
            has_words: false,
            is_set_aside: columns().map(|column| !column.is_coordinate).collect(),
        }
    }

    fn find(text: &str, format: &Format) -> Result<Self> {
        ensure!(!text.trim().is_empty(), "is empty");
        let mut starts = std::iter::once(0).chain(line_starts(text));
        let mut skipped: Vec<usize> = starts.by_ref().take(format.skip_lines).collect();
        let mut start = starts.next().unwrap_or(text.len());
        let mut separator = format.separator;
        if let Some(declared) = declared_separator(&text[start..]) {
            separator = separator.or(Some(declared));
            skipped.push(start);
            start = starts.next().unwrap_or(text.len());
        }
        let sample = match separator {
            Some(separator) => Sample::take(text, start, separator),
            None => Sample::with_best_separator(text, start, format.decimal),
        };
        check_columns(sample.lines.iter().map(Line::width).max().unwrap_or(0))?;
        ensure!(sample.lines.len() > 1 || sample.shape.width() > 0, NO_ROWS);
        if sample.shape.width() == 0 {
            let line = line_number(text, sample.lines[0].record.start);
            bail!("has no column of plain numbers in the lines from line {line} on");
        }

        let is_content = |line: &&Line| {
            line.filled > 0
                && !sample
                    .shape
                    .is_comment(text, &line.record, sample.separator)
        };
        let lines: Vec<&Line> = sample.lines.iter().filter(is_content).collect();
        let (mut header, first_row) = match format.header_lines {
            Some(count) => (lines[..count.min(lines.len())].to_vec(), count),
            None => find_header(&sample, &lines, format)?,
        };
        let row_count = (lines.get(first_row))
            .and_then(|line| RowCount::of(text, &line.record, sample.shape.width()));
        let (above, rows) = (lines.split_at_checked(first_row + usize::from(row_count.is_some())))
            .filter(|(_, rows)| !rows.is_empty())
            .context(NO_ROWS)?;
        let after_header = above.last().map_or(start, |line| line.record.start);
        let hidden_row = sample.first_row_among_comments(after_header);
        let rows_start = rows[0].record.start.min(hidden_row.unwrap_or(usize::MAX));
        // CloudCompare puts its count between the header and the rows.
        let in_comment = header_in_comment(&sample, rows_start)
            .or_else(|| header_in_comment(&sample, row_count?.start));
        if header.is_empty() && format.header_lines.is_none() {
            header.extend(&in_comment);
        }
        let mut layout = Self {
            separator: sample.separator,
            shape: sample.shape.clone(),
            names: Vec::new(),
            header: header.iter().map(|line| line.record.clone()).collect(),
            skipped,
            start,
            rows_start,
            row_count,
            row_names: 0,
            has_words: header.is_empty() && word_vectors::are_in(&sample, row_count),
            is_set_aside: Vec::new(),
        };
        if let Some(names) = header.first() {
            layout.name_columns(&sample, names);
        }
        layout.names.resize(layout.shape.width(), String::new());
        layout.row_names = row_names::unnamed_columns(&layout.names);
        let columns = 0..layout.names.len();
        let names = layout.row_names.max(layout.has_words.into());
        layout.is_set_aside = columns.map(|column| column < names).collect();
        let starts = sample.lines.iter().map(|line| line.record.start);
        let is_header = |start| layout.header.iter().any(|line| line.start == start);
        let above = starts.filter(|&start| start < rows_start && !is_header(start));
        layout.skipped.extend(above);
        (layout.skipped).extend(sample.comments.iter().filter(|&&start| start < rows_start));
        layout.skipped.sort_unstable();
        Ok(layout)
    }

    fn name_columns(&mut self, sample: &Sample, header: &Line) {
        let is_one_short = header.width() + 1 == self.shape.width();
        if is_one_short && sample.rows().any(|row| row.filled > header.width()) {
            // The rows start with names of their own.
            self.names.push(String::new());
        } else {
            let width = self.shape.width().clamp(header.filled, header.width());
            self.shape.is_numeric.resize(width, false);
        }
        let names = header
            .cells(sample.text)
            .map(|name| name.replace("\"\"", "\""));
        self.names.extend(names);
    }
}

/// NumPy and gnuplot write the header as a comment just above the first row: `# x y`.
fn header_in_comment(sample: &Sample, rows_start: usize) -> Option<Line> {
    let text = sample.text;
    let is_above = |line: &&Line| line.record.start < rows_start;
    let comment = &sample.lines.iter().rfind(is_above)?.record;
    let names_start = comment.cells[0].start + comment_marker(comment.line(text))?;
    let up_to_comment_end = &text[..comment.span(usize::MAX).end];
    let mut record = Record::default();
    if !Records::new(up_to_comment_end, names_start, sample.separator).read(&mut record) {
        return None;
    }
    record.start = comment.start;
    Some(Line::new(text, &record)).filter(|line| sample.header_test()(line) && !line.has_number())
}

/// Excel's `sep=;` line.
fn declared_separator(text: &str) -> Option<Separator> {
    let line = text.split(['\r', '\n']).next()?.trim_matches('"');
    let variants = <Separator as clap::ValueEnum>::value_variants();
    let declared = line.strip_prefix("sep=")?.as_bytes();
    variants.iter().copied().find(|s| declared == [s.byte()])
}

/// The header, if any, and the index of the first row. Where a line could be read in two ways that
/// give different rows, the error asks which is meant.
fn find_header<'a>(
    sample: &Sample,
    lines: &[&'a Line],
    format: &Format,
) -> Result<(Vec<&'a Line>, usize)> {
    let shape = &sample.shape;
    let number = |line: &Line| line_number(sample.text, line.record.start);
    let could_be_header = sample.header_test();
    let sound_row = lines.iter().position(|line| shape.is_sound_row(line));
    let mut first_row = sound_row.unwrap_or(lines.len());
    let is_all_missing = |line: &Line| {
        line.filled > 1 && shape.numeric_cells(line).all(|c| c == Content::Missing)
            || line.contents.iter().all(|&c| c == Content::Missing)
    };
    while lines[..first_row]
        .last()
        .is_some_and(|line| shape.resembles_row(line) || is_all_missing(line))
    {
        first_row -= 1;
    }
    ensure!(first_row < lines.len(), NO_ROWS);

    let is_header = |line: &&Line| could_be_header(line) && !shape.resembles_row(line);
    if let Some(index) = lines[..first_row].iter().rposition(is_header) {
        let header = lines[index];
        if let Some(above) = lines[..index].last().filter(|line| is_header(line)) {
            let (upper, lower) = (number(above), number(header));
            ensure!(
                upper + 1 < lower || is_title_over_header(sample, above, header),
                "line {upper} and line {lower} could both be the header; pass --skip-lines {upper} \
                 if the first is a title, or --header-lines 2 if the second holds units"
            );
        }
        return Ok((vec![header], index + 1));
    }

    let row = lines[first_row];
    if first_row + 1 < lines.len() && row_names::is_numbered_header_over_index(sample, row) {
        return Ok((vec![row], first_row + 1));
    }
    ensure!(
        !looks_like_numbered_header(sample, row),
        "line {} could be a header of numbers or the first row; pass --header-lines 1 or \
         --header-lines 0",
        number(row)
    );
    if let Some(above) = lines[..first_row].last() {
        let line = number(above);
        let is_adjacent = line + 1 == number(row);
        let is_sentence = is_prose(sample, above, row);
        if is_adjacent && row_names::is_header_over_row_names(sample, above, is_sentence) {
            return Ok((vec![above], first_row));
        }
        ensure!(
            !is_adjacent || above.filled < 2 || is_sentence,
            "line {line} has {} but line {} has {}; give each column a name, or pass \
             --skip-lines {line} if it is a title",
            counted(above.filled, "cell"),
            line + 1,
            row.width()
        );
        ensure!(
            !is_adjacent || format.separator.is_some() || !could_be_decimal_commas(sample),
            "line {}: the comma could separate two columns or be a decimal comma; pass \
             --separator comma or --decimal comma",
            line + 1
        );
    }
    Ok((Vec::new(), first_row))
}

/// Whether the separators in a line are just a sentence's own, going by the table's line below.
fn is_prose(sample: &Sample, line: &Line, below: &Line) -> bool {
    let has_comma_and_space = |line: &Line| line.record.line(sample.text).contains(", ");
    match sample.separator {
        Separator::Space => !line.record.line(sample.text).starts_with('"'),
        Separator::Comma => has_comma_and_space(line) && !has_comma_and_space(below),
        _ => false,
    }
}

fn is_title_over_header(sample: &Sample, upper: &Line, lower: &Line) -> bool {
    let is_unit = |cell: &str| cell.starts_with(['(', '[']);
    let has_gaps = (sample.shape.numeric_cells(upper)).any(|cell| cell == Content::Missing);
    !lower.cells(sample.text).any(is_unit) && (has_gaps || is_prose(sample, upper, lower))
}

fn is_integer(cell: &str) -> bool {
    cell.parse::<i64>().is_ok()
}

fn could_be_decimal_commas(sample: &Sample) -> bool {
    let is_one_number = |row: &Line| {
        let parts = row.record.line(sample.text).split_once(',');
        parts.is_some_and(|(whole, rest)| is_integer(whole) && rest.parse::<u64>().is_ok())
    };
    sample.separator == Separator::Comma && sample.rows().all(is_one_number)
}

/// Pandas numbers its columns from 0; years and wavelengths rise too, far from the values below.
fn looks_like_numbered_header(sample: &Sample, first: &Line) -> bool {
    let values = first.contents.iter().enumerate();
    let names: Vec<(usize, f64)> = values.filter_map(|(i, c)| Some((i, c.value()?))).collect();
    let below = || (sample.rows()).filter(|row| row.record.start > first.record.start);
    let steps = || names.windows(2).map(|pair| pair[1].1 - pair[0].1);
    if names.len() < 2 || below().next().is_none() || steps().any(|step| step <= 0.0) {
        return false;
    }
    let has_only_integers = |line: &Line| {
        let cells: Vec<&str> = line.cells(sample.text).collect();
        names.iter().all(|&(column, _)| is_integer(cells[column]))
    };
    let counts_up = has_only_integers(first) && steps().all(|step| step == 1.0);
    let stands_apart = |&(column, name): &(usize, f64)| {
        let values = || below().filter_map(|row| row.contents[column].value());
        let low = values().fold(f64::INFINITY, f64::min);
        let high = values().fold(f64::NEG_INFINITY, f64::max);
        (name - high).max(low - name) > high - low
    };
    match (names[0].1, names.len()) {
        (0.0, 4..) if counts_up => true,
        (0.0, _) | (1.0, 3..) => counts_up && !below().any(has_only_integers),
        (100.0.., count) => (counts_up || count > 2) && names.iter().all(stands_apart),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names, the line of the first row, and how many lines were skipped.
    fn found(text: &str, format: &Format) -> (String, usize, usize) {
        let layout = Layout::find(text, format).unwrap_or_else(|e| panic!("{text}: {e}"));
        let first_row = line_number(text, layout.rows_start);
        (layout.names.join("/"), first_row, layout.skipped.len())
    }

    #[test]
    fn titles_headers_and_rows_are_told_apart() {
        for (text, names, first_row, skipped) in [
            ("x,y\n1,2\n", "x/y", 2, 0),
            ("a,1,2\nb,3,4\n", "//", 1, 0),
            ("Survey\n\nx,y\n1,2\n", "x/y", 4, 1),
            ("Survey,\n,\nx,y\n1,2\n", "x/y", 4, 2),
            ("Survey, spring\nx,y\n1,2\n", "x/y", 3, 1),
            ("Spring survey\nx y\n1 2\n", "x/y", 3, 1),
            ("Survey of 2024\n1.5 2\n3 4\n", "/", 2, 1),
            ("Rows,2\nBy,me\n\nx,y\n1,2\n3,4\n", "x/y", 5, 2),
            ("sep=;\nx;y\n1;2\n", "x/y", 3, 1),
            ("# made today\n# x y\n1 2\n", "x/y", 3, 1),
            ("# a note, 3, long\n1,2\n", "/", 2, 1),
            (",x\n0,1.5\n1,2.5\n", "/x", 2, 0),
            ("x,y\n1,2,\n3,4,\n", "x/y", 2, 0),
            ("x,y\nNA,NA\n1,2\n", "x/y", 2, 0),
            ("\"x\" \"y\"\n\"7\" 1 2\n\"3\" 3 4\n", "/x/y", 2, 0),
            ("\"x\"\n\"1\" 0.5\n", "/x", 2, 0),
            ("x y\n1 5 2\n2 3 4\n", "/x/y", 2, 0),
            ("x\ty\nb\t5\t2\na\t3\t4\n", "/x/y", 2, 0),
            ("Spring survey\n70 5 2\n12 3 4\n", "//", 2, 1),
            ("Spring survey\n0.5 5 2\n1.5 3 4\n", "//", 2, 1),
            (",0,1\n0,5,2\n1,3,4\n", "/0/1", 2, 0),
            ("2\n1 2 3\n4 5 6\n", "//", 2, 1),
            ("//X Y Z\n2\n1 2 3\n4 5 6\n", "X/Y/Z", 3, 1),
            ("//X,Y,Z\n2\n1,2,3\n4,5,6\n", "X/Y/Z", 3, 1),
            ("X Y Z\n2\n1 2 3\n4 5 6\n", "X/Y/Z", 3, 1),
            ("2\n//X Y Z\n1 2 3\n4 5 6\n", "X/Y/Z", 3, 1),
            ("# 1 2\n% 3 4\n##s 5 6\nof 7 8\n", "//", 1, 0),
            ("# 1 2\n# 3 4\n5 6\n", "/", 3, 2),
            ("2 3\nthe 1 2 3\nof 4 5 6\n", "///", 2, 1),
            ("2024\nx,y\n1,2\n", "x/y", 3, 1),
            ("#f00,1,2\n#0f0,3,4\n", "//", 1, 0),
        ] {
            let expected = (names.to_owned(), first_row, skipped);
            assert_eq!(found(text, &Format::default()), expected, "{text}");
        }
    }

    #[test]
    fn a_doubtful_line_is_an_error_that_names_the_flag() {
        for (text, message) in [
            ("x,y\nm,s\n1,2\n", "--header-lines 2"),
            ("x y\n(m) (s)\n1 2\n", "--header-lines 2"),
            ("0,1\n0.5,2.5\n", "line 1 could be a header"),
            ("land,2019,2020\na,5,7\nb,6,9\n", "could be a header"),
            ("x,y\n1,5,2,5\n", "line 1 has 2 cells but line 2 has 4"),
            (
                "x,y\n0.5,1,2\n1.5,3,4\n",
                "line 1 has 2 cells but line 2 has 3",
            ),
            ("x\n1,5\n2,25\n", "--decimal comma"),
            ("x,y\n", "has no rows"),
            ("a,b\nc,d\n", "no column of plain numbers"),
            (" \n", "is empty"),
        ] {
            let error = Layout::find(text, &Format::default()).err().expect(text);
            assert!(error.to_string().contains(message), "{text}: {error}");
        }
    }

    #[test]
    fn flags_settle_the_doubt() {
        let format = |skip_lines, header_lines| Format {
            skip_lines,
            header_lines,
            ..Format::default()
        };
        let units = "x,y\nm,s\n1,2\n";
        assert_eq!(found(units, &format(0, Some(2))), ("x/y".into(), 3, 0));
        assert_eq!(found(units, &format(1, None)), ("m/s".into(), 3, 1));
        let numbered = "0,1\n0.5,2.5\n";
        assert_eq!(found(numbered, &format(0, Some(1))), ("0/1".into(), 2, 0));
        assert_eq!(found(numbered, &format(0, Some(0))), ("/".into(), 1, 0));
    }
}
