//! word2vec's binary format: a line with the counts, then each word, a space and its `f32` values.

use anyhow::{ensure, Context, Result};

use super::conversion::{cut_short, Conversion};
use super::scalar::{ByteOrder, Scalar};
use crate::input::document::Document;
use crate::input::limits::check_columns;
use crate::input::schema::{Declared, Schema};
use crate::wording::counted;

const BYTES_JUDGED: usize = 4096;
const VALUE_BYTES: usize = 4;

/// The text format has the same first line, so the bytes after it have to tell.
pub fn is_start(bytes: &[u8]) -> bool {
    let Some((_, body)) = counts(&bytes[..bytes.len().min(BYTES_JUDGED)]) else {
        return false;
    };
    let first_line = body.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let first_line = String::from_utf8_lossy(first_line);
    let mut values = first_line.split_ascii_whitespace().skip(1).peekable();
    let is_text_row = values.peek().is_some() && values.all(|value| value.parse::<f64>().is_ok());
    // About one byte in ten of a float is one that no text has. DOS ends a text with 26.
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=25 | 28..=31);
    first_line.contains(' ') && !is_text_row && body.iter().any(is_control)
}

/// The numbers of words and of dimensions, and the bytes after their line.
fn counts(file: &[u8]) -> Option<([usize; 2], &[u8])> {
    let (line, body) = file.split_at(memchr::memchr(b'\n', file)? + 1);
    let (words, dimensions) = std::str::from_utf8(line).ok()?.trim().split_once(' ')?;
    Some(([words.parse().ok()?, dimensions.parse().ok()?], body))
}

pub fn read(file: &[u8]) -> Result<Document> {
    let ([words, dimensions], mut body) = counts(file).context("has no line of counts")?;
    check_columns(dimensions)?;
    let mut columns = vec![Declared::text("word")];
    columns.extend((1..=dimensions).map(|number| Declared::number(&format!("x{number}"), true)));
    let mut csv = Conversion::new(Schema::binary("binary word2vec", columns))?;
    for found in 0..words {
        let Some((word, vector)) = take_word(&mut body, dimensions) else {
            return cut_short(words, found, "word");
        };
        // The original tool ends each vector with a line break, and cuts long words within a letter.
        let word = String::from_utf8_lossy(word.trim_ascii_start());
        csv.text_cell(&word.replace(char::is_control, " "));
        for value in vector.chunks_exact(VALUE_BYTES) {
            csv.cell(|text| Scalar::Single.write(ByteOrder::Little.bits(value), text));
        }
        csv.end_row();
    }
    ensure!(
        body.trim_ascii().is_empty(),
        "more follows the {} of 32-bit floats that the word2vec header declares; correct the header",
        counted(words, "vector")
    );
    Ok(csv.finish())
}

/// Takes a word and the bytes of its vector off `body`.
fn take_word<'a>(body: &mut &'a [u8], dimensions: usize) -> Option<(&'a [u8], &'a [u8])> {
    let (word, rest) = body.split_at(memchr::memchr(b' ', body)?);
    let vector;
    (vector, *body) = rest[1..].split_at_checked(dimensions * VALUE_BYTES)?;
    Some((word, vector))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_break_within_a_float_is_not_text_and_padded_text_is_not_binary() {
        assert!(is_start(b"2 1\n0 \n\x01\x11\xbe7 \0\0\0\0"));
        assert!(is_start(b"3 1\n0 \xf4b\x11\xbe7 abc?14 \n\0\0\0"));
        assert!(!is_start(b"1 2\nthe 3 4\n\0\0\0\0"));
    }
}
