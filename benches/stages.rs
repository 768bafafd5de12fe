//! Times each stage of both methods, by the moments at which the progress callback enters it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use criterion::{criterion_group, criterion_main, Criterion, SamplingMode};
use dhc::{Config, FarPoints, Hooks, Stage};
use dhc_testkit::{shapes, Data};

const STAGES: [Stage; 5] = [
    Stage::Prepare,
    Stage::Neighbors,
    Stage::Greedy,
    Stage::Merge,
    Stage::Cut,
];

/// Cancels the run once the stage is over.
fn time_stage(data: &Data, config: &Config, scratch: &mut [u8], stage: Stage) -> Duration {
    let mut start = None;
    let mut progress = |current: Stage, _| {
        if current == stage {
            start.get_or_insert_with(Instant::now);
        }
        if current > stage {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let outcome = dhc::fit_with(
        data.points(),
        config,
        Hooks::new().with_progress(&mut progress),
        scratch,
    );
    assert!(outcome
        .err()
        .is_none_or(|error| error.kind() == dhc::ErrorKind::Cancelled));
    start.expect("every stage reports").elapsed()
}

fn stages(criterion: &mut Criterion) {
    let cases = [
        ("adaptive", Config::new(), 100_000, 2),
        ("adaptive", Config::new(), 20_000, 8),
        ("adaptive", Config::new(), 5_000, 64),
        ("paper", Config::paper(), 2_000, 2),
    ];
    for (method, config, rows, dim) in cases {
        let data = shapes::thirty_blobs(0, rows, dim);
        let mut scratch = vec![0; dhc::scratch_size(rows, dim, &config).unwrap()];
        let mut group = criterion.benchmark_group(format!("{method}/{rows}x{dim}"));
        // A short stage still pays for the stages before it, so the runs are kept few.
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group
            .warm_up_time(Duration::from_millis(20))
            .measurement_time(Duration::from_secs(1));
        for stage in STAGES {
            group.bench_function(format!("{stage:?}"), |bencher| {
                bencher.iter_custom(|runs| {
                    (0..runs)
                        .map(|_| time_stage(&data, &config, &mut scratch, stage))
                        .sum()
                });
            });
        }
        let model = dhc::fit(data.points(), &config, &mut scratch).unwrap();
        let (queries, mut labels) = (data.map(|value| value + 0.01), vec![0; rows]);
        group.bench_function("Predict", |bencher| {
            bencher.iter(|| {
                model
                    .predict(queries.points(), FarPoints::Noise, &mut labels)
                    .unwrap()
            });
        });
        group.finish();
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
