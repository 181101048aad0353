//! Finds, confirms and shrinks a counterexample.
//!
//! Candidates may come from anywhere and be wrong in any way: only `confirm` decides, by running the queries.

mod bounded;
mod confirm;
mod constraints;
mod crowd;
mod describe;
mod difference;
mod draw;
mod explore;
mod flow;
mod inserts;
mod mutate;
mod repair;
mod samples;
mod shrink;
mod survey;
mod values;

pub use confirm::Confirmed;
use confirm::{Judge, row_count};
pub use constraints::{complete, violation};
pub use describe::{cells, describe, parameters, shown_tables};
use draw::Generator;
use explore::Explorer;
#[cfg(test)]
pub use inserts::inserts;
pub use samples::{Fingerprinter, draw_databases, sample_database};
use survey::Survey;

use crate::Semantics;
use crate::plan::{Catalog, Database, Query};
use crate::report::Search;
use crate::solver::Budget;

/// Budgets at effort 1, in the evaluator's units of work.
const SAMPLE_FUEL: u64 = 120_000;
const SEARCH_FUEL: u64 = 15_000_000;
/// For queries so large that a sample's fuel pays for fewer databases than this, it goes on with ten times the fuel.
const LEAST_SAMPLE: usize = 24;
/// A hint with more rows waits until after the sample: it is slow to run and to shrink.
const MOST_HINT_ROWS: usize = 12;
/// The budget of the bounded search at effort 1, in the solver's units.
const BOUNDED_UNITS: u64 = 400_000;
/// What one database costs beyond its rows.
const DRAW_OVERHEAD: u64 = 150;

pub struct Refuter<'a> {
    catalog: &'a Catalog,
    queries: [&'a Query; 2],
    semantics: Semantics,
    effort: u32,
    survey: Survey,
    judge: Judge<'a>,
    explorer: Explorer,
    large_hints: Vec<Database>,
    cleared: bounded::Cleared,
}

impl<'a> Refuter<'a> {
    pub fn new(catalog: &'a Catalog, queries: [&'a Query; 2], semantics: Semantics, effort: u32) -> Refuter<'a> {
        let survey = Survey::new(catalog, &queries);
        let judge = Judge::new(catalog, queries, semantics, survey.nodes);
        let (explorer, large_hints, cleared) = Default::default();
        Refuter { catalog, queries, semantics, effort: effort.max(1), survey, judge, explorer, large_hints, cleared }
    }

    /// Tries the rows of a failed proof's models.
    pub fn try_hints(&mut self, hints: &[Database]) -> Option<Confirmed> {
        let (small, large): (Vec<_>, Vec<_>) = hints.iter().partition(|hint| row_count(hint) <= MOST_HINT_ROWS);
        self.large_hints.extend(large.into_iter().cloned());
        small.into_iter().find_map(|hint| self.attempt(hint))
    }

    /// Tries a few drawn databases, which is enough for most pairs that differ.
    pub fn sample(&mut self) -> Option<Confirmed> {
        let mut found = self.explore(SAMPLE_FUEL);
        if found.is_none() && self.explorer.tried < LEAST_SAMPLE {
            found = self.explore(10 * SAMPLE_FUEL);
        }
        found.or_else(|| std::mem::take(&mut self.large_hints).iter().find_map(|hint| self.attempt(hint)))
    }

    /// Tries everything else.
    pub fn search(&mut self) -> Option<Confirmed> {
        self.explore(SEARCH_FUEL * u64::from(self.effort)).or_else(|| self.solve())
    }

    /// How far the stages so far have gone.
    pub fn extent(&self) -> Search {
        let databases = self.explorer.tried;
        let mut summary = format!("No difference showed on {databases} small databases.");
        if let Some(sentence) = self.cleared.sentence() {
            summary += &format!(" {sentence}");
        }
        if let Some(obstacle) = self.judge.obstacle {
            summary += &format!(" On some of them a result depends on {obstacle}.");
        }
        Search { databases, rows: self.cleared.rows, summary }
    }

    /// Repairs a candidate, which may be incomplete or break constraints, and shrinks it if it shows a difference.
    fn attempt(&mut self, candidate: &Database) -> Option<Confirmed> {
        let database = Generator::new(self.catalog, &self.survey, 0).adopt(candidate);
        let found = self.judge.confirm(database, None).ok()?;
        Some(shrink::shrink(self.catalog, &self.survey, &mut self.judge, found))
    }

    fn solve(&mut self) -> Option<Confirmed> {
        let Refuter { catalog, queries, semantics, ref survey, ref mut judge, .. } = *self;
        let mut confirm =
            |candidate: &Database| judge.confirm(Generator::new(catalog, survey, 0).adopt(candidate), None).ok();
        let budget = &mut Budget::new(BOUNDED_UNITS * u64::from(self.effort));
        let found = bounded::Search { catalog, survey, queries, semantics }.run(budget, &mut confirm);
        let found = found.map_err(|cleared| self.cleared = cleared).ok()?;
        Some(shrink::shrink(catalog, survey, judge, found))
    }

    fn explore(&mut self, fuel: u64) -> Option<Confirmed> {
        let mut generator = Generator::new(self.catalog, &self.survey, self.explorer.tried as u64);
        let nothing_varies = self.survey.tables.is_empty() && self.survey.parameters.is_empty();
        self.judge.work = 0;
        while self.judge.work + generator.work < fuel && !(nothing_varies && self.explorer.tried > 0) {
            generator.work += DRAW_OVERHEAD;
            let database = self.explorer.next(&mut generator);
            match self.judge.confirm(database, Some(&mut self.explorer.coverage)) {
                Ok(found) => return Some(shrink::shrink(self.catalog, &self.survey, &mut self.judge, found)),
                Err(database) => self.explorer.keep(database),
            }
        }
        None
    }
}
