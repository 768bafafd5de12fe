//! Progress, cancellation and a lent thread pool.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::ControlFlow;

use dhc::{Config, ErrorKind, Hooks, Pool, Stage};
use dhc_testkit::{shapes, with};

use crate::{both_methods, fit};

#[test]
fn progress_passes_every_stage_in_order_and_ends_at_one() {
    for config in both_methods() {
        let mut reports = Vec::new();
        let mut record = |stage: Stage, fraction: f32| {
            reports.push((stage, fraction));
            ControlFlow::Continue(())
        };
        dhc::fit_owned(
            shapes::moons(0, 900).points(),
            &config,
            Hooks::new().with_progress(&mut record),
        )
        .unwrap();
        assert!(reports.is_sorted_by(|a, b| a.0 <= b.0 && a.1 <= b.1));
        assert_eq!(
            (reports[0], *reports.last().unwrap()),
            ((Stage::Prepare, 0.0), (Stage::Cut, 1.0))
        );
        reports.dedup_by_key(|report| report.0);
        assert_eq!(reports.len(), 5);
    }
}

#[test]
fn a_run_stops_at_whichever_report_cancels_it_and_the_scratch_serves_again() {
    let data = shapes::separated_blobs(1, 200, 3);
    for config in both_methods() {
        let mut scratch = vec![0; dhc::scratch_size(200, 2, &config).unwrap()];
        for allowed in 0.. {
            let mut calls = 0;
            let mut progress = |_, _| {
                calls += 1;
                if calls > allowed {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            match dhc::fit_with(
                data.points(),
                &config,
                Hooks::new().with_progress(&mut progress),
                &mut scratch,
            ) {
                Err(error) => {
                    assert_eq!((error.kind(), calls), (ErrorKind::Cancelled, allowed + 1))
                }
                Ok(model) => {
                    assert!(allowed > 10 && model.as_bytes() == fit(&data, &config).as_bytes());
                    break;
                }
            }
        }
    }
}

struct Backwards {
    tasks: Cell<usize>,
}

// SAFETY: it calls the task once with each index.
unsafe impl Pool for Backwards {
    fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        self.tasks.set(self.tasks.get() + count);
        (0..count).rev().for_each(task);
    }
}

#[test]
fn a_lent_pool_does_the_work_in_any_order() {
    let (data, pool) = (
        shapes::thirty_blobs(2, 40_000, 2),
        Backwards {
            tasks: Cell::new(0),
        },
    );
    let config = with(Config::new(), |config| config.threads = 4);
    let model = dhc::fit_owned(data.points(), &config, Hooks::new().with_pool(&pool)).unwrap();
    assert!(pool.tasks.get() > 4 && model.as_bytes() == fit(&data, &Config::new()).as_bytes());
}
