//! Progress, cancellation and the loop that spreads work over threads.

use core::ops::ControlFlow;
use core::sync::atomic::{AtomicBool, Ordering};

use crate::api::error::{ensure, ErrorKind, Result};
use crate::runtime::parallel::{self, Crew, Pool};
use crate::runtime::progress::{Stage, Step, ADAPTIVE_SCHEDULE, PAPER_SCHEDULE};

/// The points in a parallel task of light work.
pub(crate) const TASK_POINTS: usize = 1 << 13;
/// The same where a point takes a nanosecond, so that fewer would not repay handing them over.
const LIGHT_TASK_POINTS: usize = 1 << 16;

type Progress<'a> = &'a mut dyn FnMut(Stage, f32) -> ControlFlow<()>;

/// The caller's part in a run: a progress callback and a thread pool, both optional.
///
/// ```
/// use core::ops::ControlFlow;
///
/// let values = [0.0, 1.0, 2.0, 3.0];
/// let config = dhc::Config::new();
/// let mut scratch = vec![0; dhc::scratch_size(4, 1, &config)?];
/// let mut give_up = |_stage, _fraction| ControlFlow::Break(());
/// let hooks = dhc::Hooks::new().with_progress(&mut give_up);
/// let error = dhc::fit_with(dhc::Points::new(&values, 1), &config, hooks, &mut scratch);
/// assert_eq!(error.unwrap_err().kind(), dhc::ErrorKind::Cancelled);
/// # Ok::<(), dhc::Error>(())
/// ```
#[derive(Default)]
pub struct Hooks<'a> {
    pub(crate) progress: Option<Progress<'a>>,
    pub(crate) pool: Option<&'a dyn Pool>,
}

impl<'a> Hooks<'a> {
    /// No callback and no pool.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `progress` on the calling thread with the stage and the fraction of the whole run
    /// that is done, which never falls and ends at 1. `Break` cancels the run.
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self {
            progress: Some(progress),
            ..self
        }
    }

    /// Runs parallel work on `pool` instead of on the library's own threads. Set
    /// [`Config::threads`](crate::Config::threads) to the pool's size. It needs the feature `pool`.
    #[must_use]
    pub fn with_pool(self, pool: &'a dyn Pool) -> Self {
        Self {
            pool: Some(pool),
            ..self
        }
    }
}

/// What the stages use of the hooks.
pub(crate) struct Runner<'a> {
    hooks: Hooks<'a>,
    /// At least 1.
    threads: usize,
    crew: Crew,
    schedule: &'static [f32; 6],
    step: Step,
    reported: f32,
}

impl<'a> Runner<'a> {
    pub fn new(hooks: Hooks<'a>, threads: usize, is_paper: bool) -> Result<Self> {
        ensure(
            cfg!(feature = "pool") || hooks.pool.is_none(),
            ErrorKind::NotBuilt,
        )?;
        Ok(Self::with(hooks, threads, is_paper))
    }

    fn with(hooks: Hooks<'a>, threads: usize, is_paper: bool) -> Self {
        Self {
            threads: parallel::usable_threads(threads, hooks.pool.is_some()),
            hooks,
            crew: Crew::default(),
            schedule: if is_paper {
                &PAPER_SCHEDULE
            } else {
                &ADAPTIVE_SCHEDULE
            },
            step: Step::CHECK_ROWS,
            reported: 0.0,
        }
    }

    pub fn serial() -> Self {
        Self::with(Hooks::new(), 1, false)
    }

    /// A constant without the feature `pool`, so that firmware holds no parallel code.
    pub fn threads(&self) -> usize {
        if cfg!(feature = "pool") {
            self.threads
        } else {
            1
        }
    }

    pub fn begin(&mut self, step: Step) -> Result<()> {
        // A fit that starts again does not seem to go back.
        if step.stage >= self.step.stage {
            self.step = step;
        }
        self.report(0, 1)
    }

