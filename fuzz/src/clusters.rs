//! Summaries and lasting ids, each with what holds for any model that opens.

use std::collections::BTreeSet;
use std::ptr::null;

use dhc::ffi::*;

use crate::model::Model;
use crate::{assert_ok, blank, UNTOUCHED};

#[derive(Clone, PartialEq)]
pub struct Table {
    pub sizes: Vec<f64>,
    pub exemplars: Vec<usize>,
    pub centroids: Vec<f64>,
    pub boxes: Vec<f64>,
}

/// # Safety
/// The pointers in `points` are valid.
pub unsafe fn summarize(model: &Model, points: Option<&dhc_points>) -> Result<Table, dhc_status> {
    let (clusters, dim) = (model.view().clusters, points.map_or(0, |points| points.dim));
    let numbers = |each: usize| vec![UNTOUCHED.into(); clusters * each];
    let before = Table {
        sizes: numbers(1),
        exemplars: vec![0; clusters],
        centroids: numbers(dim),
        boxes: numbers(2 * dim),
    };
    let mut table = before.clone();
    let status = dhc_model_summarize(
        model.view(),
        points.map_or(null(), |points| points),
        clusters,
        table.sizes.as_mut_ptr(),
        table.exemplars.as_mut_ptr(),
        table.centroids.as_mut_ptr(),
        table.boxes.as_mut_ptr(),
    );
    if status != DHC_OK {
        assert!(table == before, "a failed call wrote the table");
        return Err(status);
    }
    assert!(table.sizes.iter().all(|&size| size >= 0.0));
    Ok(table)
}

/// The ids of the clusters of `model`, where those of `previous` are its labels.
///
/// # Safety
/// The pointers in `points` are valid.
pub unsafe fn track(
    previous: &Model,
    model: &Model,
    points: &dhc_points,
    max_move: f32,
) -> Result<Vec<i64>, dhc_status> {
    let (previous, model) = (previous.view(), model.view());
    let capacity = previous.clusters.max(model.clusters);
    let mut ids: Vec<i64> = (0..capacity as i64).collect();
    let mut tracks = dhc_tracks {
        ids: ids.as_mut_ptr(),
        capacity,
        clusters: previous.clusters,
        next_id: previous.clusters as i64,
        ..blank!(dhc_tracks)
    };
    let mut size = 0;
    assert_ok(dhc_track_scratch_size(model.n, capacity, &mut size));
    let mut scratch = vec![0xA5_u8; size + 1];
    let scratch = scratch[1..].as_mut_ptr().cast();
    let status = dhc_track(
        previous,
        model,
        points,
        max_move,
        scratch,
        size,
        &mut tracks,
    );
    if status != DHC_OK {
        assert!(
            ids.into_iter().eq(0..capacity as i64),
            "a failed call wrote the ids"
        );
        return Err(status);
    }
    tracks = stand_still(model, points, max_move, tracks);
    ids.truncate(tracks.clusters);
    assert_eq!(BTreeSet::from_iter(&ids).len(), model.clusters);
    assert!(ids.iter().all(|id| (0..tracks.next_id).contains(id)));
    Ok(ids)
}

/// Goes on from `model` to itself with a memory, twice.
unsafe fn stand_still(
    model: &dhc_model,
    points: &dhc_points,
    max_move: f32,
    mut tracks: dhc_tracks,
) -> dhc_tracks {
    let (mut size, mut scratch_size) = (0, 0);
    assert_ok(dhc_track_memory_size(tracks.capacity, model.dim, &mut size));
    let ids = tracks.capacity;
    assert_ok(dhc_track_memory_scratch_size(
        model.n,
        ids,
        model.dim,
        &mut scratch_size,
    ));
    let [mut room, mut scratch] = [size, scratch_size].map(|size| vec![0xA5_u8; size]);
    let mut memory = dhc_track_memory {
        bytes: room.as_mut_ptr().cast(),
        size,
        patience: 1,
        ..blank!(dhc_track_memory)
    };
    for _ in 0..2 {
        let scratch = scratch.as_mut_ptr().cast();
        assert_ok(dhc_track_with_memory(
            model,
            model,
            points,
            max_move,
            scratch,
            scratch_size,
            &mut tracks,
            &mut memory,
        ));
    }
    tracks
}
