//! Writes a cell of CSV.

/// Quotes also keep a cell from being read as a comment, or from losing its padding.
pub fn push_cell(cell: &str, text: &mut String) {
    let needs_quotes =
        cell.contains([',', '"', '\r', '\n']) || cell.starts_with(['#', '%', '/', '`', ' ', '\t']);
    if needs_quotes {
        text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        text.push_str(cell);
    }
}
