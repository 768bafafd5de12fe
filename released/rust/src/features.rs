//! What each cargo feature adds.

use dhc::{Config, Hooks, Metric, Points, Pool};

use crate::{their_labels, two_grids, ROWS};

struct Backwards;

// SAFETY: it calls each task once, before it returns.
unsafe impl Pool for Backwards {
    fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).rev().for_each(task);
    }
}

fn assert_finds_the_grids(mut config: Config, hooks: Hooks<'_>) {
    config.clusters = 2;
    let (rows, mut labels) = (two_grids(), [0; ROWS]);
    let mut scratch = vec![0; dhc::scratch_size(ROWS, 2, &config).unwrap()];
    let model = dhc::fit_with(
        Points::new(rows.as_flattened(), 2),
        &config,
        hooks,
        &mut scratch,
    );
    model.unwrap().labels(&mut labels).unwrap();
    assert_eq!(labels, their_labels(), "{config:?}");
}

pub fn run() {
    for (metric, is_built) in [
        (Metric::Standardized, cfg!(feature = "whitening")),
        (Metric::Mahalanobis, cfg!(feature = "whitening")),
        (Metric::Cosine, cfg!(feature = "cosine")),
        (Metric::Haversine, cfg!(feature = "haversine")),
    ] {
        if is_built || cfg!(feature = "expects-metrics") {
            let mut config = Config::new();
            config.metric = metric;
            assert_finds_the_grids(config, Hooks::new());
        }
    }
    if cfg!(feature = "expects-paper") {
        assert_finds_the_grids(Config::paper(), Hooks::new());
    }
    let mut threaded = Config::new();
    threaded.threads = 2;
    assert_finds_the_grids(threaded, Hooks::new());
    let pooled = Hooks::new().with_pool(&Backwards as &dyn Pool);
    if cfg!(feature = "expects-pool") {
        assert_finds_the_grids(threaded, pooled);
    }
    #[cfg(feature = "expects-alloc")]
    own_memory().unwrap();
    #[cfg(feature = "heapless")]
    fixed_capacity().unwrap();
}

#[cfg(feature = "expects-alloc")]
fn own_memory() -> Result<(), dhc::Error> {
    use crate::types::{implements, Plain};
    implements!(dhc::Clustering => Plain + Clone + std::fmt::Debug + Eq);

    let (rows, config) = (two_grids(), Config::new());
    let points = Points::new(rows.as_flattened(), 2);
    let dhc::Clustering {
        labels, summary, ..
    } = dhc::cluster_owned(points, &config)?;
    let (labels, summary): (Vec<i32>, dhc::Summary) = (labels, summary);
    assert_eq!(
        dhc::metrics::score_owned(&their_labels(), &labels)?.ari,
        1.0
    );
    let model: dhc::Model<Vec<u8>> = dhc::fit_owned(points, &config, Hooks::new())?;
    let bytes: Vec<u8> = model.export_owned(dhc::Contents::Everything)?;
    assert_eq!(dhc::Model::open(bytes)?.summary(), summary);
    Ok(())
}

#[cfg(feature = "heapless")]
fn fixed_capacity() -> Result<(), dhc::Error> {
    use crate::types::{implements, Plain};
    type Readings = dhc::Clusterer<ROWS, 2, { dhc::scratch_bound(ROWS, 2) }>;
    implements!(Readings => Plain + Default);
    static READINGS: std::sync::Mutex<Readings> = std::sync::Mutex::new(Readings::new());

    let mut readings = READINGS.lock().unwrap();
    for row in two_grids() {
        assert_eq!(readings.push(row), Ok(()));
    }
    assert!(readings.is_full());
    assert_eq!(readings.push([1.0, 2.0]), Err([1.0_f32, 2.0]));
    let summary: dhc::Summary = readings.fit(&Config::new())?;
    assert_eq!(readings.samples(), &two_grids()[..]);
    assert_eq!(readings.labels(), &their_labels()[..]);
    readings.clear();
    let model: Option<dhc::Model<&[u8]>> = readings.model();
    assert_eq!(model.unwrap().summary(), summary);
    Ok(())
}
