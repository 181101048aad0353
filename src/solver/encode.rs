//! Turns terms into clauses.
//!
//! Every Boolean term that has been met has a literal that is equivalent to it. A numeric `ite` is a variable of the
//! theories, and clauses say which branch it equals. Work lists stand in for recursion, so depth costs no stack.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::budget::{Budget, Exhausted};
use super::order::Order;
use super::sat::{Lit, Sat};
use super::term::{Node, TermList, TermMap};
use super::{Sort, Term, Terms};

const STEPS_PER_TERM: u64 = 12;

type Clause = SmallVec<[Lit; 8]>;

/// One way out of a chain of `ite`: it is taken if its condition is the first that holds.
pub struct Arm {
    pub condition: Term,
    value: Term,
    /// The atom that equates the whole chain with the value.
    pub equation: Term,
}

#[derive(Default)]
pub struct Encoder {
    pub sat: Sat,
    /// The disjunctions that a model must make true. Lemmas are not among them: they hold in every model.
    pub goals: Vec<TermList>,
    /// The variables and applications met, in that order.
    pub unknowns: Vec<Term>,
    /// The equalities that the assertions spell out.
    pub stated_equalities: Vec<Term>,
    pub chains: FxHashMap<Term, Vec<Arm>>,
    /// For an equality that has been split, the two ways in which it can fail.
    pub splits: FxHashMap<Term, [Term; 2]>,
    literals: TermMap<Lit>,
    numeric: TermMap<()>,
    asserted: FxHashSet<Term>,
    lemmas: FxHashSet<TermList>,
    /// Inner `ite` that are part of a chain. One that is met again gets a chain of its own, which keeps the size linear.
    inlined: FxHashSet<Term>,
    undefined: Vec<Term>,
    /// How many of the stated equalities have been looked at for a pair of chains.
    compared: usize,
    order: Order,
}

impl Encoder {
    /// The value of a Boolean term that has been met, in the last assignment.
    pub fn truth(&self, term: Term) -> bool {
        let positive = self.literals.get(term).map_or(term.positive() == Term::TRUE, |&l| self.sat.value(l));
        positive != term.is_negated()
    }

    /// Grows whenever the search learns something.
    pub fn progress(&self) -> usize {
        self.lemmas.len() + self.asserted.len()
    }

    pub fn assert(&mut self, terms: &Terms, term: Term) {
        let mut open = vec![term];
        while let Some(term) = open.pop() {
            if !self.asserted.insert(term) {
                continue;
            }
            let goal: TermList = match terms.node(term) {
                Node::And(parts) if !term.is_negated() => {
                    open.extend(parts.iter().rev());
                    continue;
                }
                Node::And(parts) => parts.iter().map(|part| part.negated()).collect(),
                _ => TermList::from_slice(&[term]),
            };
            let clause: Clause = goal.iter().map(|&term| self.literal(terms, term)).collect();
            self.sat.add(&clause);
            self.goals.push(goal);
        }
    }

    /// Adds a disjunction that is valid in the theories.
    pub fn lemma(&mut self, disjuncts: &[Term]) {
        if self.lemmas.insert(TermList::from_slice(disjuncts)) {
            let clause: Clause = disjuncts.iter().map(|&term| self.allocate(term).0).collect();
            self.sat.add(&clause);
        }
    }

    /// The literal of a term that an assertion or an assumption holds. It means the term after the next `flush`.
    pub fn literal(&mut self, terms: &Terms, term: Term) -> Lit {
        let (literal, is_new) = self.allocate(term);
        if is_new && matches!(terms.node(term), Node::Equal(..)) {
            self.stated_equalities.push(term.positive());
        }
        literal
    }

    fn allocate(&mut self, term: Term) -> (Lit, bool) {
        let is_new = term.positive() != Term::TRUE && !self.literals.contains(term);
        if is_new {
            self.undefined.push(term.positive());
            self.literals.insert(term, self.sat.fresh());
        }
        let literal = self.literals.get(term).copied().unwrap_or_else(Sat::truth);
        (literal ^ term.is_negated(), is_new)
    }

    fn meet(&mut self, terms: &Terms, term: Term) {
        if terms.sort(term) == Sort::Bool {
            self.literal(terms, term);
        } else if terms.as_number(term).is_none() && self.numeric.insert(term, ()) {
            self.undefined.push(term);
        }
    }

