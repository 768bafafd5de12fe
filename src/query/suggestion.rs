//! The mean distance that best reproduces a model's current cut.

use crate::api::config::Config;
use crate::api::error::{ensure, Error, ErrorKind, Result};
use crate::api::neighbor_graph::NeighborGraph;
use crate::caller_graph::Entries;
use crate::linkage::{agreement::Agreement, by_centres, by_entries, Merge, Merges};
use crate::model::{format::Section, Model};
use crate::runtime::hooks::Runner;
use crate::runtime::scratch::{as_bytes_mut, Arena, ALIGNMENT};
use crate::support::disjoint_sets::NONE;
use crate::support::little_endian::make_little_endian;

/// A distance for [`Config::mean_distance`], and how well it does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The middle of the distances that do best.
    pub mean_distance: f32,
    /// The adjusted Rand index of the clusters at that distance with those of the model, up to 1.
    pub agreement: f32,
}

impl Suggestion {
    /// Below this agreement no distance reproduces the clusters, as for rings.
    pub const LEAST_AGREEMENT: f32 = 0.7;
}

struct Buffers<'a> {
    point_of_row: &'a mut [u32],
    /// Of each point. A model does not keep the weights.
    rows: &'a mut [f32],
    merges: &'a mut [Merge],
}

impl<B: AsRef<[u8]>> Model<B> {
    fn carve_suggestion<'a>(&self, arena: &mut Arena<'a>) -> Buffers<'a> {
        Buffers {
            point_of_row: arena.take(self.header.rows),
            rows: arena.take(self.header.shape.points),
            merges: arena.take(self.header.shape.points),
        }
    }

    /// The bytes of scratch that [`suggest_mean_distance`](Self::suggest_mean_distance) needs.
    pub fn suggestion_scratch_size(&self, graph: Option<&NeighborGraph<'_>>) -> Result<usize> {
        ensure(cfg!(feature = "mean-distance"), ErrorKind::NotBuilt)?;
        self.require_hierarchy()?;
        let linking = match (self.header.has_coordinates(), graph) {
            (true, _) => by_centres::scratch_size(self.header.shape, &Config::new()),
            (false, Some(graph)) => by_entries::scratch_size(self.header.rows, graph.k()),
            (false, None) => return Err(ErrorKind::NoCoordinates.into()),
        };
        let scoring = Arena::measure(|arena| Agreement::carve(arena, self.header.shape.points));
        let size = Arena::measure(|arena| self.carve_suggestion(arena))
            .saturating_add(linking.max(scoring))
            .saturating_add(ALIGNMENT - 1);
        ensure(size <= isize::MAX as usize, ErrorKind::SizeOverflow).map(|()| size)
    }

    /// The mean distance whose clusters are most like those of the current cut. Learn it from a large set,
    /// taught or not, and use it on any piece of the same kind.
    ///
    /// A model without coordinates needs a `graph` of its rows, and any other ignores it. Every row counts
    /// once, whatever it weighed, and noise counts as rows that stand alone.
    pub fn suggest_mean_distance(
        &self,
        graph: Option<&NeighborGraph<'_>>,
        scratch: &mut [u8],
    ) -> Result<Suggestion> {
        let has_room = scratch.len() >= self.suggestion_scratch_size(graph)?;
        ensure(has_room, ErrorKind::ScratchTooSmall)?;
        let (arena, runner) = (&mut Arena::new(scratch), &mut Runner::serial());
        let it = self.carve_suggestion(arena);
        let copy = |section, target: &mut [u8]| {
            target.copy_from_slice(self.section(section));
            make_little_endian(target);
        };
        copy(Section::PointOfRow, as_bytes_mut(it.point_of_row));
        it.rows.fill(0.0);
        for &point in it.point_of_row.iter().filter(|&&point| point != NONE) {
            it.rows[point as usize] += 1.0;
        }
        let is_sound = |&value: &f32| value > 0.0;
        ensure(
            it.rows.iter().all(is_sound) && self.has_sound_coordinates(),
            ErrorKind::BadModel,
        )?;

        let (mut merges, graph) = (Merges::new(it.merges), graph.filter(|_| self.dim() == 0));
        if let Some(&graph) = graph {
            graph.validate_shape()?;
            graph.refuse_similarities()?;
            ensure(graph.len() == self.header.rows, ErrorKind::BufferLength)?;
            for row in (0..graph.len()).filter(|&row| it.point_of_row[row] != NONE) {
                graph
                    .check_row(row)
                    .map_err(|kind| Error::at_row(kind, row))?;
            }
            let entries = Entries {
                graph,
                point_of_row: it.point_of_row,
                scale: 1.0,
            };
            by_entries::run(&entries, it.rows, &mut merges, arena.phase(), runner)?;
        } else {
            let input = by_centres::Input {
                shape: self.header.shape,
                place: &|centres, _| copy(Section::Coordinates, as_bytes_mut(centres)),
                weights: it.rows,
                graph: None,
                config: &Config::new(),
            };
            by_centres::run(&input, &mut merges, arena.phase(), runner)?;
        }
        let height_of = |mean: f32| match graph {
            Some(graph) => graph.distance(mean),
            None => self.space().distance_of(libm::sqrt(mean.into())),
        };
        let table = self.point_table();
        let label_of = |point: usize| {
            u32::try_from(table.label(point)).unwrap_or((self.header.clusters + point) as u32)
        };
        let agreement = Agreement::carve(arena, it.rows.len());
        let (height, index) = agreement.best(merges.into_slice(), &height_of, &label_of, it.rows);
        Ok(Suggestion {
            mean_distance: (height as f32).clamp(f32::MIN_POSITIVE, f32::MAX),
            agreement: index as f32,
        })
    }

    /// Only forged bytes have others, which a search must not be given.
    fn has_sound_coordinates(&self) -> bool {
        let bits = crate::support::little_endian::u32s(self.section(Section::Coordinates));
        bits.map(f32::from_bits)
            .all(|value| value.abs() <= crate::input::space::COORDINATE_LIMIT)
    }
}
