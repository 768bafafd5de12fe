//! `rename_std LIBRARY` renames the symbols of `std` that LTO leaves global in a static library for
//! Windows. They would clash with a second Rust library's, and objcopy cannot weaken them in COFF.

use std::{env, fs, io};

/// Those of weak-symbols.txt that Windows has, without the hash in the second.
const NAMES: [&[u8]; 2] = [b"rust_eh_personality\0", b"3std9panicking11EMPTY_PANIC"];
/// It overwrites the end of a name. So no offset in the archive moves, and its index stays sorted.
const MARK: &[u8] = b"dhc";

fn main() -> io::Result<()> {
    let Some(path) = env::args_os().nth(1) else {
        return Err(io::Error::other("usage: rename_std LIBRARY"));
    };
    let mut archive = fs::read(&path)?;
    for name in NAMES {
        let mark_offset = name.strip_suffix(b"\0").unwrap_or(name).len() - MARK.len();
        for start in 0..archive.len() {
            if archive[start..].starts_with(name) {
                archive[start + mark_offset..][..MARK.len()].copy_from_slice(MARK);
            }
        }
    }
    fs::write(path, archive)
}
