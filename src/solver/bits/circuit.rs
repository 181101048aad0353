//! Unsigned arithmetic on bits, the least significant first. A bit past the end is false, and a result is taken
//! modulo two to the width that is asked for.

use crate::solver::{Rational, Term, Terms};

pub type Bits = smallvec::SmallVec<[Term; 8]>;

fn bit(bits: &[Term], position: usize) -> Term {
    bits.get(position).copied().unwrap_or(Term::FALSE)
}

/// How many bits a whole number that is not negative takes.
pub fn width_of(number: &Rational) -> usize {
    match number.to_i64() {
        Some(small) => (i64::BITS - small.leading_zeros()) as usize,
        None => number.to_big().numer().bits() as usize,
    }
}

/// A whole number in two's complement.
pub fn constant(number: &Rational, width: usize) -> Bits {
    match number.to_i64() {
        Some(small) => (0..width).map(|position| Term::from(small >> position.min(63) & 1 == 1)).collect(),
        None => {
            let big = number.to_big();
            (0..width).map(|position| big.numer().bit(position as u64).into()).collect()
        }
    }
}

/// The sum, and then the carry out of it.
fn add_with_carry(terms: &mut Terms, a: &[Term], b: &[Term], mut carry: Term, width: usize) -> (Bits, Term) {
    let digit = |position| {
        let (a, b) = (bit(a, position), bit(b, position));
        let same = terms.iff(a, b);
        let digit = terms.iff(same, carry);
        carry = terms.ite(same, a.min(b), carry);
        digit
    };
    ((0..width).map(digit).collect(), carry)
}

pub fn add(terms: &mut Terms, a: &[Term], b: &[Term], width: usize) -> Bits {
    add_with_carry(terms, a, b, Term::FALSE, width).0
}

/// Cheapest with the constant, if there is one, as `b`.
pub fn multiply(terms: &mut Terms, a: &[Term], b: &[Term], width: usize) -> Bits {
    let mut product = Bits::from_elem(Term::FALSE, width);
    for (shift, &digit) in b.iter().enumerate().take(width).filter(|(_, digit)| **digit != Term::FALSE) {
        let partial: Bits = a.iter().take(width - shift).map(|&bit| terms.and(&[bit, digit])).collect();
        let sum = add(terms, &product[shift..], &partial, width - shift);
        product[shift..].copy_from_slice(&sum);
    }
    product
}

/// Long division. The quotient by zero is some value.
pub fn divide(terms: &mut Terms, dividend: &[Term], divisor: &[Term]) -> Bits {
    let complement: Bits = (0..=divisor.len()).map(|position| bit(divisor, position).negated()).collect();
    let (mut quotient, mut remainder) = (Bits::new(), Bits::new());
    for &digit in dividend.iter().rev() {
        remainder.insert(0, digit);
        let (difference, fits) = add_with_carry(terms, &remainder, &complement, Term::TRUE, complement.len());
        remainder = choose(terms, fits, &difference, &remainder, remainder.len().min(divisor.len()));
        quotient.push(fits);
    }
    quotient.reverse();
    quotient
}

pub fn choose(terms: &mut Terms, condition: Term, a: &[Term], b: &[Term], width: usize) -> Bits {
    (0..width).map(|position| terms.ite(condition, bit(a, position), bit(b, position))).collect()
}

pub fn equal(terms: &mut Terms, a: &[Term], b: &[Term]) -> Term {
    let same: Bits = (0..a.len().max(b.len())).map(|position| terms.iff(bit(a, position), bit(b, position))).collect();
    terms.and(&same)
}

pub fn less(terms: &mut Terms, a: &[Term], b: &[Term]) -> Term {
    (0..a.len().max(b.len())).fold(Term::FALSE, |below, position| {
        let (a, b) = (bit(a, position), bit(b, position));
        let same = terms.iff(a, b);
        terms.ite(same, below, if a.index() < b.index() { a.negated() } else { b })
    })
}
