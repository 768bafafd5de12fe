//! The paper's ten experiments, run through the C interface.

use std::mem::MaybeUninit;
use std::ptr::null_mut;

use dhc::ffi::{dhc_cluster, dhc_config, dhc_config_init, dhc_scratch_size, DHC_OK};
use dhc::metrics::Scores;

use crate::Data;

pub struct Experiment {
    pub set: &'static str,
    pub neighbors: u32,
    /// T_n over the square root of N.
    pub subcluster_share: f64,
    pub published_threshold: f32,
    /// The threshold that gives the published clustering.
    pub threshold: f32,
    /// NMI and ARI, as published.
    pub published: [f64; 2],
    /// NMI and ARI from an independent NumPy and SciPy implementation of the same reading.
    pub reference: [f64; 2],
}

const fn experiment(
    set: &'static str,
    neighbors: u32,
    thresholds: [f32; 2],
    published: [f64; 2],
    reference: [f64; 2],
) -> Experiment {
    let [published_threshold, threshold] = thresholds;
    Experiment {
        set,
        neighbors,
        subcluster_share: 1.0,
        published_threshold,
        threshold,
        published,
        reference,
    }
}

const PERFECT: [f64; 2] = [1.0, 1.0];

#[rustfmt::skip]
pub const EXPERIMENTS: [Experiment; 10] = [
    experiment("mcdpc/2circles", 10, [0.38, 0.38], PERFECT, PERFECT),
    experiment("sipu/aggregation", 10, [0.55, 0.50], [0.990, 0.994], [0.990, 0.993]),
    experiment("mcdpc/halfkernel", 10, [0.23, 0.23], PERFECT, PERFECT),
    experiment("sipu/flame", 10, [0.42, 0.50], [0.971, 0.988], [0.971, 0.988]),
    experiment("sipu/jain", 10, [0.14, 0.14], PERFECT, PERFECT),
    experiment("sipu/pathbased", 10, [0.38, 0.38], [0.953, 0.969], [0.953, 0.969]),
    experiment("sipu/r15", 10, [0.38, 0.38], [0.984, 0.979], [0.984, 0.978]),
    experiment("sipu/spiral", 8, [0.38, 0.38], PERFECT, PERFECT),
    experiment("mcdpc/two_circles_noise", 10, [0.43, 0.43], PERFECT, PERFECT),
    Experiment { subcluster_share: 0.95, ..experiment("sipu/compound", 7, [0.51, 0.51], [0.979, 0.990], [0.984, 0.992]) },
];

impl Experiment {
    /// The number of clusters found at `threshold`, and their scores.
    pub fn run(&self, data: &Data, threshold: f32) -> (usize, Scores) {
        let (rows, dim) = (data.rows(), data.dim);
        let mut labels = vec![0; rows];
        // SAFETY: every pointer is to a live value of the stated size.
        unsafe {
            let mut config = MaybeUninit::<dhc_config>::uninit();
            assert_eq!(
                dhc_config_init(
                    config.as_mut_ptr(),
                    size_of::<dhc_config>(),
                    dhc::Method::Paper as u32
                ),
                DHC_OK
            );
            let config = dhc_config {
                neighbors: self.neighbors,
                subclusters: (self.subcluster_share * (rows as f64).sqrt()) as u32,
                threshold,
                ..config.assume_init()
            };
            let mut bytes = 0;
            assert_eq!(dhc_scratch_size(rows, dim, &config, &mut bytes), DHC_OK);
            let mut scratch = vec![0u8; bytes];
            let (values, scratch) = (data.values.as_ptr(), scratch.as_mut_ptr().cast());
            assert_eq!(
                dhc_cluster(
                    values,
                    rows,
                    dim,
                    &config,
                    scratch,
                    bytes,
                    labels.as_mut_ptr(),
                    null_mut()
                ),
                DHC_OK
            );
        }
        (
            crate::count(&labels),
            dhc::metrics::score_owned(&data.truth, &labels).unwrap(),
        )
    }
}
