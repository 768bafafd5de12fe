//! The stages that differ between rows of coordinates and a caller's graph.

use super::{fit::Fit, link::Linkable, teach::Taught};
use crate::api::config::Config;
use crate::api::error::{ErrorKind, Result};
use crate::hierarchy::bridges::Bridges;
use crate::input::{Output, Prepared, Sources};
use crate::limits::Limits;
use crate::runtime::{hooks::Runner, scratch::Arena};
use crate::support::disjoint_sets::DisjointSets;

pub(super) trait Source: Linkable + Taught + Sync {
    fn weights(&self) -> Option<&[f32]>;

    fn check_row(&self, config: &Config, row: usize) -> core::result::Result<(), ErrorKind>;

    /// Writes the distinct weighted points, and returns each row's.
    fn find_points<'r>(
        &self,
        config: &Config,
        sources: Sources<'r>,
        points: &mut Output<'_>,
        arena: &mut Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<(Prepared, Limits, &'r mut [u32])>;

    /// Fills the edges, whose table of neighbours it takes from `arena`.
    fn find_neighbors<'a>(
        &self,
        fit: &mut Fit<'a>,
        arena: &mut Arena<'a>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// Leaves the edges as the method is to see them.
    fn prepare_edges(
        &self,
        fit: &mut Fit<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// Gives smoothed edges their true lengths back.
    fn restore_edges(&self, fit: &mut Fit<'_>, runner: &mut Runner<'_>) -> Result<()>;

    /// Joins the points within `join_distance`.
    fn join_near_points(
        &self,
        fit: &Fit<'_>,
        sets: &mut DisjointSets<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// Builds the bridges that it can, within `split_distance`.
    fn bridge(
        &self,
        fit: &mut Fit<'_>,
        bridges: &mut Bridges<'_>,
        arena: Arena<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()>;

    /// Readies the points for a model that the caller keeps.
    fn finish_points(&self, fit: &mut Fit<'_>);
}
