//! Unpacks gzip as the `gzip` program does: any number of members, and zeros after them.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

pub const SIGNATURE: &[u8] = b"\x1f\x8b";

/// `MultiGzDecoder` would take the zeros with which tapes and some downloads pad a file for damage.
pub struct Unpacked<R> {
    /// `None` after the last one.
    member: Option<GzDecoder<R>>,
}

impl<R: BufRead> Unpacked<R> {
    pub fn new(packed: R) -> Self {
        Self {
            member: Some(GzDecoder::new(packed)),
        }
    }
}

impl<R: BufRead> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer).map_err(name_damage)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let finished = self.member.take().filter(|_| has_more);
            self.member = finished.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let waiting = packed.fill_buf()?;
        let zeros = waiting.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!waiting.is_empty());
        }
        packed.consume(zeros);
    }
}

/// Other errors, such as a failing disk, are not the data's fault.
fn name_damage(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            io::Error::other(format!("the gzip data is damaged or cut short ({error})"))
        }
        _ => error,
    }
}
