//! Values as numbers and back: a date counts days, and a time, timestamp or interval counts microseconds.

use bigdecimal::BigDecimal;
use num_bigint::BigInt;
use num_traits::Pow;

use crate::eval;
use crate::plan::{Digits, IntWidth, Interval, MICROS_PER_DAY, Type, Value};
use crate::solver::Rational;

/// A fraction that needs more decimal places than this is taken to have no end.
const MAX_PLACES: i64 = 30;

pub fn power_of_ten(exponent: i64) -> Rational {
    let power = Rational::from(BigInt::from(10).pow(exponent.unsigned_abs()));
    if exponent < 0 { &Rational::ONE / &power } else { power }
}

/// `None` for a value that is not measured by a number.
pub fn magnitude(value: &Value) -> Option<Rational> {
    let decimal = |number: &BigDecimal| {
        let (digits, scale) = number.as_bigint_and_exponent();
        &Rational::from(digits) / &power_of_ten(scale)
    };
    match value {
        Value::Int(n) | Value::Time(n) | Value::Timestamp(n) => Some((*n).into()),
        Value::Date(days) => Some(i64::from(*days).into()),
        Value::Interval(interval) => Some(BigInt::from(interval.length()).into()),
        Value::Numeric(number) => Some(decimal(number)),
        // By its shortest digits, so that 0.1 is a tenth.
        Value::Float(number) => number.to_string().parse().ok().map(|number| decimal(&number)),
        Value::Null | Value::Bool(_) | Value::Text(_) | Value::Char(_) | Value::Enum(..) | Value::Record(_) => None,
    }
}

/// `None` if the type has no such value.
pub fn value_of(number: &Rational, ty: &Type) -> Option<Value> {
    match ty {
        Type::Int(_) => number.to_i64().map(Value::Int),
        Type::Date => number.to_i64()?.try_into().ok().map(Value::Date),
        Type::Time => number.to_i64().map(Value::Time),
        Type::Timestamp { .. } => number.to_i64().map(Value::Timestamp),
        Type::Interval => {
            let length = number.to_i64()?;
            let days = (length / MICROS_PER_DAY).try_into().ok()?;
            Some(Value::Interval(Interval { months: 0, days, micros: length % MICROS_PER_DAY }))
        }
        Type::Numeric(_) | Type::Float(_) => {
            let shifted = (0..=MAX_PLACES).map(|places| (number * &power_of_ten(places), places));
            let (digits, places) = shifted.into_iter().find(|(digits, _)| digits.is_integer())?;
            let decimal = BigDecimal::new(digits.to_big().to_integer(), places);
            eval::cast(&Value::Numeric(decimal.into()), &Type::NUMERIC, ty).ok()
        }
        Type::Bool | Type::Text(_) | Type::Char(_) | Type::Enum(_) | Type::Other(_) => None,
    }
}

/// The least and the greatest value of a type, where a search could reach them.
pub fn limits(ty: &Type) -> Option<[Rational; 2]> {
    let [low, high] = match ty {
        Type::Int(IntWidth::Small) => [i16::MIN.into(), i16::MAX.into()],
        Type::Int(IntWidth::Regular) => [i32::MIN.into(), i32::MAX.into()],
        Type::Int(IntWidth::Big) => [i64::MIN, i64::MAX],
        Type::Time => [0, MICROS_PER_DAY - 1],
        Type::Numeric(Some(Digits { precision, scale })) => {
            let high = &(&power_of_ten((*precision).into()) - &Rational::ONE) / &power_of_ten((*scale).into());
            return Some([-&high, high]);
        }
        _ => return None,
    };
    Some([low.into(), high.into()])
}
