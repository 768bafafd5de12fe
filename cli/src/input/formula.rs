//! Recognises text that a spreadsheet would run as a formula.

use super::records::{unquoted, Span};

/// Where an apostrophe has to go to keep the cell text, if it needs one.
pub fn start(text: &str, cell: &Span) -> Option<usize> {
    let is_formula = match unquoted(text, cell).as_bytes() {
        [b'=', _, ..] => true,
        // These also start numbers, telephone numbers and handles, which must not change. Without
        // a call, a link or a reference to another file, such a cell can do no harm.
        [b'+' | b'-' | b'@', rest @ ..] => rest.iter().any(|byte| b"(|!".contains(byte)),
        _ => false,
    };
    is_formula.then(|| cell.start + usize::from(text[cell.clone()].starts_with('"')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_found_and_ordinary_signs_are_left() {
        let start_of = |cell: &str| start(cell, &(0..cell.len()));
        for cell in ["=1+1", "@SUM(A1)", "-2+ABS(3)", "+book|topic!A1"] {
            assert_eq!(start_of(cell), Some(0), "{cell}");
        }
        assert_eq!(start_of("\"=A1,B1\""), Some(1));
        for cell in ["-1.5e+3", "-", "=", "@name", "+44 20 7946", "a=b", ""] {
            assert_eq!(start_of(cell), None, "{cell}");
        }
    }
}
