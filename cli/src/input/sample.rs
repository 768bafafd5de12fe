//! The first lines of a file, split by one separator: the evidence from which its layout is found.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use clap::ValueEnum;

use super::number::{Content, DecimalMark};
use super::records::{comment_marker, unquoted, Record, Records, Separator};

const MOST_LINES: usize = 1000;
/// Very wide tables are judged by fewer lines.
const MOST_CELLS: usize = 200_000;
const FEWEST_LINES: usize = 20;

pub struct Line {
    pub record: Record,
    pub contents: Vec<Content>,
    /// The number of cells up to the last that is not empty.
    pub filled: usize,
}

impl Line {
    pub fn new(text: &str, record: &Record) -> Self {
        let content = |cell| Content::of(unquoted(text, cell), DecimalMark::Point);
        Self {
            record: record.clone(),
            contents: record.cells.iter().map(content).collect(),
            filled: record.filled(text),
        }
    }

    pub fn width(&self) -> usize {
        self.contents.len()
    }

    pub fn has_number(&self) -> bool {
        self.contents.iter().any(|content| content.is_number())
    }

    pub fn cells<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a str> {
        self.record.cells.iter().map(|cell| unquoted(text, cell))
    }
}

/// The width of the rows, and which of their columns hold numbers.
#[derive(Clone)]
pub struct Shape {
    pub is_numeric: Vec<bool>,
}

impl Shape {
    pub fn width(&self) -> usize {
        self.is_numeric.len()
    }

    /// The line's cells in the columns of numbers.
    pub fn numeric_cells<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = Content> + 'a {
        let cells = line.contents.iter().zip(&self.is_numeric);
        cells.filter(|cell| *cell.1).map(|cell| *cell.0)
    }

    fn has_text_for_numbers(&self, line: &Line) -> bool {
        self.numeric_cells(line).any(|cell| cell == Content::Text)
    }

    fn has_width(&self, line: &Line) -> bool {
        (line.filled..=line.width()).contains(&self.width())
    }

    pub fn is_sound_row(&self, line: &Line) -> bool {
        self.has_width(line) && !self.has_text_for_numbers(line) && line.has_number()
    }

    /// A row, if perhaps one with a bad cell or too few. It must not pass for a title.
    pub fn resembles_row(&self, line: &Line) -> bool {
        let has_number = self.numeric_cells(line).any(Content::is_number);
        has_number && (self.has_width(line) || !self.has_text_for_numbers(line))
    }

    /// Rows may start with a comment marker too: `#ff0000,1,2`, `#N/A,2` and `% 0.1 0.2` do.
    pub fn is_comment(&self, text: &str, record: &Record, separator: Separator) -> bool {
        if comment_marker(record.line(text)).is_none() {
            return false;
        }
        let line = Line::new(text, record);
        let is_row = match is_like_note(record.line(text)) {
            true => {
                self.is_sound_row(&line) && separator.parts_word_from_numbers(record.line(text))
            }
            false => self.resembles_row(&line),
        };
        (self.is_numeric[0] || !is_row) && line.contents[0] != Content::Missing
    }
}

/// Such lines have no say in the shape of the table.
fn is_like_note(line: &str) -> bool {
    comment_marker(line).is_some_and(|marker| line[marker..].starts_with([' ', '#']))
}

pub struct Sample<'a> {
    pub text: &'a str,
    pub separator: Separator,
    pub lines: Vec<Line>,
    /// Where each note starts that is left out of `lines`. Of a block, only the last can be a header.
    pub comments: Vec<usize>,
    /// Has no columns if no line has a number.
    pub shape: Shape,
}

impl<'a> Sample<'a> {
    pub fn take(text: &'a str, start: usize, separator: Separator) -> Self {
        let mut records = Records::new(text, start, separator);
        let mut record = Record::default();
        let (mut lines, mut comments) = (Vec::<Line>::new(), Vec::new());
        let (mut counted, mut cells) = (0, 0);
        while (counted < FEWEST_LINES || (counted < MOST_LINES && cells < MOST_CELLS))
            && records.read(&mut record)
        {
            if !is_like_note(record.line(text)) {
                counted += 1;
                cells += record.cells.len();
            } else if (lines.last()).is_some_and(|last| is_like_note(last.record.line(text))) {
                comments.extend(lines.pop().map(|line| line.record.start));
            }
            lines.push(Line::new(text, &record));
        }
        let mut sample = Self {
            text,
            separator,
            lines,
            comments,
            shape: Shape { is_numeric: vec![] },
        };
        sample.shape = sample.commonest_shape();
        sample
    }

    /// Tries each separator and keeps the one that makes the best table.
    pub fn with_best_separator(text: &'a str, start: usize, mark: Option<DecimalMark>) -> Self {
        let take = |separator| Self::take(text, start, separator);
        let best = Separator::value_variants()
            .iter()
            .map(|&separator| take(separator))
            .filter(|sample| sample.shape.width() > 1)
            .min_by_key(|sample| Reverse(sample.merit()))
            .unwrap_or_else(|| take(Separator::Comma));
        if best.separator == Separator::Comma && mark == Some(DecimalMark::Comma) {
            let single_column = take(Separator::Semicolon);
            if single_column.rows().count() >= best.rows().count() {
                return single_column;
            }
        }
        best
    }

    /// The lines that have a number and the commonest width.
    pub fn rows(&self) -> impl Iterator<Item = &Line> {
        let lines = self.lines_with_numbers();
        lines.filter(|line| line.width() == self.shape.width())
    }

