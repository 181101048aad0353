//! Comparisons, in a canonical form: `2x + 10 > 30`, `x > 10` and, for an integer, `x >= 11` are one atom.

use std::collections::{BTreeMap, BTreeSet};

use super::{Linear, Node, Rational, Sort, Term, Terms};

/// The most branches that an `ite` of numbers may have, and the most partial sums that a sum of such terms may reach,
/// for a comparison to become a formula over the conditions.
const CHOICE_BRANCHES: usize = 8;
const PARTIAL_SUMS: usize = 4096;

impl Terms {
    /// Both terms are Boolean or both are numeric.
    pub fn eq(&mut self, a: Term, b: Term) -> Term {
        if self.sort(a) == Sort::Bool {
            return self.iff(a, b);
        }
        let is_plain = |term| matches!(self.node(term), Node::Variable(_) | Node::Apply(..));
        if a == b || (is_plain(a) && is_plain(b)) {
            return self.equal_atom(a, b);
        }
        let mut difference = self.difference(a, b);
        if let Some(formula) = self.over_conditions(&difference, Rational::is_zero) {
            return formula;
        }
        difference.make_primitive();
        if let Some((a, b)) = two_leaves(&difference) {
            return self.equal_atom(a, b);
        }
        let (form, value) = self.split(difference);
        if self.sort(form) == Sort::Int && !value.is_integer() {
            return Term::FALSE;
        }
        let value = self.number(value);
        self.equal_atom(form, value)
    }

    pub fn le(&mut self, a: Term, b: Term) -> Term {
        let mut difference = self.difference(a, b);
        if let Some(formula) = self.over_conditions(&difference, |value| *value <= Rational::ZERO) {
            return formula;
        }
        // With the sign flipped, `form >= limit` is `!(form < limit)`.
        let flipped = difference.make_primitive();
        let (form, limit) = self.split(difference);
        let (limit, strict) = match self.sort(form) {
            Sort::Int if flipped => (&limit.ceil() - &Rational::ONE, false),
            Sort::Int => (limit.floor(), false),
            _ => (limit, flipped),
        };
        let limit = self.number(limit);
        self.intern(Node::Bound { form, limit, strict }, Sort::Bool).negated_if(flipped)
    }

    pub fn lt(&mut self, a: Term, b: Term) -> Term {
        self.le(b, a).negated()
    }

    /// The equality of two numeric terms as they stand, which is how the congruence closure sees them.
    pub(in crate::solver) fn equal_atom(&mut self, a: Term, b: Term) -> Term {
        let node = match (self.as_number(a), self.as_number(b)) {
            _ if a == b => return Term::TRUE,
            (Some(_), Some(_)) => return Term::FALSE,
            (Some(_), None) => Node::Equal(b, a),
            (None, Some(_)) => Node::Equal(a, b),
            (None, None) => Node::Equal(a.min(b), a.max(b)),
        };
        self.intern(node, Sort::Bool)
    }

    /// The `x` and `y` of a term that is `x - y`.
    pub(in crate::solver) fn as_difference(&self, term: Term) -> Option<(Term, Term)> {
        if let Node::Sum(sum) = self.node(term) { two_leaves(sum) } else { None }
    }

    /// Writes a sum as `form - value`.
    fn split(&mut self, mut sum: Linear<Term>) -> (Term, Rational) {
        let value = -&std::mem::take(&mut sum.constant);
        (self.intern_sum(sum), value)
    }

    /// Tests the sign of a sum of choices between numbers, such as a count of true conditions, by a decision diagram. The lazy
    /// loop would meet each combination of the conditions in a round of its own.
    fn over_conditions(&mut self, sum: &Linear<Term>, test: impl Fn(&Rational) -> bool) -> Option<Term> {
        if sum.parts.is_empty() {
            return Some(test(&sum.constant).into());
        }
        let choices: Vec<_> = sum.parts.iter().map(|part| self.choices(part.0)).collect::<Option<_>>()?;
        // The least and the most that the choices after each one can add. A sum beyond their reach has its sign
        // already, and one such sum stands for all.
        let mut reach = vec![(Rational::ZERO, Rational::ZERO)];
        for (values, (_, weight)) in choices.iter().zip(&sum.parts).skip(1).rev() {
            let (added, (least, most)) = (values.iter().map(|&value| weight * value), reach.last()?);
            reach.push((least + &added.clone().min()?, most + &added.max()?));
        }
        reach.reverse();
        let clamp = |sum: Rational, (least, most): &(Rational, Rational)| match (&sum + least, &sum + most) {
            (lowest, _) if lowest > Rational::ZERO => &Rational::ONE - least,
            (_, highest) if highest.is_negative() => &Rational::MINUS_ONE - most,
            _ => sum,
        };
        let mut reached = vec![BTreeSet::from([sum.constant.clone()])];
        let mut size = 0;
        for ((values, (_, weight)), rest) in choices.iter().zip(&sum.parts).zip(&reach) {
            let next: BTreeSet<_> = reached
                .last()?
                .iter()
                .flat_map(|sum| values.iter().map(move |&value| clamp(sum + &(weight * value), rest)))
                .collect();
            size += next.len();
            if size > PARTIAL_SUMS {
                return None;
            }
            reached.push(next);
        }
        let mut outcomes: BTreeMap<_, _> =
            reached.pop()?.into_iter().map(|sum| (sum.clone(), test(&sum).into())).collect();
        for ((sums, (choice, weight)), rest) in reached.into_iter().zip(&sum.parts).zip(&reach).rev() {
            let decide = |sum: Rational| {
                let outcome = self.map_choices(*choice, &|value| outcomes[&clamp(&sum + &(weight * value), rest)]);
                (sum, outcome)
            };
            outcomes = sums.into_iter().map(decide).collect();
        }
        outcomes.into_values().next()
    }

    /// The numbers at the ends of a small tree of `ite`, if it ends in nothing else.
    fn choices(&self, term: Term) -> Option<Vec<&Rational>> {
        let Node::Ite(_, then, otherwise) = *self.node(term) else { return None };
        let (mut values, mut open) = (Vec::new(), vec![then, otherwise]);
        while let Some(term) = open.pop() {
            match self.node(term) {
                Node::Number(value) => values.push(value),
                Node::Ite(_, then, otherwise) if values.len() + open.len() + 2 <= CHOICE_BRANCHES => {
                    open.extend([*then, *otherwise]);
                }
                _ => return None,
            }
        }
        Some(values)
    }

    fn map_choices(&mut self, term: Term, outcome: &impl Fn(&Rational) -> Term) -> Term {
        match *self.node(term) {
            Node::Ite(condition, then, otherwise) => {
                let (then, otherwise) = (self.map_choices(then, outcome), self.map_choices(otherwise, outcome));
                self.ite(condition, then, otherwise)
            }
            _ => outcome(&self.expand(term).constant),
        }
    }
}

fn two_leaves(sum: &Linear<Term>) -> Option<(Term, Term)> {
    match &sum.parts[..] {
        [(a, plus), (b, minus)] if plus.is_one() && *minus == Rational::MINUS_ONE && sum.constant.is_zero() => {
            Some((*a, *b))
        }
        _ => None,
    }
}
