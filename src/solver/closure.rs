//! The congruence closure of the relevant equalities, and the lemmas that prove what it finds.
//!
//! The merges form a forest, and the path between two terms is why they are equal. A path is not learned as one long
//! clause but a step at a time (`a = b` and `b = c` give `a = c`), over new atoms, so that another path through the
//! same terms reuses the steps.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::{Budget, Exhausted};
use super::encode::Encoder;
use super::relevant::Relevant;
use super::term::{Node, TermList};
use super::union_find::UnionFind;
use super::{Sort, Term, Terms};

#[derive(Clone, Copy, PartialEq)]
enum Reason {
    Asserted,
    Congruent,
}

/// Terms are numbered by their place in `Relevant::numeric`.
pub struct Closure<'a> {
    relevant: &'a Relevant,
    classes: UnionFind,
    /// Each term's edge towards the root of its tree.
    forest: Vec<Option<(usize, Reason)>>,
    /// For each term, the member that stands for its class: a number if there is one, or else an integer leaf.
    leaders: Vec<usize>,
    /// Congruent Boolean applications with different truth.
    clashes: Vec<(Term, Term)>,
    proved: FxHashSet<(usize, usize)>,
    unproved: Vec<(Term, Term)>,
}

impl<'a> Closure<'a> {
    pub fn new(
        terms: &Terms,
        encoder: &Encoder,
        relevant: &'a Relevant,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let count = relevant.numeric.len();
        let mut closure = Self {
            relevant,
            classes: UnionFind::new(count),
            forest: vec![None; count],
            leaders: (0..count).collect(),
            clashes: Vec::new(),
            proved: FxHashSet::default(),
            unproved: Vec::new(),
        };
        for &literal in &relevant.literals {
            if let (&Node::Equal(a, b), false) = (terms.node(literal), literal.is_negated()) {
                closure.merge(a, b, Reason::Asserted);
            }
        }
        while relevant.applications.len() > 1 && closure.merge_congruent(terms, encoder) {
            budget.charge_each(relevant.applications.len(), 6)?;
        }
        closure.elect_leaders(terms);
        Ok(closure)
    }

    /// The term must be relevant.
    pub fn index(&self, term: Term) -> usize {
        self.relevant.numeric.place(term).expect("the children of a relevant term are relevant")
    }

    pub fn leader(&self, term: Term) -> Term {
        self.relevant.numeric[self.leaders[self.index(term)]]
    }

    fn merge(&mut self, a: Term, b: Term, reason: Reason) -> bool {
        let Some((small, large)) = self.classes.union(self.index(a), self.index(b)) else { return false };
        let (mut at, mut edge) = (small, (large, reason));
        while let Some((next, reason)) = self.forest[at].replace(edge) {
            (at, edge) = (next, (at, reason));
        }
        true
    }

    /// One pass over the applications. Returns whether it merged any.
    fn merge_congruent(&mut self, terms: &Terms, encoder: &Encoder) -> bool {
        let mut by_signature = FxHashMap::default();
        let mut merged = false;
        self.clashes.clear();
        for &application in &self.relevant.applications {
            let Node::Apply(symbol, arguments) = terms.node(application) else { continue };
            let class = |&argument: &Term| match terms.sort(argument) {
                Sort::Bool => encoder.truth(argument).into(),
                Sort::Int | Sort::Real => self.relevant.numeric[self.classes.find(self.index(argument))],
            };
            let signature: TermList = arguments.iter().map(class).collect();
            let first = *by_signature.entry((*symbol, signature)).or_insert(application);
            if terms.sort(application) != Sort::Bool {
                merged |= self.merge(first, application, Reason::Congruent);
            } else if encoder.truth(first) != encoder.truth(application) {
                self.clashes.push((first, application));
            }
        }
        merged
    }

    fn elect_leaders(&mut self, terms: &Terms) {
        let rank = |index: usize| {
            let term = self.relevant.numeric[index];
            (terms.as_number(term).is_none(), !terms.is_leaf(term), terms.sort(term) != Sort::Int)
        };
        for member in 0..self.leaders.len() {
            let root = self.classes.find(member);
            if member != root && rank(member) < rank(self.leaders[root]) {
                self.leaders[root] = member;
            }
        }
        for member in 0..self.leaders.len() {
            self.leaders[member] = self.leaders[self.classes.find(member)];
        }
    }

