//! A number on a grid: `offset + step * bits`.
//!
//! Adding a constant or multiplying by one moves the grid and costs no gate. Decimals, dates and timestamps are words
//! with a fitting step, however far from zero they lie.

use super::circuit::{self, Bits, width_of};
use crate::solver::{Model, Rational, Sort, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    offset: Rational,
    /// Positive, or zero for a constant.
    step: Rational,
    bits: Bits,
    /// The most that the bits can come to.
    top: Rational,
}

fn all_ones(width: usize) -> Rational {
    (0..width).fold(Rational::ZERO, |ones, _| &(&ones + &ones) + &Rational::ONE)
}

impl From<Rational> for Word {
    fn from(offset: Rational) -> Self {
        Self { offset, step: Rational::ZERO, bits: Bits::new(), top: Rational::ZERO }
    }
}

impl From<i64> for Word {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl Word {
    fn new(offset: Rational, step: Rational, mut bits: Bits, top: Rational) -> Self {
        bits.truncate(width_of(&top));
        if bits.iter().all(|bit| bit.positive() == Term::TRUE) {
            let word = Self { offset, step, bits, top };
            return word.value_by(|bit| bit == Term::TRUE).into();
        }
        Self { offset, step, bits, top }
    }

    /// An unknown that reaches from `low` at least to `high`, and on to fill its bits.
    pub fn unknown(terms: &mut Terms, low: Rational, high: &Rational, step: Rational) -> Self {
        let width = width_of(&(&(high - &low) / &step).ceil());
        Self::new(low, step, (0..width).map(|_| terms.var(Sort::Bool)).collect(), all_ones(width))
    }

    /// How many of the conditions hold.
    pub fn count(terms: &mut Terms, conditions: &[Term]) -> Self {
        match conditions {
            [] => 0.into(),
            [_] => Self::new(Rational::ZERO, Rational::ONE, conditions.into(), Rational::ONE),
            _ => {
                let (left, right) = conditions.split_at(conditions.len() / 2);
                let (left, right) = (Self::count(terms, left), Self::count(terms, right));
                left.add(terms, &right)
            }
        }
    }

    /// The number whose condition holds. At most one may hold, and without one it is the least.
    pub fn select(terms: &mut Terms, cases: &[(Term, Rational)]) -> Self {
        let low = cases.iter().map(|case| &case.1).min().cloned().unwrap_or_default();
        let step = cases.iter().fold(Rational::ZERO, |step, case| step.gcd(&(&case.1 - &low)));
        if step.is_zero() {
            return low.into();
        }
        let places: Vec<_> = cases.iter().map(|case| &(&case.1 - &low) / &step).collect();
        let top = places.iter().max().cloned().unwrap_or_default();
        let codes: Vec<_> = places.iter().map(|place| circuit::constant(place, width_of(&top))).collect();
        let bits = (0..width_of(&top)).map(|position| {
            let set = cases.iter().zip(&codes).filter(|(_, code)| code[position] == Term::TRUE);
            terms.or(&set.map(|(case, _)| case.0).collect::<Vec<_>>())
        });
        Self::new(low, step, bits.collect(), top)
    }

    pub fn high(&self) -> Rational {
        &self.offset + &(&self.step * &self.top)
    }

    pub fn width(&self) -> usize {
        self.bits.len()
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.bits.is_empty().then_some(&self.offset)
    }

    /// The least values, up to `limit` of them, each with its condition, and whether those are all.
    pub fn cases(&self, terms: &mut Terms, limit: usize) -> (Vec<(Term, Rational)>, bool) {
        let top = self.top.to_i64().filter(|&top| top < limit as i64);
        let case = |place: i64| {
            let condition = circuit::equal(terms, &self.bits, &circuit::constant(&place.into(), self.width()));
            (condition, &self.offset + &(&self.step * &place.into()))
        };
        let places = 0..top.map_or(limit as i64, |top| top + 1);
        ((places.map(case).filter(|case| case.0 != Term::FALSE)).collect(), top.is_some())
    }

    /// A bit that the model leaves open counts as false.
    pub fn value(&self, terms: &Terms, model: &mut Model) -> Rational {
        self.value_by(|bit| model.truth(terms, bit) == Some(true))
    }

    fn value_by(&self, mut truth: impl FnMut(Term) -> bool) -> Rational {
        let place =
            self.bits.iter().rev().fold(Rational::ZERO, |high, &bit| &(&high + &high) + &i64::from(truth(bit)).into());
        &self.offset + &(&self.step * &place)
    }

    /// The same number on a grid that starts at `offset`. The grid must hold the value, or the result is garbage.
    fn regrid(&self, terms: &mut Terms, offset: Rational, step: &Rational, high: &Rational) -> Self {
        if step.is_zero() {
            return offset.into();
        }
        let top = (&(high - &offset) / step).floor().max(Rational::ZERO);
        let width = width_of(&top);
        let (factor, shift) = (&self.step / step, &(&self.offset - &offset) / step);
        let mut bits = self.bits.clone();
        if !factor.is_one() {
            bits = circuit::multiply(terms, &bits, &circuit::constant(&factor, width), width);
        }
        if !shift.is_zero() {
            bits = circuit::add(terms, &bits, &circuit::constant(&shift, width), width);
        }
        Self { offset, step: step.clone(), bits, top }
    }

