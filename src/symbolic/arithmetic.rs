//! Products, and the operations that round.

use bigdecimal::BigDecimal;
use num_bigint::BigInt;

use super::{Encoder, Part, Sym};
use crate::solver::{Rational, Sort, Term};
use crate::unf::{Arena, Form, Op, Scalar, Shape};

const MODEST_SIZE: i64 = 1_000_000_000_000;
const MODEST_PLACES: i64 = 8;

pub(super) fn rational(decimal: &BigDecimal) -> Rational {
    let (digits, scale) = decimal.as_bigint_and_exponent();
    &Rational::from(digits) / &power_of_ten(scale)
}

pub(super) fn power_of_ten(exponent: i64) -> Rational {
    let power = Rational::from(BigInt::from(10).pow(exponent.unsigned_abs() as u32));
    if exponent < 0 { &Rational::ONE / &power } else { power }
}

impl Encoder {
    /// Linear if a factor is constant. Otherwise a commutative function that knows 0, 1 and signs.
    pub(super) fn product(&mut self, arena: &mut Arena, x: Scalar, args: &[Scalar]) -> Sym {
        let linear = arena.as_const(args[1]).is_some();
        let [a, b] =
            [0, 1].map(|side| if linear { self.sym(arena, args[side]) } else { self.operand(arena, args[side]) });
        let null = self.any_null(&[a, b]);
        let ((a_factor, a), (b_factor, b)) = (self.factor_out(a.value), self.factor_out(b.value));
        let rest = match (a, b) {
            (Some(a), Some(b)) => self.nonlinear(a.min(b), a.max(b)),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => self.terms.int(1),
        };
        let sym = Sym { null, value: self.terms.scale(&(&a_factor * &b_factor), rest) };
        if a.is_some() && b.is_some() {
            self.opaque.push((x, sym));
        }
        sym
    }

    /// A constant factor, and what is left of the term.
    fn factor_out(&mut self, term: Term) -> (Rational, Option<Term>) {
        match self.terms.linear(term) {
            (parts, constant) if parts.is_empty() => (constant, None),
            (parts, constant) if parts.len() == 1 && constant.is_zero() => (parts[0].1.clone(), Some(parts[0].0)),
            _ => (Rational::ONE, Some(term)),
        }
    }

    fn nonlinear(&mut self, a: Term, b: Term) -> Term {
        let whole = self.terms.sort(a) == Sort::Int && self.terms.sort(b) == Sort::Int;
        let part = Part::Value(if whole { Sort::Int } else { Sort::Real });
        let (product, swapped) =
            (self.uninterpreted(Op::Mul, part, &[a, b]), self.uninterpreted(Op::Mul, part, &[b, a]));
        self.facts.push(self.terms.eq(product, swapped));
        let (zero, one) = (self.terms.int(0), self.terms.int(1));
        for (factor, other) in [(a, b), (b, a)] {
            for (value, result) in [(zero, zero), (one, other)] {
                let (premise, conclusion) = (self.terms.eq(factor, value), self.terms.eq(product, result));
                self.facts.push(self.terms.implies(premise, conclusion));
            }
        }
        let [a, b, signs] = [a, b, product].map(|x| [self.terms.lt(zero, x), self.terms.lt(x, zero)]);
        for (first, second) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let premise = self.terms.and(&[a[first], b[second]]);
            self.facts.push(self.terms.implies(premise, signs[first ^ second]));
        }
        product
    }

    /// Whether a numeric quotient of these gets `MODEST_PLACES` places or more, whatever their scales. PostgreSQL gives
    /// it 16, less 4 for each base-10,000 digit that the dividend has over the divisor.
    fn is_modest(&mut self, dividend: Term, divisor: Term) -> Term {
        let [limit, minus_limit, one, minus_one] = [MODEST_SIZE, -MODEST_SIZE, 1, -1].map(|n| self.terms.int(n));
        let large = [self.terms.le(one, divisor), self.terms.le(divisor, minus_one)];
        let bounds = [self.terms.lt(minus_limit, dividend), self.terms.lt(dividend, limit), self.terms.or(&large)];
        self.terms.and(&bounds)
    }

    /// The scale among a numeric division's operands, or 0 where the quotient has more places anyway.
    pub(super) fn deciding_scale(&mut self, operands: &[Term]) -> Term {
        let (zero, places) = (self.terms.int(0), self.terms.int(MODEST_PLACES));
        let idle = [self.is_modest(operands[0], operands[1]), self.terms.le(operands[2], places)];
        let idle = self.terms.and(&idle);
        self.terms.ite(idle, zero, operands[2])
    }

    /// A division by a constant such as 2 or 100 does not round, if the quotient has enough places.
    pub(super) fn describe_exact_quotient(&mut self, dividend: &Shape, operands: &[Term], quotient: Term) {
        let divisor = self.terms.as_number(operands[1]).filter(|divisor| !divisor.is_zero());
        let (Some(divisor), Form::Fixed(scale @ 0..=MODEST_PLACES)) = (divisor, dividend.form) else { return };
        let factor = &Rational::ONE / divisor;
        if (&factor * &power_of_ten(MODEST_PLACES - scale)).is_integer() {
            let (modest, exact) = (self.is_modest(operands[0], operands[1]), self.terms.scale(&factor, operands[0]));
            let is_exact = self.terms.eq(quotient, exact);
            self.facts.push(self.terms.implies(modest, is_exact));
        }
    }

    /// Applies `f` to the size of `x`, and gives the result the sign of `x`.
    pub(super) fn symmetric(&mut self, x: Term, f: impl Fn(&mut Self, Term) -> Term) -> Term {
        let (zero, minus) = (self.terms.int(0), -&Rational::ONE);
        let (positive, negated) = (self.terms.le(zero, x), self.terms.scale(&minus, x));
        let (up, down) = (f(self, x), f(self, negated));
        let down = self.terms.scale(&minus, down);
        self.terms.ite(positive, up, down)
    }

    /// `x / divisor` in integers, which truncates toward zero.
    pub(super) fn quotient(&mut self, x: Term, divisor: &Rational) -> Term {
        let exact = self.terms.scale(&(&Rational::ONE / divisor), x);
        self.symmetric(exact, |this, size| this.terms.floor(size))
    }

    /// `x` cut to `digits` places after the point; with `round`, halves go away from zero.
    pub(super) fn cut(&mut self, x: Term, digits: i64, round: bool) -> Term {
        if digits >= 0 && self.terms.sort(x) == Sort::Int {
            return x;
        }
        let unit = power_of_ten(digits);
        let half = self.terms.number(if round { &Rational::ONE / &Rational::from(2) } else { Rational::ZERO });
        let scaled = self.terms.scale(&unit, x);
        let whole = self.symmetric(scaled, |this, size| {
            let raised = this.terms.add(size, half);
            this.terms.floor(raised)
        });
        self.terms.scale(&(&Rational::ONE / &unit), whole)
    }
}
