//! `dhc_config` and its callbacks.

use core::ffi::c_void;
use core::mem::offset_of;
use core::ops::ControlFlow;
use core::ptr::null_mut;

use super::dhc_known;
use super::pointers::{choose, flag, read_struct, Growable, Output};
use super::result::{dhc_status, status};
use crate::api::config::PAPER_THRESHOLD;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::{Config, GreedyDistance, Hooks, Method, Metric, Pool, Stage};

/// Hears of progress, on the calling thread. `stage` is a `DHC_STAGE_` number, and `fraction` is the
/// part of the whole run that is done: it never falls, and ends at 1. Return 0 to go on, or anything
/// else to end the run with `DHC_ERROR_CANCELLED`.
pub type dhc_progress_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, stage: u32, fraction: f32) -> i32>;

/// One piece of parallel work.
pub type dhc_task_fn = unsafe extern "C" fn(context: *mut c_void, index: usize);

/// A host's parallel-for. It must call `task(context, i)` exactly once for each `i` below `count`,
/// on any threads, and return when all those calls have returned.
pub type dhc_parallel_for_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, task: dhc_task_fn, context: *mut c_void, count: usize),
>;

/// The settings of a run. Fill it with `dhc_config_init`, then change fields. For the counts, 0 means
/// "choose for me".
#[derive(Clone, Copy)]
#[repr(C)]
pub struct dhc_config {
    /// Set by `dhc_config_init`.
    pub struct_size: usize,
    /// A `DHC_METHOD_` number. Choose it in `dhc_config_init`, which sets `threshold` to suit.
    pub method: u32,
    /// A `DHC_METRIC_` number. The default is Euclidean.
    pub metric: u32,
    /// A `DHC_GREEDY_DISTANCE_` number, for the paper method. The default is geodesic.
    pub greedy_distance: u32,
    /// K, the neighbours of each point in the graph; not 1. It is lowered to fit small inputs, and the
    /// adaptive method uses at most 32.
    pub neighbors: u32,
    /// T_n, the number of sub-clusters at which greedy merging stops.
    pub subclusters: u32,
    /// Return exactly this many clusters. It overrides `threshold` and `level`.
    pub clusters: u32,
    /// The fewest rows (or the least weight) in a cluster.
    pub min_cluster_size: u32,
    /// How many threads work at once, up to 1024. The default is 1, and 0 is one for each core. A
    /// freestanding build has only those of `parallel_for`. Labels do not depend on it.
    pub threads: u32,
    /// T_s: merging stops when no pair scores above it. For the paper method the default is 0.38. For
    /// the adaptive method it is 0, which there means the automatic cut.
    pub threshold: f32,
    /// r, how strongly uneven edge weights mute the LS and DS terms. The default is 3.
    pub randomness: f32,
    /// 1 labels outliers `DHC_NOISE`. The default is 0.
    pub noise: u32,
    /// 1 labels invalid rows `DHC_NOISE` instead of failing: NaN, infinity, a zero vector under the
    /// cosine metric, an impossible latitude, or a bad entry in a graph. The default is 0.
    pub skip_invalid_rows: u32,
    /// May be NULL.
    pub progress: dhc_progress_fn,
    /// Passed to `progress`.
    pub progress_user: *mut c_void,
    /// If not NULL, it runs the parallel work and the library starts no thread. Set `threads` to the
    /// size of the pool behind it. A freestanding build needs the cargo feature `pool`.
    pub parallel_for: dhc_parallel_for_fn,
    /// Passed to `parallel_for`.
    pub parallel_for_user: *mut c_void,
    /// Points this close or closer share a cluster, and so do chains of them. It is in the metric's
    /// unit: kilometres for haversine, standard deviations for standardized and Mahalanobis, and one
    /// minus the cosine for cosine. 0 is not set. A freestanding build needs the cargo feature `limits`
    /// for this and the next two.
    pub join_distance: f32,
    /// Every cluster is connected by steps no longer than this. 0 is not set. Equal to `join_distance`,
    /// it gives plain Euclidean clustering by that radius.
    pub split_distance: f32,
    /// The most rows (or weight) in a cluster. Larger ones are parted at their weakest links, but never
    /// between identical rows or within `join_distance`. 0 is not set.
    pub max_cluster_size: u32,
    /// 1 finds the exact neighbours even among many points of many dimensions, where the adaptive
    /// method would search approximately. The default is 0.
    pub exact_neighbors: u32,
    /// Return the best level with at least this many clusters, or else exactly this many. 0 is not set.
    pub min_clusters: u32,
    /// Return the best level with at most this many clusters, or else exactly this many. 0 is not set.
    pub max_clusters: u32,
    /// Which of `dhc_model_levels` to cut at. Unless it is 0, the default, it overrides `threshold`,
    /// `min_clusters` and `max_clusters`.
    pub level: u32,
    /// Must be 0.
    pub reserved: u32,
    /// NULL, or promises for a fit to keep. A cut ignores it, as the model holds them, and a stream refuses
    /// it. A freestanding build needs the cargo feature `known`.
    pub known: *const dhc_known,
    /// Two groups are one cluster while the mean distance between their rows is at most this, as in average
    /// linkage. That is the root mean square for Euclidean distances, and the mean of one minus the cosine for
    /// cosine. Single rows and pairs are clusters, or noise with `noise`. 0 is not set. A freestanding build needs
    /// the cargo feature `mean-distance`.
    pub mean_distance: f32,
    /// Must be 0.
    pub reserved_2: u32,
}

