//! The vertices of a PLY file, text or binary. Faces and other elements are passed over.

use anyhow::{ensure, Context, Result};

use super::conversion::{body_lines, cut_short, prefer_position, wrong_width, Conversion};
use super::ply_header::{Element, Header};
use super::scalar::{ByteOrder, Scalar};
use crate::input::document::{without_byte_order_mark, Document};
use crate::input::schema::{Declared, Schema};

pub fn is_start(bytes: &[u8]) -> bool {
    let after = without_byte_order_mark(bytes).strip_prefix(b"ply");
    let next = after.unwrap_or_default().trim_ascii_start();
    [&b"format "[..], b"comment"]
        .iter()
        .any(|word| next.starts_with(word))
}

pub fn read(file: &[u8]) -> Result<Document> {
    let file = without_byte_order_mark(file);
    let (header, body) = Header::read(file)?;
    let elements = &header.elements;
    let is_vertex = |element: &Element| element.name.eq_ignore_ascii_case("vertex");
    let position = elements.iter().position(is_vertex);
    let position = position.context("the PLY header declares no element named vertex")?;
    let (earlier, vertices) = (&elements[..position], &elements[position]);
    let order = header.order;

    let mut columns = Vec::new();
    for property in &vertices.properties {
        if property.length.is_none() {
            let is_f32 = order.is_some() && property.scalar.is_written_as_f32();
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

fn items_in(elements: &[Element]) -> usize {
    (elements.iter()).fold(0, |sum, element| element.count.saturating_add(sum))
}

/// Returns how many lines follow the vertices.
fn read_text(
    file: &[u8],
    body: &[u8],
    earlier: &[Element],
    vertices: &Element,
    csv: &mut Conversion,
) -> Result<usize> {
    let mut lines = body_lines(file, body).skip(items_in(earlier));
    for found in 0..vertices.count {
        let Some((number, line)) = lines.next() else {
            return cut_short(vertices.count, found, "point");
        };
        csv.move_to_line(number);
        let mut words = line.split_ascii_whitespace();
        for property in &vertices.properties {
            match (property.length, words.next()) {
                (None, Some(word)) => csv.text_cell(word),
                (Some(_), Some(length))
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
    earlier: &[Element],
    vertices: &Element,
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
fn pass_over(body: &mut &[u8], order: ByteOrder, elements: &[Element]) -> bool {
    let mut filled = elements.iter().filter(|e| !e.properties.is_empty());
    filled.all(|element| {
        (0..element.count).all(|_| read_item(body, order, element, |_, _| {}).is_some())
    })
}

/// Takes one vertex, face or other item off `body`, and visits its values outside lists.
fn read_item(
    body: &mut &[u8],
    order: ByteOrder,
    element: &Element,
    mut visit: impl FnMut(Scalar, u128),
) -> Option<()> {
    let mut take = |length: usize| {
        let taken;
        (taken, *body) = body.split_at_checked(length)?;
        Some(taken)
    };
    for property in &element.properties {
        let size = property.scalar.size();
        match property.length {
            None => visit(property.scalar, order.bits(take(size)?)),
            Some(length) => {
                let length = usize::try_from(order.bits(take(length.size())?)).ok()?;
                take(length.checked_mul(size)?)?;
            }
        }
    }
    Some(())
}
