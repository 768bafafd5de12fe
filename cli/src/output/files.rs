//! Output files that appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::{write::GzEncoder, Compression};
use tempfile::NamedTempFile;

use super::destination::{cannot_write, Destination};
use super::names::has_extension;
use super::temporary;

/// Files that are written under temporary names and get their own only once all are complete.
#[derive(Default)]
pub struct PendingFiles(Vec<(NamedTempFile, PathBuf)>);

impl PendingFiles {
    pub fn write(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let write = || match Destination::of(path)? {
            Destination::File(target) => {
                let temporary = temporary::beside(&target)?;
                fill(temporary.as_file(), contents)?;
                temporary.as_file().sync_all()?;
                self.0.push((temporary, target));
                Ok(())
            }
            // Opening these again would give them a position of their own in the shell's file.
            Destination::StandardOutput => fill(io::stdout(), contents),
            Destination::StandardError => fill(io::stderr(), contents),
            Destination::Stream => fill(File::options().append(true).open(path)?, contents),
        };
        write().with_context(|| cannot_write(path))
    }

    pub fn publish(self) -> Result<()> {
        temporary::rename_all(self.0)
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

fn fill(
    file: impl Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    contents(&mut out)?;
    out.flush()
}

#[cfg(test)]
mod tests {
    use std::fs;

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
