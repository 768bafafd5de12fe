//! Ids that last from one fit to the next.

mod centres;
mod marks;
mod matching;
mod memory;
mod recall;

pub use self::memory::{track_memory_size, TrackMemory, DEFAULT_PATIENCE};

use self::matching::{Frames, Matching};
use self::recall::Recall;
use crate::api::config::is_amount;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::model::Model;
use crate::runtime::scratch::{Arena, ALIGNMENT};
use crate::support::sort::sort_by;

/// The ids of the latest model's clusters, and the next id that has never been given.
///
/// Ids count up from 0 and are never given twice. They are held in memory that the caller owns,
/// such as `[i64; 64]` or `Vec<i64>`, whose length is the most clusters that a model may have.
///
/// ```
/// use dhc::{Config, Points, Tracks};
///
/// let group = |at: f32| (0..20).map(move |i| at + i as f32 / 20.0);
/// let before: Vec<f32> = group(0.0).chain(group(50.0)).collect();
/// // The first group has gone, the second has moved a little, and a third has come.
/// let after: Vec<f32> = group(50.2).chain(group(90.0)).collect();
/// let (before, after) = (Points::new(&before, 1), Points::new(&after, 1));
/// let mut memory = [[0; dhc::scratch_bound(40, 1)]; 2];
/// let [first, second] = &mut memory;
/// let previous = dhc::fit(before, &Config::new(), first)?;
/// let model = dhc::fit(after, &Config::new(), second)?;
///
/// let mut tracks = Tracks::new([0; 8]);
/// tracks.start(&previous)?;
/// assert_eq!(tracks.ids(), [0, 1]);
/// let mut scratch = vec![0; dhc::track_scratch_size(40, 8)?];
/// tracks.follow(&previous, &model, after, 0.0, &mut scratch)?;
/// assert_eq!(tracks.ids(), [1, 2]);
/// # Ok::<(), dhc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tracks<I> {
    ids: I,
    /// At most the length of `ids`.
    clusters: usize,
    next_id: i64,
}

fn carve<'a>(arena: &mut Arena<'a>, rows: usize, clusters: usize) -> (Matching<'a>, &'a mut [u64]) {
    (Matching::carve(arena, rows, clusters), arena.take(clusters))
}

/// The bytes of scratch that [`Tracks::follow`] needs for a model of up to `rows` rows, if neither
/// model has more than `clusters` clusters. It is at most 16 × `rows` + 56 × `clusters` + 8.
pub fn track_scratch_size(rows: usize, clusters: usize) -> Result<usize> {
    checked_size(Arena::measure(|arena| carve(arena, rows, clusters)))
}

/// The bytes of scratch that [`Tracks::follow_with_memory`] needs for up to `rows` rows of `dim` columns,
/// if neither the memory nor either model has more than `ids` ids. With `dim` taken as at least 3, it is at
/// most 36 × `rows` + (`ids` + 1) × (480 + 48 × `dim`).
pub fn track_memory_scratch_size(rows: usize, ids: usize, dim: usize) -> Result<usize> {
    checked_size(Arena::measure(|arena| {
        (
            carve(arena, rows, ids),
            Recall::carve(arena, rows, ids, dim.max(3)),
        )
    }))
}

fn checked_size(carved: usize) -> Result<usize> {
    let size = carved.saturating_add(ALIGNMENT - 1);
    ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow).map(|()| size)
}

impl<I: AsRef<[i64]> + AsMut<[i64]>> Tracks<I> {
    /// No clusters yet, and 0 as the next id.
    pub const fn new(room: I) -> Self {
        Self {
            ids: room,
            clusters: 0,
            next_id: 0,
        }
    }

    /// Goes on from saved [`Tracks::ids`], which are the first `clusters` values of `room`, and a
    /// saved [`Tracks::next_id`].
    pub fn resume(room: I, clusters: usize, next_id: i64) -> Result<Self> {
        let ids = room.as_ref().get(..clusters).ok_or(ErrorKind::BadIds)?;
        let was_given = |id| (0..next_id).contains(id);
        ensure(next_id >= 0 && ids.iter().all(was_given), ErrorKind::BadIds)?;
        Ok(Self {
            ids: room,
            clusters,
            next_id,
        })
    }

    /// The id of each cluster of the latest model, by its label.
    pub fn ids(&self) -> &[i64] {
        &self.ids.as_ref()[..self.clusters]
    }

    /// The id that the next new cluster gets. Every id given so far is below it.
    pub fn next_id(&self) -> i64 {
        self.next_id
    }

    /// Gives every cluster of `model` a fresh id: for the first frame, or after a break.
    pub fn start(&mut self, model: &Model<impl AsRef<[u8]>>) -> Result<()> {
        model.require_coordinates()?;
        let clusters = model.summary().clusters;
        self.check_room(clusters)?;
        self.assign(clusters, |_| None);
        Ok(())
    }

