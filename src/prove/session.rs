//! Decides one obligation.
//!
//! To the solver a sub-query is just a function. So a session goes in rounds: solve; look at the rows and sub-queries
//! on which the model rests; add the laws that it breaks; solve again. Every law holds in every database, so `unsat`
//! is a proof. `sat` only means that no law within reach was left to add.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::laws::{self, Action, Law};
use super::{Context, rows::PRESENT};
use crate::plan::TableId;
use crate::solver::{self, Model, Solver, Term};
use crate::symbolic::{Encoder, Sym};
use crate::unf::{Named, Node, Op, Scalar, Uses};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// A sub-query or an uninterpreted call in the formula.
pub struct Atom {
    pub scalar: Scalar,
    pub sym: Sym,
    /// How many witnesses deep it first appeared.
    pub generation: usize,
    /// For EXISTS: the rows made to witness it, and the formula that they satisfy if it is true.
    pub witness: Option<(Vec<usize>, Term)>,
    /// For EXISTS: rows that it has been tried on, and the formula under which they make it true.
    pub instances: Vec<(Vec<usize>, Term)>,
    /// Laws about it, with the other atoms that each one is about.
    pub laws: Vec<(Vec<usize>, Term)>,
}

/// A symbolic row that the session knows.
pub struct Known {
    pub generation: usize,
    /// The tables of the rows through whose foreign keys it was reached.
    pub reached_from: Vec<TableId>,
    /// Laws about it, and the rows that each brings in.
    pub laws: Vec<(Vec<usize>, Term)>,
}

/// What a session asserted, for the report.
pub struct Transcript {
    pub encoder: Encoder,
    pub assertions: Vec<Term>,
    /// Each use of a law, and what it was applied to.
    pub laws: Vec<(&'static Named, Vec<Scalar>)>,
    pub model: Option<Model>,
}

pub struct Session {
    pub encoder: Encoder,
    solver: Solver,
    assertions: Vec<Term>,
    used: Vec<(&'static Named, Vec<Scalar>)>,
    pub atoms: Vec<Atom>,
    atom_of: FxHashMap<Term, usize>,
    /// How many of the encoder's opaque scalars have been made atoms.
    registered: usize,
    pub rows: IndexMap<usize, Known, FxBuildHasher>,
    /// The rows that the obligation itself speaks of.
    given: Vec<usize>,
    pub applied: FxHashSet<Law>,
    /// The conditions of each EXISTS, on the rows that they have been tried on. Each round tries most of them again.
    pub tested: FxHashMap<(usize, Scalar, SmallVec<[usize; 4]>), Scalar>,
    /// The last round, if the solver found a model.
    pub last: Option<Round>,
}

/// A model, and what it rests on.
pub struct Round {
    pub model: Model,
    /// The atoms that matter to it.
    pub atoms: Vec<usize>,
    pub is_relevant: Vec<bool>,
    /// The true EXISTS atoms that rows at hand satisfy.
    pub satisfied: Vec<usize>,
    /// The rows that exist in it.
    pub rows: Vec<usize>,
}

impl Session {
    pub fn new(context: &Context, rows: &[usize]) -> Session {
        let given: Vec<usize> = rows.iter().copied().filter(|&row| context.rows.source(row).is_some()).collect();
        let (encoder, assertions, used, atoms, atom_of, rows, applied, tested) = Default::default();
        let mut session = Session {
            encoder,
            solver: Solver::new(),
            assertions,
            used,
            atoms,
            atom_of,
            registered: 0,
            rows,
            given,
            applied,
            tested,
            last: None,
        };
        session.given.clone().into_iter().for_each(|row| session.meet(row, 0, Vec::new()));
        session
    }

