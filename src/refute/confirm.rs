//! The one way to a [`Confirmed`]: the evaluator runs the queries as written on a database that satisfies the schema.

use super::constraints::violation;
use super::describe::counterexample;
use super::difference::Comparer;
use crate::Semantics;
use crate::eval::{Coverage, Eval, Outcome, Program, Stop};
use crate::plan::{Catalog, Database, Query};
use crate::report::Counterexample;

/// How many times the fuel of a plain run it may take to try every tie and every order of evaluation.
const THOROUGHNESS: u64 = 12;

/// A database that satisfies the schema, on which neither query raises an error and their results differ whichever
/// way ties break.
#[derive(Debug)]
pub struct Confirmed {
    database: Database,
    results: [Outcome; 2],
    semantics: Semantics,
}

impl Confirmed {
    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn report(&self, catalog: &Catalog, queries: [&Query; 2]) -> Counterexample {
        counterexample(catalog, queries, &self.database, self.results.each_ref(), self.semantics)
    }
}

pub struct Judge<'a> {
    catalog: &'a Catalog,
    programs: [Program<'a>; 2],
    comparer: Comparer<'a>,
    semantics: Semantics,
    /// How many operators and expressions the queries have.
    nodes: u64,
    /// The fuel spent since this was last taken.
    pub work: u64,
    /// The last thing that kept a database from being judged, other than an error.
    pub obstacle: Option<&'static str>,
}

pub fn row_count(database: &Database) -> usize {
    database.tables.values().map(Vec::len).sum()
}

/// The fuel for one plain run of queries with this many nodes: enough to compare every pair of rows.
pub fn allowance(nodes: u64, database: &Database) -> u64 {
    let rows = row_count(database) as u64;
    10_000 + nodes * (30 + 6 * rows) + 10 * rows * rows
}

impl<'a> Judge<'a> {
    pub fn new(catalog: &'a Catalog, queries: [&'a Query; 2], semantics: Semantics, nodes: u64) -> Judge<'a> {
        let (programs, comparer) = (queries.map(Program::new), Comparer::new(queries, semantics));
        Judge { catalog, programs, comparer, semantics, nodes, work: 0, obstacle: None }
    }

    fn both<T>(&mut self, allowed: u64, mut run: impl FnMut(&Program, &mut u64) -> Eval<T>) -> Option<[T; 2]> {
        let mut fuel = allowed;
        let results =
            run(&self.programs[0], &mut fuel).and_then(|first| Ok([first, run(&self.programs[1], &mut fuel)?]));
        self.work += allowed - fuel;
        if let Err(Stop::Uncertain(obstacle)) = results {
            self.obstacle = Some(obstacle);
        }
        results.ok()
    }

    /// One result of each query, which need not be the only one.
    pub fn glance(&mut self, database: &Database, mut coverage: Option<&mut Coverage>) -> Option<[Outcome; 2]> {
        let allowed = allowance(self.nodes, database);
        self.both(allowed, |program, fuel| program.glance(database, fuel, coverage.as_deref_mut()))
    }

    /// Gives the database back unless it is a counterexample.
    pub fn confirm(&mut self, database: Database, coverage: Option<&mut Coverage>) -> Result<Confirmed, Database> {
        let Some(results) = self.glance(&database, coverage) else { return Err(database) };
        if !self.comparer.differ(results.each_ref()) || !self.loads(&database) {
            return Err(database);
        }
        let allowed = THOROUGHNESS * allowance(self.nodes, &database);
        match self.both(allowed, |program, fuel| program.outcomes(&database, fuel)) {
            Some(outcomes) if self.comparer.always_differ(&outcomes) => {
                Ok(Confirmed { database, results, semantics: self.semantics })
            }
            _ => Err(database),
        }
    }

    fn loads(&mut self, database: &Database) -> bool {
        self.work += 20 * row_count(database) as u64;
        violation(self.catalog, database).is_none()
    }
}
