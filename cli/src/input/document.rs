//! From a file's bytes to text: byte-order marks and encodings.

use std::borrow::Cow;
use std::io::{self, Write};

use anyhow::{bail, Context, Result};
use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, UTF_8, WINDOWS_1252};

use super::schema::Schema;

/// A whole input file as text.
#[derive(Default)]
pub struct Document {
    pub text: String,
    pub has_byte_order_mark: bool,
    /// Not Unicode. Such a file is decoded as Windows-1252, which gives every byte a character of
    /// its own, so encoding it again restores the bytes whatever the real code page was.
    pub is_code_page: bool,
    /// Present if the text is CSV that was made from another format.
    pub schema: Option<Schema>,
    /// Nothing inside a laser scanner's .pts file says that it is one.
    pub is_named_pts: bool,
    pub warnings: Vec<String>,
}

impl Document {
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self> {
        let marked = Encoding::for_bom(&bytes);
        let (encoding, mark_length) = marked.unwrap_or((unmarked_encoding(&bytes), 0));
        bytes.drain(..mark_length);
        let (mut text, is_code_page) = if encoding == UTF_8 {
            decode_utf8_or_code_page(bytes)
        } else {
            (decode_utf16(encoding, &bytes)?, false)
        };
        // DOS programs end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\x1a').len());
        if looks_binary(&text) {
            bail!("this is binary data; save the table as CSV in UTF-8");
        }
        Ok(Self {
            text,
            has_byte_order_mark: marked.is_some(),
            is_code_page,
            ..Self::default()
        })
    }

    /// `line 7` for a byte offset, or `row 6` if the file was binary.
    pub fn place(&self, offset: usize) -> String {
        let line = line_number(&self.text, offset);
        match (&self.schema, line) {
            (Some(_), 1) => "the header".to_owned(),
            (Some(schema), _) if !schema.has_lines => format!("row {}", line - 1),
            _ => format!("line {line}"),
        }
    }

    pub fn is_f32(&self, column: usize) -> bool {
        (self.schema.as_ref()).is_some_and(|schema| schema.columns[column].is_f32)
    }

    /// Starts an output with a byte-order mark if the input had one.
    pub fn write_mark(&self, out: &mut dyn Write) -> io::Result<()> {
        let mark = if self.has_byte_order_mark {
            "\u{feff}"
        } else {
            ""
        };
        out.write_all(mark.as_bytes())
    }

    /// The bytes to write for text from this file: its own code page, or UTF-8.
    pub fn encode<'a>(&self, text: &'a str) -> Cow<'a, [u8]> {
        match self.is_code_page {
            true => WINDOWS_1252.encode(text).0,
            false => text.as_bytes().into(),
        }
    }

    /// Text from elsewhere as it will be written: a letter that the code page lacks is `&#1046;`.
    pub fn spelled<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if !self.is_code_page {
            return text.into();
        }
        let bytes = self.encode(text);
        let (spelled, _) = WINDOWS_1252.decode_without_bom_handling(&bytes);
        spelled.into_owned().into()
    }

    /// The line ending to write: CRLF if the first line has it, otherwise LF.
    pub fn line_ending(&self) -> &'static str {
        match self.text.find(['\r', '\n']) {
            Some(end) if self.text[end..].starts_with("\r\n") => "\r\n",
            _ => "\n",
        }
    }
}

/// The first bytes of a file as text, well enough to tell its format.
pub fn preview(start: &[u8]) -> Cow<'_, str> {
    unmarked_encoding(start).decode(start).0
}

pub fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// The offset just after each line ending: LF, CRLF or a lone CR.
pub fn line_starts(text: &str) -> impl Iterator<Item = usize> + '_ {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'\r', b'\n', bytes)
        .filter(|&end| !bytes[end..].starts_with(b"\r\n"))
        .map(|end| end + 1)
}

/// The line that an editor shows for a byte offset. Counted on demand, as only messages need it.
pub fn line_number(text: &str, offset: usize) -> usize {
    let earlier_lines = line_starts(text).take_while(|&start| start <= offset);
    earlier_lines.count() + 1
}

/// Digits and separators in UTF-16 have a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = || bytes.chunks_exact(2).take(512);
    let mostly =
        |shape: fn(&[u8]) -> bool| 2 * units().filter(|u| shape(u)).count() > units().len();
    if mostly(|unit| unit[0] != 0 && unit[1] == 0) {
        UTF_16LE
    } else if mostly(|unit| unit[0] == 0 && unit[1] != 0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

fn decode_utf8_or_code_page(bytes: Vec<u8>) -> (String, bool) {
    match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(invalid) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(invalid.as_bytes());
            (text.into_owned(), true)
        }
    }
}

fn decode_utf16(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(capacity.context("the file is too large")?);
    let (outcome, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    if outcome != DecoderResult::InputEmpty {
        let line = line_number(&text, text.len());
        bail!("line {line}: the UTF-16 text is damaged or cut short");
    }
    Ok(text)
}

fn looks_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    // Zeros and escapes do occur in text: as padding and as colour codes.
    let is_unprintable = |byte: &&u8| matches!(byte, 1..=8 | 14..=26 | 28..=31);
    50 * start.iter().filter(is_unprintable).count() > start.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(bytes: &[u8]) -> String {
        let error = Document::decode(bytes.to_vec()).err();
        error.expect("the bytes were accepted").to_string()
    }

    #[test]
    fn utf16_is_read_in_both_byte_orders_with_or_without_a_mark() {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            for mark in ["", "\u{feff}"] {
                let text = format!("{mark}é,1\n");
                let bytes = text.encode_utf16().flat_map(to_bytes).collect();
                let document = Document::decode(bytes).unwrap();
                assert_eq!(document.text, "é,1\n");
                assert_eq!(document.has_byte_order_mark, !mark.is_empty());
            }
        }
    }

    #[test]
    fn every_byte_of_a_code_page_survives_the_round_trip() {
        let bytes: Vec<u8> = (32..=255).collect();
        let document = Document::decode(bytes.clone()).unwrap();
        assert!(document.is_code_page);
        assert_eq!(WINDOWS_1252.encode(&document.text).0, bytes);
    }

    #[test]
    fn damaged_and_binary_files_are_named() {
        assert!(refusal(b"\xff\xfe1\0\n\x002").starts_with("line 2: the UTF-16"));
        assert!(refusal(b"\x01\x02\x03\x04").contains("binary"));
    }

    #[test]
    fn lines_are_counted_with_any_ending() {
        let text = "a\r\nb\rc\n\nd";
        let lines = ['a', 'b', 'c', 'd'].map(|c| line_number(text, text.find(c).unwrap()));
        assert_eq!(lines, [1, 2, 3, 5]);
    }
}
