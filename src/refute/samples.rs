//! Databases that are to exercise queries, not to refute them: one to show, and several to sort a workload by.

use super::confirm::{Judge, allowance, row_count};
use super::constraints::violation;
use super::difference::{fingerprint, returned};
use super::draw::Generator;
use super::explore::Explorer;
use super::survey::Survey;
use crate::Semantics;
use crate::eval::{Outcome, Program};
use crate::plan::{Catalog, Database, Query, Value};

const SAMPLE_FUEL: u64 = 2_000_000;
const SAMPLE_DRAWS: usize = 400;
/// What a query whose size is not known may spend counts it as this many nodes.
const FINGERPRINT_NODES: u64 = 2000;

/// A small database that satisfies the schema and on which, if any such was found, both queries return a few rows.
pub fn sample_database(catalog: &Catalog, queries: [&Query; 2]) -> Database {
    let survey = Survey::new(catalog, &queries);
    let (mut generator, mut explorer) = (Generator::new(catalog, &survey, 0), Explorer::default());
    let mut judge = Judge::new(catalog, queries, Semantics::Bag, survey.nodes);
    let mut best = (i64::MIN, Database::default());
    while explorer.tried < SAMPLE_DRAWS && judge.work + generator.work < SAMPLE_FUEL {
        let database = explorer.next(&mut generator);
        if let Some(results) = judge.glance(&database, Some(&mut explorer.coverage)) {
            let score = results.iter().map(appeal).sum::<i64>() + 4 * appeal_of_tables(&database);
            if score > best.0 && violation(catalog, &database).is_none() {
                best = (score, database.clone());
            }
        }
        explorer.keep(database);
    }
    best.1
}

/// A result is best with a few rows that hold values, two of them equal.
fn appeal(result: &Outcome) -> i64 {
    let rows = &result.rows[..result.rows.len().min(20)];
    let repeats = (0..rows.len()).filter(|at| rows[..*at].contains(&rows[*at])).count();
    let filled = rows.iter().any(|row| !row.iter().any(Value::is_null));
    let distinct = (rows.len() - repeats).min(2);
    (60 * distinct + 30 * repeats.min(1) + 60 * usize::from(filled)) as i64 - 12 * rows.len().saturating_sub(4) as i64
}

fn appeal_of_tables(database: &Database) -> i64 {
    let up_to_three: usize = database.tables.values().map(|rows| rows.len().min(3)).sum();
    2 * up_to_three as i64 - row_count(database) as i64
}

/// `count` databases that satisfy the schema, drawn around the constants of all the queries.
pub fn draw_databases(catalog: &Catalog, queries: &[&Query], count: usize) -> Vec<Database> {
    let survey = Survey::new(catalog, queries);
    let mut generator = Generator::new(catalog, &survey, 0);
    let draw = |number: usize| {
        let drawn = generator.draw(3 + number % 4);
        if violation(catalog, &drawn).is_none() { drawn } else { generator.adopt(&Database::default()) }
    };
    (0..count).map(draw).collect()
}

/// Sums up what a query returns on a database.
pub struct Fingerprinter<'q>(Program<'q>);

impl<'q> Fingerprinter<'q> {
    pub fn new(query: &'q Query) -> Fingerprinter<'q> {
        Fingerprinter(Program::new(query))
    }

    /// Equivalent queries get the same value. There is none if the query may raise an error or its result is open.
    pub fn on(&self, database: &Database, semantics: Semantics) -> Option<u64> {
        let outcomes = self.0.outcomes(database, &mut allowance(FINGERPRINT_NODES, database)).ok()?;
        let mut prints =
            outcomes.possible.iter().map(|outcome| fingerprint(outcome, returned(self.0.query), semantics));
        prints.next().filter(|first| outcomes.complete && prints.all(|other| other == *first))
    }
}
