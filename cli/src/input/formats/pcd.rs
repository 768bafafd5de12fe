//! The Point Cloud Library's PCD: text, binary or compressed.

use std::io::{BufRead, Read};

use anyhow::{anyhow, ensure, Context, Result};
use pcd_rs::{DataKind, DynReader, Field, FieldDef, PcdMeta, ValueKind};

use super::conversion::{
    body_lines, cut_short, numbered_names, prefer_position, wrong_width, Conversion,
};
use super::pcd_header;
use super::scalar::{ByteOrder, Scalar};
use crate::input::document::{without_byte_order_mark, Document};
use crate::input::limits::check_columns;
use crate::input::schema::{Declared, Schema};
use crate::wording::printable;

/// PCL packs a colour into one field of four bytes, often declared a float. Name and shift of each.
const CHANNELS: [(&str, u32); 4] = [("red", 16), ("green", 8), ("blue", 0), ("alpha", 24)];

pub use pcd_header::is_start;

pub fn read(file: &[u8]) -> Result<Document> {
    let file = without_byte_order_mark(file);
    let (header_text, body) = pcd_header::completed(file)?;
    let header =
        PcdMeta::from_reader(&mut header_text.as_bytes()).map_err(|e| damaged("header", &e))?;
    let fields = &header.field_defs.fields;
    let values = (fields.iter()).fold(0, |sum, field| field.count.saturating_add(sum));
    check_columns(usize::try_from(values)?)?;

    let is_text = header.data == DataKind::Ascii;
    let mut columns = Vec::new();
    for field in fields.iter().filter(|field| !field.is_padding()) {
        let is_f32 = !is_text && field.kind == ValueKind::F32;
        match channels(field) {
            [] => columns.extend(
                numbered_names(&field.name, field.count as usize)
                    .map(|name| Declared::number(&name, is_f32)),
            ),
            channels => columns.extend(channels.iter().map(|c| Declared::number(c.0, false))),
        }
    }
    prefer_position(&mut columns);
    let mut csv = Conversion::new(Schema::point_cloud("PCD", columns, is_text))?;
    let points = usize::try_from(header.num_points)?;
    if is_text {
        read_text(file, body, fields, points, &mut csv)?;
    } else {
        if check_length(body, &header, points)?
            .iter()
            .any(|&byte| byte != 0 && !byte.is_ascii_whitespace())
        {
            csv.warn_of_surplus(points);
        }
        read_binary(header_text.as_bytes().chain(body), fields, &mut csv)?;
    }
    Ok(csv.finish())
}

fn damaged(part: &str, error: &pcd_rs::Error) -> anyhow::Error {
    let report = match error {
        // Its line is one of the completed header.
        pcd_rs::Error::ParseError { desc, .. } => desc.clone(),
        _ => error.to_string(),
    };
    let parts = Vec::from_iter(report.split(": ").map(printable));
    anyhow!("the PCD {part} is damaged: {}", parts.join(": "))
}

/// Empty unless the field is a packed colour.
fn channels(field: &FieldDef) -> &'static [(&'static str, u32)] {
    match (field.name.as_str(), field.kind.byte_size(), field.count) {
        ("rgb", 4, 1) => &CHANNELS[..3],
        ("rgba", 4, 1) => &CHANNELS,
        _ => &[],
    }
}

fn write_colour(field: &FieldDef, bits: u32, csv: &mut Conversion) {
    for (_, shift) in channels(field) {
        csv.cell(|text| Scalar::Unsigned(1).write((bits >> shift & 0xff).into(), text));
    }
}

/// Keeps the digits as written, which may be more than the declared type holds.
fn read_text(
    file: &[u8],
    body: &[u8],
    fields: &[FieldDef],
    points: usize,
    csv: &mut Conversion,
) -> Result<()> {
    let mut lines = body_lines(file, body);
    for found in 0..points {
        let Some((number, line)) = lines.next() else {
            return cut_short(points, found, "point");
        };
        csv.move_to_line(number);
        let mut words = line.split_ascii_whitespace();
        for field in fields.iter().flat_map(|f| (0..f.count).map(move |_| f)) {
            let Some(word) = words.next() else {
                return wrong_width(number);
            };
            if !channels(field).is_empty() {
                let whole = word.parse::<i64>().map(|bits| bits as u32);
                let bits = whole.or_else(|_| word.parse().map(f32::to_bits));
                let bits = bits.map_err(|_| anyhow!("line {number}: the colour is not a number"));
                write_colour(field, bits?, csv);
            } else if !field.is_padding() {
                csv.text_cell(word);
            }
        }
        if words.next().is_some() {
            return wrong_width(number);
        }
        csv.end_row();
    }
    ensure!(
        lines.next().is_none(),
        "more follows the {points} points that the header declares; correct the header"
    );
    Ok(())
}

/// The reader trusts the sizes in the file. Returns the bytes after the points, which PCL fills with
/// zeros.
fn check_length<'a>(body: &'a [u8], header: &PcdMeta, points: usize) -> Result<&'a [u8]> {
    let fields = header.field_defs.fields.iter();
    let point_bytes: usize = fields.map(|f| f.kind.byte_size() * f.count as usize).sum();
    if header.data == DataKind::Binary {
        if body.len() / point_bytes < points {
            return cut_short(points, body.len() / point_bytes, "point");
        }
        return Ok(&body[points * point_bytes..]);
    }
    let size = |at: usize| (body.get(at..at + 4)).map(|size| ByteOrder::Little.bits(size) as usize);
    let rest = size(0).and_then(|packed| body.get(packed.saturating_add(8)..));
    let rest = rest.context("is cut short in its compressed points")?;
    ensure!(
        size(4).is_some() && size(4) == points.checked_mul(point_bytes),
        "the compressed points are not of the size that the PCD header declares"
    );
    Ok(rest)
}

fn read_binary(file: impl BufRead, fields: &[FieldDef], csv: &mut Conversion) -> Result<()> {
    for point in DynReader::from_reader(file).map_err(|error| damaged("data", &error))? {
        let point = point.map_err(|error| damaged("data", &error))?;
        let kept = fields.iter().filter(|field| !field.is_padding());
        for (field, values) in kept.zip(&point.0) {
            visit_values(values, |scalar, bits| match channels(field) {
                [] => csv.cell(|text| scalar.write(bits, text)),
                _ => write_colour(field, bits as u32, csv),
            });
        }
        csv.end_row();
    }
    Ok(())
}

fn visit_values(field: &Field, mut visit: impl FnMut(Scalar, u128)) {
    use Scalar::{Double, Signed, Single, Unsigned};
    match field {
        Field::I8(all) => all.iter().for_each(|&v| visit(Signed(1), v as u128)),
        Field::I16(all) => all.iter().for_each(|&v| visit(Signed(2), v as u128)),
        Field::I32(all) => all.iter().for_each(|&v| visit(Signed(4), v as u128)),
        Field::I64(all) => all.iter().for_each(|&v| visit(Signed(8), v as u128)),
        Field::U8(all) => all.iter().for_each(|&v| visit(Unsigned(1), v.into())),
        Field::U16(all) => all.iter().for_each(|&v| visit(Unsigned(2), v.into())),
        Field::U32(all) => all.iter().for_each(|&v| visit(Unsigned(4), v.into())),
        Field::U64(all) => all.iter().for_each(|&v| visit(Unsigned(8), v.into())),
        Field::F32(all) => all.iter().for_each(|v| visit(Single, v.to_bits().into())),
        Field::F64(all) => all.iter().for_each(|v| visit(Double, v.to_bits().into())),
    }
}
