//! A saved stream. `docs/model-format.md` describes the bytes, and what it describes must stay readable.

use super::layout::{self, Held, Parts};
use super::state::{State, SKIPS_INVALID_ROWS};
use super::summary::MOST_WEIGHT;
use crate::api::config::{is_amount, Config, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::input::space::check_finite_row;
use crate::model::format::{checksum, has_valid_checksum};
use crate::model::{Contents, Model};
use crate::runtime::scratch::{as_bytes, as_bytes_mut, plain_struct, split_off};
use crate::support::little_endian::{
    f32_at, f64_at, make_little_endian, record_at, records, set_record,
};
use crate::support::sort::sort_by;

const MAGIC: u32 = u32::from_le_bytes(*b"DHCS");
const VERSION: u32 = 2;

plain_struct! {
    /// It starts as a model's does, and has the same checksum. A long number is its low half and then
    /// its high one.
    struct Header {
        magic: u32,
        version: u32,
        checksum: u32,
        flags: u32,
        metric: u32,
        dim: u32,
        capacity: u32,
        points: u32,
        half_life: [u32; 2],
        rows: [u32; 2],
        next_id: [u32; 2],
        model_bytes: [u32; 2],
        clusters: u32,
        reserved: u32,
    }
}

fn halves(number: u64) -> [u32; 2] {
    [number as u32, (number >> 32) as u32]
}

fn whole([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Copies numbers of eight bytes to or from little-endian ones.
fn copy_numbers(source: &[u8], target: &mut [u8]) {
    target.copy_from_slice(source);
    if cfg!(target_endian = "big") {
        target.chunks_exact_mut(8).for_each(<[u8]>::reverse);
    }
}

/// Version 1 has a byte for each, which says only whether it is 0, and fills them up to whole numbers.
fn size_of_scatters(points: usize, version: u32) -> usize {
    match version {
        1 => points.next_multiple_of(8),
        _ => 4 * points,
    }
}

fn scatter_at(scatters: &[u8], point: usize, version: u32) -> f32 {
    match version {
        1 => [0.0, f32::MIN_POSITIVE, f32::NAN][usize::from(scatters[point].min(2))],
        _ => f32_at(scatters, point),
    }
}

/// `bytes` have a header.
fn version_of(bytes: &[u8]) -> u32 {
    record_at::<Header>(bytes, 0).version
}

/// The counts are within the stream's room.
pub(super) fn size(state: &State) -> usize {
    size_in(state, VERSION)
}

fn size_in(state: &State, version: u32) -> usize {
    let numbers = state.points() * (state.dim() + 2) + state.clusters as usize;
    size_of::<Header>()
        + 8 * numbers
        + size_of_scatters(state.points(), version)
        + state.model_bytes as usize
}

pub(super) fn save(held: &Held<'_>, buffer: &mut [u8]) -> Result<usize> {
    let state = held.state;
    let bytes = buffer
        .get_mut(..size(state))
        .ok_or(ErrorKind::BufferLength)?;
    let mut rest = &mut bytes[size_of::<Header>()..];
    let (rows, weights) = (as_bytes(held.rows), as_bytes(held.weights));
    for numbers in [rows, weights, as_bytes(held.stamps), as_bytes(held.ids)] {
        copy_numbers(numbers, split_off(&mut rest, numbers.len()));
    }
    let scatters = split_off(&mut rest, size_of_val(held.scatters));
    scatters.copy_from_slice(as_bytes(held.scatters));
    make_little_endian(scatters);
    rest.copy_from_slice(held.model);
    let mut header = Header {
        magic: MAGIC,
        version: VERSION,
        checksum: 0,
        flags: state.flags,
        metric: state.metric,
        dim: state.dim,
        capacity: state.capacity,
        points: state.points,
        half_life: halves(state.half_life),
        rows: halves(state.rows),
        next_id: halves(state.next_id as u64),
        model_bytes: halves(state.model_bytes),
        clusters: state.clusters,
        reserved: 0,
    };
    set_record(bytes, 0, header);
    header.checksum = checksum(bytes);
    set_record(bytes, 0, header);
    Ok(bytes.len())
}

/// Checks the header, the length and the checksum.
pub(super) fn read_state(bytes: &[u8]) -> Result<State> {
    ensure(bytes.len() >= size_of::<Header>(), ErrorKind::BadStream)?;
    let header: Header = record_at(bytes, 0);
    ensure(header.magic == MAGIC, ErrorKind::BadStream)?;
    ensure(header.version <= VERSION, ErrorKind::StreamVersion)?;
    ensure(has_valid_checksum(bytes), ErrorKind::BadStream)?;
    let mut config = Config::new();
    config.metric = Metric::from_number(header.metric).ok_or(ErrorKind::BadStream)?;
    let planned = layout::plan(header.capacity as usize, header.dim as usize, &config);
    let state = State {
        flags: header.flags,
        points: header.points,
        clusters: header.clusters,
        half_life: whole(header.half_life),
        rows: whole(header.rows),
        next_id: whole(header.next_id) as i64,
        model_bytes: whole(header.model_bytes),
        // These two say that the bytes are sound, but too much for this build or machine.
        ..planned.map_err(|error| match error.kind() {
            kind @ (ErrorKind::NotBuilt | ErrorKind::SizeOverflow) => kind,
            _ => ErrorKind::BadStream,
        })?
    };
    let is_sound = header.version > 0
        && header.reserved == 0
        && state.flags <= SKIPS_INVALID_ROWS
        && state.points() <= state.room()
        && state.clusters <= state.capacity
        && state.model_bytes <= 8 * state.model_words
        && size_in(&state, header.version) == bytes.len();
    ensure(is_sound, ErrorKind::BadStream)?;
    Ok(state)
}

/// The bytes of the rows, weights, stamps, ids, scatters and model.
fn sections<'a>(bytes: &'a [u8], state: &State) -> [&'a [u8]; 6] {
    let (points, mut rest) = (state.points(), &bytes[size_of::<Header>()..]);
    let (rows, ids) = (8 * points * state.dim(), 8 * state.clusters as usize);
    [
        rows,
        8 * points,
        8 * points,
        ids,
        size_of_scatters(points, version_of(bytes)),
        state.model_bytes as usize,
    ]
    .map(|size| {
        let section;
        (section, rest) = rest.split_at(size);
        section
    })
}

/// A checksum catches accidents. This keeps bytes made to match it from causing a panic.
pub(super) fn check(bytes: &[u8], state: &State) -> Result<()> {
    let [rows, weights, _, ids, scatters, model] = sections(bytes, state);
    let is_sound = |point: usize| {
        let value = |column| f64_at(rows, point * state.dim() + column);
        let values = (0..state.dim()).map(value);
        values.clone().all(f64::is_finite)
            && check_finite_row(state.metric(), values).is_ok()
            && is_amount(scatter_at(scatters, point, version_of(bytes)))
            && (f64::from(f32::from_bits(1))..=MOST_WEIGHT).contains(&f64_at(weights, point))
    };
    let was_given = |id: [u32; 2]| whole(id) < state.next_id as u64;
    let is_whole = (0..state.points()).all(is_sound)
        && (version_of(bytes) > 1
            || scatters[state.points()..]
                .iter()
                .all(|&padding| padding == 0))
        && state.next_id >= 0
        && records(ids).all(was_given)
        && are_distinct(ids);
    ensure(is_whole, ErrorKind::BadStream)?;
    check_model(model, state)
}

/// It has no scratch, so it sorts a few ids at a time and looks the later ones up in those.
fn are_distinct(ids: &[u8]) -> bool {
    let (mut block, mut rest) = ([0; 128], ids);
    while !rest.is_empty() {
        let sorted = &mut block[..(rest.len() / 8).min(128)];
        (sorted.iter_mut().zip(records(rest))).for_each(|(slot, id)| *slot = whole(id));
        sort_by(sorted, |a, b| a < b);
        rest = &rest[8 * sorted.len()..];
        if !sorted.is_sorted_by(|a, b| a < b)
            || records(rest).any(|id| sorted.binary_search(&whole(id)).is_ok())
        {
            return false;
        }
    }
    true
}

/// Fills a stream that has the state of `read_state`.
pub(super) fn load(
    bytes: &[u8],
    Parts {
        summary,
        ids,
        model,
        ..
    }: Parts<'_>,
) {
    let [numbers @ .., scatters, stored_model] = sections(bytes, summary.state);
    let targets = [
        as_bytes_mut(summary.rows),
        as_bytes_mut(summary.weights),
        as_bytes_mut(summary.stamps),
        as_bytes_mut(ids),
    ];
    for (source, target) in numbers.into_iter().zip(targets) {
        copy_numbers(source, &mut target[..source.len()]);
    }
    for point in 0..summary.state.points() {
        summary.scatters[point] = scatter_at(scatters, point, version_of(bytes));
    }
    model[..stored_model.len()].copy_from_slice(stored_model);
}

fn check_model(bytes: &[u8], state: &State) -> Result<()> {
    if bytes.is_empty() {
        return ensure(state.clusters == 0, ErrorKind::BadStream);
    }
    let model = Model::open(bytes).map_err(|error| match error.kind() {
        ErrorKind::ModelVersion => ErrorKind::StreamVersion,
        _ => ErrorKind::BadStream,
    })?;
    let belongs = (model.dim(), model.metric()) == (state.dim(), state.metric())
        && model.summary().clusters == state.clusters as usize
        && model.contents() == Contents::Prediction;
    ensure(belongs, ErrorKind::BadStream)
}