    /// Moves on from `previous`, whose ids these are, to `model`, which was fitted on `points`.
    /// A cluster that persists keeps its id, and the others get fresh ones. Of a split or a merge,
    /// the part that shares the most points keeps the id. On an error the ids are untouched.
    ///
    /// `previous` may be an export for prediction. `max_move` is how far a point may lie from the
    /// previous cluster and still count for it, in the unit of
    /// [`Config::join_distance`](crate::Config::join_distance). With 0, it is the typical distance
    /// between two points of the narrower of the two clusters, and at least `join_distance` and
    /// `mean_distance`.
    pub fn follow(
        &mut self,
        previous: &Model<impl AsRef<[u8]>>,
        model: &Model<impl AsRef<[u8]>>,
        points: Points<'_>,
        max_move: f32,
        scratch: &mut [u8],
    ) -> Result<()> {
        let frames = &Frames {
            previous: &previous.borrowed(),
            model: &model.borrowed(),
            points: &points,
            max_move,
        };
        let (rows, most) = (model.rows(), self.check_frames(frames)?);
        let has_room = scratch.len() >= track_scratch_size(rows, most)?;
        ensure(has_room, ErrorKind::ScratchTooSmall)?;
        let (mut matching, old_ids) = carve(&mut Arena::new(scratch), rows, most);
        let old_ids = self.distinct_ids(old_ids)?;
        matching.run(frames, &mut |_| {});
        self.assign(model.summary().clusters, |cluster| {
            Some(old_ids[matching.predecessor(cluster)?] as i64)
        });
        Ok(())
    }

    /// Like [`follow`](Self::follow), but an id stays with the rows that earned it through a merge that
    /// later parts, and comes back after its cluster was hidden for a few frames. `scratch` has a
    /// [`track_memory_scratch_size`]. On an error `memory` is untouched too.
    pub fn follow_with_memory(
        &mut self,
        memory: &mut TrackMemory<impl AsRef<[u8]> + AsMut<[u8]>>,
        previous: &Model<impl AsRef<[u8]>>,
        model: &Model<impl AsRef<[u8]>>,
        points: Points<'_>,
        max_move: f32,
        scratch: &mut [u8],
    ) -> Result<()> {
        let frames = &Frames {
            previous: &previous.borrowed(),
            model: &model.borrowed(),
            points: &points,
            max_move,
        };
        let (rows, most) = (model.rows(), self.check_frames(frames)?);
        let stored = memory.check(frames.axes(), self.next_id)?;
        let most = most.max(stored);
        let has_room = scratch.len() >= track_memory_scratch_size(rows, most, model.dim())?;
        ensure(has_room, ErrorKind::ScratchTooSmall)?;
        let arena = &mut Arena::new(scratch);
        let (mut matching, old_ids) = carve(arena, rows, most);
        let old_ids = self.distinct_ids(old_ids)?;
        let mut recall = Recall::carve(arena, rows, most, frames.axes());
        recall.run(frames, &mut matching, old_ids, (memory, stored));
        self.assign(model.summary().clusters, |cluster| recall.id_of(cluster));
        recall.remember(self.ids(), frames.axes(), memory);
        Ok(())
    }

    /// Returns the clusters of the model that has more.
    fn check_frames(&self, frames: &Frames<'_>) -> Result<usize> {
        let (previous, model) = (frames.previous, frames.model);
        previous.require_coordinates()?;
        model.require_coordinates()?;
        ensure(previous.dim() == model.dim(), ErrorKind::DimMismatch)?;
        ensure(
            previous.metric() == model.metric(),
            ErrorKind::MetricMismatch,
        )?;
        ensure(is_amount(frames.max_move), ErrorKind::BadMaxMove)?;
        model.check_fitted_rows(frames.points)?;
        ensure(
            previous.summary().clusters == self.clusters,
            ErrorKind::BadIds,
        )?;
        let clusters = model.summary().clusters;
        self.check_room(clusters)?;
        Ok(clusters.max(self.clusters))
    }

    pub(crate) fn check_room(&self, clusters: usize) -> Result<()> {
        ensure(clusters <= self.ids.as_ref().len(), ErrorKind::BufferLength)?;
        ensure(
            self.next_id.checked_add(clusters as i64).is_some(),
            ErrorKind::BadIds,
        )
    }

    /// A copy of the ids in `room`, unless any repeat.
    fn distinct_ids<'a>(&self, room: &'a mut [u64]) -> Result<&'a [u64]> {
        let copies = &mut room[..self.clusters];
        let fill = |copies: &mut [u64]| {
            (copies.iter_mut().zip(self.ids())).for_each(|(copy, &id)| *copy = id as u64);
        };
        fill(copies);
        sort_by(copies, |a, b| a < b);
        ensure(copies.is_sorted_by(|a, b| a < b), ErrorKind::BadIds)?;
        fill(copies);
        Ok(copies)
    }

    fn assign(&mut self, clusters: usize, inherited: impl Fn(usize) -> Option<i64>) {
        self.clusters = clusters;
        for (cluster, id) in self.ids.as_mut()[..clusters].iter_mut().enumerate() {
            *id = inherited(cluster).unwrap_or_else(|| {
                self.next_id += 1;
                self.next_id - 1
            });
        }
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// One type for every kind of storage, so that the matching is compiled once.
    fn borrowed(&self) -> Model<&[u8]> {
        Model::with_header(self.header, self.as_bytes())
    }
}