    /// Writes the clauses of every term met since the last call.
    pub fn flush(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<(), Exhausted> {
        loop {
            budget.charge(STEPS_PER_TERM)?;
            if let Some(term) = self.undefined.pop() {
                self.define(terms, term);
            } else if let Some(&equality) = self.stated_equalities.get(self.compared) {
                self.compared += 1;
                budget.charge_each(self.compare_chains(terms, equality), STEPS_PER_TERM)?;
            } else {
                return budget.charge_each(self.order.link(&mut self.sat), 3);
            }
        }
    }

    fn define(&mut self, terms: &mut Terms, term: Term) {
        match *terms.node(term) {
            Node::And(ref parts) => {
                let parts: Clause = parts.iter().map(|&part| self.literal(terms, part)).collect();
                self.sat.add_conjunction(self.literals[term], &parts);
            }
            Node::Iff(a, b) => self.define_choice(terms, [term, a, b, b.negated()]),
            Node::Ite(condition, a, b) if terms.sort(term) == Sort::Bool => {
                self.define_choice(terms, [term, condition, a, b]);
            }
            Node::Ite(..) => self.define_chain(terms, term),
            ref node => {
                match node {
                    Node::Variable(_) | Node::Apply(..) => self.unknowns.push(term),
                    Node::Equal(..) | Node::Bound { .. } => self.order.add(terms, term, self.literals[term]),
                    _ => {}
                }
                node.children().into_iter().for_each(|child| self.meet(terms, child));
            }
        }
    }

    fn define_choice(&mut self, terms: &Terms, choice: [Term; 4]) {
        let [gate, condition, then, otherwise] = choice.map(|term| self.literal(terms, term));
        self.sat.add_choice(gate, condition, then, otherwise);
    }

    fn define_chain(&mut self, terms: &mut Terms, chain: Term) {
        let mut arms = Vec::new();
        let (mut rest, mut reached) = (chain, Sat::truth());
        loop {
            let is_ite = |term| matches!(terms.node(term), Node::Ite(..));
            let (condition, value, next) = match *terms.node(rest) {
                Node::Ite(..) if rest != chain && (self.numeric.contains(rest) || !self.inlined.insert(rest)) => {
                    (Term::TRUE, rest, rest)
                }
                Node::Ite(condition, a, b) if is_ite(a) && !is_ite(b) => (condition.negated(), b, a),
                Node::Ite(condition, a, b) => (condition, a, b),
                _ => (Term::TRUE, rest, rest),
            };
            let equation = terms.equal_atom(chain, value);
            let (taken, equal) = (self.literal(terms, condition), self.allocate(equation).0);
            self.sat.add(&[!reached, !taken, equal]);
            arms.push(Arm { condition, value, equation });
            if condition == Term::TRUE {
                break;
            }
            (rest, reached) = (next, self.both(reached, !taken));
        }
        self.chains.insert(chain, arms);
    }

    fn both(&mut self, a: Lit, b: Lit) -> Lit {
        if a == Sat::truth() {
            return b;
        }
        let gate = self.sat.fresh();
        self.sat.add_conjunction(gate, &[a, b]);
        gate
    }

    /// Relates an equality of two chains to each value that both can take. Two long CASE expressions would else need
    /// a round for each branch. Returns how many arms it looked at.
    fn compare_chains(&mut self, terms: &Terms, equality: Term) -> usize {
        let Node::Equal(a, b) = terms.node(equality) else { return 0 };
        let (Some(left), Some(right)) = (self.chains.get(a), self.chains.get(b)) else { return 0 };
        let work = left.len() + right.len();
        let by_value: FxHashMap<Term, Term> = left.iter().map(|arm| (arm.value, arm.equation)).collect();
        let shared: Vec<_> = right.iter().filter_map(|arm| Some((*by_value.get(&arm.value)?, arm.equation))).collect();
        for (left, right) in shared {
            self.lemma(&[left.negated(), right.negated(), equality]);
            self.lemma(&[left.negated(), right, equality.negated()]);
            self.lemma(&[left, right.negated(), equality.negated()]);
        }
        work
    }
}
