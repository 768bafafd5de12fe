//! Small text files that hold what the library's model has no place for.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub const IDS: &str = ".ids";
pub const LABEL_NAMES: &str = ".known";

pub fn path(model: &Path, suffix: &str) -> PathBuf {
    let mut name = model.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Ties a file to the model that it was written with.
pub fn first_line(model: &[u8]) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(model);
    format!("model: {}", crc.sum())
}

/// `None` if there is no such file. `parse` gets the text after the first line, and `damaged` is
/// the error if it fails or the file is another model's.
pub fn read<T>(
    path: &Path,
    model: &[u8],
    damaged: &'static str,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<Option<T>> {
    let parsed = match std::fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        text => text.context("cannot be read").and_then(|text| {
            let parts = text.split_once('\n');
            let own = parts.filter(|(first, _)| first.trim() == first_line(model));
            own.and_then(|(_, rest)| parse(rest)).context(damaged)
        }),
    };
    parsed.map(Some).with_context(|| path.display().to_string())
}
