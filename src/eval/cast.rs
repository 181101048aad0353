//! Explicit casts. The result keeps every promise of the target's modifier.

use std::str::FromStr;

use bigdecimal::{BigDecimal, RoundingMode};
use num_traits::{ToPrimitive, Zero};

use super::{Eval, Stop, UNMODELLED, datetime, decimal, number};
use crate::plan::{Digits, FloatWidth, MICROS_PER_DAY, ParseError, Type, Value};

/// The longest `char(n)` that is padded.
const MAX_PADDING: u32 = 10_000;

pub fn cast(value: &Value, from: &Type, to: &Type) -> Eval<Value> {
    match (value, to) {
        (Value::Null, _) => Ok(Value::Null),
        (_, Type::Other(_)) if from == to => Ok(value.clone()),
        _ if matches!(from, Type::Other(_)) => Err(UNMODELLED),
        (_, Type::Other(_)) => Err(UNMODELLED),

        (Value::Text(_), Type::Text(None)) | (Value::Char(_), Type::Char(None)) => Ok(value.clone()),
        (Value::Char(text), Type::Text(_)) => parse(text.trim_end_matches(' '), to),
        (_, Type::Char(Some(MAX_PADDING..))) => Err(UNMODELLED),
        (Value::Text(text) | Value::Char(text), _) => parse(text, to),
        (_, Type::Text(_) | Type::Char(_)) => parse(&value.to_text(from), to),

        (Value::Bool(b), Type::Int(_)) => Ok(Value::Int((*b).into())),
        (Value::Int(n), Type::Bool) => Ok(Value::Bool(*n != 0)),
        (Value::Int(n), Type::Int(_)) => number::int((*n).into(), to),
        (Value::Numeric(n), Type::Int(_)) => {
            number::int(decimal::round(n, 0, RoundingMode::HalfUp).to_i128().ok_or(number::OUT_OF_RANGE)?, to)
        }
        (Value::Float(n), Type::Int(_)) => number::int(n.round_ties_even() as i128, to),

        (Value::Int(n), Type::Numeric(digits)) => fit(BigDecimal::from(*n), *digits),
        (Value::Numeric(n), Type::Numeric(digits)) => fit(BigDecimal::clone(n), *digits),
        (Value::Float(n), Type::Numeric(digits)) => {
            let places = if *from == Type::DOUBLE { 14 } else { 5 };
            fit(BigDecimal::from_str(&format!("{n:.places$e}")).map_err(|_| UNMODELLED)?.normalized(), *digits)
        }

        (Value::Int(n), Type::Float(FloatWidth::Double)) => Ok(Value::Float(*n as f64)),
        (Value::Int(n), Type::Float(FloatWidth::Real)) => Ok(Value::Float((*n as f32).into())),
        (Value::Numeric(_), Type::Float(_)) => parse(&value.to_string(), to),
        (Value::Float(n), Type::Float(_)) => number::float(*n, to),

        (Value::Date(days), Type::Timestamp { .. }) => datetime::timestamp(datetime::midnight(*days)),
        (Value::Timestamp(micros), Type::Date) => datetime::date(micros.div_euclid(MICROS_PER_DAY)),
        (Value::Timestamp(micros), Type::Time) => Ok(Value::Time(micros.rem_euclid(MICROS_PER_DAY))),
        (Value::Time(micros), Type::Interval) => datetime::interval(0, 0, (*micros).into()),
        (Value::Interval(interval), Type::Time) => Ok(Value::Time(interval.micros.rem_euclid(MICROS_PER_DAY))),
        (Value::Timestamp(_), Type::Timestamp { .. }) => Ok(value.clone()),
        _ if from == to => Ok(value.clone()),
        _ => Err(UNMODELLED),
    }
}

fn parse(text: &str, ty: &Type) -> Eval<Value> {
    Value::parse(text, ty).map_err(|error| match error {
        ParseError::Invalid => Stop::Error("invalid input in a cast"),
        ParseError::Unmodelled => UNMODELLED,
    })
}

fn fit(n: BigDecimal, digits: Option<Digits>) -> Eval<Value> {
    let Some(Digits { precision, scale }) = digits else { return decimal::value(n) };
    let rounded = decimal::round(&n, scale.into(), RoundingMode::HalfUp);
    let whole_digits = rounded.digits() as i64 - rounded.fractional_digit_count();
    if !rounded.is_zero() && whole_digits > i64::from(precision) - i64::from(scale) {
        return Err(Stop::Error("numeric field overflow"));
    }
    decimal::value(rounded)
}
