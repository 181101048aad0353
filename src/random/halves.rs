//! The halves check each other: no pair is both proved and refuted, and no sound rewrite is refuted.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::grammar::{Grammar, Pair};
use super::schema::random_schema;
use super::{assert_none, case_numbers};
use crate::prove::DEFAULT_UNITS;
use crate::refute::Refuter;
use crate::{Dialect, Options, Semantics, pipeline, sql};

/// A proof of a pair that is not known to be equivalent is the one to doubt, so the refuter tries harder there.
const SAMPLES_FOR_A_NEAR_MISS: usize = 6;

/// A case that takes longer is named, though it fails nothing: some of its work may not be charged to a budget.
const SLOW: Duration = Duration::from_secs(3);

#[test]
fn no_pair_is_both_proved_and_refuted() {
    // The library asks for the stack of a main thread, and a test has less.
    std::thread::Builder::new().stack_size(8 << 20).spawn(run).unwrap().join().unwrap();
}

fn run() {
    let grammar = Grammar::new();
    let (mut faults, mut counts) = (Vec::new(), BTreeMap::<&str, u64>::new());
    let numbers = case_numbers(2000);
    for number in numbers.clone() {
        let rng = &mut Rng::with_seed(number);
        let typed = rng.u8(..6) == 0;
        let schema = random_schema(&grammar, typed, rng);
        let pair = grammar.pair(if typed { "typed" } else { "top" }, rng);
        let semantics = [Semantics::Bag, Semantics::Bag, Semantics::Set, Semantics::Ordered][usize::from(rng.u8(..4))];
        let options =
            Options { semantics, normalize: rng.u8(..10) > 0, explain: rng.u8(..10) == 0, ..Options::default() };
        // Most of the time goes into near misses that use up the budget, and few proofs need all of it.
        let units = if number.is_multiple_of(16) { DEFAULT_UNITS } else { DEFAULT_UNITS / 10 };
        let started = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| check(&schema, &pair, &options, units)));
        if started.elapsed() > SLOW {
            eprintln!("case {number} took {:?}", started.elapsed());
        }
        match outcome.unwrap_or_else(|_| Err("a panic".into())) {
            Ok(outcome) => *counts.entry(outcome).or_default() += 1,
            Err(fault) => {
                let [q1, q2] = &pair.queries;
                eprintln!("case {number}: {fault}");
                faults.push(format!("-- case {number} ({semantics:?}): {fault}\n{schema}{q1};\n{q2};"));
            }
        }
    }
    println!("{counts:#?}");
    assert_none(faults);
    let total = numbers.end - numbers.start;
    let proved: u64 = counts.iter().filter(|(outcome, _)| outcome.ends_with(", proved")).map(|(_, count)| count).sum();
    assert!(total < 100 || proved * 10 > total, "too few pairs are proved for the test to mean anything");
}

fn check(schema: &str, pair: &Pair, options: &Options, units: u64) -> Result<&'static str, String> {
    let schema = sql::Schema::parse(schema, Dialect::Postgres).map_err(|failure| failure.message)?;
    let queries = match pair.queries.each_ref().map(|query| sql::bind(&schema, query, Dialect::Postgres)) {
        [Ok(first), Ok(second)] => [first, second],
        [Err(failure), _] | [_, Err(failure)] => {
            return if matches!(failure.kind, sql::FailureKind::Unsupported) {
                Ok("not modelled")
            } else {
                Err(failure.message)
            };
        }
    };
    let queries = queries.each_ref();
    let proved = pipeline::prove_within(&schema.catalog, queries, options, units);
    if !proved && !pair.sound {
        return Ok("near miss, not proved");
    }
    let mut refuter = Refuter::new(&schema.catalog, queries, options.semantics, 1);
    if let Some(found) = (0..if pair.sound { 1 } else { SAMPLES_FOR_A_NEAR_MISS }).find_map(|_| refuter.sample()) {
        let what = if proved { "PROVED AND REFUTED" } else { "a sound rewrite is refuted" };
        return Err(format!("{what} by {}", found.report(&schema.catalog, queries).sql.replace('\n', " ")));
    }
    Ok(match (pair.sound, proved) {
        (true, true) => "sound rewrite, proved",
        (true, false) => "sound rewrite, not proved",
        (false, _) => "near miss that holds, proved",
    })
}
