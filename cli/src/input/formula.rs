//! Finds text that a spreadsheet would run as a formula, by the rule in OWASP's "CSV Injection".

use super::number::{Content, DecimalMark};
use super::records::Span;

/// Some locales run the full-width forms too.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that expects another separator than the file's starts a new cell after these.
const CELL_BREAKS: [char; 5] = [',', ';', '\t', '\r', '\n'];

/// Where apostrophes have to go to keep text from being run.
#[derive(Default)]
pub struct Formulas {
    /// In rising order.
    pub offsets: Vec<usize>,
    /// How many cells they are in.
    pub cells: usize,
}

impl Formulas {
    /// Cells have to come in the order of the text.
    pub fn check(&mut self, text: &str, cell: &Span) {
        let before = self.offsets.len();
        let raw = &text[cell.clone()];
        let content = raw.strip_prefix('"').unwrap_or(raw);
        let start = cell.end - content.len();
        // Spreadsheets may trim a cell before they look at it.
        let trimmed = content.trim_matches(|c: char| c == '"' || c.is_whitespace());
        if content.starts_with(['\t', '\r', '\n']) || is_formula(trimmed) {
            self.offsets.push(start);
        }
        let text_start = cell.end - content.trim_start().len();
        let mut piece_start = start;
        for piece in content.split(CELL_BREAKS) {
            if piece_start > text_start && is_formula(piece.trim_matches('"').trim_end()) {
                self.offsets.push(piece_start);
            }
            piece_start += piece.len() + 1;
        }
        self.cells += usize::from(self.offsets.len() > before);
    }
}

fn is_formula(text: &str) -> bool {
    // Only `parse` takes `-inf` for a number.
    let is_number =
        || text.parse::<f64>().is_ok() || Content::of(text, DecimalMark::Point).is_number();
    text.starts_with(FORMULA_SIGNS) && !is_number()
}

/// Text that the program writes itself, with the apostrophes that it needs.
pub fn defused(text: &str) -> String {
    let mut formulas = Formulas::default();
    formulas.check(text, &(0..text.len()));
    let mut text = text.to_owned();
    for &offset in formulas.offsets.iter().rev() {
        text.insert(offset, '\'');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_could_start_a_formula_gets_an_apostrophe() {
        for expected in [
            "'=1+1",
            "'+1+A1",
            "'-2+ABS(3)",
            "'@name",
            "'-",
            "'＝1+1",
            "'+44 20 7946",
            "\"'=A1,B1\"",
            "\"' =1\"",
            "\"'\t=1\"",
            "\"'\rtext\"",
            "a;'=1+3",
            "\"b,'=1+4;'\"\"@c\n'-d\"",
        ] {
            assert_eq!(defused(&expected.replace('\'', "")), expected);
        }
    }

    #[test]
    fn numbers_and_other_text_stay_as_they_are() {
        for cell in [
            "-1.5e+3", "+7", "\"-1,5\"", "-1 234,5", "-inf", "a=b", "a;-1", "a, -b", "'=1", "",
        ] {
            assert_eq!(defused(cell), cell);
        }
    }
}
