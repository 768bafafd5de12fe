//! What one cell holds: a number in one of its spellings, nothing, or text.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Number(f64),
    /// A number written with thousands separators.
    Grouped(f64),
    /// Empty, a marker such as `NA`, or not finite.
    Missing,
    /// A number only under the other decimal mark.
    OtherMark,
    /// A number with something around it, such as `$5`, `5%` or `(5)`.
    Decorated,
    Text,
}

/// `'-` is what this program makes of `-`, to keep it from starting a formula.
const MISSING_MARKERS: [&str; 12] = [
    "", "na", "n/a", "n.a.", "<na>", "null", "none", "?", "-", "'-", ".", "\\n",
];
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
];
const DECORATIONS: [char; 11] = ['$', '€', '£', '¥', '%', '°', '(', ')', '<', '>', '-'];

impl Content {
    pub fn of(cell: &str, mark: DecimalMark) -> Self {
        if let Some(number) = parse(cell, mark) {
            return number;
        }
        let is_marker = |marker: &&str| cell.eq_ignore_ascii_case(marker);
        if MISSING_MARKERS.iter().any(is_marker) || SPREADSHEET_ERRORS.contains(&cell) {
            return Self::Missing;
        }
        if cell.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Self::Text;
        }
        if parse(cell, mark.other()).is_some() {
            return Self::OtherMark;
        }
        let bare = cell.trim_matches(|c: char| DECORATIONS.contains(&c) || c.is_whitespace());
        if bare.len() < cell.len() && parse(bare, mark).is_some() {
            return Self::Decorated;
        }
        Self::Text
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Grouped(value) => Some(value),
            _ => None,
        }
    }

    /// A number under either decimal mark.
    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_) | Self::Grouped(_) | Self::OtherMark)
    }
}

#[inline]
fn parse(cell: &str, mark: DecimalMark) -> Option<Content> {
    let plain = match mark {
        DecimalMark::Point => fast_float2::parse::<f64, _>(cell).ok(),
        DecimalMark::Comma if cell.contains(['.', ',']) => None,
        DecimalMark::Comma => fast_float2::parse(cell).ok(),
    };
    let (value, grouped) = match plain {
        Some(value) => (value, false),
        None => parse_local_spelling(cell, mark)?,
    };
    Some(match (value.is_finite(), grouped) {
        (false, _) => Content::Missing,
        (true, false) => Content::Number(value),
        (true, true) => Content::Grouped(value),
    })
}

/// Respells the cell for the float parser. Also tells whether it had thousands separators.
fn parse_local_spelling(cell: &str, mark: DecimalMark) -> Option<(f64, bool)> {
    // In `1, 2` the comma is a separator.
    if cell.starts_with(',') || cell.ends_with(',') {
        return None;
    }
    let mut ascii = [0; 96];
    let mut length = 0;
    let mut groups = Groups::default();
    let mut in_whole_part = true;
    for character in cell.chars() {
        let byte = match character {
            '0'..='9' | '+' | '-' => character as u8,
            '０'..='９' => b'0' + (character as u32 - '０' as u32) as u8,
            '−' | '–' | '－' => b'-',
            'e' | 'E' => b'e',
            // Fortran's exponent, as in 1.5D+03.
            'D' if !in_whole_part => b'e',
            _ if character == mark.symbol() => b'.',
            '．' if mark == DecimalMark::Point => b'.',
            '.' | ',' | ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’' if in_whole_part => {
                groups.close(character)?;
                continue;
            }
            _ => return None,
        };
        in_whole_part &= !matches!(byte, b'.' | b'e');
        if in_whole_part && byte.is_ascii_digit() {
            groups.push(byte);
        }
        *ascii.get_mut(length)? = byte;
        length += 1;
    }
    let grouped = groups.separator.is_some();
    if grouped && groups.digits != 3 {
        return None;
    }
    Some((fast_float2::parse(&ascii[..length]).ok()?, grouped))
}

/// Checks that separators stand between thousands, so that `1,5` is never read as 15.
#[derive(Default)]
struct Groups {
    separator: Option<char>,
    digits: usize,
    first_digit: Option<u8>,
}

impl Groups {
    fn push(&mut self, digit: u8) {
        self.first_digit.get_or_insert(digit);
        self.digits += 1;
    }

    fn close(&mut self, separator: char) -> Option<()> {
        let is_valid = match self.separator.replace(separator) {
            None => (1..=3).contains(&self.digits) && self.first_digit != Some(b'0'),
            Some(earlier) => earlier == separator && self.digits == 3,
        };
        self.digits = 0;
        is_valid.then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Content::*, DecimalMark::*, *};

    #[test]
    fn numbers_keep_their_value_in_every_spelling() {
        for (cell, mark, expected) in [
            ("-1.5e3", Point, Number(-1500.0)),
            ("+.5", Point, Number(0.5)),
            ("5400000.01", Point, Number(5_400_000.01)),
            ("−2,25", Comma, Number(-2.25)),
            ("1,5E-2", Comma, Number(0.015)),
            ("1.5D+03", Point, Number(1500.0)),
            ("１２．５", Point, Number(12.5)),
            ("1,234", Comma, Number(1.234)),
            ("1,234", Point, Grouped(1234.0)),
            ("-1.234.567,5", Comma, Grouped(-1_234_567.5)),
            ("1\u{a0}234,5", Comma, Grouped(1234.5)),
            ("1'234.5", Point, Grouped(1234.5)),
        ] {
            assert_eq!(Content::of(cell, mark), expected, "{cell}");
        }
    }

    #[test]
    fn what_is_not_a_number_is_told_apart() {
        for (expected, cells) in [
            (Missing, &["", "NA", "nan", "-inf", "1e999", "#N/A"][..]),
            (OtherMark, &["1,5", "0,123", "1234,567", "1.234,5"]),
            (Decorated, &["$5", "12 %", "(2.5)", "2.5-", "<0.1"]),
            (Text, &["e", "3D", "31.01.2024", "2024-01-02", "1,2,3"]),
            (Text, &["1,", "1 2", "1,234 567", "1.5x", "10:30"]),
        ] {
            for cell in cells {
                assert_eq!(Content::of(cell, Point), expected, "{cell}");
            }
        }
        assert_eq!(Content::of("1.5", Comma), OtherMark);
    }
}
