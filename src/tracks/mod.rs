//! Ids that last from one fit to the next.

mod matching;

use self::matching::Matching;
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
    let size = Arena::measure(|arena| carve(arena, rows, clusters)).saturating_add(ALIGNMENT - 1);
    ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow)?;
    Ok(size)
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
    /// between two points of the narrower of the two clusters, and at least `join_distance`.
    pub fn follow(
        &mut self,
        previous: &Model<impl AsRef<[u8]>>,
        model: &Model<impl AsRef<[u8]>>,
        points: Points<'_>,
        max_move: f32,
        scratch: &mut [u8],
    ) -> Result<()> {
        let (previous, model) = (previous.borrowed(), model.borrowed());
        previous.require_coordinates()?;
        model.require_coordinates()?;
        ensure(previous.dim() == model.dim(), ErrorKind::DimMismatch)?;
        ensure(
            previous.metric() == model.metric(),
            ErrorKind::MetricMismatch,
        )?;
        ensure(is_amount(max_move), ErrorKind::BadMaxMove)?;
        model.check_fitted_rows(&points)?;
        ensure(
            previous.summary().clusters == self.clusters,
            ErrorKind::BadIds,
        )?;
        let clusters = model.summary().clusters;
        self.check_room(clusters)?;
        let most = clusters.max(self.clusters);
        ensure(
            scratch.len() >= track_scratch_size(model.rows(), most)?,
            ErrorKind::ScratchTooSmall,
        )?;
        let (mut matching, old_ids) = carve(&mut Arena::new(scratch), model.rows(), most);
        let old_ids = &mut old_ids[..self.clusters];

        self.copy_ids(old_ids);
        sort_by(old_ids, |a, b| a < b);
        ensure(old_ids.is_sorted_by(|a, b| a < b), ErrorKind::BadIds)?;

        self.copy_ids(old_ids);
        matching.run(&previous, &model, &points, max_move);
        self.assign(clusters, |cluster| {
            Some(old_ids[matching.predecessor(cluster)?] as i64)
        });
        Ok(())
    }

    fn check_room(&self, clusters: usize) -> Result<()> {
        ensure(clusters <= self.ids.as_ref().len(), ErrorKind::BufferLength)?;
        ensure(
            self.next_id.checked_add(clusters as i64).is_some(),
            ErrorKind::BadIds,
        )
    }

    fn copy_ids(&self, copies: &mut [u64]) {
        for (copy, &id) in copies.iter_mut().zip(self.ids()) {
            *copy = id as u64;
        }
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
