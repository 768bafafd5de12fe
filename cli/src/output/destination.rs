//! What a name given for an output leads to, and whether it is safe to write there.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

use anyhow::{bail, ensure, Context, Result};

use super::temporary;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    /// A plain file, which need not exist yet, by its full name without links.
    File(PathBuf),
    StandardOutput,
    StandardError,
    /// A device, a pipe or a file that the shell holds open. It is added to, never replaced.
    Stream,
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|found| found.is_dir()) {
            return Err(ErrorKind::IsADirectory.into());
        }
        // Link by link, because the last may dangle and any may be an open descriptor.
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let (Some(name), false) = (path.file_name(), names_a_folder(&path)) else {
                return Err(io::Error::other("that names a folder; add a file name"));
            };
            let folder = path.parent().filter(|folder| *folder != Path::new(""));
            let folder = folder.unwrap_or(Path::new("."));
            let Some(folder) = resolved(folder, &path)? else {
                return Ok(Self::Stream);
            };
            if holds_descriptors(&folder) {
                let is_own = |own| fs::canonicalize(own).is_ok_and(|own| own == folder);
                let is_own = ["/dev/fd", "/proc/thread-self/fd"].into_iter().any(is_own);
                return Ok(match name.to_str() {
                    Some("1") if is_own => Self::StandardOutput,
                    Some("2") if is_own => Self::StandardError,
                    _ => fs::metadata(&path).map(|_| Self::Stream)?,
                });
            }
            let target = folder.join(name);
            match fs::read_link(&target) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Self::without_links(&path, target),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    fn without_links(path: &Path, target: PathBuf) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => Ok(Self::Stream),
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            // In its own spelling, where the file system ignores letter case.
            Ok(_) => target.canonicalize().map(Self::File),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self::File(target)),
            Err(error) => Err(error),
        }
    }
}

/// `None` for a device whose folder has no name of its own, such as Windows' `\\.\pipe`.
fn resolved(folder: &Path, path: &Path) -> io::Result<Option<PathBuf>> {
    match folder.canonicalize() {
        Err(_) if fs::metadata(path).is_ok_and(|found| !found.is_file()) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// `Path` drops a final `/` or `/.`, and would make a file with the folder's name.
fn names_a_folder(path: &Path) -> bool {
    let text = path.to_string_lossy();
    (text.strip_suffix('.').unwrap_or(&text)).ends_with(path::is_separator)
}

fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Finds out before a long run whether its files can be written, and that none would replace a file
/// in use or another output. A file in use comes with its description, an output with its flag.
pub fn check_all(in_use: &[(&Path, &str)], outputs: &[(&str, Option<&Path>)]) -> Result<()> {
    let existing = |&(path, owner): &(&Path, _)| Some((path.canonicalize().ok()?, owner));
    let mut taken: Vec<(PathBuf, &str)> = in_use.iter().filter_map(existing).collect();
    for &(flag, path) in outputs {
        let Some(path) = path else { continue };
        ensure!(path != Path::new("-"), "{flag} needs a file name, not -");
        let context = || cannot_write(path);
        if let Destination::File(target) = Destination::of(path).with_context(context)? {
            if let Some((_, owner)) = taken.iter().find(|(other, _)| *other == target) {
                let path = path.display();
                bail!("{flag} {path} is the same file as {owner}; choose another name");
            }
            temporary::beside(&target).with_context(context)?;
            taken.push((target, flag));
        }
    }
    Ok(())
}