    /// Where the first of `comments` from `start` on lies that the shape has shown to be a row.
    pub fn first_row_among_comments(&self, start: usize) -> Option<usize> {
        let mut records = Records::new(self.text, start, self.separator);
        let mut record = Record::default();
        self.comments.iter().copied().find(|&comment| {
            records.move_to(comment);
            comment >= start
                && records.read(&mut record)
                && !self.shape.is_comment(self.text, &record, self.separator)
        })
    }

    /// Whether a line has a name for each column. Empty columns at the end need none.
    pub fn header_test(&self) -> impl Fn(&Line) -> bool + '_ {
        let filled = self.rows().map(|row| row.filled).max().unwrap_or(0);
        move |line| {
            // Spreadsheets pad a title with separators to the width of the table.
            let is_padded_title = line.filled == 1 && filled > 1;
            line.filled <= self.shape.width()
                && line.width() >= filled
                && line.contents.contains(&Content::Text)
                && !is_padded_title
                && !line.record.has_open_quote
        }
    }

    fn lines_with_numbers(&self) -> impl Iterator<Item = &Line> {
        let is_comment = |line: &Line| is_like_note(line.record.line(self.text));
        let lines = self.lines.iter();
        lines.filter(move |line| line.has_number() && !is_comment(line))
    }

    fn commonest_shape(&self) -> Shape {
        let mut rows_of_width = BTreeMap::<usize, Vec<&Line>>::new();
        for line in self.lines_with_numbers() {
            rows_of_width.entry(line.width()).or_default().push(line);
        }
        let lines_of_width = |width| self.lines.iter().filter(|l| l.width() == width).count();
        let (width, rows) = rows_of_width
            .into_iter()
            .max_by_key(|(width, rows)| (rows.len(), lines_of_width(*width)))
            .unwrap_or_default();
        let is_numeric = |column: usize| {
            let cells = || rows.iter().map(|row| row.contents[column]);
            let numbers = cells().filter(|cell| cell.is_number()).count();
            numbers > 0 && numbers >= cells().filter(|&cell| cell == Content::Text).count()
        };
        Shape {
            is_numeric: (0..width).map(is_numeric).collect(),
        }
    }

    /// Greater is better. The wrong separator gives ragged rows, or leaves numbers joined in a cell.
    fn merit(&self) -> (usize, bool, Reverse<usize>) {
        let rows_with = |flaw: fn(&str) -> bool| {
            let has_flaw = |row: &&Line| {
                let cells = row.record.cells.iter().zip(&row.contents);
                cells
                    .filter(|(_, content)| !content.is_number())
                    .map(|(cell, _)| &self.text[cell.clone()])
                    .any(|cell| !cell.starts_with('"') && flaw(cell))
            };
            self.rows().filter(has_flaw).count()
        };
        let first_row = self.lines.iter().position(|l| self.shape.is_sound_row(l));
        let above = &self.lines[..first_row.unwrap_or(0)];
        let header = above.last().filter(|line| self.header_test()(line));
        // A line with spaces may be a title that has the right number of parts by chance.
        let is_confirmed = header.is_some_and(|line| !line.record.line(self.text).contains(' '));
        let doubtful_rows = rows_with(has_separator_beside_digit) * usize::from(!is_confirmed);
        (
            2 * self.rows().count() - doubtful_rows,
            header.is_some(),
            Reverse(rows_with(has_space_between_numbers)),
        )
    }
}

fn has_separator_beside_digit(cell: &str) -> bool {
    let is_separator = |byte: u8| matches!(byte, b'\t' | b';' | b',' | b'|');
    match cell.as_bytes() {
        [only] => is_separator(*only),
        bytes => bytes.windows(2).any(|pair| {
            pair.iter().any(|&byte| is_separator(byte)) && pair.iter().any(u8::is_ascii_digit)
        }),
    }
}

fn has_space_between_numbers(cell: &str) -> bool {
    let is_number = |part: &&str| Content::of(part, DecimalMark::Point).is_number();
    cell.split(' ').filter(is_number).count() > 1
}

#[cfg(test)]
mod tests {
    use super::{Separator::*, *};

    #[test]
    fn the_separator_is_the_one_that_makes_a_table() {
        for (text, separator, width) in [
            ("1,2\n3,4\n", Comma, 2),
            ("My data\n1, 2\n3, 4\n", Comma, 2),
            ("Room 12345 east,1,2\nRoom 54321 west,3,4\n", Comma, 3),
            ("tags,x\n1;2;3,4\n5;6;7,8\n", Comma, 2),
            ("1,5;2,5\n3,5;4,5\n", Semicolon, 2),
            ("Main St 5, Ulm;1,5\nHigh St 7, Ely;2,5\n", Semicolon, 2),
            ("1,5\t2,5\n3,5\t4,5\n", Tab, 2),
            ("1\t\t3\n4\t5\t6\n", Tab, 3),
            ("phone\tx\n55 12\t1\n55 13\t2\n", Tab, 2),
            ("1,5 2,5\n3,5 4,5\n", Space, 2),
            ("1\t2\n3   4\n5 \t6\n", Space, 2),
            ("a|1|2\nb|3|4\n", Pipe, 3),
            ("Run 3\n1.5\n2.5\n", Comma, 1),
        ] {
            let sample = Sample::with_best_separator(text, 0, None);
            let found = (sample.separator, sample.shape.width());
            assert_eq!(found, (separator, width), "{text}");
        }
    }

    #[test]
    fn a_stated_decimal_comma_keeps_a_single_column_whole() {
        let sample = Sample::with_best_separator("1,5\n2,5\n", 0, Some(DecimalMark::Comma));
        assert_eq!((sample.separator, sample.shape.width()), (Semicolon, 1));
    }
}
