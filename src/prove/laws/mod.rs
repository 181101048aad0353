//! The laws that a session can add to an obligation, one theme a file. Each is true in every database.
//!
//! Laws bring in new rows, and those call for more laws, without end. So the rows and atoms that a witness brings in
//! belong to the next generation, and an older generation is always served first.

mod algebra;
mod constraints;
mod differences;
mod exists;
mod extremes;
mod keys;
mod products;
mod totals;
mod values;

pub use exists::reuse_witnesses;
use keys::Unique;

use super::Context;
use super::session::{Round, Session};
use crate::unf::{Named, Scalar};

/// One use of a law. Atoms and rows go by their numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    Witness(usize),
    /// An EXISTS, one of its arms, and a row for each of that arm's sources.
    Instance(usize, usize, Vec<usize>),
    Checks(usize),
    /// Two rows, a key, and the columns on which they must then agree.
    Key([usize; 2], Unique, Vec<usize>),
    /// A row and one of its table's foreign keys.
    Parent(usize, usize),
    Origin(usize),
    /// A row and one of its columns.
    Range(usize, usize),
    /// A call, and the constants that its arguments may equal.
    Evaluate(usize, Vec<Scalar>),
    /// A product, one of its factors, and a value of that factor.
    Growth(usize, usize, i64),
    Division(usize),
    Extreme(usize),
    Farthest(usize),
    Sign(usize),
    FewRows(usize),
    FewValues(usize),
    OneSided([Scalar; 2]),
    /// Two sums, and which way of lining up their rows to take.
    SameTotals([Scalar; 2], usize),
    /// How many atoms there were to compare.
    Algebra(usize),
}

/// Among the laws of one generation, how soon one is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// It brings in no row.
    Direct,
    Witness,
    /// It is a guess at what the proof needs.
    Likely,
    Unlikely,
}

pub struct Action {
    pub law: Law,
    pub generation: usize,
}

/// Collects the most urgent actions.
struct Agenda {
    best: (usize, Urgency),
    actions: Vec<Action>,
}

impl Agenda {
    fn rank(generation: usize, urgency: Urgency) -> (usize, Urgency) {
        match urgency {
            Urgency::Direct | Urgency::Witness => (generation, Urgency::Witness),
            Urgency::Likely => (generation, urgency),
            Urgency::Unlikely => (generation + 1, urgency),
        }
    }

    fn wants(&self, generation: usize, urgency: Urgency) -> bool {
        Agenda::rank(generation, urgency) <= self.best
    }

    fn offer(&mut self, session: &Session, law: Law, generation: usize, urgency: Urgency) {
        if !self.wants(generation, urgency) || session.applied.contains(&law) {
            return;
        }
        let rank = Agenda::rank(generation, urgency);
        if rank < self.best {
            self.best = rank;
            self.actions.clear();
        }
        self.actions.push(Action { law, generation });
    }
}

pub fn most_urgent(session: &mut Session, context: &mut Context, round: &mut Round) -> Vec<Action> {
    let mut agenda = Agenda { best: (context.generations, Urgency::Unlikely), actions: Vec::new() };
    constraints::propose(session, context, round, &mut agenda);
    extremes::propose(session, context, round, &mut agenda);
    exists::propose(session, context, round, &mut agenda);
    totals::propose(session, context, round, &mut agenda);
    algebra::propose(session, context, round, &mut agenda);
    values::propose(session, context, round, &mut agenda);
    products::propose(session, context, round, &mut agenda);
    agenda.actions
}

pub fn apply(session: &mut Session, context: &mut Context, Action { law, generation }: Action) {
    if !session.applied.insert(law.clone()) {
        return;
    }
    match law {
        Law::Witness(atom) => exists::witness(session, context, atom),
        Law::Instance(atom, arm, rows) => exists::instance(session, context, atom, arm, rows, generation),
        Law::Checks(row) => constraints::checks(session, context, row),
        Law::Key(rows, key, columns) => keys::key(session, context, rows, &key, &columns),
        Law::Parent(row, key) => constraints::parent(session, context, row, key),
        Law::Origin(row) => constraints::origin(session, context, row),
        Law::Range(row, column) => values::range(session, context, row, column),
        Law::Evaluate(atom, constants) => values::evaluate(session, context, atom, &constants),
        Law::Growth(atom, side, pivot) => products::growth(session, context, atom, side, pivot),
        Law::Division(atom) => products::division(session, context, atom),
        Law::Extreme(atom) => extremes::define(session, context, atom),
        Law::Farthest(atom) => extremes::farthest(session, context, atom),
        Law::Sign(atom) => totals::sign(session, context, atom),
        Law::FewRows(atom) => totals::few_rows(session, context, atom),
        Law::FewValues(atom) => totals::few_values(session, context, atom),
        Law::OneSided(counts) => differences::one_sided(session, context, counts, generation),
        Law::SameTotals(sums, variant) => differences::same_totals(session, context, sums, variant, generation),
        Law::Algebra(_) => algebra::equate(session, context, generation),
    }
}

/// Asserts `formula` as a law about one atom.
fn state_about(session: &mut Session, context: &mut Context, law: &'static Named, atom: usize, formula: Scalar) {
    let term = session.encode_law(context, formula, session.atoms[atom].generation);
    session.state(law, vec![session.atoms[atom].scalar], term);
    session.atoms[atom].laws.push((Vec::new(), term));
}
