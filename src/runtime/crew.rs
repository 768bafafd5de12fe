//! The library's own threads. They last for one run, since a run has about a hundred batches.
#![allow(unsafe_code)]

use core::panic::AssertUnwindSafe;
use core::sync::atomic::{AtomicBool, Ordering};
use std::panic::{catch_unwind, resume_unwind};
use std::sync::mpsc::{channel, Receiver, Sender, TryRecvError};
use std::thread::{self, JoinHandle};
use std::vec::Vec;

use super::parallel::MAX_BATCH;

/// A thread looks this often for its next message before it sleeps, for some hundreds of microseconds.
/// Most pauses between batches are shorter, and waking takes as long as a light batch.
const LOOKS: usize = 2000;

type Task<'a> = &'a (dyn Fn(usize) + Sync);

struct Batch<'a> {
    is_taken: [AtomicBool; MAX_BATCH],
    count: usize,
    threads: usize,
    task: Task<'a>,
}

impl Batch<'_> {
    /// Takes tasks until none is left. Each thread starts at a place of its own, so that two seldom work
    /// on rows side by side.
    fn drain(&self, thread: usize) -> thread::Result<()> {
        let first = thread * self.count / self.threads;
        let take = |&it: &usize| !self.is_taken[it].swap(true, Ordering::Relaxed);
        let tasks = (first..self.count).chain((0..first).rev());
        catch_unwind(AssertUnwindSafe(|| tasks.filter(take).for_each(self.task)))
    }
}

/// A batch, and the number of the helper. It is a pointer, as the batch is gone while a helper may still
/// hold the message.
struct Lent(*const Batch<'static>, usize);

// SAFETY: it is used as a shared reference, and a batch is `Sync`.
unsafe impl Send for Lent {}

struct Helper {
    batches: Sender<Lent>,
    outcomes: Receiver<thread::Result<()>>,
    thread: JoinHandle<()>,
}

impl Helper {
    fn start() -> Option<Self> {
        let ((batches, inbox), (outbox, outcomes)) = (channel(), channel());
        let serve = move || {
            while let Some(Lent(batch, thread)) = receive(&inbox) {
                // SAFETY: `Crew::run` keeps the batch and its task until it has this outcome.
                _ = outbox.send(unsafe { &*batch }.drain(thread));
            }
        };
        Some(Self {
            batches,
            outcomes,
            thread: thread::Builder::new().spawn(serve).ok()?,
        })
    }
}

/// None once the sender is gone.
fn receive<T>(messages: &Receiver<T>) -> Option<T> {
    for _ in 0..LOOKS {
        match messages.try_recv() {
            Err(TryRecvError::Empty) => thread::yield_now(),
            message => return message.ok(),
        }
    }
    messages.recv().ok()
}

/// It starts no thread before one is needed, and ends them all when it is dropped.
#[derive(Default)]
pub(crate) struct Crew(Vec<Helper>);

impl Crew {
    /// Calls `task` with each index below `count`, which is at most `MAX_BATCH`, on this thread and others.
    /// A panic in one goes on here.
    pub fn run(&mut self, threads: usize, count: usize, task: Task<'_>) {
        // If the system refuses a thread, the others do its share.
        let missing = (threads - 1).saturating_sub(self.0.len());
        self.0
            .extend(core::iter::from_fn(Helper::start).take(missing));
        let helpers = &self.0[..self.0.len().min(threads - 1)];
        let batch = Batch {
            is_taken: [const { AtomicBool::new(false) }; MAX_BATCH],
            count,
            threads,
            task,
        };
        for (thread, helper) in (1..).zip(helpers) {
            _ = helper.batches.send(Lent((&raw const batch).cast(), thread));
        }
        let own = batch.drain(0);
        let others = helpers.iter().filter_map(|it| receive(&it.outcomes));
        // `fold` waits for every helper, even after a panic.
        if let Err(panic) = others.fold(own, thread::Result::and) {
            resume_unwind(panic);
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        // All are told to end before the first is waited for.
        let threads = Vec::from_iter(self.0.drain(..).map(|helper| helper.thread));
        threads.into_iter().for_each(|thread| _ = thread.join());
    }
}

#[cfg(test)]
mod tests {
    use core::sync::atomic::AtomicUsize;

    use super::*;

    #[test]
    fn each_task_runs_once_in_every_batch() {
        let mut crew = Crew::default();
        for (threads, count) in [(2, 64), (5, 7), (3, 1), (2, 0), (4, 64)] {
            let calls = [const { AtomicUsize::new(0) }; 64];
            crew.run(threads, count, &|it| {
                _ = calls[it].fetch_add(1, Ordering::Relaxed)
            });
            let expected = core::array::from_fn(|it| usize::from(it < count));
            assert_eq!(calls.map(AtomicUsize::into_inner), expected);
        }
        assert_eq!(crew.0.len(), 4);
    }

    #[test]
    fn a_panic_goes_on_only_when_the_other_tasks_are_done() {
        let (mut crew, done) = (Crew::default(), AtomicUsize::new(0));
        let task = |index| {
            assert!(index > 0);
            thread::sleep(core::time::Duration::from_millis(2));
            done.fetch_add(1, Ordering::Relaxed);
        };
        assert!(catch_unwind(AssertUnwindSafe(|| crew.run(3, 9, &task))).is_err());
        assert_eq!(done.into_inner(), 8);
    }
}
