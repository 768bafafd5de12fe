//! The vertices of a PLY file, text or binary. Faces and other elements are passed over.

use anyhow::{anyhow, ensure, Context, Result};
use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, ElementDef, Encoding, Header, PropertyType, ScalarType};

use super::conversion::{body_lines, cut_short, prefer_position, wrong_width, Conversion};
use super::scalar::{ByteOrder, Scalar};
use crate::input::document::{without_byte_order_mark, Document};
use crate::input::limits::{check_columns, LONGEST_LINE};
use crate::input::schema::{Declared, Schema};
use crate::wording::{plain_name, printable};

pub fn is_start(bytes: &[u8]) -> bool {
    let after = without_byte_order_mark(bytes).strip_prefix(b"ply");
    let next = after.unwrap_or_default().trim_ascii_start();
    [&b"format "[..], b"comment"]
        .iter()
        .any(|word| next.starts_with(word))
}

pub fn read(file: &[u8]) -> Result<Document> {
    let file = without_byte_order_mark(file);
    let (header, body) = read_header(file)?;
    let elements: Vec<&ElementDef> = header.elements.values().collect();
    let is_vertex = |element: &&ElementDef| element.name.eq_ignore_ascii_case("vertex");
    let position = elements.iter().position(is_vertex);
    let position = position.context("the PLY header declares no element named vertex")?;
    let (earlier, vertices) = (&elements[..position], elements[position]);
    let order = match header.encoding {
        Encoding::Ascii => None,
        Encoding::BinaryLittleEndian => Some(ByteOrder::Little),
        Encoding::BinaryBigEndian => Some(ByteOrder::Big),
    };

    let mut columns = Vec::new();
    for property in vertices.properties.values() {
        if let PropertyType::Scalar(kind) = &property.data_type {
            let is_f32 = order.is_some() && scalar(kind).is_written_as_f32();
            columns.push(Declared::number(&property.name, is_f32));
        }
    }
    prefer_position(&mut columns);
    let mut csv = Conversion::new(Schema::point_cloud(
        "PLY vertices",
        columns,
        order.is_none(),
    ))?;
    let later = &elements[position + 1..];
    let has_surplus = match order {
        Some(order) => {
            let mut rest = read_binary(body, order, earlier, vertices, &mut csv)?;
            // Undeclared vertices, taken for faces, seldom end where the file does.
            pass_over(&mut rest, order, later);
            !rest.trim_ascii().is_empty()
        }
        None => read_text(file, body, earlier, vertices, &mut csv)? > items_in(later),
    };
    ensure!(
        !has_surplus || items_in(later) > 0,
        "more follows the {} vertices that the header declares; correct the header",
        vertices.count
    );
    if has_surplus {
        csv.warn_of_surplus(vertices.count);
    }
    Ok(csv.finish())
}

fn items_in(elements: &[&ElementDef]) -> usize {
    (elements.iter()).fold(0, |sum, element| element.count.saturating_add(sum))
}

/// The header, and the bytes after it.
fn read_header(file: &[u8]) -> Result<(Header, &[u8])> {
    // The parser takes neither comments in a code page nor CloudCompare's names, such as `Dip_(°)`.
    let mut tidy = String::new();
    let (mut length, mut properties) = (0, 0);
    for line in file[..file.len().min(LONGEST_LINE)].split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        let line = String::from_utf8_lossy(line);
        match &line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            [] | ["comment" | "obj_info", ..] => tidy += "comment",
            ["property", kind @ .., name] => {
                tidy += &format!("property {} {}", kind.join(" "), plain_name(name));
                properties += 1;
                check_columns(properties)?;
            }
            words => tidy += &words.join(" "),
        }
        tidy.push('\n');
        if line.trim() == "end_header" {
            break;
        }
    }
    let header = Parser::<DefaultElement>::new().read_header(&mut tidy.as_bytes());
    let header = header.map_err(|error| {
        let report = error.to_string();
        let parts = report.lines().take(2).map(|part| printable(part.trim()));
        anyhow!(
            "the PLY header is damaged: {}",
            Vec::from_iter(parts).join(" ")
        )
    })?;
    // The parser keeps one of each name, which would shift every later value.
    let kept = header
        .elements
        .values()
        .map(|element| element.properties.len());
    ensure!(
        kept.sum::<usize>() == properties,
        "the PLY header declares a name twice; rename one"
    );
    Ok((header, &file[length..]))
}

