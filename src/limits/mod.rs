//! What the caller knows beforehand: `join_distance`, `split_distance` and `max_cluster_size`.
//!
//! A fit makes every sub-cluster a union of the groups that `join_distance` forms, and connected by
//! steps within `split_distance`. It bars each join that no such step supports. So every cut honours
//! both distances, without looking at a point again.

pub(crate) mod radius;
pub(crate) mod regroup;

use crate::api::config::Config;
use crate::lanes::{greater, lesser};
use crate::runtime::scratch::plain_struct;

/// Longer than any distance between two points, with a square that is still finite.
const LONGEST: f32 = (1u64 << 62) as f32;

plain_struct! {
    /// The limits of a fit, as a model stores them. 0 is not set.
    pub(crate) struct Limits {
        /// In the metric's unit.
        pub join_distance: f32,
        pub split_distance: f32,
        /// The same two as lengths in the model's own coordinates.
        pub join_length: f32,
        pub split_length: f32,
        pub max_cluster_size: u32,
    }
}

impl Limits {
    /// `length_of` converts a distance.
    pub fn new(config: &Config, length_of: impl Fn(f32) -> f64) -> Self {
        if !config.has_limits() {
            return Self::default();
        }
        let length = |distance: f32| match distance {
            0.0 => 0.0,
            _ => greater(
                lesser(length_of(distance) as f32, LONGEST),
                f32::MIN_POSITIVE,
            ),
        };
        Self {
            join_distance: config.join_distance,
            split_distance: config.split_distance,
            join_length: length(config.join_distance),
            split_length: length(config.split_distance),
            max_cluster_size: u32::try_from(config.max_cluster_size).unwrap_or(u32::MAX),
        }
    }

    pub fn is_set(&self) -> bool {
        self.join_distance > 0.0 || self.split_distance > 0.0 || self.max_cluster_size > 0
    }

    /// False at compile time in a build without the feature, like the next two.
    pub fn joins(&self) -> bool {
        cfg!(feature = "limits") && self.join_distance > 0.0
    }

    pub fn splits(&self) -> bool {
        cfg!(feature = "limits") && self.split_distance > 0.0
    }

    /// Whether the distances are equal, and so leave nothing for a method to decide.
    pub fn is_one_radius(&self) -> bool {
        self.joins() && self.join_distance == self.split_distance
    }

    pub fn longest_step(&self) -> f32 {
        if self.splits() {
            self.split_length
        } else {
            f32::INFINITY
        }
    }

    /// Moves an edge's length to the side of `longest_step` that the exact test found it on. A
    /// square root can round it onto the other.
    pub fn settle(&self, length: f32, is_step: bool) -> f32 {
        if is_step {
            lesser(length, self.longest_step())
        } else {
            greater(length, f32::from_bits(self.split_length.to_bits() + 1))
        }
    }

    /// Whether a new point is far from its nearest fitted point, if the distances say.
    pub fn is_far(&self, squared_gap: f32) -> Option<bool> {
        let is_within = |length: f32| squared_gap <= length * length;
        if self.join_distance > 0.0 && is_within(self.join_length) {
            return Some(false);
        }
        (self.split_distance > 0.0 && !is_within(self.split_length)).then_some(true)
    }
}
