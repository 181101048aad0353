//! Seeded tests on random SQL: the prover against the refuter, and the evaluator against PostgreSQL.
//!
//! `RANDOM_COUNT` sets how many cases each runs, and `RANDOM_SEED` the number of the first. Case n is the same in every
//! run, so `RANDOM_SEED=n RANDOM_COUNT=1` repeats it.

mod grammar;
mod halves;
mod pglite;
mod postgres;
mod schema;

use std::ops::Range;

fn case_numbers(default_count: u64) -> Range<u64> {
    let setting =
        |name| std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first = setting("RANDOM_SEED").unwrap_or(0);
    first..first + setting("RANDOM_COUNT").unwrap_or(default_count)
}

/// Fails with the shortest faults, which are the easiest to read.
fn assert_none(mut faults: Vec<String>) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults, the shortest first:\n\n{}",
        faults.len(),
        faults[..faults.len().min(25)].join("\n\n")
    );
}
