//! Size arithmetic near the limits of 32 bits, with overflow checks on. A 64-bit platform reports
//! what a 32-bit one must say: the same size if it fits, and otherwise a refusal.

use dhc::{Config, ErrorKind, Metric, Model, Points};

use crate::digest;

/// 0, and each power of two with its neighbours and the number half-way to the next.
fn counts() -> impl Iterator<Item = usize> {
    let near = |power: usize| [power - 1, power, power + 1, power + power / 2];
    (0..32)
        .flat_map(move |shift| near(1 << shift))
        .chain([u32::MAX as usize])
}

fn size_in_32_bits(rows: usize, dim: usize, config: &Config) -> Option<i32> {
    use ErrorKind::*;
    match dhc::scratch_size(rows, dim, config) {
        Ok(size) => {
            assert!(*config != Config::new() || size <= dhc::scratch_bound(rows, dim));
            i32::try_from(size).ok()
        }
        Err(error) => {
            assert!([
                SizeOverflow,
                TooManyPoints,
                ZeroDim,
                HaversineDim,
                TooManyColumns
            ]
            .contains(&error.kind()));
            None
        }
    }
}

pub fn report_scratch() {
    const MOST: usize = u32::MAX as usize;
    type Change = fn(&mut Config);
    let changes: [(&str, Change); 10] = [
        ("defaults", |_| ()),
        ("mahalanobis", |config| config.metric = Metric::Mahalanobis),
        ("haversine", |config| config.metric = Metric::Haversine),
        ("few neighbors", |config| config.neighbors = 2),
        ("neighbors", |config| config.neighbors = MOST),
        ("subclusters", |config| config.subclusters = MOST),
        ("clusters", |config| config.clusters = MOST),
        ("small clusters", |config| config.min_cluster_size = 1),
        ("large clusters", |config| config.min_cluster_size = MOST),
        ("threads", |config| config.threads = 1024),
    ];
    for defaults in [Config::new(), Config::paper()] {
        for (name, change) in changes {
            let mut config = defaults;
            change(&mut config);
            for rows in counts() {
                let sizes = counts().map(|dim| size_in_32_bits(rows, dim, &config).unwrap_or(-1));
                let digest = digest::of_bytes(sizes.flat_map(i32::to_le_bytes));
                report!(
                    "sizes {:?}, {name}, {rows} rows: {digest:016x}",
                    config.method
                );
            }
        }
    }
}

/// Gives each pair of a model's counts each pair of values, which must not overflow its layout.
pub fn report_forged_headers() {
    const COLUMNS: usize = 6;
    const ROWS: usize = 7;
    const POINTS: usize = 8;
    const LEAF_SIZE: usize = 9;
    const SUBCLUSTERS: usize = 11;
    let mut config = Config::new();
    config.metric = Metric::Mahalanobis;
    let (mut scratch, mut forged) = ([0; dhc::scratch_bound(3, 3)], [0; 1024]);
    let points = Points::new(&[0.0, 1.0, 5.0, 2.0, 3.0, 9.0], 2);
    let model = dhc::fit(points, &config, &mut scratch).unwrap();
    let forged = &mut forged[..model.as_bytes().len()];
    let groups: [&[usize]; 3] = [&[ROWS], &[ROWS, POINTS], &[ROWS, POINTS, SUBCLUSTERS]];
    for words in groups {
        for other in [COLUMNS, LEAF_SIZE] {
            for (first, second) in
                counts().flat_map(|first| counts().map(move |second| (first, second)))
            {
                forged.copy_from_slice(model.as_bytes());
                for (word, value) in words
                    .iter()
                    .map(|&word| (word, first))
                    .chain([(other, second)])
                {
                    forged[4 * word..][..4].copy_from_slice(&(value as u32).to_le_bytes());
                }
                assert_eq!(Model::open(&*forged).is_ok(), forged == model.as_bytes());
            }
            report!("forged header words {words:?} and {other} are refused");
        }
    }
}
