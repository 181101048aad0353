//! Terms, in an arena that stores each one once.
//!
//! A term's children are older than the term. Negation is a bit of the handle, so a disjunction is a negated
//! conjunction. The constructors simplify, and many formulas that are equal get the same handle.

mod compare;
mod logic;
mod numeric;
mod table;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

pub(super) use table::{TermMap, TermSequence};

use super::Rational;
use super::linear::Linear;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
}

/// A handle into [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(super) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The term without its negation.
    pub(super) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negated(self) -> Self {
        self.negated_if(true)
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl From<bool> for Term {
    fn from(truth: bool) -> Self {
        Self::FALSE.negated_if(truth)
    }
}

/// An uninterpreted function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub(super) id: u32,
    result: Sort,
}

pub(super) type TermList = SmallVec<[Term; 4]>;

/// A *leaf* is a numeric term that is neither a number nor a sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    True,
    Variable(u32),
    Apply(Symbol, TermList),
    /// Two or more distinct terms, sorted.
    And(TermList),
    Iff(Term, Term),
    /// Boolean or numeric. The condition is not negated.
    Ite(Term, Term, Term),
    /// Two numeric terms. A number stands second; otherwise the older term is first.
    Equal(Term, Term),
    /// `form <= limit`, or `<` if strict. The form is a leaf or a primitive sum without a constant.
    Bound {
        form: Term,
        limit: Term,
        strict: bool,
    },
    Number(Rational),
    /// A sum over leaves that is more than one bare leaf.
    Sum(Box<Linear<Term>>),
    Floor(Term),
}

impl Node {
    pub fn children(&self) -> TermList {
        match self {
            Self::True | Self::Variable(_) | Self::Number(_) => TermList::new(),
            Self::Apply(_, terms) | Self::And(terms) => TermList::from_slice(terms),
            Self::Iff(a, b) | Self::Equal(a, b) | Self::Bound { form: a, limit: b, .. } => smallvec![*a, *b],
            Self::Ite(condition, a, b) => smallvec![*condition, *a, *b],
            Self::Sum(sum) => sum.parts.iter().map(|part| part.0).collect(),
            Self::Floor(term) => smallvec![*term],
        }
    }
}

#[derive(Clone, Copy)]
struct Traits {
    sort: Sort,
    has_application: bool,
}

#[derive(Clone)]
pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    traits: Vec<Traits>,
    variables: u32,
    symbols: u32,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    pub fn new() -> Self {
        const USUAL_SIZE: usize = 112;
        let nodes = IndexSet::with_capacity_and_hasher(USUAL_SIZE, FxBuildHasher);
        let mut terms = Self { nodes, traits: Vec::with_capacity(USUAL_SIZE), variables: 0, symbols: 0 };
        terms.intern(Node::True, Sort::Bool);
        terms
    }

    /// A fresh variable.
    pub fn var(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        self.intern(Node::Variable(self.variables), sort)
    }

    /// A fresh function, to be applied to one number of arguments.
    pub fn symbol(&mut self, result: Sort) -> Symbol {
        self.symbols += 1;
        Symbol { id: self.symbols, result }
    }

    pub fn apply(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        self.intern(Node::Apply(symbol, TermList::from_slice(arguments)), symbol.result)
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.traits[term.index()].sort
    }

    /// How many terms have been built.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node under the term's negation, if it has one.
    pub(super) fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    pub(super) fn has_application(&self, term: Term) -> bool {
        self.traits[term.index()].has_application
    }

    fn intern(&mut self, node: Node, sort: Sort) -> Term {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let node = &self.nodes[index];
            let has_application =
                matches!(node, Node::Apply(..)) || node.children().iter().any(|&child| self.has_application(child));
            self.traits.push(Traits { sort, has_application });
        }
        Term((index as u32) << 1)
    }
}
