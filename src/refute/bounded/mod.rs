//! The bounded search: both queries run on tables of unknowns, and the solver looks for values on which they differ.
//!
//! It finds what chance cannot, such as the factors of a number. Its candidates are confirmed like any others, so a
//! fault here can lose a counterexample or overstate how far the search went, but never change a verdict to a wrong one.

mod aggregate;
mod cell;
mod difference;
mod domain;
mod expr;
mod function;
mod machine;
mod measure;
mod order;
mod relation;
mod tables;
#[cfg(test)]
mod tests;
mod window;

use machine::{Fidelity, Machine, Run};

use super::survey::Survey;
use crate::Semantics;
use crate::plan::{Catalog, Database, Query};
use crate::solver::{Answer, Budget, Exhausted, Solver};

#[derive(Clone, Copy)]
struct Round {
    /// The most rows in a table.
    rows: usize,
    /// Whether values reach far beyond the queries' constants.
    wide: bool,
}

const fn round(rows: usize, wide: bool) -> Round {
    Round { rows, wide }
}

/// Cheapest first. A round that runs out of work does not end the search: finding a database is often easier than
/// showing that there is no smaller one.
const ROUNDS: [Round; 10] = [
    round(1, false),
    round(1, true),
    round(2, false),
    round(3, false),
    round(2, true),
    round(4, false),
    round(5, false),
    round(6, false),
    round(3, true),
    round(8, false),
];

/// What a search that found nothing has shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cleared {
    /// No database with at most this many rows in each table shows a difference, within the caveat.
    pub rows: usize,
    is_unrounded: bool,
}

impl Cleared {
    /// Nothing if no size was cleared.
    pub fn sentence(self) -> Option<String> {
        let rows = if self.rows == 1 { "one row".to_owned() } else { format!("up to {} rows", self.rows) };
        let rounding = if self.is_unrounded { ", rounding errors aside" } else { "" };
        (self.rows > 0).then(|| {
            format!(
                "None exists with {rows} a table, over a limited set of values around the queries' constants{rounding}."
            )
        })
    }
}

pub struct Search<'a> {
    pub catalog: &'a Catalog,
    pub survey: &'a Survey,
    pub queries: [&'a Query; 2],
    pub semantics: Semantics,
}

enum Finding<T> {
    Confirmed(T),
    NoDifference(Fidelity),
    /// There were candidates, and none held.
    Unconfirmed,
}

impl Search<'_> {
    /// What `confirm` made of the first candidate that it accepted, or else how far there is no difference.
    pub fn run<T>(&self, budget: &mut Budget, confirm: &mut dyn FnMut(&Database) -> Option<T>) -> Result<T, Cleared> {
        let mut cleared = Cleared::default();
        for round in ROUNDS.into_iter().filter(|round| self.survey.read > 0 || round.rows == 1) {
            let share = budget.left() / 3;
            let mut allowed = Budget::new(share);
            let finding = self.try_round(round, &mut allowed, confirm);
            budget.spend(share - allowed.left());
            match finding {
                Ok(Finding::Confirmed(found)) => return Ok(found),
                Ok(Finding::NoDifference(fidelity)) if fidelity != Fidelity::Partial && round.rows > cleared.rows => {
                    cleared = Cleared { rows: round.rows, is_unrounded: fidelity == Fidelity::Unrounded };
                }
                Ok(Finding::NoDifference(_) | Finding::Unconfirmed) | Err(Exhausted) => {}
            }
        }
        Err(cleared)
    }

    fn try_round<T>(
        &self,
        round: Round,
        budget: &mut Budget,
        confirm: &mut dyn FnMut(&Database) -> Option<T>,
    ) -> Run<Finding<T>> {
        let mut machine = Machine::new(budget);
        machine.declare(self.catalog, self.survey, round)?;
        let differ = machine.differ(self.queries, self.semantics)?;
        let mut solver = Solver::one_shot();
        solver.assert(differ);
        machine.required.iter().for_each(|&term| solver.assert(term));
        for is_cautious in [false, true] {
            match solver.check(&mut machine.terms, &[], machine.budget) {
                Answer::Unsat if !is_cautious => return Ok(Finding::NoDifference(machine.fidelity)),
                Answer::Unsat => break,
                Answer::Unknown => return Err(Exhausted),
                Answer::Sat(mut model) => {
                    if let Some(found) = confirm(&machine.database(self.catalog, self.survey, &mut model)) {
                        return Ok(Finding::Confirmed(found));
                    }
                }
            }
            if machine.cautions.is_empty() {
                break;
            }
            machine.cautions.drain(..).for_each(|term| solver.assert(term));
        }
        Ok(Finding::Unconfirmed)
    }
}
