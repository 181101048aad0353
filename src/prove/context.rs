//! What all the steps of a proof share: the arena, the symbolic rows, the budget and the log.

use std::rc::Rc;

use super::rows::Rows;
use super::session::{Answer, Session};
use super::steps::{Claim, Log, Obligation};
use super::tableau::Tableaux;
use crate::plan::{Catalog, Database};
use crate::solver::Budget;
use crate::unf::{Arena, Scalar};

/// About how many nodes the arena handles in one unit of the budget.
const WORK_PER_UNIT: u64 = 10;

/// How many failed obligations' models are kept for the search for a counterexample.
const MAX_HINTS: usize = 2;

pub struct Context<'c> {
    pub arena: Arena<'c>,
    pub rows: Rows,
    pub tableaux: Tableaux,
    pub budget: Budget,
    /// The arena's work that the budget has been charged for.
    charged: u64,
    /// How many generations of rows the laws may bring in.
    pub generations: usize,
    /// Whether the optional rules may be used.
    pub optional_rules: bool,
    /// How many sources the search for a pairing is inside.
    pub nesting: usize,
    pub explain: bool,
    pub log: Log,
    pub hints: Vec<Database>,
}

impl<'c> Context<'c> {
    pub fn new(catalog: &'c Catalog, explain: bool) -> Context<'c> {
        let (rows, tableaux, log, hints) = Default::default();
        let (arena, budget) = (Arena::new(catalog), Budget::new(0));
        Context {
            arena,
            rows,
            tableaux,
            budget,
            charged: 0,
            generations: 0,
            optional_rules: false,
            nesting: 0,
            explain,
            log,
            hints,
        }
    }

    pub fn grant(&mut self, units: u64) {
        (self.budget, self.charged) = (Budget::new(units), self.arena.work());
    }

    /// Charges the budget for the arena's work so far, and says whether the proof may go on.
    pub fn has_budget(&mut self) -> bool {
        let units = (self.arena.work() - self.charged) / WORK_PER_UNIT;
        self.charged += units * WORK_PER_UNIT;
        self.budget.spend(units) && self.budget.left() > 0 && !self.arena.too_deep
    }

    /// The arena's work count at which the budget runs out.
    pub fn deadline(&self) -> u64 {
        self.charged.saturating_add(self.budget.left().saturating_mul(WORK_PER_UNIT))
    }

    /// Runs `work` on at most one part in `parts` of what is left of the budget.
    pub fn with_share<T>(&mut self, parts: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.has_budget();
        let reserve = self.budget.left() - self.budget.left() / parts;
        self.budget = Budget::new(self.budget.left() - reserve);
        let result = work(self);
        self.has_budget();
        self.budget = Budget::new(self.budget.left() + reserve);
        result
    }

    /// Asks whether `claim` can be broken by `rows` and any others, where all of `premises` hold.
    pub fn ask(&mut self, claim: Claim, premises: Vec<Scalar>, rows: &[usize]) -> Rc<Obligation> {
        let breach = claim.breach(&mut self.arena);
        let formula = self.arena.conjuncts(premises.iter().copied().chain([breach]));
        let (answer, transcript) = if formula == [Scalar::FALSE] {
            (Answer::Unsat, None)
        } else {
            let mut session = Session::new(self, rows);
            let answer = session.decide(self, &formula);
            if answer == Answer::Sat && self.hints.len() < MAX_HINTS {
                let hint = session.database(self);
                self.hints.push(hint);
            }
            (answer, self.explain.then(|| session.into_transcript()))
        };
        let answer = if self.arena.too_deep { Answer::Unknown } else { answer };
        Rc::new(Obligation { claim, premises, answer, transcript: transcript.into() })
    }
}