    pub fn decide(&mut self, context: &mut Context, formula: &[Scalar]) -> Answer {
        let goal: Vec<Term> = formula.iter().map(|&test| self.encode(context, test, 0)).collect();
        goal.iter().for_each(|&term| self.assert(term));
        loop {
            std::mem::take(&mut self.encoder.facts).into_iter().for_each(|fact| self.assert(fact));
            if !context.has_budget() {
                return Answer::Unknown;
            }
            let model = match self.solver.check(&mut self.encoder.terms, &[], &mut context.budget) {
                solver::Answer::Sat(model) => model,
                solver::Answer::Unsat => return Answer::Unsat,
                solver::Answer::Unknown => return Answer::Unknown,
            };
            let mut round =
                Round { model, atoms: Vec::new(), is_relevant: Vec::new(), satisfied: Vec::new(), rows: Vec::new() };
            let actions = self.examine(context, &mut round, &goal);
            if actions.is_empty() {
                self.last = Some(round);
                return if context.has_budget() { Answer::Sat } else { Answer::Unknown };
            }
            actions.into_iter().for_each(|action| laws::apply(self, context, action));
        }
    }

    /// Finds what the model rests on, and returns the most urgent of the laws that it may break.
    fn examine(&mut self, context: &mut Context, round: &mut Round, goal: &[Term]) -> Vec<Action> {
        goal.iter().for_each(|&term| self.justify(round, term));
        for row in self.given.clone() {
            let present = self.encoder.vars.get(&(row, PRESENT)).map(|sym| sym.value);
            if present.is_some_and(|present| round.model.truth(&self.encoder.terms, present) == Some(true)) {
                round.rows.push(row);
            }
        }
        let mut reached = (usize::MAX, 0);
        while reached != (round.atoms.len(), round.rows.len()) {
            reached = (round.atoms.len(), round.rows.len());
            self.follow_laws(round);
            if reached == (round.atoms.len(), round.rows.len()) {
                laws::reuse_witnesses(self, context, round);
            }
        }
        self.drop_twins(round);
        context.arena.charge(4 * (round.atoms.len() + round.rows.len()) as u64);
        laws::most_urgent(self, context, round)
    }

    /// Keeps only the oldest of the atoms that are one sub-query on the same values: its laws bind them all.
    fn drop_twins(&self, round: &mut Round) {
        let Round { model, atoms, .. } = round;
        atoms.sort_unstable_by_key(|&atom| (self.atoms[atom].generation, atom));
        let mut seen = FxHashSet::default();
        atoms.retain(|&atom| seen.insert(model.class(&self.encoder.terms, self.atoms[atom].sym.value)));
    }

    /// Extends the round through the laws about what is in it.
    fn follow_laws(&self, round: &mut Round) {
        let (mut next_atom, mut next_row) = (0, 0);
        while next_atom < round.atoms.len() || next_row < round.rows.len() {
            if let Some(&index) = round.atoms.get(next_atom) {
                next_atom += 1;
                let atom = &self.atoms[index];
                for (others, law) in &atom.laws {
                    if others.iter().all(|&other| round.has(other)) {
                        self.justify(round, *law);
                    }
                }
                if atom.witness.is_none() && atom.instances.is_empty() {
                    continue;
                }
                if round.model.truth(&self.encoder.terms, atom.sym.value) == Some(true) {
                    atom.witness.iter().for_each(|(rows, witness)| self.bring_in(round, rows, *witness));
                } else {
                    for (rows, instance) in &atom.instances {
                        if rows.iter().all(|row| round.rows.contains(row)) {
                            self.justify(round, *instance);
                        }
                    }
                }
            } else {
                let row = round.rows[next_row];
                next_row += 1;
                self.rows[&row].laws.iter().for_each(|(rows, law)| self.bring_in(round, rows, *law));
            }
        }
    }

    /// Rests the round on `formula`, and adds those of `rows` that exist.
    fn bring_in(&self, round: &mut Round, rows: &[usize], formula: Term) {
        self.justify(round, formula);
        for &row in rows {
            let present = self
                .encoder
                .vars
                .get(&(row, PRESENT))
                .and_then(|sym| round.model.truth(&self.encoder.terms, sym.value));
            if present == Some(true) && !round.rows.contains(&row) {
                round.rows.push(row);
            }
        }
    }

