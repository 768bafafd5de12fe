//! The header of a PCD file. PCL needs fewer entries than the parser does, so the others are added.

use std::collections::HashMap;

use anyhow::{bail, Result};

use crate::input::document::without_byte_order_mark;
use crate::input::limits::LONGEST_LINE;

const PADDING: &str = "_";

pub fn is_start(bytes: &[u8]) -> bool {
    let lines = without_byte_order_mark(bytes).split(|&byte| byte == b'\n');
    let is_entry = |line: &&[u8]| !line.is_empty() && !line.starts_with(b"#");
    let entries = lines.map(<[u8]>::trim_ascii).filter(is_entry).take(12);
    let has = |key: &[u8]| entries.clone().any(|line| line.starts_with(key));
    (has(b"FIELDS ") || has(b"COLUMNS ")) && (has(b"VERSION ") || has(b"DATA "))
}

/// The header with all its entries, and the bytes after it.
pub fn completed(file: &[u8]) -> Result<(String, &[u8])> {
    let (mut header, length) = Entries::read(file);
    if !header.0.contains_key("DATA") {
        bail!("the PCD header is damaged: it has no DATA line");
    }
    // PCL never looks at the version.
    header.set("VERSION", ["0.7"]);
    let names = header.get("FIELDS").or(header.get("COLUMNS"));
    let names = names.unwrap_or_default().to_vec();
    for (key, usual) in [("SIZE", "4"), ("TYPE", "F"), ("COUNT", "1")] {
        if header.get(key).is_none() {
            header.set(key, vec![usual; names.len()]);
        }
    }
    for (field, _) in names.iter().enumerate().filter(|(_, n)| *n == PADDING) {
        header.declare_as_bytes(field);
    }
    let grid = || {
        header
            .number("WIDTH")?
            .checked_mul(header.number("HEIGHT").unwrap_or(1))
    };
    if header.get("POINTS").is_none() {
        let Some(points) = grid() else {
            bail!("the PCD header is damaged: neither POINTS nor WIDTH gives the number of points");
        };
        header.set("POINTS", [points]);
    }
    // The rows and columns of an organized cloud play no part.
    header.set("WIDTH", [header.number("POINTS").unwrap_or(0)]);
    header.set("HEIGHT", [1]);
    Ok((header.into_text(), &file[length..]))
}

struct Entries(HashMap<String, Vec<String>>);

impl Entries {
    /// Also returns the length of the header.
    fn read(file: &[u8]) -> (Self, usize) {
        let (mut entries, mut length) = (Self(HashMap::new()), 0);
        for line in file[..file.len().min(LONGEST_LINE)].split_inclusive(|&byte| byte == b'\n') {
            length += line.len();
            let line = String::from_utf8_lossy(line);
            let mut words = line
                .split('#')
                .take(1)
                .flat_map(str::split_ascii_whitespace);
            let Some(key) = words.next().map(str::to_uppercase) else {
                continue;
            };
            entries.set(&key, words);
            if key == "DATA" {
                break;
            }
        }
        (entries, length)
    }

    fn get(&self, key: &str) -> Option<&[String]> {
        self.0.get(key).map(Vec::as_slice)
    }

    fn number(&self, key: &str) -> Option<u64> {
        self.get(key)?.first()?.parse().ok()
    }

    fn set(&mut self, key: &str, values: impl IntoIterator<Item = impl ToString>) {
        let values = values.into_iter().map(|value| value.to_string());
        self.0.insert(key.to_owned(), values.collect());
    }

    /// Padding is never read, so its type may be one that no number has. Entries that do not match
    /// the fields are left for the parser to report.
    fn declare_as_bytes(&mut self, field: usize) -> Option<()> {
        let number = |key| self.get(key)?.get(field)?.parse::<u64>().ok();
        let is_text = self.get("DATA")? == ["ascii"];
        let size = if is_text { 1 } else { number("SIZE")? };
        let count = number("COUNT")?.max(1).checked_mul(size)?.to_string();
        for (key, value) in [("SIZE", "1"), ("TYPE", "U"), ("COUNT", &count)] {
            *self.0.get_mut(key)?.get_mut(field)? = value.to_owned();
        }
        Some(())
    }

    fn into_text(self) -> String {
        let mut entries = Vec::from_iter(self.0);
        entries.sort_by_key(|(key, _)| key == "DATA");
        let line = |(key, values): (String, Vec<String>)| format!("{key} {}\n", values.join(" "));
        entries.into_iter().map(line).collect()
    }
}
