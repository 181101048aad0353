//! Arithmetic on `numeric`.
//!
//! Every result has the scale that PostgreSQL gives it, because a later division or cast to text can tell. The
//! operators of `BigDecimal` do not promise a scale, so the work is done on the digits.

use std::sync::Arc;

use bigdecimal::{BigDecimal, RoundingMode};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{DIVISION_BY_ZERO, Eval, Stop, UNMODELLED};
use crate::plan::Value;

/// A quotient or a root has at least this many significant digits.
const SIGNIFICANT_DIGITS: i64 = 16;
/// PostgreSQL holds more, but one step on such numbers is no longer small work.
const MAX_SCALE: i64 = 1000;
const MAX_BITS: u64 = 8192;

pub fn value(n: BigDecimal) -> Eval<Value> {
    let (digits, scale) = n.as_bigint_and_scale();
    if digits.bits() > MAX_BITS || scale.abs() > MAX_SCALE {
        return Err(Stop::Uncertain("a number with too many digits"));
    }
    Ok(Value::Numeric(Arc::new(if scale < 0 { n.with_scale(0) } else { n })))
}

fn scale(n: &BigDecimal) -> i64 {
    n.fractional_digit_count()
}

/// `n` times ten to the power `at`, which is at least its scale.
fn digits(n: &BigDecimal, at: i64) -> BigInt {
    n.with_scale(at).into_bigint_and_scale().0
}

pub fn add(a: &BigDecimal, b: &BigDecimal) -> BigDecimal {
    let at = scale(a).max(scale(b));
    BigDecimal::new(digits(a, at) + digits(b, at), at)
}

pub fn multiply(a: &BigDecimal, b: &BigDecimal) -> BigDecimal {
    BigDecimal::new(digits(a, scale(a)) * digits(b, scale(b)), scale(a) + scale(b))
}

/// The whole part of `a / b`.
pub fn quotient(a: &BigDecimal, b: &BigDecimal) -> Eval<BigDecimal> {
    let at = scale(a).max(scale(b));
    if b.is_zero() { Err(DIVISION_BY_ZERO) } else { Ok((digits(a, at) / digits(b, at)).into()) }
}

pub fn remainder(a: &BigDecimal, b: &BigDecimal) -> Eval<BigDecimal> {
    let at = scale(a).max(scale(b));
    if b.is_zero() { Err(DIVISION_BY_ZERO) } else { Ok(BigDecimal::new(digits(a, at) % digits(b, at), at)) }
}

/// The position and the value of the first digit in base 10,000, in which PostgreSQL estimates sizes.
fn leading(n: &BigDecimal) -> (i64, BigInt) {
    if n.is_zero() {
        return (0, BigInt::zero());
    }
    let weight = magnitude(n).div_euclid(4);
    (weight, digits(n, -4 * weight).abs())
}

/// The power of ten of the first digit.
fn magnitude(n: &BigDecimal) -> i64 {
    n.digits() as i64 - 1 - scale(n)
}

pub fn divide(a: &BigDecimal, b: &BigDecimal) -> Eval<BigDecimal> {
    if b.is_zero() {
        return Err(DIVISION_BY_ZERO);
    }
    let ((weight_a, first_a), (weight_b, first_b)) = (leading(a), leading(b));
    let weight = weight_a - weight_b - i64::from(first_a <= first_b);
    let at = (SIGNIFICANT_DIGITS - 4 * weight).max(scale(a)).max(scale(b)).clamp(0, MAX_SCALE);
    let with_guard_digit = digits(a, at + 1 + scale(b)) / digits(b, scale(b));
    Ok(round(&BigDecimal::new(with_guard_digit, at + 1), at, RoundingMode::HalfUp))
}

/// `places` may be negative.
pub fn round(n: &BigDecimal, places: i64, mode: RoundingMode) -> BigDecimal {
    n.with_scale_round(places, mode).with_scale(places.max(0))
}

/// The square root of a number that is not negative, to `at` places.
pub fn root(n: &BigDecimal, at: i64) -> BigDecimal {
    round(&BigDecimal::new(digits(n, 2 * (at + 1)).sqrt(), at + 1), at, RoundingMode::HalfUp)
}

pub fn sqrt(n: &BigDecimal) -> BigDecimal {
    root(n, (SIGNIFICANT_DIGITS - (2 * leading(n).0 + 1)).max(scale(n)).max(0))
}

/// `power(n, 0.5)`, whose scale is not that of `sqrt(n)`. PostgreSQL takes it from a rough logarithm, which may fall
/// on either side at a power of ten.
pub fn half_power(n: &BigDecimal, exponent_scale: i64) -> Eval<BigDecimal> {
    let rough = n.with_prec(6);
    let size = match magnitude(&rough) {
        _ if n.is_zero() => return Ok(BigDecimal::new(BigInt::zero(), SIGNIFICANT_DIGITS)),
        size if size != 0 && size % 2 == 0 && is_power_of_ten(&rough) => return Err(UNMODELLED),
        below_one @ ..0 => (below_one + 1) / 2,
        size => size / 2,
    };
    Ok(root(n, (SIGNIFICANT_DIGITS - size).max(scale(n)).max(exponent_scale).max(0)))
}

/// Of whole powers only the exact ones are modelled: releases of PostgreSQL round the others differently.
pub fn power(base: &BigDecimal, exponent: u32, exponent_scale: i64) -> Eval<BigDecimal> {
    let exact = BigDecimal::new(digits(base, scale(base)).pow(exponent), scale(base) * i64::from(exponent));
    let size = match magnitude(&exact) {
        _ if exact.is_zero() => 0,
        below_one @ ..0 => below_one + i64::from(!is_power_of_ten(&exact)),
        size => size,
    };
    let at = (SIGNIFICANT_DIGITS - size).max(scale(base)).max(exponent_scale).max(0);
    let fits = scale(&exact.normalized()) <= at.min(SIGNIFICANT_DIGITS);
    if fits { Ok(exact.with_scale(at)) } else { Err(UNMODELLED) }
}

fn is_power_of_ten(n: &BigDecimal) -> bool {
    n.abs() == BigDecimal::new(1.into(), -magnitude(n))
}
