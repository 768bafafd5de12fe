//! The header of a PLY file, with the types and names that writers use beyond the specification.

use std::collections::HashSet;

use anyhow::{bail, ensure, Context, Result};

use super::scalar::{ByteOrder, Scalar};
use crate::input::limits::{check_columns, LONGEST_LINE};
use crate::wording::{plain_name, quoted};

pub struct Header {
    /// `None` for text.
    pub order: Option<ByteOrder>,
    pub elements: Vec<Element>,
}

pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of the length, if this is a list.
    pub length: Option<Scalar>,
}

impl Header {
    /// The header, and the bytes after it.
    pub fn read(file: &[u8]) -> Result<(Self, &[u8])> {
        let (mut format, mut elements, mut length) = (None, Vec::new(), 0);
        let lines = file[..file.len().min(LONGEST_LINE)].split_inclusive(|&byte| byte == b'\n');
        for (number, line) in (1..).zip(lines) {
            length += line.len();
            // Comments may be in a code page.
            let line = String::from_utf8_lossy(line);
            let understood = match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] | ["ply"] | ["comment" | "obj_info", ..] => Some(()),
                ["format", name, _version] => byte_order(name)
                    .filter(|order| *format.get_or_insert(*order) == *order)
                    .map(drop),
                ["element", name, count] => count.parse().ok().map(|count| {
                    elements.push(Element {
                        name: name.to_owned(),
                        count,
                        properties: Vec::new(),
                    })
                }),
                ["property", ref kind @ .., name] => (elements.last_mut())
                    .zip(Property::of(kind, name))
                    .map(|(element, property)| element.properties.push(property)),
                ["end_header"] => {
                    let order = format.context("the PLY header is damaged: it has no format")?;
                    elements.iter().try_for_each(Element::check)?;
                    return Ok((Self { order, elements }, &file[length..]));
                }
                _ => None,
            };
            ensure!(
                understood.is_some(),
                "the PLY header is damaged: line {number} has {}",
                quoted(line.trim())
            );
        }
        bail!("the PLY header is damaged: it has no end_header")
    }
}

impl Element {
    fn check(&self) -> Result<()> {
        check_columns(self.properties.len())?;
        let mut names = HashSet::new();
        ensure!(
            self.properties.iter().all(|it| names.insert(&it.name)),
            "the PLY header declares a name twice; rename one"
        );
        Ok(())
    }
}

impl Property {
    fn of(kind: &[&str], name: &str) -> Option<Self> {
        let (length, item) = match *kind {
            [item] => (None, item),
            ["list", length, item] => (Some(scalar(length)?), item),
            _ => return None,
        };
        Some(Self {
            name: plain_name(name),
            scalar: scalar(item)?,
            length,
        })
    }
}

fn byte_order(format: &str) -> Option<Option<ByteOrder>> {
    match format {
        "ascii" => Some(None),
        "binary_little_endian" => Some(Some(ByteOrder::Little)),
        "binary_big_endian" => Some(Some(ByteOrder::Big)),
        _ => None,
    }
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float16" => Scalar::Half,
        "float" | "float32" => Scalar::Single,
        "double" | "float64" => Scalar::Double,
        _ => return None,
    })
}
