//! The steps of a run, and the share of the reported progress that each covers.

/// The part of a run that is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u32)]
#[non_exhaustive]
pub enum Stage {
    /// Checking the rows and indexing them.
    Prepare = 0,
    /// Finding each point's nearest neighbours.
    Neighbors = 1,
    /// Merging points into sub-clusters.
    Greedy = 2,
    /// Merging sub-clusters by the similarity of their connection regions.
    Merge = 3,
    /// Completing the hierarchy and cutting it.
    Cut = 4,
}

/// Where in the whole run each stage starts, by its typical share of the time.
pub(super) const ADAPTIVE_SCHEDULE: [f32; 6] = [0.0, 0.25, 0.7, 0.88, 0.97, 1.0];
pub(super) const PAPER_SCHEDULE: [f32; 6] = [0.0, 0.01, 0.03, 0.95, 0.99, 1.0];

/// A part of a stage, from one fraction of it to another.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(super) stage: Stage,
    pub(super) from: f32,
    pub(super) to: f32,
}

impl Step {
    pub const CHECK_ROWS: Self = Self::of(Stage::Prepare, 0.0, 0.05);
    pub const CHOOSE_FRAME: Self = Self::of(Stage::Prepare, 0.05, 0.1);
    pub const COLLAPSE_ROWS: Self = Self::of(Stage::Prepare, 0.1, 0.3);
    pub const BUILD_TREE: Self = Self::of(Stage::Prepare, 0.3, 0.95);
    pub const WEIGH_POINTS: Self = Self::of(Stage::Prepare, 0.95, 1.0);
    pub const JOIN_POINTS: Self = Self::of(Stage::Greedy, 0.0, 0.1);
    pub const FIND_NEIGHBORS: Self = Self::of(Stage::Neighbors, 0.0, 1.0);
    pub const SMOOTH_EDGES: Self = Self::of(Stage::Greedy, 0.0, 0.1);
    pub const ESTIMATE_DENSITY: Self = Self::of(Stage::Greedy, 0.1, 0.15);
    pub const GROW_BASINS: Self = Self::of(Stage::Greedy, 0.15, 1.0);
    pub const PAPER_DISTANCES: Self = Self::of(Stage::Greedy, 0.0, 0.5);
    pub const PAPER_LINKAGE: Self = Self::of(Stage::Greedy, 0.5, 1.0);
    pub const DESCRIBE_SUBCLUSTERS: Self = Self::of(Stage::Merge, 0.0, 0.3);
    pub const MEASURE_BORDERS: Self = Self::of(Stage::Merge, 0.3, 0.8);
    pub const MERGE_SUBCLUSTERS: Self = Self::of(Stage::Merge, 0.8, 1.0);
    pub const PAPER_MERGE: Self = Self::of(Stage::Merge, 0.0, 1.0);
    pub const LINK_GROUPS: Self = Self::of(Stage::Greedy, 0.0, 1.0);
    pub const BRIDGE_COMPONENTS: Self = Self::of(Stage::Cut, 0.0, 0.6);
    pub const KEEP_PROMISES: Self = Self::of(Stage::Cut, 0.6, 0.8);
    pub const ADOPT_ROWS: Self = Self::of(Stage::Cut, 0.8, 0.9);
    pub const DONE: Self = Self::of(Stage::Cut, 1.0, 1.0);

    const fn of(stage: Stage, from: f32, to: f32) -> Self {
        Self { stage, from, to }
    }
}
