//! NumPy's `.npy`: a vector, a matrix, or a vector of records with named fields.

use anyhow::{bail, ensure, Context, Result};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};
use py_literal::Value;

use super::conversion::{cut_short, numbered_names, prefer_position, Conversion};
use super::scalar::{ByteOrder, Scalar};
use crate::input::document::Document;
use crate::input::limits::check_columns;
use crate::input::schema::{Declared, Schema};
use crate::wording::printable;

const SIGNATURE: &[u8] = b"\x93NUMPY";
const DAMAGED: &str = "the NumPy header is damaged or cut short";
const LONGEST_HEADER: usize = 1_000_000;
const DEEPEST_NESTING: i32 = 8;

/// Where the values of one column lie.
struct Column {
    name: String,
    scalar: Scalar,
    order: ByteOrder,
    /// In bytes.
    first: usize,
}

pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

pub fn read(file: &[u8]) -> Result<Document> {
    let (header, body) = read_header(file).context(DAMAGED)?;
    let dtype = header.dtype();
    let (rows, width) = match (header.shape(), &dtype) {
        (&[rows], _) => (rows, 1),
        (&[rows, width], DType::Plain(_)) => (rows, width),
        (shape, _) => bail!(
            "the array has shape {shape:?}, but a row is needed for each point; reshape it, for \
             instance with a.reshape(len(a), -1) or a.reshape(-1, a.shape[-1])"
        ),
    };
    let (rows, width) = (usize::try_from(rows)?, usize::try_from(width)?);
    check_columns(width)?;
    let mut columns = Vec::new();
    let item_bytes = add_columns("", &dtype, 0, &mut columns)?;
    let row_bytes = item_bytes * width;
    ensure!(row_bytes > 0, "the array has no columns");
    if body.len() / row_bytes < rows {
        return cut_short(rows, body.len() / row_bytes, "row");
    }
    ensure!(
        body.len() == rows * row_bytes,
        "more follows the array; save one array to a file"
    );
    // The bytes from one row to the next, and from one column to the next.
    let (row_step, column_step) = match header.order() {
        Order::C => (row_bytes, item_bytes),
        Order::Fortran => (item_bytes, item_bytes * rows),
    };
    if let (DType::Plain(_), [only]) = (&dtype, &columns[..]) {
        columns = Vec::from_iter((0..width).map(|index| Column {
            name: format!("x{}", index + 1),
            first: index * column_step,
            ..*only
        }));
    }
    let bits = |column: &Column, row: usize| {
        let bytes = &body[column.first + row * row_step..];
        column.order.bits(&bytes[..column.scalar.size()])
    };
    for column in columns.iter_mut().filter(|c| c.scalar == Scalar::Extended) {
        column.scalar = long_double_kind((0..rows).map(|row| bits(column, row)));
    }

    let declare =
        |column: &Column| Declared::number(&column.name, column.scalar.is_written_as_f32());
    let mut declared: Vec<Declared> = columns.iter().map(declare).collect();
    prefer_position(&mut declared);
    let mut csv = Conversion::new(Schema::binary("NumPy array", declared))?;
    for row in 0..rows {
        for column in &columns {
            csv.cell(|text| column.scalar.write(bits(column, row), text));
        }
        csv.end_row();
    }
    Ok(csv.finish())
}

/// The header, and the bytes after it.
fn read_header(file: &[u8]) -> Option<(NpyHeader, &[u8])> {
    let (&[version, _], rest) = file[SIGNATURE.len()..].split_first_chunk()?;
    let (length, rest) = rest.split_at_checked(if version == 1 { 2 } else { 4 })?;
    let (text, body) = rest.split_at_checked(ByteOrder::Little.bits(length) as usize)?;
    // The parser recurses into brackets.
    let mut depth = 0;
    let is_too_deep = |byte: &u8| {
        depth =
            (depth + i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte))).max(0);
        depth > DEEPEST_NESTING
    };
    if text.len() > LONGEST_HEADER || text.iter().any(is_too_deep) {
        return None;
    }
    // Before version 3 the names of fields are Latin-1, but the parser takes only UTF-8.
    let text = match version {
        1 | 2 => encoding_rs::mem::decode_latin1(text),
        3 => std::str::from_utf8(text).ok()?.into(),
        _ => return None,
    };
    let text = in_python_3(&text);
    let header = parse_header(&text).or_else(|| {
        let mut literal = text.trim().parse().ok()?;
        drop_titles(&mut literal);
        parse_header(&literal.format_ascii().ok()?)
    });
    Some((header?, body))
}

fn parse_header(text: &str) -> Option<NpyHeader> {
    let length = (text.len() as u32).to_le_bytes();
    let header = [SIGNATURE, &[3, 0], &length, text.as_bytes()].concat();
    NpyHeader::from_reader(&header[..]).ok()
}