    /// Learns from each contradiction among the equalities. Returns whether there is one.
    pub fn refute(&mut self, terms: &mut Terms, encoder: &mut Encoder, budget: &mut Budget) -> Result<bool, Exhausted> {
        let relevant = self.relevant;
        let mut denied: Vec<_> = self.denied(terms, relevant.literals.iter().copied()).collect();
        for (&member, &leader) in relevant.numeric.iter().zip(&self.leaders) {
            let leader = relevant.numeric[leader];
            let Some(number) = terms.as_number(leader).filter(|_| member != leader) else { continue };
            if terms.as_number(member).is_some() {
                denied.push((leader, member));
            } else if terms.sort(member) == Sort::Int && !number.is_integer() {
                encoder.lemma(&[terms.equal_atom(leader, member).negated()]);
                denied.push((leader, member));
            }
        }
        if denied.is_empty() && self.clashes.is_empty() {
            return Ok(false);
        }
        // The next assignment would lean on another false equality that these classes deny, so learn those too.
        budget.charge_each(encoder.stated_equalities.len(), 2)?;
        let stated = encoder.stated_equalities.iter().map(|&atom| atom.negated_if(!encoder.truth(atom)));
        denied.extend(self.denied(terms, stated));
        for (a, b) in std::mem::take(&mut self.clashes) {
            let conclusion = terms.iff(a, b);
            self.congruence(terms, encoder, a, b, conclusion);
        }
        self.prove_open(terms, encoder, budget)?;
        let enough = encoder.progress() + 2 * relevant.numeric.len() + 16;
        for (a, b) in denied {
            self.prove(terms, encoder, a, b, budget)?;
            if encoder.progress() > enough {
                break;
            }
        }
        Ok(true)
    }

    /// The sides of each disequality that lies within a class.
    fn denied(&self, terms: &Terms, literals: impl Iterator<Item = Term>) -> impl Iterator<Item = (Term, Term)> {
        let class = |term| self.relevant.numeric.place(term).map(|index| self.leaders[index]);
        literals.filter(|literal| literal.is_negated()).filter_map(move |literal| match *terms.node(literal) {
            Node::Equal(a, b) if class(a)? == class(b)? => Some((a, b)),
            _ => None,
        })
    }

    /// The atom `a = b` for two terms of one class, with lemmas by which the true literals imply it.
    pub fn prove(
        &mut self,
        terms: &mut Terms,
        encoder: &mut Encoder,
        a: Term,
        b: Term,
        budget: &mut Budget,
    ) -> Result<Term, Exhausted> {
        self.unproved.push((a, b));
        self.prove_open(terms, encoder, budget)?;
        Ok(terms.equal_atom(a, b))
    }

    fn prove_open(&mut self, terms: &mut Terms, encoder: &mut Encoder, budget: &mut Budget) -> Result<(), Exhausted> {
        let members = &self.relevant.numeric;
        while let Some((a, b)) = self.unproved.pop() {
            // Steps are shared between paths that start at the same term. A number is the worst start: its steps say
            // nothing about any other number.
            let start_rank = |term| (terms.as_number(term).is_some(), term);
            let (start, end) = if start_rank(a) < start_rank(b) { (a, b) } else { (b, a) };
            let origin = self.index(start);
            let path = self.path(origin, self.index(end));
            budget.charge_each(path.len(), 1)?;
            for (from, to, reason) in path {
                if !self.proved.insert((origin, to)) {
                    continue;
                }
                budget.charge(20)?;
                let step = terms.equal_atom(members[from], members[to]);
                if reason == Reason::Congruent {
                    self.congruence(terms, encoder, members[from], members[to], step);
                }
                if from != origin {
                    let (before, after) =
                        (terms.equal_atom(start, members[from]), terms.equal_atom(start, members[to]));
                    encoder.lemma(&[before.negated(), step.negated(), after]);
                }
            }
        }
        Ok(())
    }

    /// Learns that equal arguments give the conclusion, and queues the proofs that they are equal.
    fn congruence(&mut self, terms: &mut Terms, encoder: &mut Encoder, a: Term, b: Term, conclusion: Term) {
        let mut lemma = TermList::from_slice(&[conclusion]);
        for (x, y) in terms.node(a).children().into_iter().zip(terms.node(b).children()).filter(|(x, y)| x != y) {
            if terms.sort(x) == Sort::Bool {
                lemma.push(terms.iff(x, y).negated());
            } else {
                lemma.push(terms.equal_atom(x, y).negated());
                self.unproved.push((x, y));
            }
        }
        encoder.lemma(&lemma);
    }

    /// The edges that lead from one term to another of its class.
    fn path(&self, from: usize, to: usize) -> Vec<(usize, usize, Reason)> {
        let to_root = |start: usize| {
            let edge = |at: usize| self.forest[at].map(|(next, reason)| (at, next, reason));
            std::iter::successors(edge(start), |&(_, next, _)| edge(next)).collect::<Vec<_>>()
        };
        let (mut up, mut down) = (to_root(from), to_root(to));
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        up.extend(down.into_iter().rev().map(|(at, next, reason)| (next, at, reason)));
        up
    }
}
