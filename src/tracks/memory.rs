//! What is remembered of each id, and its stored form. `docs/model-format.md` describes the bytes.

use crate::api::error::{ensure, ErrorKind, Result};
use crate::runtime::scratch::plain_struct;
use crate::support::little_endian::{f64_at, record_at, set_f64, set_record};

/// The frames for which a hidden cluster is remembered, unless the caller says otherwise.
pub const DEFAULT_PATIENCE: u32 = 10;
/// The most rows that are remembered of an id.
pub(super) const MARKS: usize = 32;
const VERSION: u32 = 1;

plain_struct! {
    struct Header {
        version: u32,
        axes: u32,
    }
}

plain_struct! {
    /// An id. Its centre and its velocity follow it, in `f64`.
    pub(super) struct Trace {
        /// Each is the low word and then the high one.
        pub id: [u32; 2],
        /// The id of the cluster that holds it. It is its own unless it has merged into another.
        pub host: [u32; 2],
        /// The frames in which its centre was measured, and those since the last of them.
        pub seen: u32,
        pub age: u32,
        /// The frames since it had a cluster of its own, or its rows showed where it is.
        pub missed: u32,
        /// As it last was in a cluster of its own. The width is in the unit of the metric.
        pub points: u32,
        pub width: f32,
        pub mark_count: u32,
        /// Hashes of the rows that earned it.
        pub marks: [u32; MARKS],
    }
}

pub(super) fn to_words(id: u64) -> [u32; 2] {
    [id as u32, (id >> 32) as u32]
}

pub(super) fn from_words([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Two columns are three axes on the globe, so there is always room for three.
fn trace_size(axes: usize) -> usize {
    axes.max(3)
        .saturating_mul(16)
        .saturating_add(size_of::<Trace>())
}

/// The bytes of a [`TrackMemory`] for `ids` ids, present, merged and hidden, with rows of `dim` columns.
/// It is 8 + `ids` × (168 + 16 × `dim`), with `dim` taken as at least 3.
pub fn track_memory_size(ids: usize, dim: usize) -> Result<usize> {
    let size = (ids.saturating_mul(trace_size(dim))).saturating_add(size_of::<Header>());
    ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow).map(|()| size)
}

/// Lets [`Tracks::follow_with_memory`](super::Tracks::follow_with_memory) give an id back after a merge
/// or an absence. It lives in bytes that the caller owns. When they are full, the ids that have been gone
/// the longest are forgotten.
#[derive(Clone, Debug)]
pub struct TrackMemory<B> {
    room: B,
    used: usize,
    /// The frames for which a hidden cluster is remembered. One that has merged into another is remembered
    /// for as long as its rows are there, and else for ten times this.
    pub patience: u32,
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> TrackMemory<B> {
    /// Empty, in room of a [`track_memory_size`].
    pub const fn new(room: B) -> Self {
        Self {
            room,
            used: 0,
            patience: DEFAULT_PATIENCE,
        }
    }

    /// Goes on from saved [`as_bytes`](Self::as_bytes), which are the first `used` bytes of `room`.
    pub fn resume(room: B, used: usize) -> Result<Self> {
        ensure(used <= room.as_ref().len(), ErrorKind::BadIds)?;
        Ok(Self {
            used,
            ..Self::new(room)
        })
    }

    /// What to save. The bytes are the same on every platform.
    pub fn as_bytes(&self) -> &[u8] {
        &self.room.as_ref()[..self.used]
    }

    /// Forgets every id, as is right after [`Tracks::start`](super::Tracks::start).
    pub fn clear(&mut self) {
        self.used = 0;
    }

    /// Checks the bytes, and returns the number of ids that they hold.
    pub(super) fn check(&self, axes: usize, next_id: i64) -> Result<usize> {
        ensure(
            self.room.as_ref().len() >= size_of::<Header>(),
            ErrorKind::BufferLength,
        )?;
        if self.used == 0 {
            return Ok(0);
        }
        let (header, body) =
            (self.as_bytes().split_at_checked(size_of::<Header>())).ok_or(ErrorKind::BadIds)?;
        let header: Header = record_at(header, 0);
        let traces = body.chunks_exact(trace_size(axes));
        let ids = (traces.clone()).map(|bytes| from_words(record_at::<Trace>(bytes, 0).id));
        let is_sound = (header.version, header.axes as usize) == (VERSION, axes)
            && traces.remainder().is_empty()
            && ids.chain([next_id as u64]).is_sorted_by(|a, b| a < b);
        ensure(is_sound, ErrorKind::BadIds).map(|()| traces.len())
    }

    /// `motions` gets the centre and then the velocity of each.
    pub(super) fn load(&self, axes: usize, traces: &mut [Trace], motions: &mut [f64]) {
        let body = self.as_bytes().get(size_of::<Header>()..);
        let stored = body.unwrap_or_default().chunks_exact(trace_size(axes));
        for ((bytes, trace), motion) in stored.zip(traces).zip(motions.chunks_mut(2 * axes)) {
            *trace = record_at(bytes, 0);
            for (index, value) in motion.iter_mut().enumerate() {
                *value = f64_at(&bytes[size_of::<Trace>()..], index);
            }
        }
    }

    pub(super) fn capacity(&self, axes: usize) -> usize {
        (self.room.as_ref().len() - size_of::<Header>()) / trace_size(axes)
    }

    /// `kept` are in the order of their ids, and no more than the capacity.
    pub(super) fn store(&mut self, axes: usize, kept: &[u32], traces: &[Trace], motions: &[f64]) {
        let header = Header {
            version: VERSION,
            axes: axes as u32,
        };
        set_record(self.room.as_mut(), 0, header);
        let body = &mut self.room.as_mut()[size_of::<Header>()..];
        for (bytes, &index) in body.chunks_exact_mut(trace_size(axes)).zip(kept) {
            bytes.fill(0);
            set_record(bytes, 0, traces[index as usize]);
            let motion = &motions[2 * axes * index as usize..][..2 * axes];
            for (index, &value) in motion.iter().enumerate() {
                set_f64(&mut bytes[size_of::<Trace>()..], index, value);
            }
        }
        self.used = size_of::<Header>() + kept.len() * trace_size(axes);
    }
}
