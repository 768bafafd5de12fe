//! Traits, variants, numbers, fields and constants.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use dhc::metrics::Scores;
use dhc::{Config, Contents, Error, ErrorKind, FarPoints, GreedyDistance, Hooks, Merge};
use dhc::{Method, Metric, Model, Points, Stage, Summary};

/// Compiles only if each type has the traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}
#[allow(unused_imports)]
pub(crate) use implements;

/// The traits that the compiler gives to plain data, and that a new field can take away.
pub trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

implements!(Method, Metric, GreedyDistance, ErrorKind, Stage => Plain + Copy + Debug + Eq + Hash);
implements!(Contents, FarPoints, Summary, Error => Plain + Copy + Debug + Eq);
implements!(Config, Merge, Scores => Plain + Copy + Debug + PartialEq);
implements!(Points<'static> => Plain + Copy + Debug);
implements!(Model<Vec<u8>>, Model<&'static [u8]>, Model<[u8; 4]> => Plain + Clone + Debug);
implements!(Model<&'static mut [u8]> => Send + Sync + Unpin + RefUnwindSafe + Debug);
implements!(Config, Hooks<'static> => Default + Unpin);
implements!(Stage => Ord);
implements!(ErrorKind => Display);
implements!(Error => std::error::Error + From<ErrorKind> + 'static);

const DEFAULT: Config = Config::new();
const PAPER: Config = Config::paper();
const _: usize = dhc::scratch_bound(100, 2);
const _: i32 = dhc::NOISE;

fn _points_can_borrow_for_less<'short>(points: Points<'static>) -> Points<'short> {
    points
}

fn _fields(config: Config, summary: Summary, merge: Merge, scores: Scores) {
    let _: (Method, Metric, GreedyDistance) =
        (config.method, config.metric, config.greedy_distance);
    let _: [usize; 3] = [config.neighbors, config.subclusters, config.clusters];
    let _: [usize; 2] = [config.min_cluster_size, config.threads];
    let _: (Option<f32>, f32) = (config.threshold, config.randomness);
    let _: [bool; 3] = [config.noise, config.skip_invalid_rows, merge.is_cut];
    let _: [usize; 3] = [summary.clusters, summary.subclusters, summary.noise_rows];
    let _: ([[usize; 2]; 2], [f32; 2]) = ([merge.children, merge.anchors], merge.sizes);
    let _: [f32; 5] = [merge.score, merge.similarity, merge.lc, merge.ls, merge.ds];
    let _: [f64; 4] = [scores.nmi, scores.ari, scores.fmi, scores.purity];
}

/// Checks that the variants are numbered in this order from `$first`, in four bytes.
macro_rules! numbered {
    ($type:ident from $first:literal: $($variant:ident)+) => {
        assert_eq!(size_of::<$type>(), 4);
        for (variant, number) in [$($type::$variant),+].into_iter().zip($first..) {
            assert_eq!(variant as i32, number, "{variant:?}");
        }
    };
}

pub fn run() {
    numbered!(Method from 0: Adaptive Paper);
    numbered!(Metric from 0: Euclidean Standardized Mahalanobis Cosine Haversine);
    numbered!(GreedyDistance from 0: Geodesic Direct);
    numbered!(Stage from 0: Prepare Neighbors Greedy Merge Cut);
    numbered!(Contents from 0: Prediction Everything);
    numbered!(FarPoints from 0: Nearest Noise);
    numbered!(ErrorKind from 1:
        NullPointer Misaligned StructSize ZeroDim SizeOverflow TooManyPoints ScratchTooSmall
        BufferLength BadStride NonFinite BadWeight ZeroWeights ZeroVector BadLatitude HaversineDim
        BadMethod BadMetric BadGreedyDistance BadNeighbors BadThreshold BadRandomness BadThreads
        BadOption TooFewPoints TooFewSubclusters NotBuilt Cancelled BadModel ModelVersion
        NoHierarchy ReadOnly DimMismatch BadIndex OutOfMemory
    );
    assert_eq!(dhc::NOISE, -1);

    let mut config = Config::default();
    assert_eq!(config, DEFAULT);
    (config.method, config.metric) = (Method::Paper, Metric::Euclidean);
    config.greedy_distance = GreedyDistance::Geodesic;
    (config.neighbors, config.subclusters, config.clusters) = (0, 0, 0);
    (config.min_cluster_size, config.threads) = (0, 1);
    (config.threshold, config.randomness) = (None, 3.0);
    (config.noise, config.skip_invalid_rows) = (false, false);
    assert_eq!((config, DEFAULT.method), (PAPER, Method::Adaptive));
}
