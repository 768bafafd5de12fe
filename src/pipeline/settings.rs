//! What a method makes of the configuration, for a shape of input.

use crate::api::config::Config;
use crate::neighbors::{self, table};
use crate::{adaptive, paper, tree::Shape};

/// The methods need two neighbours, even if the second is padding.
pub(super) const LEAST_K: usize = 2;

/// A method's settings for a number of distinct points. No size that follows from them falls as
/// the points grow, so scratch for `n` rows serves however few are distinct.
pub(crate) enum Settings {
    Adaptive(adaptive::Settings),
    Paper(paper::Settings),
    /// The distances are equal, so no method runs on these points.
    OneRadius(usize),
}

impl Settings {
    /// A `dim` of 0 stands for a caller's graph, whose rows allow a K of at most `most_k`.
    pub fn new(shape: Shape, rows: usize, config: &Config, most_k: usize) -> Self {
        if config.is_one_radius() {
            return Self::OneRadius(shape.points);
        }
        let is_divided = config.has_limits() || config.links() || is_graph(shape);
        let room = shape.points * usize::from(is_divided);
        let of_method = |config: &Config| match config.is_paper() {
            true => Self::Paper(paper::Settings::new(shape.points, config).with_room_for(room)),
            false => {
                Self::Adaptive(adaptive::Settings::new(shape, rows, config).with_room_for(room))
            }
        };
        let (settings, mut fewer) = (of_method(config), *config);
        fewer.neighbors = most_k;
        match is_graph(shape) && settings.k() > most_k {
            true => of_method(&fewer),
            false => settings,
        }
    }

    pub fn k(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.k,
            Self::Paper(settings) if cfg!(feature = "paper") => settings.k,
            _ => 0,
        }
    }

    pub fn max_subclusters(&self) -> usize {
        match self {
            Self::Adaptive(settings) => settings.room,
            Self::Paper(settings) if cfg!(feature = "paper") => settings.max_subclusters(),
            Self::OneRadius(points) if cfg!(feature = "limits") => *points,
            _ => 0,
        }
    }
}

/// False at compile time in a build without the feature.
pub(super) fn is_graph(shape: Shape) -> bool {
    cfg!(feature = "graph") && shape.dim == 0
}

/// Whether the table of neighbours is packed after the search. Smoothing reorders whole words.
pub(super) fn packs_neighbors(shape: Shape, config: &Config) -> bool {
    shape.points <= table::MOST_PACKED_POINTS
        && !(config.is_paper() || is_graph(shape) || neighbors::stores_lengths(shape, config))
}
