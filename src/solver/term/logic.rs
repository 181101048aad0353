//! The Boolean connectives and `ite`.

use super::{Node, Sort, Term, TermList, Terms};

/// A longer conjunction stays a child of its parent: copying it would make a chain of n connectives cost n².
const FLATTEN_LIMIT: usize = 32;

impl Terms {
    pub fn not(&self, term: Term) -> Term {
        debug_assert_eq!(self.sort(term), Sort::Bool);
        term.negated()
    }

    pub fn and(&mut self, terms: &[Term]) -> Term {
        self.conjunction(terms.iter().copied())
    }

    pub fn or(&mut self, terms: &[Term]) -> Term {
        self.conjunction(terms.iter().map(|term| term.negated())).negated()
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        self.or(&[premise.negated(), conclusion])
    }

    fn conjunction(&mut self, terms: impl Iterator<Item = Term>) -> Term {
        let mut parts = TermList::new();
        for term in terms {
            debug_assert_eq!(self.sort(term), Sort::Bool);
            match self.node(term) {
                Node::True if term.is_negated() => return Term::FALSE,
                Node::True => {}
                Node::And(inner) if !term.is_negated() && inner.len() <= FLATTEN_LIMIT => {
                    parts.extend_from_slice(inner);
                }
                _ => parts.push(term),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        if parts.windows(2).any(|pair| pair[0] == pair[1].negated()) {
            return Term::FALSE;
        }
        match parts[..] {
            [] => Term::TRUE,
            [only] => only,
            _ => self.absorb(parts),
        }
    }

    /// Drops each disjunction that another part makes true, and sees one that the other parts make false.
    fn absorb(&mut self, parts: TermList) -> Term {
        let holds = |term: Term| parts.binary_search(&term).is_ok();
        let mut kept = TermList::with_capacity(parts.len());
        for &part in &parts {
            match self.node(part) {
                Node::And(denied) if part.is_negated() && denied.len() <= FLATTEN_LIMIT => {
                    if denied.iter().all(|&term| holds(term)) {
                        return Term::FALSE;
                    }
                    if !denied.iter().any(|&term| holds(term.negated())) {
                        kept.push(part);
                    }
                }
                _ => kept.push(part),
            }
        }
        if let [only] = kept[..] { only } else { self.intern(Node::And(kept), Sort::Bool) }
    }

    pub fn iff(&mut self, a: Term, b: Term) -> Term {
        debug_assert_eq!((self.sort(a), self.sort(b)), (Sort::Bool, Sort::Bool));
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (a.min(b).positive(), a.max(b).positive());
        let same = match a {
            _ if a == b => Term::TRUE,
            Term::TRUE => b,
            _ => self.intern(Node::Iff(a, b), Sort::Bool),
        };
        same.negated_if(negate)
    }

    /// The branches are both Boolean or both numeric.
    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        debug_assert_eq!(self.sort(condition), Sort::Bool);
        debug_assert_eq!(self.sort(then) == Sort::Bool, self.sort(otherwise) == Sort::Bool);
        if condition.is_negated() {
            return self.ite(condition.negated(), otherwise, then);
        }
        let (then, otherwise) = (self.given(then, condition, true), self.given(otherwise, condition, false));
        if condition == Term::TRUE || then == otherwise {
            return then;
        }
        match (self.sort(then), self.sort(otherwise)) {
            (Sort::Bool, _) => self.boolean_ite(condition, then, otherwise),
            (Sort::Int, Sort::Int) => self.intern(Node::Ite(condition, then, otherwise), Sort::Int),
            _ => self.intern(Node::Ite(condition, then, otherwise), Sort::Real),
        }
    }

    /// What a branch comes to where the condition has this truth.
    fn given(&self, branch: Term, condition: Term, truth: bool) -> Term {
        let positive = match *self.node(branch) {
            _ if branch.positive() == condition => Term::from(truth),
            Node::Ite(inner, then, _) if inner == condition && truth => then,
            Node::Ite(inner, _, otherwise) if inner == condition => otherwise,
            _ => return branch,
        };
        positive.negated_if(branch.is_negated())
    }

    fn boolean_ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match (then, otherwise) {
            (Term::TRUE, _) => self.or(&[condition, otherwise]),
            (Term::FALSE, _) => self.and(&[condition.negated(), otherwise]),
            (_, Term::TRUE) => self.implies(condition, then),
            (_, Term::FALSE) => self.and(&[condition, then]),
            _ if then == otherwise.negated() => self.iff(condition, then),
            _ => {
                let negate = then.is_negated();
                let node = Node::Ite(condition, then.positive(), otherwise.negated_if(negate));
                self.intern(node, Sort::Bool).negated_if(negate)
            }
        }
    }
}
