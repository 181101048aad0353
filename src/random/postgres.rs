//! The evaluator against PostgreSQL. Wherever the evaluator vouches for a query on a database, the database loads, the
//! query raises no error, and its result is digit for digit one of those that the evaluator lists.

use fastrand::Rng;

use super::grammar::Grammar;
use super::pglite::{self, Job};
use super::schema::random_schema;
use super::{assert_none, case_numbers};
use crate::eval::{Outcome, Program};
use crate::plan::Query;
use crate::refute::{cells, draw_databases, inserts};
use crate::report::Cell;
use crate::{Dialect, sql};

const QUERIES_PER_CASE: usize = 25;
const DATABASES_PER_CASE: usize = 4;
const FUEL: u64 = 1_000_000;

/// One possible result, as runs of rows whose order is open.
type Runs = Vec<Vec<Vec<Cell>>>;

#[test]
fn the_evaluator_agrees_with_postgresql() {
    let grammar = Grammar::new();
    let (mut jobs, mut expected, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    let numbers = case_numbers(40);
    for number in numbers.clone() {
        let rng = &mut Rng::with_seed(number);
        let typed = rng.bool();
        let text = random_schema(&grammar, typed, rng);
        let schema = sql::Schema::parse(&text, Dialect::Postgres)
            .unwrap_or_else(|failure| panic!("{}\n{text}", failure.message));
        let mut queries = Vec::new();
        for _ in 0..QUERIES_PER_CASE {
            let query = grammar.one(if typed { "typed" } else { "top" }, &[], false, rng);
            match sql::bind(&schema, &query, Dialect::Postgres) {
                Ok(bound) => queries.push((query, bound)),
                Err(failure) => faults.push(format!("-- case {number}: {}\n{query};", failure.message)),
            }
        }
        let bound: Vec<&Query> = queries.iter().map(|(_, bound)| bound).collect();
        for database in draw_databases(&schema.catalog, &bound, DATABASES_PER_CASE) {
            let mut job =
                Job { schema: text.clone(), inserts: inserts(&schema.catalog, &database), queries: Vec::new() };
            for (query, bound) in &queries {
                if let Some(outcomes) =
                    Program::new(bound).outcomes(&database, &mut { FUEL }).ok().filter(|all| all.complete)
                {
                    job.queries.push(query.clone());
                    expected.push((
                        number,
                        outcomes.possible.iter().map(|outcome| runs(outcome, bound)).collect::<Vec<_>>(),
                    ));
                }
            }
            jobs.push(job);
        }
    }

    let asked = jobs.iter().flat_map(|job| job.queries.iter().map(move |query| (job, query)));
    for (((job, query), answer), (number, possible)) in asked.zip(pglite::run(&jobs).concat()).zip(&expected) {
        if !answer.as_ref().is_ok_and(|rows| possible.iter().any(|runs| fits(rows, runs))) {
            let Job { schema, inserts, .. } = job;
            faults.push(format!(
                "-- case {number}\n{schema}{inserts}\n{query};\n-- PostgreSQL: {answer:?}\n-- we: {possible:?}"
            ));
        }
    }
    let runs = (numbers.end - numbers.start) as usize * QUERIES_PER_CASE * DATABASES_PER_CASE;
    println!("the evaluator vouched for {} of {runs} runs", expected.len());
    assert_none(faults);
    assert!(expected.len() * 4 > runs * 3, "the evaluator declines too often for the test to mean much");
}

fn runs(outcome: &Outcome, query: &Query) -> Runs {
    let mut rows = outcome.rows.iter().map(|row| cells(row, query.plan.columns.iter().map(|column| &column.ty)));
    outcome.runs.iter().map(|length| rows.by_ref().take(*length).collect()).collect()
}

fn fits(rows: &[Vec<Cell>], runs: &Runs) -> bool {
    let sorted = |mut rows: Vec<Vec<Cell>>| {
        rows.sort();
        rows
    };
    let mut rows = rows.iter().cloned();
    runs.iter().all(|run| sorted(rows.by_ref().take(run.len()).collect()) == sorted(run.clone()))
        && rows.next().is_none()
}
