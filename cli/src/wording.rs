//! Small pieces of messages.

use unicode_normalization::UnicodeNormalization;

const LONGEST_QUOTE: usize = 60;
const LONGEST_LIST: usize = 20;

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text from a file, shortened, with nothing in it that a terminal or an XML parser would act on.
pub fn printable(text: &str) -> String {
    shortened(text, LONGEST_QUOTE)
}

/// Like [`printable`], with at most `longest` of its characters.
pub fn shortened(text: &str, longest: usize) -> String {
    let mut shown = String::new();
    for (position, character) in text.chars().enumerate() {
        if position == longest {
            shown.push('…');
            break;
        }
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text))
}

/// A name that a PLY header can hold: ASCII letters, digits, `_` and `-`, and no digit first.
pub fn plain_name(name: &str) -> String {
    let mut plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    if !plain.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        plain.insert(0, '_');
    }
    plain
}

/// One spelling for texts that look alike. macOS writes an accent apart from its letter.
pub fn plainly_spelled(text: &str) -> String {
    let plain = |c| if c == '\u{a0}' { ' ' } else { c };
    text.nfc().map(plain).collect()
}

/// `a, b, c`, or the first few `and 7 more`.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let left_out = items.len().saturating_sub(LONGEST_LIST);
    let shown = items.take(LONGEST_LIST).collect::<Vec<_>>().join(", ");
    match left_out {
        0 => shown,
        _ => format!("{shown} and {left_out} more"),
    }
}

/// `512 bytes`, `1.5 GB`.
pub fn byte_size(bytes: usize) -> String {
    let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.iter().find(|(size, _)| bytes as f64 >= *size) {
        Some((size, unit)) => format!("{:.1} {unit}", bytes as f64 / size),
        None => counted(bytes, "byte"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out_and_long_text_is_cut() {
        assert_eq!(printable("é\x1b[2J\n"), "é\\u{1b}[2J\\n");
        assert_eq!(printable(&"é".repeat(99)), "é".repeat(60) + "…");
    }

    #[test]
    fn long_lists_and_sizes_are_short_to_read() {
        assert!(listed((1..24).map(|n| n.to_string())).ends_with("19, 20 and 3 more"));
        assert_eq!(byte_size(1_540_000_000), "1.5 GB");
        assert_eq!(byte_size(1), "1 byte");
    }
}