// SAFETY: it is made of numbers and nullable pointers, with an even count of 32-bit fields.
unsafe impl Growable for dhc_config {
    const FIRST_SIZE: usize = offset_of!(Self, join_distance);
}

impl dhc_config {
    fn defaults(method: Method) -> Self {
        let config = Config::new();
        Self {
            struct_size: size_of::<Self>(),
            method: method as u32,
            metric: config.metric as u32,
            greedy_distance: config.greedy_distance as u32,
            neighbors: 0,
            subclusters: 0,
            clusters: 0,
            min_cluster_size: 0,
            threads: config.threads as u32,
            threshold: if method == Method::Paper {
                PAPER_THRESHOLD
            } else {
                0.0
            },
            randomness: config.randomness,
            noise: 0,
            skip_invalid_rows: 0,
            progress: None,
            progress_user: null_mut(),
            parallel_for: None,
            parallel_for_user: null_mut(),
            join_distance: 0.0,
            split_distance: 0.0,
            max_cluster_size: 0,
            exact_neighbors: 0,
            min_clusters: 0,
            max_clusters: 0,
            level: 0,
            reserved: 0,
            known: null_mut(),
            mean_distance: 0.0,
            reserved_2: 0,
        }
    }

    /// NULL stands for the defaults.
    pub(super) unsafe fn read(config: *const Self) -> Result<Self> {
        if config.is_null() {
            return Ok(Self::defaults(Method::Adaptive));
        }
        // SAFETY: the caller vouches for `config`.
        unsafe { read_struct(config) }
    }

    pub(super) fn to_config(self) -> Result<Config> {
        let method = Method::from_number(self.method).ok_or(ErrorKind::BadMethod)?;
        ensure(self.reserved | self.reserved_2 == 0, ErrorKind::StructSize)?;
        let distances = [GreedyDistance::Geodesic, GreedyDistance::Direct];
        Ok(Config {
            method,
            metric: Metric::from_number(self.metric).ok_or(ErrorKind::BadMetric)?,
            greedy_distance: choose(
                self.greedy_distance,
                &distances,
                ErrorKind::BadGreedyDistance,
            )?,
            neighbors: self.neighbors as usize,
            subclusters: self.subclusters as usize,
            clusters: self.clusters as usize,
            min_cluster_size: self.min_cluster_size as usize,
            threshold: (method == Method::Paper || self.threshold != 0.0).then_some(self.threshold),
            randomness: self.randomness,
            noise: flag(self.noise)?,
            skip_invalid_rows: flag(self.skip_invalid_rows)?,
            threads: self.threads as usize,
            join_distance: self.join_distance,
            split_distance: self.split_distance,
            max_cluster_size: self.max_cluster_size as usize,
            exact_neighbors: flag(self.exact_neighbors)?,
            min_clusters: self.min_clusters as usize,
            max_clusters: self.max_clusters as usize,
            level: self.level as usize,
            mean_distance: self.mean_distance,
        })
    }

    /// Calls `run` with the callbacks, for which the caller vouches.
    pub(super) unsafe fn with_hooks<T>(&self, run: impl FnOnce(Hooks<'_>) -> T) -> T {
        let mut progress = self.progress.map(|progress| {
            // SAFETY: the caller vouches for the callback and its user data.
            move |stage: Stage, fraction: f32| match unsafe {
                progress(self.progress_user, stage as u32, fraction)
            } {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        });
        let pool = HostPool(self);
        run(Hooks {
            progress: progress.as_mut().map(|progress| progress as _),
            pool: self.parallel_for.map(|_| &pool as _),
        })
    }
}

/// Has a `parallel_for`.
struct HostPool<'a>(&'a dhc_config);

// SAFETY: `dhc_parallel_for_fn` asks of the host exactly what `Pool` does.
unsafe impl Pool for HostPool<'_> {
    fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        unsafe extern "C" fn call(context: *mut c_void, index: usize) {
            // SAFETY: `context` points to `task`, which outlives the parallel-for.
            unsafe { (*context.cast::<&(dyn Fn(usize) + Sync)>())(index) }
        }
        if let Some(parallel_for) = self.0.parallel_for {
            // SAFETY: the caller of `with_hooks` vouched for the callback and its user data.
            unsafe {
                parallel_for(
                    self.0.parallel_for_user,
                    call,
                    (&raw const task).cast_mut().cast(),
                    count,
                )
            }
        }
    }
}

/// Fills `config` with the defaults of `method`, a `DHC_METHOD_` number. Pass `sizeof(dhc_config)` as
/// `struct_size`.
#[no_mangle]
pub unsafe extern "C" fn dhc_config_init(
    config: *mut dhc_config,
    struct_size: usize,
    method: u32,
) -> dhc_status {
    status(|| {
        // SAFETY: the module's contract.
        let output = unsafe { Output::with_size(config, struct_size) }?;
        output.set(dhc_config::defaults(
            Method::from_number(method).ok_or(ErrorKind::BadMethod)?,
        ));
        Ok(())
    })
}
