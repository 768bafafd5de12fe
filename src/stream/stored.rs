//! A saved stream. `docs/streams.md` describes the bytes, and what it describes must stay readable.

use super::layout::{self, Held, Parts};
use super::state::{State, SKIPS_INVALID_ROWS};
use super::summary::{MEAN, MOST_WEIGHT};
use crate::api::config::{Config, Metric};
use crate::api::error::{ensure, ErrorKind, Result};
use crate::input::space::check_row;
use crate::model::format::{checksum, has_valid_checksum};
use crate::model::{Contents, Model};
use crate::runtime::scratch::{as_bytes, as_bytes_mut, plain_struct, split_off, Arena};
use crate::support::little_endian::{record_at, set_record};
use crate::support::sort::sort_by;
use crate::tracks::Tracks;

const MAGIC: u32 = u32::from_le_bytes(*b"DHCS");
const VERSION: u32 = 1;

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

/// The kinds fill whole words, since the checksum reads those.
fn padded(kinds: usize) -> usize {
    kinds.next_multiple_of(8)
}

/// The counts are within the stream's room.
pub(super) fn size(state: &State) -> usize {
    let numbers = state.points() * (state.dim() + 2) + state.clusters as usize;
    size_of::<Header>() + 8 * numbers + padded(state.points()) + state.model_bytes as usize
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
    let kinds = split_off(&mut rest, padded(state.points()));
    kinds.fill(0);
    kinds[..state.points()].copy_from_slice(held.kinds);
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
        && size(&state) == bytes.len();
    ensure(is_sound, ErrorKind::BadStream)?;
    Ok(state)
}

/// Fills a stream that has the state of `read_state`. A checksum catches accidents, and the checks
/// here keep bytes made to match it from causing a panic.
pub(super) fn load(bytes: &[u8], parts: Parts<'_>) -> Result<()> {
    let (summary, state) = (&parts.summary, *parts.summary.state);
    let (points, mut rest) = (summary.len(), &bytes[size_of::<Header>()..]);
    let ids = &mut parts.ids[..state.clusters as usize];
    for numbers in [
        as_bytes_mut(&mut parts.summary.rows[..points * state.dim()]),
        as_bytes_mut(&mut parts.summary.weights[..points]),
        as_bytes_mut(&mut parts.summary.stamps[..points]),
        as_bytes_mut(ids),
    ] {
        copy_numbers(&rest[..numbers.len()], numbers);
        rest = &rest[numbers.len()..];
    }
    let (kinds, model) = rest.split_at(padded(points));
    parts.summary.kinds[..points].copy_from_slice(&kinds[..points]);
    parts.model[..model.len()].copy_from_slice(model);

    let is_sound = |point| {
        let weight = parts.summary.weights[point];
        check_row(&parts.summary.points(), state.metric(), point).is_ok()
            && kinds[point] <= MEAN
            && (f64::from(f32::from_bits(1))..=MOST_WEIGHT).contains(&weight)
    };
    let sorted = Arena::new(parts.work).take(ids.len());
    sorted.copy_from_slice(ids);
    sort_by(sorted, |a, b| a < b);
    let is_whole = (0..points).all(is_sound)
        && kinds[points..].iter().all(|&padding| padding == 0)
        && sorted.is_sorted_by(|a, b| a < b)
        && Tracks::resume(ids, sorted.len(), state.next_id).is_ok();
    ensure(is_whole, ErrorKind::BadStream)?;
    check_model(model, &state)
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
