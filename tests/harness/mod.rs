//! Runs a test on every case, in parallel, and lists all the failures at once.

mod reader;

use std::panic::{self, AssertUnwindSafe};

use rayon::prelude::*;
pub use reader::{Case, Expect};

/// The stack of a main thread, which is what the library promises to fit in.
const STACK_BYTES: usize = 8 << 20;

pub fn each_case(test: impl Fn(&Case) -> Result<(), String> + Sync) {
    let cases = reader::selected();
    let failure = |case: &Case| {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| test(case))).unwrap_or(Err("panicked".into()));
        outcome.err().map(|fault| format!("{}\n    {fault}", case.title))
    };
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().unwrap();
    let failures: Vec<String> = pool.install(|| cases.par_iter().with_max_len(1).filter_map(failure).collect());
    assert!(failures.is_empty(), "{} of {} cases failed:\n{}", failures.len(), cases.len(), failures.join("\n"));
}
