//! Opens a file, finds out from its first bytes what it is, and hands it to the right reader.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{bail, Context, Result};

use super::document::{preview, Document};
use super::formats::{arff, npy, pcd, ply, word2vec};
use super::limits::LineWatch;
use super::options::Format;
use super::{gzip, unsupported};

/// A file is read in pieces of this size, and recognised by the first.
const PIECE_BYTES: u64 = 1 << 18;
const UNREADABLE: &str = "cannot be read";

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path, format: &Format) -> Result<Document> {
    if path == Path::new("-") {
        return read_stream(io::stdin().lock(), format);
    }
    let mut document = read_stream(File::open(path).context(UNREADABLE)?, format)?;
    let name = path.to_string_lossy().to_lowercase();
    document.is_named_pts = name.trim_end_matches(".gz").ends_with(".pts");
    Ok(document)
}

fn read_stream(mut stream: impl Read, format: &Format) -> Result<Document> {
    let mut start = Vec::new();
    append_piece(&mut stream, &mut start)?;
    if !start.starts_with(gzip::SIGNATURE) {
        return read_unpacked(start, stream, format);
    }
    let mut stream = gzip::Unpacked::new(BufReader::new(Cursor::new(start).chain(stream)));
    let mut start = Vec::new();
    append_piece(&mut stream, &mut start)?;
    read_unpacked(start, stream, format)
}

/// `bytes` holds the first piece, and `rest` the others.
fn read_unpacked(mut bytes: Vec<u8>, mut rest: impl Read, format: &Format) -> Result<Document> {
    let start = preview(&bytes);
    // A PLY or PCD file that was saved again as UTF-16, or with CR alone, has to be decoded first.
    let text_reader = cloud_reader(with_line_feeds(&start).as_bytes());
    let has_line_feed = bytes.contains(&b'\n');
    if let Some(read) = declared_reader(&bytes).filter(|_| has_line_feed || text_reader.is_none()) {
        rest.read_to_end(&mut bytes).context(UNREADABLE)?;
        return read(&bytes);
    }
    if let Some(found) = unsupported::binary_format(&bytes) {
        bail!("this is {}; {}", found.name, found.remedy);
    }
    // Text formats are known only by their looks, so the user has the last word.
    let lookalike = unsupported::text_format(&start);
    if let (Some(found), None) = (&lookalike, format.separator) {
        bail!(
            "this is {}, which dhc does not read; {} (if it is a plain table, pass --separator)",
            found.name,
            found.remedy
        );
    }
    let mut lines = LineWatch::default();
    let mut checked = 0;
    while checked < bytes.len() {
        lines.add(&bytes[checked..])?;
        checked = bytes.len();
        append_piece(&mut rest, &mut bytes)?;
    }
    bytes.shrink_to_fit();
    let mut document = Document::decode(bytes)?;
    if let Some(read) = text_reader {
        return read(with_line_feeds(&document.text).as_bytes());
    }
    if arff::is_start(&document.text) {
        return arff::read(&document);
    }
    document.warnings.extend(lookalike.map(|found| {
        let name = found.name;
        format!("this looks like {name}, but --separator has it read as a plain table")
    }));
    Ok(document)
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

type DeclaredReader = fn(&[u8]) -> Result<Document>;

fn declared_reader(start: &[u8]) -> Option<DeclaredReader> {
    if npy::is_start(start) {
        Some(npy::read)
    } else if word2vec::is_start(start) {
        Some(word2vec::read)
    } else {
        cloud_reader(start)
    }
}

fn cloud_reader(start: &[u8]) -> Option<DeclaredReader> {
    if ply::is_start(start) {
        Some(ply::read)
    } else if pcd::is_start(start) {
        Some(pcd::read)
    } else {
        None
    }
}

fn append_piece(stream: &mut impl Read, bytes: &mut Vec<u8>) -> Result<()> {
    let outcome = stream.take(PIECE_BYTES).read_to_end(bytes);
    outcome.map(drop).context(UNREADABLE)
}