    pub fn justify(&self, round: &mut Round, formula: Term) {
        let Round { model, atoms, is_relevant, .. } = round;
        is_relevant.resize(self.atoms.len(), false);
        model.justify(&self.encoder.terms, formula, &mut |term| {
            if let Some(&atom) = self.atom_of.get(&term)
                && !std::mem::replace(&mut is_relevant[atom], true)
            {
                atoms.push(atom);
            }
        });
    }

    pub fn meet(&mut self, row: usize, generation: usize, reached_from: Vec<TableId>) {
        self.rows.insert(row, Known { generation, reached_from, laws: Vec::new() });
    }

    /// When `test` is true. The atoms that are new in it belong to `generation`.
    pub fn encode(&mut self, context: &mut Context, test: Scalar, generation: usize) -> Term {
        let term = self.encoder.holds(&mut context.arena, test);
        for (scalar, sym) in self.encoder.opaque[self.registered..].iter().copied() {
            if !self.atom_of.contains_key(&sym.value) {
                self.atom_of.insert(sym.value, self.atoms.len());
                if context.arena.as_subquery(scalar).is_some() {
                    self.atom_of.extend((sym.null != Term::FALSE).then_some((sym.null, self.atoms.len())));
                }
                self.atoms.push(Atom {
                    scalar,
                    sym,
                    generation,
                    witness: None,
                    instances: Vec::new(),
                    laws: Vec::new(),
                });
            }
        }
        self.registered = self.encoder.opaque.len();
        term
    }

    /// The same for a law about totals. Its sums are not the queries' own, and comparing them would never end.
    pub fn encode_law(&mut self, context: &mut Context, law: Scalar, generation: usize) -> Term {
        let (sums, compared) = (self.encoder.sums.len(), self.encoder.compared.len());
        let term = self.encode(context, law, generation);
        self.encoder.sums.truncate(sums);
        self.encoder.compared.truncate(compared);
        term
    }

    /// The atom that an encoded scalar is.
    pub fn atom(&mut self, context: &mut Context, scalar: Scalar) -> Option<usize> {
        let value = self.encoder.sym(&mut context.arena, scalar).value;
        self.atom_of.get(&value).copied()
    }

    /// Whether the round rests on every sub-query in an encoded test.
    pub fn covers(&mut self, context: &mut Context, round: &Round, test: Scalar) -> bool {
        context.arena.parts([test], Uses::SUBQUERIES).into_iter().all(|part| {
            !matches!(context.arena.node(part), Node::Call(Op::Sub(..), _))
                || self.atom(context, part).is_some_and(|atom| round.has(atom))
        })
    }

    /// Whether `test` is true in the round's model, if that is settled.
    pub fn truth(&mut self, context: &mut Context, round: &mut Round, test: Scalar, generation: usize) -> Option<bool> {
        let term = self.encode(context, test, generation);
        round.model.truth(&self.encoder.terms, term)
    }

    fn assert(&mut self, term: Term) {
        self.solver.assert(term);
        self.assertions.push(term);
    }

    /// Asserts one use of a law, about `subjects`.
    pub fn state(&mut self, law: &'static Named, subjects: Vec<Scalar>, formula: Term) {
        self.state_by(&[law], &subjects, formula);
    }

    /// Asserts what follows from several laws together.
    pub fn state_by(&mut self, laws: &[&'static Named], subjects: &[Scalar], formula: Term) {
        self.used.extend(laws.iter().map(|&law| (law, subjects.to_vec())));
        self.assert(formula);
    }

    pub fn into_transcript(self) -> Transcript {
        let model = self.last.map(|round| round.model);
        Transcript { encoder: self.encoder, assertions: self.assertions, laws: self.used, model }
    }
}

impl Round {
    pub fn has(&self, atom: usize) -> bool {
        self.is_relevant.get(atom) == Some(&true)
    }
}