/// Returns how many lines follow the vertices.
fn read_text(
    file: &[u8],
    body: &[u8],
    earlier: &[&ElementDef],
    vertices: &ElementDef,
    csv: &mut Conversion,
) -> Result<usize> {
    let mut lines = body_lines(file, body).skip(items_in(earlier));
    for found in 0..vertices.count {
        let Some((number, line)) = lines.next() else {
            return cut_short(vertices.count, found, "point");
        };
        csv.move_to_line(number);
        let mut words = line.split_ascii_whitespace();
        for property in vertices.properties.values() {
            match (&property.data_type, words.next()) {
                (PropertyType::Scalar(_), Some(word)) => csv.text_cell(word),
                (PropertyType::List(..), Some(length))
                    if length
                        .parse()
                        .is_ok_and(|n| words.by_ref().take(n).count() == n) => {}
                _ => return wrong_width(number),
            }
        }
        if words.next().is_some() {
            return wrong_width(number);
        }
        csv.end_row();
    }
    Ok(lines.count())
}

/// Returns what follows the vertices.
fn read_binary<'a>(
    mut body: &'a [u8],
    order: ByteOrder,
    earlier: &[&ElementDef],
    vertices: &ElementDef,
    csv: &mut Conversion,
) -> Result<&'a [u8]> {
    if !pass_over(&mut body, order, earlier) {
        return cut_short(vertices.count, 0, "point");
    }
    for found in 0..vertices.count {
        let write = |scalar: Scalar, bits| csv.cell(|text| scalar.write(bits, text));
        if read_item(&mut body, order, vertices, write).is_none() {
            return cut_short(vertices.count, found, "point");
        }
        csv.end_row();
    }
    Ok(body)
}

/// Takes the items of these elements off `body`, and returns whether they were all there.
fn pass_over(body: &mut &[u8], order: ByteOrder, elements: &[&ElementDef]) -> bool {
    let mut filled = elements.iter().filter(|e| !e.properties.is_empty());
    filled.all(|element| {
        (0..element.count).all(|_| read_item(body, order, element, |_, _| {}).is_some())
    })
}

/// Takes one vertex, face or other item off `body`, and visits its values outside lists.
fn read_item(
    body: &mut &[u8],
    order: ByteOrder,
    element: &ElementDef,
    mut visit: impl FnMut(Scalar, u128),
) -> Option<()> {
    let mut take = |length: usize| {
        let taken;
        (taken, *body) = body.split_at_checked(length)?;
        Some(taken)
    };
    for property in element.properties.values() {
        match &property.data_type {
            PropertyType::Scalar(kind) => {
                visit(scalar(kind), order.bits(take(scalar(kind).size())?));
            }
            PropertyType::List(length, item) => {
                let length = order.bits(take(scalar(length).size())?) as usize;
                take(length.checked_mul(scalar(item).size())?)?;
            }
        }
    }
    Some(())
}

fn scalar(kind: &ScalarType) -> Scalar {
    match kind {
        ScalarType::Char => Scalar::Signed(1),
        ScalarType::UChar => Scalar::Unsigned(1),
        ScalarType::Short => Scalar::Signed(2),
        ScalarType::UShort => Scalar::Unsigned(2),
        ScalarType::Int => Scalar::Signed(4),
        ScalarType::UInt => Scalar::Unsigned(4),
        ScalarType::Float => Scalar::Single,
        ScalarType::Double => Scalar::Double,
    }
}
