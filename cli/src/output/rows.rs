//! Writes the rows back as they came, each with its label at the end.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};

use super::findings::Findings;
use crate::csv::text_cell;
use crate::input::{Span, Table, KNOWN_COLUMN, LABEL_COLUMN};

const CHUNK_BYTES: usize = 1 << 16;

pub struct LabelledRows<'a> {
    pub table: &'a Table,
    pub found: Findings<'a>,
    pub keep_formulas: bool,
}

impl LabelledRows<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (table, found) = (self.table, self.found);
        let separator = char::from(table.separator.byte());
        let line_ending = table.document.line_ending();
        let mut formulas = match self.keep_formulas {
            true => &[],
            false => &table.formulas.offsets[..],
        };
        let mut chunk = String::with_capacity(2 * CHUNK_BYTES);
        table.document.write_mark(out)?;
        let measures = found.measures.iter().map(|measure| measure.name);
        let known = found.names.map(|_| KNOWN_COLUMN);
        let added = std::iter::once(LABEL_COLUMN).chain(known).chain(measures);
        for (index, line) in table.header.iter().enumerate() {
            self.copy(line, &mut formulas, &mut chunk);
            for name in added.clone() {
                chunk.push(separator);
                match index {
                    0 => chunk.push_str(&table.columns.unused_name(name)),
                    _ => chunk.push_str(empty_cell(separator)),
                }
            }
            chunk.push_str(line_ending);
        }
        let name_cells = self.name_cells(separator);
        let mut digits = itoa::Buffer::new();
        for (index, (row, &label)) in table.rows.iter().zip(found.labels).enumerate() {
            self.copy(row, &mut formulas, &mut chunk);
            chunk.push(separator);
            chunk.push_str(digits.format(label));
            if let Some(cells) = &name_cells {
                chunk.push(separator);
                chunk.push_str(cells.get(&label).map_or(empty_cell(separator), |cell| cell));
            }
            for measure in found.measures {
                chunk.push(separator);
                self.push_score(measure.values[index], separator, &mut chunk);
            }
            chunk.push_str(line_ending);
            if chunk.len() >= CHUNK_BYTES {
                self.drain(&mut chunk, out)?;
            }
        }
        self.drain(&mut chunk, out)?;
        out.flush()
    }

    fn name_cells(&self, separator: char) -> Option<BTreeMap<i32, String>> {
        let cells = self.found.names?.iter().map(|(&id, name)| {
            let name = self.table.document.spelled(name);
            (id, text_cell(&name, separator, self.keep_formulas))
        });
        Some(cells.collect())
    }

    /// Copies a line, with an apostrophe before each formula in it, and takes those off the list.
    fn copy(&self, line: &Span, formulas: &mut &[usize], chunk: &mut String) {
        let text = &self.table.document.text;
        let mut copied = line.start;
        while let Some((&formula, later)) = formulas.split_first().filter(|f| *f.0 < line.end) {
            chunk.push_str(&text[copied..formula]);
            chunk.push('\'');
            (copied, *formulas) = (formula, later);
        }
        chunk.push_str(&text[copied..line.end]);
    }

    fn push_score(&self, score: f32, separator: char, chunk: &mut String) {
        if !score.is_finite() {
            chunk.push_str(empty_cell(separator));
        } else if self.table.has_decimal_comma() {
            let quote = if separator == ',' { "\"" } else { "" };
            let score = score.to_string().replace('.', ",");
            chunk.extend([quote, &score, quote]);
        } else {
            write!(chunk, "{score}").expect("writing to a String cannot fail");
        }
    }

    fn drain(&self, chunk: &mut String, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.table.document.encode(chunk))?;
        chunk.clear();
        Ok(())
    }
}

fn empty_cell(separator: char) -> &'static str {
    match separator {
        ' ' => "\"\"",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Document, Format, Needs, Selection};
    use crate::output::findings::Measure;

    fn written(input: &[u8], outlier_scores: Option<&[f32]>) -> Vec<u8> {
        let document = Document::decode(input.to_vec()).unwrap();
        let table = Table::parse(
            document,
            &Format::default(),
            &Selection::default(),
            &Needs::default(),
        );
        let measure = outlier_scores.map(|scores| Measure {
            name: "score",
            values: scores.to_vec(),
        });
        let rows = LabelledRows {
            table: &table.unwrap(),
            found: Findings {
                labels: &[0, -1],
                names: None,
                measures: measure.as_slice(),
            },
            keep_formulas: false,
        };
        let mut out = Vec::new();
        rows.write(&mut out).unwrap();
        out
    }

    #[test]
    fn rows_keep_their_spelling_and_gain_a_label() {
        for (input, expected) in [
            ("1.50,007\n3,4", "1.50,007,0\n3,4,-1\n"),
            (
                "x;y\r\n1,5;2\r\n3;4",
                "x;y;cluster\r\n1,5;2;0\r\n3;4;-1\r\n",
            ),
            (
                "# x y\n 1  2 \n 3  4\n",
                "# x y cluster\n 1  2 0\n 3  4 -1\n",
            ),
            ("\u{feff}x\n1\n2\n", "\u{feff}x,cluster\n1,0\n2,-1\n"),
            ("Title\nx,y\n1,2,\n3,4,\n", "x,y,cluster\n1,2,0\n3,4,-1\n"),
            ("\"a\n\"\"b\",1\nc,2\n", "\"a\n\"\"b\",1,0\nc,2,-1\n"),
            (
                "=n,x\n\"=A1\",-1\n-b,-2\n",
                "'=n,x,cluster\n\"'=A1\",-1,0\n'-b,-2,-1\n",
            ),
        ] {
            let output = String::from_utf8(written(input.as_bytes(), None));
            assert_eq!(output.unwrap(), expected);
        }
    }

    #[test]
    fn a_code_page_is_written_back_byte_for_byte() {
        let output = written(b"caf\xe9,1\n\x81\xf1\xa0,2\n", None);
        assert_eq!(output, b"caf\xe9,1,0\n\x81\xf1\xa0,2,-1\n");
    }

    #[test]
    fn scores_follow_the_files_decimal_mark() {
        let scores = Some(&[0.25, f32::NAN][..]);
        assert_eq!(written(b"1;2,5\n3;4\n", scores), b"1;2,5;0;0,25\n3;4;-1;\n");
        assert_eq!(written(b"1 2\n3 4\n", scores), b"1 2 0 0.25\n3 4 -1 \"\"\n");
    }
}
