//! Operators and functions on numbers. A result always fits its type: what does not is an error.

use bigdecimal::{BigDecimal, RoundingMode};
use num_traits::{One, Signed, ToPrimitive};

use super::{DIVISION_BY_ZERO, Eval, Stop, UNMODELLED, decimal};
use crate::plan::{Builtin, FloatWidth, Function, IntWidth, Type, Value};

pub const OUT_OF_RANGE: Stop = Stop::Error("value out of range");
const NEGATIVE_ROOT: Stop = Stop::Error("cannot take square root of a negative number");
const MAX_EXPONENT: u32 = 64;

pub fn int(n: i128, ty: &Type) -> Eval<Value> {
    let narrowed = match ty {
        Type::Int(IntWidth::Small) => i16::try_from(n).map(i64::from),
        Type::Int(IntWidth::Regular) => i32::try_from(n).map(i64::from),
        Type::Int(IntWidth::Big) => i64::try_from(n),
        _ => return Err(UNMODELLED),
    };
    narrowed.map(Value::Int).map_err(|_| Stop::Error("integer out of range"))
}

/// One operation on two `real`s rounds the same whether or not it goes through a double.
pub fn float(n: f64, ty: &Type) -> Eval<Value> {
    let narrowed = if *ty == Type::Float(FloatWidth::Real) { f64::from(n as f32) } else { n };
    if narrowed.is_finite() && (narrowed != 0.0 || n == 0.0) { Ok(Value::Float(narrowed)) } else { Err(OUT_OF_RANGE) }
}

pub fn arithmetic(operator: &Function, a: &Value, b: &Value, ty: &Type) -> Eval<Value> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => int(on_integers(operator, (*a).into(), (*b).into())?, ty),
        (Value::Numeric(a), Value::Numeric(b)) => decimal::value(match operator {
            Function::Add => decimal::add(a, b),
            Function::Subtract => decimal::add(a, &-&**b),
            Function::Multiply => decimal::multiply(a, b),
            Function::Divide => decimal::divide(a, b)?,
            _ => decimal::remainder(a, b)?,
        }),
        (Value::Float(a), Value::Float(b)) => float(on_floats(operator, *a, *b)?, ty),
        _ => Err(UNMODELLED),
    }
}

fn on_integers(operator: &Function, a: i128, b: i128) -> Eval<i128> {
    match operator {
        Function::Add => Ok(a + b),
        Function::Subtract => Ok(a - b),
        Function::Multiply => Ok(a * b),
        Function::Divide => a.checked_div(b).ok_or(DIVISION_BY_ZERO),
        _ => a.checked_rem(b).ok_or(DIVISION_BY_ZERO),
    }
}

fn on_floats(operator: &Function, a: f64, b: f64) -> Eval<f64> {
    let result = match operator {
        Function::Add => return Ok(a + b),
        Function::Subtract => return Ok(a - b),
        Function::Multiply => a * b,
        Function::Divide if b == 0.0 => return Err(DIVISION_BY_ZERO),
        Function::Divide => a / b,
        _ => return Err(UNMODELLED),
    };
    if result == 0.0 && a != 0.0 && b != 0.0 { Err(OUT_OF_RANGE) } else { Ok(result) }
}

pub fn negate(n: &Value, ty: &Type) -> Eval<Value> {
    match n {
        Value::Int(n) => int(-i128::from(*n), ty),
        Value::Numeric(n) => decimal::value(-&**n),
        Value::Float(n) => Ok(Value::Float(-n)),
        _ => Err(UNMODELLED),
    }
}

pub fn builtin(function: Builtin, args: &[Value], ty: &Type) -> Eval<Value> {
    match (function, args) {
        (Builtin::Abs, [Value::Int(n)]) => int(i128::from(*n).abs(), ty),
        (Builtin::BitAnd, [Value::Int(a), Value::Int(b)]) => Ok(Value::Int(a & b)),
        (Builtin::BitOr, [Value::Int(a), Value::Int(b)]) => Ok(Value::Int(a | b)),
        (Builtin::BitXor, [Value::Int(a), Value::Int(b)]) => Ok(Value::Int(a ^ b)),
        (_, [Value::Numeric(n), rest @ ..]) => decimal::value(on_numeric(function, n, rest)?),
        (_, [Value::Float(n), rest @ ..]) => float(on_float(function, *n, rest)?, ty),
        _ => Err(UNMODELLED),
    }
}

fn on_numeric(function: Builtin, n: &BigDecimal, rest: &[Value]) -> Eval<BigDecimal> {
    let rounded = |mode| match rest {
        [] => Ok(decimal::round(n, 0, mode)),
        [Value::Int(places @ -100..=100)] => Ok(decimal::round(n, *places, mode)),
        _ => Err(UNMODELLED),
    };
    match (function, rest) {
        (Builtin::Abs, []) => Ok(n.abs()),
        (Builtin::Sign, []) => Ok(n.signum()),
        (Builtin::Ceil, []) => rounded(RoundingMode::Ceiling),
        (Builtin::Floor, []) => rounded(RoundingMode::Floor),
        (Builtin::Round, _) => rounded(RoundingMode::HalfUp),
        (Builtin::Trunc, _) => rounded(RoundingMode::Down),
        (Builtin::Div, [Value::Numeric(divisor)]) => decimal::quotient(n, divisor),
        (Builtin::Sqrt, []) if n.is_negative() => Err(NEGATIVE_ROOT),
        (Builtin::Sqrt, []) => Ok(decimal::sqrt(n)),
        (Builtin::Power, [Value::Numeric(exponent)]) if exponent.double().is_one() && !n.is_negative() => {
            decimal::half_power(n, exponent.fractional_digit_count())
        }
        (Builtin::Power, [Value::Numeric(exponent)]) => {
            let whole = exponent.to_u32().filter(|whole| exponent.is_integer() && *whole <= MAX_EXPONENT);
            decimal::power(n, whole.ok_or(UNMODELLED)?, exponent.fractional_digit_count())
        }
        _ => Err(UNMODELLED),
    }
}

fn on_float(function: Builtin, n: f64, rest: &[Value]) -> Eval<f64> {
    match (function, rest) {
        (Builtin::Abs, []) => Ok(n.abs()),
        (Builtin::Sign, []) => Ok(if n == 0.0 { 0.0 } else { n.signum() }),
        (Builtin::Ceil, []) => Ok(n.ceil()),
        (Builtin::Floor, []) => Ok(n.floor()),
        (Builtin::Round, []) => Ok(n.round_ties_even()),
        (Builtin::Trunc, []) => Ok(n.trunc()),
        (Builtin::Sqrt, []) if n < 0.0 => Err(NEGATIVE_ROOT),
        (Builtin::Sqrt, []) => Ok(n.sqrt()),
        (Builtin::Power, [Value::Float(exponent)]) => exact_power(n, *exponent).ok_or(UNMODELLED),
        _ => Err(UNMODELLED),
    }
}

/// `pow` rounds as the platform's library does, so only results that need no rounding are known.
fn exact_power(base: f64, exponent: f64) -> Option<f64> {
    let product = |a: f64, b: f64| {
        let exact = |n| Value::Float(n).exact();
        (exact(a * b)? == exact(a)? * exact(b)?).then_some(a * b)
    };
    if exponent == 0.5 {
        let root = base.abs().sqrt();
        return (product(root, root)? == base).then_some(root);
    }
    let whole = exponent.fract() == 0.0 && (0.0..=f64::from(MAX_EXPONENT)).contains(&exponent);
    whole.then(|| (0..exponent as u32).try_fold(1.0, |power, _| product(power, base)))?
}