    /// Says that `done` of the step's `total` is done. Fails if the caller cancels.
    pub fn report(&mut self, done: usize, total: usize) -> Result<()> {
        let Some(progress) = &mut self.hooks.progress else {
            return Ok(());
        };
        let between = |from: f32, to: f32, share: f32| from + (to - from) * share;
        let of_step = done.min(total) as f32 / total.max(1) as f32;
        let of_stage = between(self.step.from, self.step.to, of_step);
        let stage = self.step.stage as usize;
        let of_run = between(self.schedule[stage], self.schedule[stage + 1], of_stage);
        if of_run > self.reported {
            self.reported = of_run;
        }
        match progress(self.step.stage, self.reported) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(ErrorKind::Cancelled.into()),
        }
    }

    /// Runs `work`, in which the caller can cancel but the fraction stays where it is.
    pub fn without_advance<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let step = self.step;
        self.step.to = step.from;
        let result = work(self);
        self.step = step;
        result
    }

    /// Like `report`, for a loop of cheap turns: it reports on every 2^`log_interval`th.
    pub fn tick(&mut self, done: usize, total: usize, log_interval: u32) -> Result<()> {
        if done.trailing_zeros() >= log_interval {
            self.report(done, total)?;
        }
        Ok(())
    }

    /// Sets each value from its index, in parallel.
    pub fn fill<T: Send>(
        &mut self,
        values: &mut [T],
        value_at: impl Fn(usize) -> T + Sync,
    ) -> Result<()> {
        self.fill_groups(values, values.len(), value_at)
    }

    /// The same for a value of each group, where all groups have this many points.
    pub fn fill_groups<T: Send>(
        &mut self,
        values: &mut [T],
        points: usize,
        value_at: impl Fn(usize) -> T + Sync,
    ) -> Result<()> {
        if !cfg!(feature = "pool") {
            for (index, value) in values.iter_mut().enumerate() {
                *value = value_at(index);
                self.tick(index + 1, usize::MAX, TASK_POINTS.ilog2())?;
            }
            return Ok(());
        }
        let run = values.len() / points.div_ceil(TASK_POINTS).max(1) + 1;
        self.for_each_run(values, 1, run, |first, values| {
            for (offset, value) in values.iter_mut().enumerate() {
                *value = value_at(first + offset);
            }
        })
    }

    /// Like `fill` for work so light that one thread need not stop to report. It also gives the old value.
    pub fn update<T: Send + Copy>(
        &mut self,
        values: &mut [T],
        value_at: impl Fn(usize, T) -> T + Sync,
    ) -> Result<()> {
        let update = |first: usize, values: &mut [T]| {
            for (offset, value) in values.iter_mut().enumerate() {
                *value = value_at(first + offset, *value);
            }
        };
        if self.threads() > 1 {
            return self.for_each_run(values, 1, LIGHT_TASK_POINTS, update);
        }
        update(0, values);
        Ok(())
    }

    /// Whether `holds` is true of every index below `count`, in parallel and `run` at a time.
    pub fn all(
        &mut self,
        count: usize,
        run: usize,
        holds: impl Fn(usize) -> bool + Sync,
    ) -> Result<bool> {
        let all_hold = AtomicBool::new(true);
        self.for_each((0..count).step_by(run), |first| {
            if !(first..count.min(first + run)).all(&holds) {
                all_hold.store(false, Ordering::Relaxed);
            }
        })?;
        Ok(all_hold.into_inner())
    }

    /// Hands `work` the rows of a table, about `run` at a time and in parallel, with the number of the first.
    pub fn for_each_run<T: Send>(
        &mut self,
        table: &mut [T],
        width: usize,
        run: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) -> Result<()> {
        let tasks = (0..).step_by(run).zip(table.chunks_mut(run * width));
        self.for_each(tasks, |(first, rows)| work(first, rows))
    }

    /// Runs `work` on every item, in any order and on any thread. Fails if the caller cancels.
    pub fn for_each<T: Send>(
        &mut self,
        mut items: impl Iterator<Item = T>,
        work: impl Fn(T) + Sync,
    ) -> Result<()> {
        loop {
            let worked = if self.threads() > 1 {
                let workers = (self.hooks.pool, &mut self.crew);
                parallel::run_batch(workers, self.threads, &mut items, &work)
            } else {
                items.next().map(&work).is_some()
            };
            if !worked {
                return Ok(());
            }
            self.report(0, 1)?;
        }
    }
}
