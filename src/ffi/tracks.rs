//! Ids that last from one fit to the next.

use core::ffi::c_void;

use super::pointers::{array_mut, read_struct, write, Growable, Output};
use super::result::{dhc_status, status};
use super::{dhc_model, dhc_points};
use crate::api::error::Result;
use crate::{Model, TrackMemory, Tracks};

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

/// Lets `dhc_track_with_memory` give an id back after a merge or an absence. Start it as
/// `dhc_track_memory memory = DHC_STRUCT_INIT(dhc_track_memory);` and set `bytes`, `size` and `patience`. To go on
/// in another process, save the first `used` bytes. They are the same on every platform.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_track_memory {
    /// `sizeof(dhc_track_memory)`.
    pub struct_size: usize,
    /// Room of a `dhc_track_memory_size`, at any alignment.
    pub bytes: *mut c_void,
    /// The length of `bytes`. When they are full, the ids that have been gone the longest are forgotten.
    pub size: usize,
    /// The bytes in use, which the call keeps.
    pub used: usize,
    /// The frames for which a hidden cluster is remembered, such as `DHC_DEFAULT_PATIENCE`. One that has
    /// merged into another is remembered for as long as its rows are there, and else for ten times this.
    pub patience: usize,
}

// SAFETY: it is made of sizes and a pointer, with no padding.
unsafe impl Growable for dhc_track_memory {}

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
/// clusters, and at least `join_distance` and `mean_distance`. Set it for objects that move by more.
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
        move_on(previous, model, tracks, |tracks, previous, model| {
            let scratch = array_mut(scratch.cast(), scratch_bytes)?;
            tracks.follow(
                previous,
                model,
                read_struct(points)?.borrow()?,
                max_move,
                scratch,
            )
        })
    })
}

/// Writes the bytes of a `dhc_track_memory` for `ids` ids, present, merged and hidden, with rows of `dim`
/// columns.
#[no_mangle]
pub unsafe extern "C" fn dhc_track_memory_size(
    ids: usize,
    dim: usize,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { write(bytes, crate::track_memory_size(ids, dim)?) })
}

/// Writes the bytes of scratch that `dhc_track_with_memory` needs for up to `n` rows of `dim` columns, if
/// neither the memory nor either model has more than `ids` ids.
#[no_mangle]
pub unsafe extern "C" fn dhc_track_memory_scratch_size(
    n: usize,
    ids: usize,
    dim: usize,
    bytes: *mut usize,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe { write(bytes, crate::track_memory_scratch_size(n, ids, dim)?) })
}

/// Like `dhc_track`, but an id stays with the rows that earned it through a merge that later parts, and
/// comes back after its cluster was hidden for a few frames. If `previous` is NULL, `memory` is emptied.
#[no_mangle]
pub unsafe extern "C" fn dhc_track_with_memory(
    previous: *const dhc_model,
    model: *const dhc_model,
    points: *const dhc_points,
    max_move: f32,
    scratch: *mut c_void,
    scratch_bytes: usize,
    tracks: *mut dhc_tracks,
    memory: *mut dhc_track_memory,
) -> dhc_status {
    // SAFETY: the module's contract.
    status(|| unsafe {
        let (given, output, mut used) = (read_struct(memory)?, Output::new(memory)?, 0);
        move_on(previous, model, tracks, |tracks, previous, model| {
            let room = array_mut(given.bytes.cast(), given.size)?;
            let memory = &mut TrackMemory::resume(room, given.used)?;
            memory.patience = given.patience.try_into().unwrap_or(u32::MAX);
            let scratch = array_mut(scratch.cast(), scratch_bytes)?;
            let points = read_struct(points)?.borrow()?;
            tracks.follow_with_memory(memory, previous, model, points, max_move, scratch)?;
            used = memory.as_bytes().len();
            Ok(())
        })?;
        output.set(dhc_track_memory { used, ..given });
        Ok(())
    })
}

/// Starts the tracks if `previous` is NULL, and else lets `follow` move them on.
unsafe fn move_on(
    previous: *const dhc_model,
    model: *const dhc_model,
    tracks: *mut dhc_tracks,
    follow: impl FnOnce(&mut Tracks<&mut [i64]>, &Model<&[u8]>, &Model<&[u8]>) -> Result<()>,
) -> Result<()> {
    // SAFETY: the module's contract.
    unsafe {
        let (given, output) = (read_struct(tracks)?, Output::new(tracks)?);
        let model = dhc_model::borrow(model)?;
        let room = array_mut(given.ids, given.capacity)?;
        let mut tracks = Tracks::resume(room, given.clusters, given.next_id)?;
        if previous.is_null() {
            tracks.start(&model)?;
        } else {
            follow(&mut tracks, &dhc_model::borrow(previous)?, &model)?;
        }
        output.set(dhc_tracks {
            clusters: tracks.ids().len(),
            next_id: tracks.next_id(),
            ..given
        });
        Ok(())
    }
}
