//! The state of one symbolic run: the circuit so far, and what must hold for it to describe a run without errors.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cell::Cell;
use crate::plan::{Plan, TableId};
use crate::solver::{Budget, Exhausted, Fraction, Term, Terms};

/// How many terms are built in a unit of work.
const TERMS_PER_UNIT: usize = 3;
/// The most bits in a number. The next product would take their square in gates before anyone could pay for it.
const MAX_WIDTH: usize = 200;

pub type Run<T> = Result<T, Exhausted>;

/// A row that may or may not be there. The cells of an absent row mean nothing.
#[derive(Clone)]
pub struct Row {
    pub present: Term,
    pub cells: Vec<Cell>,
}

pub type Rows = Rc<Vec<Row>>;

/// How well the circuit matches PostgreSQL, best first. It bounds what may be said when the circuit has no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    Exact,
    /// Quotients and floating-point numbers are exact here, and PostgreSQL rounds them.
    Unrounded,
    /// Some databases are left out.
    Partial,
}

/// The stack of rows that an expression sees, and the condition under which it is evaluated at all.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    cells: &'s [Cell],
    outer: Option<&'s Scope<'s>>,
    pub live: Term,
}

impl<'s> Scope<'s> {
    pub const TOP: Scope<'static> = Scope { cells: &[], outer: None, live: Term::TRUE };

    pub fn with(&'s self, terms: &mut Terms, row: &'s Row) -> Scope<'s> {
        Scope { cells: &row.cells, outer: Some(self), live: terms.and(&[self.live, row.present]) }
    }

    pub fn when(&self, terms: &mut Terms, condition: Term) -> Scope<'s> {
        Scope { live: terms.and(&[self.live, condition]), ..*self }
    }

    pub fn get(&self, depth: usize, index: usize) -> Option<&'s Cell> {
        (0..depth).try_fold(self, |scope, _| scope.outer)?.cells.get(index)
    }
}

pub struct Machine<'b> {
    pub terms: Terms,
    pub budget: &'b mut Budget,
    pub tables: BTreeMap<TableId, Rows>,
    pub parameters: BTreeMap<Arc<str>, Cell>,
    /// The constraints hold and no error is raised.
    pub required: Vec<Term>,
    /// More than is required: no tie matters, and no other order of evaluation raises an error either.
    pub cautions: Vec<Term>,
    pub fidelity: Fidelity,
    /// The rows of uncorrelated plans. Addresses are only looked up, so nothing depends on their values.
    pub results: FxHashMap<*const Plan, Rows>,
    /// The last round of each recursion under way.
    pub rounds: Vec<(usize, Rows)>,
    terms_paid: usize,
}

impl<'b> Machine<'b> {
    pub fn new(budget: &'b mut Budget) -> Self {
        Self {
            terms: Terms::new(),
            budget,
            tables: BTreeMap::new(),
            parameters: BTreeMap::new(),
            required: Vec::new(),
            cautions: Vec::new(),
            fidelity: Fidelity::Exact,
            results: FxHashMap::default(),
            rounds: Vec::new(),
            terms_paid: 0,
        }
    }

    /// Pays for this many units, and for the terms built since the last payment.
    pub fn pay(&mut self, units: usize) -> Run<()> {
        let for_terms = (self.terms.size() - self.terms_paid) / TERMS_PER_UNIT;
        self.terms_paid += for_terms * TERMS_PER_UNIT;
        if self.budget.spend((units + for_terms) as u64) { Ok(()) } else { Err(Exhausted) }
    }

    /// Pays for having computed a number.
    pub fn pay_for(&mut self, number: &Fraction) -> Run<()> {
        if number.width() > MAX_WIDTH { Err(Exhausted) } else { self.pay(1 + number.width() / 2) }
    }

    pub fn degrade(&mut self, fidelity: Fidelity) {
        self.fidelity = self.fidelity.max(fidelity);
    }

    /// Rules out that all the conditions hold.
    pub fn forbid(&mut self, conditions: &[Term]) {
        let all = self.terms.and(conditions);
        self.required.push(all.negated());
    }

    /// PostgreSQL raises an error if all the conditions hold where the scope is live.
    pub fn raise(&mut self, scope: &Scope, conditions: &[Term]) {
        let error = self.terms.and(conditions);
        if error != Term::FALSE {
            self.forbid(&[scope.live, error]);
            self.cautions.push(error.negated());
        }
    }

    /// Leaves out the databases on which all the conditions hold, because what happens there is not modelled.
    pub fn leave_out(&mut self, conditions: &[Term]) {
        if self.terms.and(conditions) != Term::FALSE {
            self.degrade(Fidelity::Partial);
            self.forbid(conditions);
        }
    }
}
