//! Ids that last from one fit to the next.

use core::ffi::c_void;

use super::pointers::{array_mut, read_struct, write, Growable, Output};
use super::result::{dhc_status, status};
use super::{dhc_model, dhc_points};
use crate::Tracks;

/// The ids of the latest model's clusters. Start it as `dhc_tracks tracks = DHC_STRUCT_INIT(dhc_tracks);`
/// and set `ids` and `capacity`; `dhc_track` keeps the rest. To go on in another process, save the ids,
/// `clusters` and `next_id` beside the model.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_tracks {
    /// `sizeof(dhc_tracks)`.
    pub struct_size: usize,
    /// The id of each cluster, by its label.
    pub ids: *mut i64,
    /// The length of `ids`, and so the most clusters that a model may have.
    pub capacity: usize,
    /// The ids in use: one for each cluster of the latest model.
    pub clusters: usize,
    /// The id that the next new cluster gets. It only grows, so no id is given twice.
    pub next_id: i64,
}

// SAFETY: it is made of numbers and a pointer, and the first four fill a multiple of eight bytes.
unsafe impl Growable for dhc_tracks {}

/// Writes the bytes of scratch that `dhc_track` needs for a model of up to `n` rows, if neither model
/// has more than `clusters` clusters.
#[no_mangle]
pub unsafe extern "C" fn dhc_track_scratch_size(
    n: usize,
    clusters: usize,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { write(bytes, crate::track_scratch_size(n, clusters)?) })
}

/// Moves `tracks` on from `previous`, whose ids it holds, to `model`, which was fitted on `points`. A
/// cluster that persists keeps its id, and the others get fresh ones. Of a split or a merge, the part
/// that shares the most points keeps the id. A row's id is then `tracks->ids[label]`.
///
/// `previous` may be an export for prediction. If it is NULL, as for the first frame, every id is fresh
/// and `points`, `max_move` and `scratch` are not used.
///
/// `max_move` is how far a point may lie from the previous cluster and still count for it, in the unit
/// of `join_distance`. With 0, it is the typical distance between two points of the narrower of the two
/// clusters, and at least `join_distance`. Set it for objects that move by more than that.
#[no_mangle]
pub unsafe extern "C" fn dhc_track(
    previous: *const dhc_model,
    model: *const dhc_model,
    points: *const dhc_points,
    max_move: f32,
    scratch: *mut c_void,
    scratch_bytes: usize,
    tracks: *mut dhc_tracks,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (given, output) = (read_struct(tracks)?, Output::new(tracks)?);
        let model = dhc_model::borrow(model)?;
        let room = array_mut(given.ids, given.capacity)?;
        let mut tracks = Tracks::resume(room, given.clusters, given.next_id)?;
        if previous.is_null() {
            tracks.start(&model)?;
        } else {
            let (previous, points) = (dhc_model::borrow(previous)?, read_struct(points)?.borrow()?);
            let scratch = array_mut(scratch.cast(), scratch_bytes)?;
            tracks.follow(&previous, &model, points, max_move, scratch)?;
        }
        output.set(dhc_tracks {
            clusters: tracks.ids().len(),
            next_id: tracks.next_id(),
            ..given
        });
        Ok(())
    })
}