/// A field with a title is `((title, name), type)`, but the parser takes only `(name, type)`.
fn drop_titles(literal: &mut Value) {
    match literal {
        Value::Dict(entries) => entries
            .iter_mut()
            .for_each(|entry| drop_titles(&mut entry.1)),
        Value::List(fields) => fields.iter_mut().for_each(drop_titles),
        Value::Tuple(field) => {
            if let [name, kind, ..] = &mut field[..] {
                if let Some([_title, plain]) = name.as_tuple().map(Vec::as_slice) {
                    *name = plain.clone();
                }
                drop_titles(kind);
            }
        }
        _ => {}
    }
}

/// Python 2 wrote `2L` for a long integer, and `u'x'` for a Unicode name.
fn in_python_3(literal: &str) -> String {
    let mut modern = String::new();
    let mut open_quote = None;
    let mut characters = literal.chars().peekable();
    while let Some(character) = characters.next() {
        match (open_quote, character) {
            (None, 'L') if modern.ends_with(|c: char| c.is_ascii_digit()) => continue,
            (None, 'u') if matches!(characters.peek(), Some('\'' | '"')) => continue,
            (None, '\'' | '"') => open_quote = Some(character),
            (Some(quote), _) if character == quote => open_quote = None,
            _ => {}
        }
        modern.push(character);
        if character == '\\' {
            modern.extend(characters.next());
        }
    }
    modern
}

/// Adds a column for each number in a value that starts at byte `first`. Returns where it ends.
fn add_columns(
    name: &str,
    dtype: &DType,
    first: usize,
    columns: &mut Vec<Column>,
) -> Result<usize> {
    let mut end = first;
    match dtype {
        // The padding between the fields of a record.
        DType::Plain(kind) if kind.type_char() == TypeChar::RawData && name.is_empty() => {
            end += usize::from(u16::try_from(kind.size_field()).context(DAMAGED)?);
        }
        DType::Plain(kind) => {
            let scalar = scalar(kind, name)?;
            let order = match kind.endianness() {
                Endianness::Big => ByteOrder::Big,
                _ => ByteOrder::Little,
            };
            let name = name.to_owned();
            columns.push(Column {
                name,
                scalar,
                order,
                first,
            });
            check_columns(columns.len())?;
            end += scalar.size();
        }
        DType::Array(count, item) => {
            let count = usize::try_from(*count)?;
            check_columns(count)?;
            for name in numbered_names(name, count) {
                let before = columns.len();
                end = add_columns(&name, item, end, columns)?;
                ensure!(columns.len() > before, DAMAGED);
            }
        }
        DType::Record(fields) => {
            for field in fields {
                end = add_columns(&field.name, &field.dtype, end, columns)?;
            }
        }
    }
    Ok(end)
}

fn scalar(kind: &TypeStr, field: &str) -> Result<Scalar> {
    let size = kind.size_field() as usize;
    let content = match (kind.type_char(), size) {
        (TypeChar::Int, _) => return Ok(Scalar::Signed(size)),
        (TypeChar::Uint | TypeChar::Bool, _) => return Ok(Scalar::Unsigned(size)),
        (TypeChar::Float, 2) => return Ok(Scalar::Half),
        (TypeChar::Float, 4) => return Ok(Scalar::Single),
        (TypeChar::Float, 8) => return Ok(Scalar::Double),
        (TypeChar::Float, _) => return Ok(Scalar::Extended),
        (TypeChar::Complex, _) => "complex numbers",
        (TypeChar::DateTime | TypeChar::TimeDelta, _) => "times",
        (TypeChar::Object, _) => "Python objects",
        _ => "text or raw bytes",
    };
    let holder = match field {
        "" => "the array".to_owned(),
        field => format!("the field {}", printable(field)),
    };
    bail!("{holder} holds {content}; save an array of floats or integers")
}

/// NumPy calls both kinds `float128`. The extended one stores the leading 1 of its digits, in bit
/// 63, exactly when its exponent is not zero. Round quadruples are zero in all those 80 bits.
fn long_double_kind(values: impl Iterator<Item = u128> + Clone) -> Scalar {
    let could_be_extended = |bits: u128| (bits >> 63 & 1 == 1) == (bits >> 64 & 0x7fff != 0);
    let could_be_round_quadruple = |bits: u128| {
        let exponent = bits >> 112 & 0x7fff;
        bits << 48 == 0 && (bits == 0 || exponent.abs_diff(16383) < 64)
    };
    if values.clone().all(could_be_extended) && !values.clone().all(could_be_round_quadruple) {
        Scalar::Extended
    } else {
        Scalar::Quadruple
    }
}
