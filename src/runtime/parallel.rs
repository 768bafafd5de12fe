//! Hands batches of independent work to threads.
#![allow(unsafe_code)]

use core::cell::UnsafeCell;

#[cfg(feature = "std")]
pub(crate) use super::crew::Crew;
/// There are no threads but a pool's.
#[cfg(not(feature = "std"))]
#[derive(Default)]
pub(crate) struct Crew {}

/// A parallel-for that a host lends to the library, so that no thread is spawned.
///
/// # Safety
/// `run` must call `task` exactly once with each index below `count`, on any threads, and return
/// only when all those calls have returned.
pub unsafe trait Pool {
    /// Calls `task(0)` to `task(count - 1)` and waits for them.
    fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync));
}

/// The most tasks in one call of a pool.
pub(crate) const MAX_BATCH: usize = 64;
/// Enough tasks that threads finish a batch at about the same time.
const TASKS_PER_THREAD: usize = 8;

/// The tasks in a batch where each needs memory of its own, for a configured number of threads.
pub(crate) fn batch_size(threads: usize) -> usize {
    match threads {
        0 => MAX_BATCH,
        1 => 1,
        _ => (threads * TASKS_PER_THREAD).min(MAX_BATCH),
    }
}

pub(crate) fn usable_threads(wanted: usize, has_pool: bool) -> usize {
    match wanted {
        0 if has_pool => MAX_BATCH,
        #[cfg(feature = "std")]
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        _ if has_pool || cfg!(feature = "std") => wanted,
        _ => 1,
    }
}

struct Slot<T>(UnsafeCell<Option<T>>);

// SAFETY: a slot's item goes to the one task that has its index.
unsafe impl<T: Send> Sync for Slot<T> {}

/// Works on the next batch of `items`. Returns whether there was any.
// Not inlined, so that the slots stay off the stack of a run with one thread.
#[inline(never)]
pub(crate) fn run_batch<T: Send>(
    workers: (Option<&dyn Pool>, &mut Crew),
    threads: usize,
    items: &mut impl Iterator<Item = T>,
    work: &(impl Fn(T) + Sync),
) -> bool {
    let mut slots = [const { Slot(UnsafeCell::new(None)) }; MAX_BATCH];
    let mut count = 0;
    for (slot, item) in slots.iter_mut().zip(items) {
        *slot.0.get_mut() = Some(item);
        count += 1;
    }
    let task = |index: usize| {
        // SAFETY: the pool passes each index once, so nothing else touches this slot.
        let item = slots
            .get(index)
            .and_then(|slot| unsafe { (*slot.0.get()).take() });
        if let Some(item) = item {
            work(item);
        }
    };
    dispatch(workers, threads, count, &task);
    count > 0
}

fn dispatch(
    (pool, _crew): (Option<&dyn Pool>, &mut Crew),
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) + Sync),
) {
    match (pool, threads.min(count)) {
        (Some(pool), 2..) => pool.run(count, task),
        #[cfg(feature = "std")]
        (None, threads @ 2..) => _crew.run(threads, count, task),
        _ => (0..count).for_each(task),
    }
}