    fn restep(&self, terms: &mut Terms, step: &Rational) -> Self {
        self.regrid(terms, self.offset.clone(), step, &self.high())
    }

    /// Both on the coarsest grid that holds them.
    fn align(&self, terms: &mut Terms, other: &Self) -> [Self; 2] {
        let step = self.step.gcd(&other.step).gcd(&(&self.offset - &other.offset));
        let offset = (&self.offset).min(&other.offset);
        [self, other].map(|word| word.regrid(terms, offset.clone(), &step, &word.high()))
    }

    /// The absolute value, on a grid from zero.
    pub fn abs(&self, terms: &mut Terms) -> Self {
        let high = self.high().max(self.offset.abs());
        let step = self.step.gcd(&self.offset);
        let [positive, negative] =
            [self, &self.scale(&Rational::MINUS_ONE)].map(|word| word.regrid(terms, Rational::ZERO, &step, &high));
        let is_negative = self.less(terms, &0.into());
        let bits = circuit::choose(terms, is_negative, &negative.bits, &positive.bits, width_of(&positive.top));
        Self::new(positive.offset, step, bits, positive.top)
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return 0.into();
        }
        let (offset, step) = (&self.offset * factor, &self.step * &factor.abs());
        if !factor.is_negative() {
            return Self { offset, step, bits: self.bits.clone(), top: self.top.clone() };
        }
        let top = all_ones(self.width());
        Self { offset: &offset - &(&step * &top), step, bits: self.bits.iter().map(|bit| bit.negated()).collect(), top }
    }

    pub fn add(&self, terms: &mut Terms, other: &Self) -> Self {
        let step = self.step.gcd(&other.step);
        let (a, b) = (self.restep(terms, &step), other.restep(terms, &step));
        let top = &a.top + &b.top;
        Self::new(&a.offset + &b.offset, step, circuit::add(terms, &a.bits, &b.bits, width_of(&top)), top)
    }

    pub fn multiply(&self, terms: &mut Terms, other: &Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => return other.scale(factor),
            (_, Some(factor)) => return self.scale(factor),
            // One order for `a * b` and `b * a`: no search would see that two multipliers agree.
            _ if self.bits > other.bits => return other.multiply(terms, self),
            _ => {}
        }
        let (a, b) = (self.abs(terms), other.abs(terms));
        let size = if a.bits.is_empty() || b.bits.is_empty() {
            a.multiply(terms, &b)
        } else {
            let top = &a.top * &b.top;
            let bits = circuit::multiply(terms, &a.bits, &b.bits, width_of(&top));
            Self::new(Rational::ZERO, &a.step * &b.step, bits, top)
        };
        size.signed_like(terms, self, other)
    }

    /// The quotient, cut toward zero. By zero it is some value.
    pub fn quotient(&self, terms: &mut Terms, divisor: &Self) -> Self {
        let (a, b) = (self.abs(terms), divisor.abs(terms));
        let step = a.step.gcd(&a.offset).gcd(&b.step).gcd(&b.offset);
        let least = b.as_constant().unwrap_or(&b.step).clone();
        if least.is_zero() {
            return 0.into();
        }
        let top = (&a.high() / &least).floor();
        let [a, b] = [a, b].map(|word| word.regrid(terms, Rational::ZERO, &step, &word.high()));
        let size = Self::new(Rational::ZERO, Rational::ONE, circuit::divide(terms, &a.bits, &b.bits), top);
        size.signed_like(terms, self, divisor)
    }

    /// Negated where just one of the two is negative.
    fn signed_like(&self, terms: &mut Terms, a: &Self, b: &Self) -> Self {
        let [a, b] = [a, b].map(|word| word.less(terms, &0.into()));
        let same_sign = terms.iff(a, b);
        Self::choose(terms, same_sign, self, &self.scale(&Rational::MINUS_ONE))
    }

    pub fn is_whole(&self) -> bool {
        self.offset.is_integer() && self.step.is_integer()
    }

    pub fn choose(terms: &mut Terms, condition: Term, then: &Self, otherwise: &Self) -> Self {
        match condition {
            Term::FALSE => otherwise.clone(),
            _ if condition == Term::TRUE || then == otherwise => then.clone(),
            _ => {
                let [a, b] = then.align(terms, otherwise);
                let top = a.top.max(b.top);
                Self::new(a.offset, a.step, circuit::choose(terms, condition, &a.bits, &b.bits, width_of(&top)), top)
            }
        }
    }

    pub fn equal(&self, terms: &mut Terms, other: &Self) -> Term {
        let (step, gap) = (self.step.gcd(&other.step), &self.offset - &other.offset);
        if step.gcd(&gap) != step || self.high() < other.offset || other.high() < self.offset {
            return Term::FALSE;
        }
        let [a, b] = self.align(terms, other);
        circuit::equal(terms, &a.bits, &b.bits)
    }

    pub fn less(&self, terms: &mut Terms, other: &Self) -> Term {
        if self.high() < other.offset || other.high() <= self.offset {
            return (self.offset < other.offset).into();
        }
        // Moving the other up to the next point of the common grid changes no comparison, and keeps the grid coarse.
        let step = self.step.gcd(&other.step);
        let gap = &(&(&other.offset - &self.offset) / &step).ceil() * &step;
        let [a, b] = self.align(terms, &Self { offset: &self.offset + &gap, ..other.clone() });
        circuit::less(terms, &a.bits, &b.bits)
    }
}
