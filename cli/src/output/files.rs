//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure, Context, Result};
use flate2::{write::GzEncoder, Compression};
use tempfile::NamedTempFile;

/// Finds out before a long run whether its files can be written, and that none would replace an
/// input or another output. Each output comes with the flag that named it.
pub fn check_destinations(inputs: &[&Path], outputs: &[(&str, Option<&Path>)]) -> Result<()> {
    let existing = inputs.iter().filter_map(|path| path.canonicalize().ok());
    let mut taken: Vec<(PathBuf, &str)> = existing.map(|path| (path, "an input")).collect();
    for &(flag, path) in outputs {
        let Some(path) = path else { continue };
        ensure!(path != Path::new("-"), "{flag} needs a file name, not -");
        let context = || cannot_write(path);
        if let Some(target) = replaceable_target(path).with_context(context)? {
            if let Some((_, owner)) = taken.iter().find(|(other, _)| *other == target) {
                let path = path.display();
                bail!("{flag} {path} is the same file as {owner}; choose another name");
            }
            // Removed at once, so that an interrupted run leaves nothing behind.
            temporary_beside(&target).with_context(context)?;
            taken.push((target, flag));
        }
    }
    Ok(())
}

/// Files that are written under temporary names and get their own only once all are complete.
#[derive(Default)]
pub struct PendingFiles(Vec<(NamedTempFile, PathBuf)>);

impl PendingFiles {
    pub fn write(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let write = || match replaceable_target(path)? {
            Some(target) => {
                let temporary = temporary_beside(&target)?;
                fill(temporary.as_file(), contents)?;
                temporary.as_file().sync_all()?;
                self.0.push((temporary, target));
                Ok(())
            }
            None => fill(&File::options().append(true).open(path)?, contents),
        };
        write().with_context(|| cannot_write(path))
    }

    pub fn publish(self) -> Result<()> {
        for (temporary, target) in self.0 {
            let renamed = temporary.persist(&target).map_err(|failure| failure.error);
            renamed.with_context(|| cannot_write(&target))?;
        }
        Ok(())
    }
}

/// Writes through gzip if the name ends in `.gz`.
pub fn compress_by_name(
    path: &Path,
    out: &mut dyn Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if !has_extension(path, "gz") {
        return contents(out);
    }
    let mut encoder = GzEncoder::new(out, Compression::fast());
    contents(&mut encoder)?;
    encoder.finish().map(drop)
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn fill(file: &File, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    contents(&mut out)?;
    out.flush()
}

/// The file to replace, with links followed. `None` for a device or pipe, which is written in place.
fn replaceable_target(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        // /dev/stdout may lead to a file that the shell holds open.
        Ok(found) if !found.is_file() || is_open_descriptor(path) => Ok(None),
        Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(_) => path.canonicalize().map(Some),
        Err(error) => {
            let absolute = std::path::absolute(path)?;
            match (absolute.parent(), absolute.file_name()) {
                (Some(folder), Some(name)) => Ok(Some(folder.canonicalize()?.join(name))),
                _ => Err(error),
            }
        }
    }
}

fn is_open_descriptor(path: &Path) -> bool {
    let names = ["/dev/stdout", "/dev/stderr", "/dev/fd"];
    names.iter().any(|name| path.starts_with(name))
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    // Opened here because the crate's own files are private to the user, whatever the umask.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let temporary = (tempfile::Builder::new().prefix(".dhc-")).make_in(folder, create)?;
    if let Ok(existing) = fs::metadata(target) {
        (temporary.as_file()).set_permissions(existing.permissions())?;
    }
    Ok(temporary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_old_files_as_they_were_and_no_new_ones() {
        let folder = tempfile::tempdir().unwrap();
        let (old, new) = (folder.path().join("old"), folder.path().join("new"));
        fs::write(&old, "before").unwrap();
        let mut pending = PendingFiles::default();
        pending.write(&old, |out| out.write_all(b"after")).unwrap();
        let failure = pending.write(&new, |out| {
            out.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failure.unwrap_err().to_string().starts_with("cannot write"));
        drop(pending);
        assert_eq!(fs::read_to_string(&old).unwrap(), "before");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn replacing_a_file_keeps_its_permissions_and_links_to_it() {
        use std::os::unix::fs::{symlink, PermissionsExt};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "before").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        let mut pending = PendingFiles::default();
        pending.write(&link, |out| out.write_all(b"after")).unwrap();
        pending.publish().unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), "after");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert!(link.is_symlink());
    }
}
