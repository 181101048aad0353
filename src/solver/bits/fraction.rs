//! The exact quotient of two words, so that an average is compared by multiplying across and never by dividing.

use super::Word;
use crate::solver::{Rational, Term, Terms};

/// The denominator is positive, but after a division by zero, which gives some value. A constant one is 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    numerator: Word,
    denominator: Word,
}

impl<T: Into<Word>> From<T> for Fraction {
    fn from(word: T) -> Self {
        Self { numerator: word.into(), denominator: 1.into() }
    }
}

impl Fraction {
    fn new(numerator: Word, denominator: Word) -> Self {
        match denominator.as_constant() {
            Some(constant) if constant.is_zero() => 0.into(),
            Some(constant) => numerator.scale(&(&Rational::ONE / constant)).into(),
            None => Self { numerator, denominator },
        }
    }

    pub fn as_word(&self) -> Option<&Word> {
        self.denominator.as_constant().map(|_| &self.numerator)
    }

    pub fn width(&self) -> usize {
        self.numerator.width() + self.denominator.width()
    }

    /// The numerators over a common denominator.
    fn across(&self, terms: &mut Terms, other: &Self) -> [Word; 2] {
        if self.denominator == other.denominator {
            return [self.numerator.clone(), other.numerator.clone()];
        }
        [self.numerator.multiply(terms, &other.denominator), other.numerator.multiply(terms, &self.denominator)]
    }

    pub fn equal(&self, terms: &mut Terms, other: &Self) -> Term {
        let [a, b] = self.across(terms, other);
        a.equal(terms, &b)
    }

    pub fn less(&self, terms: &mut Terms, other: &Self) -> Term {
        let [a, b] = self.across(terms, other);
        a.less(terms, &b)
    }

    pub fn is_negative(&self, terms: &mut Terms) -> Term {
        self.numerator.less(terms, &0.into())
    }

    pub fn is_zero(&self, terms: &mut Terms) -> Term {
        self.numerator.equal(terms, &0.into())
    }

    pub fn choose(terms: &mut Terms, condition: Term, then: &Self, otherwise: &Self) -> Self {
        let numerator = Word::choose(terms, condition, &then.numerator, &otherwise.numerator);
        Self::new(numerator, Word::choose(terms, condition, &then.denominator, &otherwise.denominator))
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        Self { numerator: self.numerator.scale(factor), denominator: self.denominator.clone() }
    }

    pub fn negated(&self) -> Self {
        self.scale(&Rational::MINUS_ONE)
    }

    pub fn abs(&self, terms: &mut Terms) -> Self {
        Self { numerator: self.numerator.abs(terms), denominator: self.denominator.clone() }
    }

    pub fn add(&self, terms: &mut Terms, other: &Self) -> Self {
        let [a, b] = self.across(terms, other);
        let is_shared = self.denominator == other.denominator;
        let denominator =
            if is_shared { self.denominator.clone() } else { self.denominator.multiply(terms, &other.denominator) };
        Self::new(a.add(terms, &b), denominator)
    }

    pub fn subtract(&self, terms: &mut Terms, other: &Self) -> Self {
        self.add(terms, &other.negated())
    }

    pub fn multiply(&self, terms: &mut Terms, other: &Self) -> Self {
        Self::new(
            self.numerator.multiply(terms, &other.numerator),
            self.denominator.multiply(terms, &other.denominator),
        )
    }

    pub fn divide(&self, terms: &mut Terms, other: &Self) -> Self {
        let [a, b] = self.across(terms, other);
        let flips = b.less(terms, &0.into());
        Self::new(Word::choose(terms, flips, &a.scale(&Rational::MINUS_ONE), &a), b.abs(terms))
    }

    /// The quotient, cut toward zero.
    pub fn quotient(&self, terms: &mut Terms, other: &Self) -> Self {
        let [a, b] = self.across(terms, other);
        a.quotient(terms, &b).into()
    }

    /// The whole part.
    pub fn truncate(&self, terms: &mut Terms) -> Self {
        match self.as_word() {
            Some(word) if word.is_whole() => self.clone(),
            _ => self.numerator.quotient(terms, &self.denominator).into(),
        }
    }

    pub fn floor(&self, terms: &mut Terms) -> Self {
        let whole = self.truncate(terms);
        let too_high = self.less(terms, &whole);
        let excess = Word::count(terms, &[too_high]).into();
        whole.subtract(terms, &excess)
    }

    /// To the nearest whole number, and from a half away from zero.
    pub fn round(&self, terms: &mut Terms) -> Self {
        if self.as_word().is_some_and(Word::is_whole) {
            return self.clone();
        }
        let half = Self::from(&Rational::ONE / &2.into());
        let is_negative = self.is_negative(terms);
        let outward = Self::choose(terms, is_negative, &half.negated(), &half);
        self.add(terms, &outward).truncate(terms)
    }

    /// To the nearest whole number, and from a half to the even one.
    pub fn round_to_even(&self, terms: &mut Terms) -> Self {
        let half = &Rational::ONE / &2.into();
        let away = self.round(terms);
        let is_tie = away.subtract(terms, self).abs(terms).equal(terms, &half.clone().into());
        let even = away.scale(&half).truncate(terms).scale(&2.into());
        Self::choose(terms, is_tie, &even, &away)
    }
}
