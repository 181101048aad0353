//! Numbers, linear sums and `floor`. A term is `Int` when its shape shows that it is whole.

use super::{Linear, Node, Rational, Sort, Term, Terms};

impl Terms {
    pub fn int(&mut self, value: i64) -> Term {
        self.number(value.into())
    }

    pub fn number(&mut self, value: Rational) -> Term {
        let sort = if value.is_integer() { Sort::Int } else { Sort::Real };
        self.intern(Node::Number(value), sort)
    }

    pub fn as_number(&self, term: Term) -> Option<&Rational> {
        match self.node(term) {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    /// A numeric term as a sum over terms that are not sums, and a constant.
    pub fn linear(&self, term: Term) -> (Vec<(Term, Rational)>, Rational) {
        let Linear { parts, constant } = self.expand(term);
        (parts, constant)
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        self.sum(&[a, b])
    }

    pub fn sum(&mut self, terms: &[Term]) -> Term {
        let sum = self.weighted(terms.iter().map(|&term| (term, &Rational::ONE)));
        self.intern_sum(sum)
    }

    pub fn sub(&mut self, a: Term, b: Term) -> Term {
        let difference = self.difference(a, b);
        self.intern_sum(difference)
    }

    pub fn scale(&mut self, factor: &Rational, term: Term) -> Term {
        let product = self.weighted([(term, factor)]);
        self.intern_sum(product)
    }

    /// The largest integer that is not above the term. Whole parts of a sum move outside.
    pub fn floor(&mut self, term: Term) -> Term {
        let Linear { parts, constant } = self.expand(term);
        let (mut whole, fractional): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| self.is_whole(part));
        let whole_constant = constant.floor();
        if !fractional.is_empty() {
            let rest = self.intern_sum(Linear { parts: fractional, constant: &constant - &whole_constant });
            whole.push((self.intern(Node::Floor(rest), Sort::Int), Rational::ONE));
        }
        self.intern_sum(Linear::collect(whole, whole_constant))
    }

    pub(in crate::solver) fn is_leaf(&self, term: Term) -> bool {
        !matches!(self.node(term), Node::Number(_) | Node::Sum(_))
    }

    pub(in crate::solver) fn expand(&self, term: Term) -> Linear<Term> {
        self.weighted([(term, &Rational::ONE)])
    }

    pub(in crate::solver) fn difference(&self, a: Term, b: Term) -> Linear<Term> {
        self.weighted([(a, &Rational::ONE), (b, &Rational::MINUS_ONE)])
    }

    fn weighted<'a>(&self, terms: impl IntoIterator<Item = (Term, &'a Rational)>) -> Linear<Term> {
        let (mut parts, mut constant) = (Vec::new(), Rational::ZERO);
        for (term, weight) in terms {
            debug_assert_ne!(self.sort(term), Sort::Bool);
            match self.node(term) {
                Node::Number(value) => constant = &constant + &(weight * value),
                Node::Sum(sum) => {
                    parts.extend(sum.parts.iter().map(|(leaf, coefficient)| (*leaf, weight * coefficient)));
                    constant = &constant + &(weight * &sum.constant);
                }
                _ => parts.push((term, weight.clone())),
            }
        }
        Linear::collect(parts, constant)
    }

    fn is_whole(&self, (leaf, coefficient): &(Term, Rational)) -> bool {
        self.sort(*leaf) == Sort::Int && coefficient.is_integer()
    }

    pub(super) fn intern_sum(&mut self, sum: Linear<Term>) -> Term {
        match &sum.parts[..] {
            [] => self.number(sum.constant),
            [(leaf, coefficient)] if coefficient.is_one() && sum.constant.is_zero() => *leaf,
            parts => {
                let whole = sum.constant.is_integer() && parts.iter().all(|part| self.is_whole(part));
                self.intern(Node::Sum(Box::new(sum)), if whole { Sort::Int } else { Sort::Real })
            }
        }
    }
}
