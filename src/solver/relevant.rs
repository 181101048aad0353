//! The part of an assignment on which the goals rest.
//!
//! Numbers and functions that agree with these literals make every goal true, whatever they make of the other atoms.

use super::encode::Encoder;
use super::term::{Node, TermMap, TermSequence};
use super::{Sort, Term, Terms};

pub struct Relevant {
    /// Equalities and bounds, each negated if it is false.
    pub literals: Vec<Term>,
    /// The numeric terms under them and under the applications.
    pub numeric: TermSequence,
    /// Oldest first, so that one comes after those inside it.
    pub applications: Vec<Term>,
    /// How many terms were looked at.
    pub work: usize,
}

struct Walk<'a> {
    terms: &'a Terms,
    encoder: &'a Encoder,
    found: Relevant,
    boolean: TermMap<()>,
    open: Vec<Term>,
}

impl Relevant {
    pub fn find(terms: &Terms, encoder: &Encoder, assumptions: &[Term]) -> Self {
        let (literals, applications) = (Vec::with_capacity(terms.size() / 4), Vec::new());
        let found = Self { literals, numeric: TermSequence::over(terms), applications, work: 0 };
        let mut walk = Walk { terms, encoder, found, boolean: TermMap::over(terms), open: Vec::with_capacity(16) };
        // What is needed anyway goes first, so that the disjunctions can lean on it.
        let units = encoder.goals.iter().filter(|goal| goal.len() == 1).map(|goal| goal[0]);
        units.chain(assumptions.iter().copied()).for_each(|term| walk.need(term));
        walk.drain();
        for goal in encoder.goals.iter().filter(|goal| goal.len() > 1) {
            walk.need_one(goal.iter().copied());
            walk.drain();
        }
        walk.found.applications.sort_unstable();
        walk.found
    }
}

impl Walk<'_> {
    fn need(&mut self, term: Term) {
        self.found.work += 1;
        let term = term.positive();
        let is_new = if self.terms.sort(term) == Sort::Bool {
            self.boolean.insert(term, ())
        } else {
            self.found.numeric.insert(term)
        };
        if is_new {
            self.open.push(term);
        }
    }

    /// Needs one true term of these: for choice one that costs the theories nothing more.
    fn need_one(&mut self, disjuncts: impl Iterator<Item = Term>) {
        let mut first = None;
        for term in disjuncts {
            self.found.work += 1;
            if self.encoder.truth(term) {
                if matches!(self.terms.node(term), Node::Variable(_)) || self.boolean.contains(term) {
                    return;
                }
                first = first.or(Some(term));
            }
        }
        first.into_iter().for_each(|term| self.need(term));
    }

    fn drain(&mut self) {
        while let Some(term) = self.open.pop() {
            self.visit(term);
        }
    }

    fn visit(&mut self, term: Term) {
        let (terms, encoder) = (self.terms, self.encoder);
        let node = terms.node(term);
        match *node {
            Node::And(ref parts) if !encoder.truth(term) => {
                return self.need_one(parts.iter().map(|part| part.negated()));
            }
            Node::Ite(condition, then, otherwise) if terms.sort(term) == Sort::Bool => {
                self.need(condition);
                return self.need(if encoder.truth(condition) { then } else { otherwise });
            }
            Node::Ite(..) => {
                for arm in &encoder.chains[&term] {
                    self.need(arm.condition);
                    if encoder.truth(arm.condition) {
                        return self.need(arm.equation);
                    }
                }
            }
            Node::Equal(..) | Node::Bound { .. } => {
                let holds = encoder.truth(term);
                self.found.literals.push(term.negated_if(!holds));
                if let (false, Some(sides)) = (holds, encoder.splits.get(&term)) {
                    self.need_one(sides.iter().copied());
                }
            }
            Node::Apply(..) => self.found.applications.push(term),
            _ => {}
        }
        node.children().into_iter().for_each(|child| self.need(child));
    }
}
