//! Splits text into records and cells, as ranges of the text, so that rows can be written back as
//! they came and messages can point at them.

use std::borrow::Cow;
use std::ops::Range;

use clap::ValueEnum;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::limits::MOST_COLUMNS;
use super::number::{Content, DecimalMark};

pub type Span = Range<usize>;

/// In order of preference: text often holds the later ones and seldom the earlier.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Separator {
    Tab,
    Semicolon,
    Comma,
    Pipe,
    // Any run of spaces and tabs.
    Space,
}

impl Separator {
    pub fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tab => "tab",
            Self::Semicolon => "semicolon",
            Self::Comma => "comma",
            Self::Pipe => "pipe",
            Self::Space => "space",
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Tab | Self::Space)
    }

    /// The cells of a line if quotes meant nothing, without their padding.
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> {
        let is_run = self == Self::Space;
        let cells = line.split(move |c| c == char::from(self.byte()) || (is_run && c == '\t'));
        cells
            .filter(move |cell| !is_run || !cell.is_empty())
            .map(str::trim)
    }

    /// Word vectors have neither quoting nor comments, so in such a line the word may be anything.
    pub fn parts_word_from_numbers(self, line: &str) -> bool {
        let is_value = |cell| Content::of(cell, DecimalMark::Point) != Content::Text;
        let mut values = self.split(line).skip(1).peekable();
        self.is_blank() && values.peek().is_some() && values.all(is_value)
    }
}

/// The length of the comment marker that starts `line`, if one does.
pub fn comment_marker(line: &str) -> Option<usize> {
    match line.as_bytes() {
        [b'#' | b'%', ..] => Some(1),
        [b'/', b'/', ..] => Some(2),
        [b'`', b'`', b'`', ..] => Some(3),
        _ => None,
    }
}

/// A cell without its padding and quotes. A doubled quote inside stays doubled.
pub fn unquoted<'a>(text: &'a str, cell: &Span) -> &'a str {
    let raw = &text[cell.clone()];
    let bytes = raw.as_bytes();
    let is_plain = |byte: Option<&u8>| matches!(byte, Some(b'#'..=b'~'));
    if is_plain(bytes.first()) && is_plain(bytes.last()) {
        return raw;
    }
    let raw = raw.trim();
    let inside = raw.strip_prefix('"').and_then(|r| r.strip_suffix('"'));
    inside.map_or(raw, str::trim)
}

/// The text that a cell stands for.
pub fn cell_text<'a>(text: &'a str, cell: &Span) -> Cow<'a, str> {
    let inside = unquoted(text, cell);
    match text[cell.clone()].starts_with('"') && inside.contains('"') {
        true => inside.replace("\"\"", "\"").into(),
        false => inside.into(),
    }
}

#[derive(Clone, Default)]
pub struct Record {
    /// Where the line starts, indentation included.
    pub start: usize,
    /// Never empty. Each includes its quotes. Past the limit on columns, one holds all the rest.
    pub cells: Vec<Span>,
    /// The last cell opens a quote that is not closed; it was cut at the end of its line.
    pub has_open_quote: bool,
}

impl Record {
    /// The text of the first `width` cells.
    pub fn span(&self, width: usize) -> Span {
        self.start..self.cells[width.min(self.cells.len()) - 1].end
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled(&self, text: &str) -> usize {
        let is_filled = |cell| !unquoted(text, cell).is_empty();
        self.cells.iter().rposition(is_filled).map_or(0, |i| i + 1)
    }

    /// The whole line from its first cell on.
    pub fn line<'a>(&self, text: &'a str) -> &'a str {
        &text[self.cells[0].start..self.span(usize::MAX).end]
    }
}

