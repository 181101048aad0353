//! Maps a function over a list on several threads. Results keep the list's order.

use std::panic::{self, AssertUnwindSafe};

use crate::report::Progress;

pub struct Workers<'a> {
    /// Absent if the calling thread does the work.
    #[cfg(not(target_arch = "wasm32"))]
    pool: Option<rayon::ThreadPool>,
    progress: &'a mut dyn FnMut(Progress),
}

impl<'a> Workers<'a> {
    #[cfg_attr(target_arch = "wasm32", expect(unused_variables))]
    pub fn new(threads: usize, progress: &'a mut dyn FnMut(Progress)) -> Workers<'a> {
        Workers {
            #[cfg(not(target_arch = "wasm32"))]
            pool: (threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(64 << 20).build().ok())
                .flatten(),
            progress,
        }
    }

    /// A panic costs only its item, whose result is `None`.
    pub fn map<T: Sync, R: Send>(
        &mut self,
        stage: &'static str,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<Option<R>> {
        let work = |item: &T| panic::catch_unwind(AssertUnwindSafe(|| work(item))).ok();
        let mut done = 0;
        let mut advance = || {
            done += 1;
            (self.progress)(Progress { stage, done, total: items.len() });
        };
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(pool) = &self.pool {
            return in_parallel(pool, items, work, advance);
        }
        items.iter().map(work).inspect(|_| advance()).collect()
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn in_parallel<T: Sync, R: Send>(
    pool: &rayon::ThreadPool,
    items: &[T],
    work: impl Fn(&T) -> R + Send + Sync,
    mut advance: impl FnMut(),
) -> Vec<R> {
    use rayon::prelude::*;

    let (finished, ticks) = std::sync::mpsc::channel();
    let mut results = Vec::new();
    pool.in_place_scope(|scope| {
        let results = &mut results;
        scope.spawn(move |_| {
            let each = items.par_iter().with_max_len(1).map(work);
            *results = each.inspect(|_| finished.send(()).unwrap_or(())).collect();
        });
        ticks.iter().for_each(|()| advance());
    });
    results
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_item_and_progress_reaches_the_end() {
        for threads in [1, 3] {
            let mut last = 0;
            let results = Workers::new(threads, &mut |progress| last = progress.done).map("", &[6, 0, 2], |n| 6 / n);
            assert_eq!((results, last), (vec![Some(1), None, Some(3)], 3));
        }
    }
}
