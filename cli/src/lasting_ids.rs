//! Cluster ids that last from one run to the next.
//!
//! A model file is the library's own and numbers its clusters from 0, so the ids are kept beside it,
//! in a small text file with `.ids` added to its name.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{anyhow, Result};
use base64::prelude::{Engine, BASE64_STANDARD};
use dhc::{Model, Points, TrackMemory, Tracks, NOISE};

use crate::beside_model;

const DAMAGED: &str =
    "these are not the ids of that model, or they are damaged; put back the file \
                       that was saved with it, or remove this one to number its clusters from 0";

pub struct Ids {
    /// By label.
    ids: Vec<i32>,
    /// For the next new cluster. The highest id plus one could be that of a cluster that vanished.
    next: i32,
    /// The library's bytes, with the ids that may come back. Releases up to 0.3.0 saved none.
    memory: Vec<u8>,
}

impl Ids {
    /// Each cluster's id is its label.
    pub fn of_labels(model: &Model<impl AsRef<[u8]>>) -> Self {
        let next = model.summary().clusters as i32;
        Self {
            ids: (0..next).collect(),
            next,
            memory: Vec::new(),
        }
    }

    /// The ids beside the model that was read from `model_path`, or its labels if there are none.
    pub fn read(model_path: &Path, model: &Model<Vec<u8>>) -> Result<Self> {
        let path = beside_model::path(model_path, beside_model::IDS);
        let parse = |text: &str| Self::parse(text, model);
        let ids = beside_model::read(&path, model.as_bytes(), DAMAGED, parse)?;
        Ok(ids.unwrap_or_else(|| Self::of_labels(model)))
    }

    fn parse(text: &str, model: &Model<Vec<u8>>) -> Option<Self> {
        let field = |name: &str| Some(text.lines().find_map(|l| l.strip_prefix(name))?.trim());
        let ids = field("ids:")?.split_whitespace().map(|id| id.parse().ok());
        let memory = field("memory:").unwrap_or_default();
        let parsed = Self {
            ids: ids.collect::<Option<_>>()?,
            next: field("next:")?.parse().ok()?,
            memory: BASE64_STANDARD.decode(memory).ok()?,
        };
        let is_sound = parsed.ids.len() == model.summary().clusters && parsed.tracks(0).is_ok();
        is_sound.then_some(parsed)
    }

    /// `model` is the bytes that are saved with them.
    pub fn write(&self, model: &[u8], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", beside_model::first_line(model))?;
        write!(out, "next: {}\nids:", self.next)?;
        self.ids.iter().try_for_each(|id| write!(out, " {id}"))?;
        if !self.memory.is_empty() {
            write!(out, "\nmemory: {}", BASE64_STANDARD.encode(&self.memory))?;
        }
        writeln!(out)
    }

    /// The ids of `model`, which was fitted on `points`, given that these are the ids of `previous`.
    pub fn follow(
        &self,
        previous: &Model<Vec<u8>>,
        model: &Model<impl AsRef<[u8]>>,
        points: Points,
        max_move: f32,
    ) -> Result<Self> {
        let clusters = model.summary().clusters.max(self.ids.len());
        let mut tracks = self.tracks(clusters)?;
        let size_for = |ids| dhc::track_memory_size(ids, model.dim());
        let remembered = self.memory.len() / (size_for(1)? - size_for(0)?);
        // With room for every id, only age makes one forgotten.
        let most = remembered + clusters;
        let mut room = self.memory.clone();
        room.resize(size_for(most + 1)?, 0);
        let mut memory = TrackMemory::resume(room, self.memory.len())?;
        let mut scratch = vec![0; dhc::track_memory_scratch_size(points.len(), most, model.dim())?];
        tracks
            .follow_with_memory(&mut memory, previous, model, points, max_move, &mut scratch)
            .map_err(|error| match error.kind() {
                dhc::ErrorKind::BadIds => anyhow!(DAMAGED),
                _ => error.into(),
            })?;
        let next = i32::try_from(tracks.next_id());
        let next =
            next.map_err(|_| anyhow!("the ids are used up; start again without --keep-ids"))?;
        let ids = tracks.ids().iter().map(|&id| id as i32).collect();
        let memory = memory.as_bytes().to_vec();
        Ok(Self { ids, next, memory })
    }

    fn tracks(&self, room: usize) -> Result<Tracks<Vec<i64>>, dhc::Error> {
        let mut ids = Vec::from_iter(self.ids.iter().map(|&id| i64::from(id)));
        ids.resize(room.max(ids.len()), 0);
        Tracks::resume(ids, self.ids.len(), self.next.into())
    }

    pub fn by_label(&self) -> &[i32] {
        &self.ids
    }

    pub fn relabel(&self, labels: &mut [i32]) {
        for label in labels.iter_mut().filter(|label| **label != NOISE) {
            *label = self.ids[*label as usize];
        }
    }

    /// `2 kept, 1 new, 0 gone`, and `1 back` if an id of an earlier run has returned.
    pub fn changes_since(&self, previous: &Self) -> String {
        let before: HashSet<_> = previous.ids.iter().collect();
        let kept = self.ids.iter().filter(|id| before.contains(id)).count();
        let new = self.ids.iter().filter(|&&id| id >= previous.next).count();
        let changes = format!("{kept} kept, {new} new, {} gone", before.len() - kept);
        match self.ids.len() - kept - new {
            0 => changes,
            back => format!("{changes}, {back} back"),
        }
    }
}