pub struct Records<'a> {
    text: &'a str,
    /// The text as the CSV parser sees it: it knows one separator, so tabs may have become spaces.
    bytes: Cow<'a, [u8]>,
    position: usize,
    separator: Separator,
    parser: Reader,
    /// The parser insists on copying each cell somewhere.
    discarded: [u8; 256],
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, start: usize, separator: Separator) -> Self {
        let bytes = if separator == Separator::Space && text.contains('\t') {
            let untab = |byte| if byte == b'\t' { b' ' } else { byte };
            Cow::Owned(text.bytes().map(untab).collect())
        } else {
            Cow::Borrowed(text.as_bytes())
        };
        Self {
            text,
            bytes,
            position: start,
            separator,
            parser: ReaderBuilder::new().delimiter(separator.byte()).build(),
            discarded: [0; 256],
        }
    }

    pub fn move_to(&mut self, line_start: usize) {
        self.position = line_start;
    }

    /// Fills `record` with the next one that is not a blank line. False at the end of the text.
    pub fn read(&mut self, record: &mut Record) -> bool {
        loop {
            record.start = self.position;
            self.skip_padding();
            match self.bytes.get(self.position) {
                None => return false,
                Some(b'\r' | b'\n') => self.position += 1,
                Some(_) => break,
            }
        }
        record.cells.clear();
        record.has_open_quote = false;
        // A quote in a comment must not swallow the lines below.
        let limit = match comment_marker(&self.text[self.position..]) {
            Some(_) => self.line_end(self.position),
            None => self.bytes.len(),
        };
        loop {
            let start = self.position;
            let is_quoted =
                self.bytes[start] == b'"' && !(record.cells.is_empty() && self.is_at_word());
            let (mut end, mut has_more) = match is_quoted {
                true => self.quoted_cell_end(limit),
                false => self.plain_cell_end(limit),
            };
            if record.cells.len() == MOST_COLUMNS {
                (end, has_more) = (self.line_end(start), false);
            } else if is_quoted && is_unclosed(&self.text[start..end]) {
                end = self.line_end(start);
                record.has_open_quote = true;
            }
            record.cells.push(start..end);
            self.position = end;
            if record.has_open_quote || !has_more {
                return true;
            }
            self.position += 1;
            self.skip_padding();
            let at_line_end = matches!(self.bytes.get(self.position), None | Some(b'\r' | b'\n'));
            if at_line_end {
                if self.separator != Separator::Space {
                    record.cells.push(self.position..self.position);
                }
                return true;
            }
        }
    }

    /// Whether the quote that starts this line is part of a word, such as `"We`, and opens nothing.
    fn is_at_word(&self) -> bool {
        self.separator.is_blank() && {
            let line = &self.text[self.position..self.line_end(self.position)];
            self.separator.split(line).next().is_some_and(is_unclosed)
                && self.separator.parts_word_from_numbers(line)
        }
    }

    /// Where the cell at the current position ends, and whether a separator follows it. A search is
    /// several times faster than the parser.
    fn plain_cell_end(&self, limit: usize) -> (usize, bool) {
        let (start, separator) = (self.position, self.separator.byte());
        match memchr::memchr3(separator, b'\r', b'\n', &self.bytes[start..limit]) {
            Some(length) => (start + length, self.bytes[start + length] == separator),
            None => (limit, false),
        }
    }

    fn quoted_cell_end(&mut self, limit: usize) -> (usize, bool) {
        let mut end = self.position;
        while end < limit {
            let input = &self.bytes[end..limit];
            let (outcome, consumed, _) = self.parser.read_field(input, &mut self.discarded);
            end += consumed;
            if let ReadFieldResult::Field { record_end } = outcome {
                return (end - 1, !record_end);
            }
        }
        self.parser.reset();
        (limit, false)
    }

    fn skip_padding(&mut self) {
        while match self.bytes.get(self.position) {
            Some(b' ') => true,
            Some(b'\t') => self.separator != Separator::Tab,
            _ => false,
        } {
            self.position += 1;
        }
    }

    fn line_end(&self, from: usize) -> usize {
        memchr::memchr2(b'\r', b'\n', &self.bytes[from..]).map_or(self.bytes.len(), |n| from + n)
    }
}

/// The parser accepts any quoting, so a stray quote would silently join rows into one cell.
fn is_unclosed(cell: &str) -> bool {
    cell.starts_with('"') && {
        let is_unpaired = cell.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
        is_unpaired || (!cell.trim_end().ends_with('"') && cell.contains(['\r', '\n']))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each record as its cells joined by `/`, with `!` after an open quote.
    fn split(text: &str, separator: Separator) -> Vec<String> {
        let mut records = Records::new(text, 0, separator);
        let mut record = Record::default();
        let mut lines = Vec::new();
        while records.read(&mut record) {
            let cells: Vec<_> = record.cells.iter().map(|c| unquoted(text, c)).collect();
            lines.push(cells.join("/") + if record.has_open_quote { "!" } else { "" });
        }
        lines
    }

    #[test]
    fn any_line_ending_ends_a_record_and_blank_lines_are_passed() {
        let lines = split("1,2\r\n\r\n3,\r  \n,6\n7,8", Separator::Comma);
        assert_eq!(lines, ["1/2", "3/", "/6", "7/8"]);
    }

    #[test]
    fn quotes_hold_separators_and_line_breaks_even_after_padding() {
        let lines = split("1, \"a,\nb\" ,5\" nail\n", Separator::Comma);
        assert_eq!(lines, ["1/a,\nb/5\" nail"]);
    }

    #[test]
    fn runs_of_blanks_are_one_separator_but_tabs_alone_are_not() {
        let lines = split("  1 \t\"a b\"\t\"\"  2 \n3 4", Separator::Space);
        assert_eq!(lines, ["1/a b//2", "3/4"]);
        assert_eq!(split("\t1\t\t2\n", Separator::Tab), ["/1//2"]);
    }

    #[test]
    fn a_stray_quote_never_joins_rows() {
        let lines = split("\"a,1\n\"b,2\n# c,\"d\n3,4\n", Separator::Comma);
        assert_eq!(lines, ["\"a,1!", "\"b,2!", "# c/\"d!", "3/4"]);
    }

    #[test]
    fn a_cell_may_be_longer_than_the_parsers_buffer() {
        let long = "é".repeat(1000);
        let lines = split(&format!("\"{long}\",1"), Separator::Comma);
        assert_eq!(lines, [format!("{long}/1")]);
    }
}
