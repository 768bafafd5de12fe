//! Temporary files that go away when the run ends, also if a signal or lack of memory ends it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// Every temporary file made so far. Their random names are never used again.
static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, a signal waits.
fn made() -> MutexGuard<'static, Vec<PathBuf>> {
    MADE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An empty file in the folder of `target`, with its permissions if it exists.
pub fn beside(target: &Path) -> io::Result<NamedTempFile> {
    let mut made = made();
    #[cfg(unix)]
    if made.is_empty() {
        signals::watch()?;
    }
    let folder = target.parent().unwrap_or(target);
    // Opened here because the crate's own files are private to the user, whatever the umask.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let temporary = (tempfile::Builder::new().prefix(".dhc-")).make_in(folder, create)?;
    made.push(temporary.path().to_owned());
    if let Ok(existing) = fs::metadata(target) {
        (temporary.as_file()).set_permissions(existing.permissions())?;
    }
    Ok(temporary)
}

/// Gives each file its own name. No signal comes between two of them.
pub fn rename_all(files: Vec<(NamedTempFile, PathBuf)>) -> Result<()> {
    let _signals_wait = made();
    for (temporary, target) in files {
        let renamed = temporary.persist(&target).map_err(|failure| failure.error);
        renamed.with_context(|| format!("cannot write {}", target.display()))?;
    }
    Ok(())
}

/// For the allocator, which may have been called with the list held.
pub fn remove_all_unless_busy() {
    if let Ok(made) = MADE.try_lock() {
        remove(&made);
    }
}

fn remove(paths: &[PathBuf]) {
    for path in paths {
        let _ = fs::remove_file(path);
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::{io, mem, ptr, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Removes the files on a signal, and then lets that signal end the run, as the caller expects.
    pub fn watch() -> io::Result<()> {
        let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
        let mut signals = Signals::new(fatal.into_iter().filter(|&signal| !is_ignored(signal)))?;
        let wait = move || {
            for signal in signals.forever() {
                let made = super::made();
                super::remove(&made);
                let _ = emulate_default_handler(signal);
            }
        };
        thread::Builder::new().spawn(wait).map(drop)
    }

    /// As SIGHUP is under `nohup`.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            action.sa_sigaction == libc::SIG_IGN
        }
    }
}
