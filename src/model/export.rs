//! Copying a model out of scratch.

use super::format::Header;
use super::Model;
use crate::api::error::{ensure, ErrorKind, Result};

/// How much of a model to export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum Contents {
    /// What prediction under the current cut needs.
    Prediction = 0,
    /// Also the merges and the fitted rows, so that it can be inspected and cut again.
    Everything = 1,
}

impl<B: AsRef<[u8]>> Model<B> {
    /// What this model holds.
    pub fn contents(&self) -> Contents {
        if self.header.has_hierarchy {
            Contents::Everything
        } else {
            Contents::Prediction
        }
    }

    fn exported_header(&self, contents: Contents) -> Result<Header> {
        let has_hierarchy = contents == Contents::Everything;
        if has_hierarchy {
            self.require_hierarchy()?;
        }
        Ok(Header {
            has_hierarchy,
            ..self.header
        })
    }

    /// The bytes that [`Model::export`] writes.
    pub fn export_size(&self, contents: Contents) -> Result<usize> {
        Ok(self.exported_header(contents)?.layout().size())
    }

    /// Writes the model to the front of `buffer` and returns its size. Every platform and every
    /// later version of the library opens these bytes.
    pub fn export(&self, contents: Contents, buffer: &mut [u8]) -> Result<usize> {
        let header = self.exported_header(contents)?;
        let size = header.layout().size();
        ensure(size <= buffer.len(), ErrorKind::BufferLength)?;
        buffer[..size].copy_from_slice(&self.as_bytes()[..size]);
        header.seal(&mut buffer[..size]);
        Ok(size)
    }
}
