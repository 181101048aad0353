//! Values to put in cells. Whatever [`fit`] returns loads into a column of that type unchanged.

use std::sync::Arc;

use bigdecimal::BigDecimal;
use fastrand::Rng;
use num_traits::ToPrimitive;

use crate::eval::{apply, cast, is_plain_uuid};
use crate::plan::{Builtin, Expr, ExprKind, FloatWidth, Function, Interval, MICROS_PER_DAY, Type, Value};

/// 2020-01-01, a Wednesday in a leap year.
pub const FIRST_DAY: i32 = 18_262;
const MICROS_PER_HOUR: i64 = MICROS_PER_DAY / 24;

/// A number below `bound`. It is the same whatever the width of `usize`.
pub fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u32(..bound.max(1) as u32) as usize
}

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    items.get(below(rng, items.len()))
}

pub fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

/// The plainest values of a type, from 0 on: 1, 2, 3 or 'a', 'b', 'c'. Small types start over.
pub fn nth(ty: &Type, n: usize) -> Option<Value> {
    let value = match ty {
        Type::Bool => Value::Bool(n % 2 == 1),
        Type::Int(_) | Type::Numeric(_) | Type::Float(_) => {
            let n = n as i64 + 1;
            return fit(&Value::Int(n), ty).or_else(|| fit(&fraction(n % 10, smallest_step(ty)), ty));
        }
        Type::Text(_) | Type::Char(_) => Value::Text(letters(n).into()),
        Type::Date | Type::Timestamp { .. } => Value::Date(FIRST_DAY + n as i32),
        Type::Time => Value::Time((n as i64 + 9) % 24 * MICROS_PER_HOUR),
        Type::Interval => Value::Interval(Interval { days: n as i32 + 1, ..Interval::default() }),
        Type::Enum(declared) => Value::Text(declared.labels.get(n.checked_rem(declared.labels.len())?)?.clone()),
        Type::Other(name) => return opaque(name, n).map(|text| Value::Text(text.into())),
    };
    fit(&value, ty)
}

fn letters(n: usize) -> String {
    let last = char::from(b'a' + (n % 26) as u8);
    if n < 26 { last.into() } else { format!("{}{last}", letters(n / 26 - 1)) }
}

/// Values of unmodelled types that print as they are written, and compare as their texts do.
fn opaque(name: &str, n: usize) -> Option<String> {
    let digit = n % 9 + 1;
    Some(match name.split('(').next()? {
        "uuid" => format!("00000000-0000-0000-0000-{:012}", n + 1),
        "json" | "jsonb" => format!("{{\"n\": {digit}}}"),
        "bytea" => format!("\\x{:04x}", (n + 1) % 0x1_0000),
        "inet" => format!("192.0.2.{digit}"),
        "cidr" => format!("192.0.2.{digit}/32"),
        "macaddr" => format!("00:00:5e:00:53:0{digit}"),
        "citext" | "ltree" | "name" | "xml" => letters(n % 26),
        "tsvector" => format!("'{}'", letters(n % 26)),
        "oid" => digit.to_string(),
        "int4range" | "int8range" | "numrange" | "daterange" | "tsrange" | "tstzrange" => "empty".into(),
        _ if name.ends_with(']') => "{}".into(),
        _ => return None,
    })
}

fn fraction(digits: i64, scale: i64) -> Value {
    Value::Numeric(Arc::new(BigDecimal::new(digits.into(), scale)))
}

/// The scale of the step between neighbours.
fn smallest_step(ty: &Type) -> i64 {
    if let Type::Numeric(Some(digits)) = ty { digits.scale.max(0).into() } else { 2 }
}

/// The nearest value of the type, if the value is of a kindred one.
pub fn fit(value: &Value, ty: &Type) -> Option<Value> {
    let from = match (value, ty) {
        (Value::Null, _) => return None,
        (Value::Text(text), Type::Other(name)) => {
            let known = if &**name == "uuid" {
                is_plain_uuid(text)
            } else {
                (0..26).any(|n| opaque(name, n).as_deref() == Some(text))
            };
            return known.then(|| value.clone());
        }
        (Value::Text(text) | Value::Char(text), _) if text.contains('\0') => return None,
        (Value::Text(text), Type::Text(Some(limit))) if text.len() <= *limit as usize => return Some(value.clone()),
        (Value::Text(text), Type::Date | Type::Timestamp { .. }) => {
            // A year or a month, as `to_char` and LIKE spell them, stands for its first day.
            let days = ["", "-01", "-01-01"].map(|rest| Value::parse(&format!("{text}{rest}"), ty).ok());
            return days.into_iter().flatten().next();
        }
        (Value::Enum(_, label), _) => return fit(&Value::Text(label.clone()), ty),
        (Value::Text(_) | Value::Char(_), _) => &Type::TEXT,
        (Value::Int(_) | Value::Numeric(_) | Value::Float(_), _) if ty.is_number() => &Type::DOUBLE,
        (Value::Int(_) | Value::Date(_), Type::Text(_) | Type::Char(_)) => &Type::TEXT,
        (Value::Date(_) | Value::Timestamp(_), Type::Date | Type::Timestamp { .. })
        | (Value::Bool(_), Type::Bool)
        | (Value::Time(_), Type::Time)
        | (Value::Interval(_), Type::Interval) => ty,
        _ => return None,
    };
    cast(value, from, ty).ok()
}

/// A value that tends to show faults: zero, a negative, a half, an empty text, the end of a month.
pub fn odd(ty: &Type, rng: &mut Rng) -> Option<Value> {
    let value = match ty {
        Type::Int(_) => match below(rng, 8) {
            0..3 => Value::Int(0),
            3..5 => Value::Int(-rng.i64(1..4)),
            5..7 => Value::Int(rng.i64(4..13)),
            _ => Value::Int(*pick(rng, &[-7, 50, 99, 100, 1000, 12_345, 1_000_000, 16_777_217])?),
        },
        Type::Numeric(_) | Type::Float(_) => match below(rng, 6) {
            0 | 1 => return fit(&odd(&Type::INT, rng)?, ty),
            2 => fraction(rng.i64(-2..4) * 10 + 5, 1),
            3 => fraction(rng.i64(1..8), 1),
            _ => fraction(rng.i64(-300..3000), rng.i64(1..5)),
        },
        Type::Text(_) | Type::Char(_) => {
            let texts =
                ["", "", "A", "B", "ab", "aB", "ba", " a", "a ", "a b", "abcdef", "1", "2", "10", "01", "%", "é"];
            Value::Text((*pick(rng, &texts)?).into())
        }
        Type::Date => {
            Value::Date(FIRST_DAY + pick(rng, &[-365, -1, 7, 29, 30, 31, 58, 59, 60, 90, 182, 365, 366, 424])?)
        }
        Type::Timestamp { .. } => {
            let day = if rng.bool() { Value::Date(FIRST_DAY) } else { odd(&Type::Date, rng)? };
            return neighbour(&fit(&day, ty)?, ty, rng);
        }
        Type::Time => {
            Value::Time(*pick(rng, &[0, MICROS_PER_HOUR / 2, MICROS_PER_DAY / 2, MICROS_PER_DAY - 1_000_000])?)
        }
        Type::Interval => Value::Interval(Interval {
            months: rng.i32(0..2),
            days: *pick(rng, &[0, 0, -1, 30])?,
            micros: pick(rng, &[0, 0, 1, 24])? * MICROS_PER_HOUR,
        }),
        Type::Bool | Type::Enum(_) | Type::Other(_) => return nth(ty, below(rng, 64)),
    };
    fit(&value, ty)
}

/// A value just beside one of the type.
pub fn neighbour(value: &Value, ty: &Type, rng: &mut Rng) -> Option<Value> {
    let sign = if rng.bool() { 1 } else { -1 };
    let step = match value {
        Value::Int(_) => Value::Int(sign * pick(rng, &[1, 1, 1, 1, 2])?),
        Value::Numeric(_) | Value::Float(_) => {
            let steps = [(1, 0), (1, 0), (5, 1), (0, 1), (1, smallest_step(ty)), (1, smallest_step(ty)), (1, 4)];
            pick(rng, &steps).map(|(digits, scale)| fraction(sign * digits, *scale))?
        }
        Value::Date(_) => Value::Int(sign * pick(rng, &[1, 1, 1, 1, 1, 1, 2, 7, 29, 30, 31, 365, 366])?),
        Value::Timestamp(_) | Value::Time(_) | Value::Interval(_) => {
            let millis = [500, 1000, 60_000, 3_600_000, 43_200_000, 86_400_000, 86_400_000, 31 * 86_400_000];
            Value::Interval(Interval { micros: sign * 1000 * pick(rng, &millis)?, ..Interval::default() })
        }
        Value::Text(text) | Value::Char(text) => return fit(&Value::Text(edit(text, rng).into()), ty),
        Value::Null | Value::Bool(_) | Value::Enum(..) | Value::Record(_) => return odd(ty, rng),
    };
    shift(value, &step, ty)
}

fn edit(text: &str, rng: &mut Rng) -> String {
    let mut shorter = text.chars();
    match below(rng, 8) {
        0 | 1 => format!("{text}a"),
        2 => format!("a{text}"),
        3 => text.to_ascii_uppercase(),
        4 => text.to_ascii_lowercase(),
        5 => {
            if rng.bool() {
                format!("{text} ")
            } else {
                format!(" {text}")
            }
        }
        _ => {
            shorter.next_back();
            shorter.collect()
        }
    }
}

/// `value + step`, for a value of type `ty`.
pub fn shift(value: &Value, step: &Value, ty: &Type) -> Option<Value> {
    let step = match (value, step) {
        (Value::Int(_) | Value::Date(_), Value::Interval(span)) => {
            Value::Int((span.length() / i128::from(MICROS_PER_DAY)).to_i64()?)
        }
        (Value::Timestamp(_), Value::Int(days)) => {
            Value::Interval(Interval { days: days.to_i32()?, ..Interval::default() })
        }
        (Value::Int(_) | Value::Date(_), _) => fit(step, &Type::BIGINT)?,
        (Value::Numeric(_), _) => fit(step, &Type::NUMERIC)?,
        (Value::Float(_), _) => fit(step, &Type::DOUBLE)?,
        (_, Value::Interval(_)) => step.clone(),
        _ => return None,
    };
    fit(&apply(&Function::Add, &[value.clone(), step], &[], ty).ok()?, ty)
}

/// `to - from`, where that means something.
pub fn distance(from: &Value, to: &Value) -> Option<Value> {
    let ty = if let Value::Float(_) = from { Type::DOUBLE } else { Type::BIGINT };
    apply(&Function::Subtract, &[to.clone(), from.clone()], &[], &ty).ok()
}

/// A text that a LIKE pattern matches, with `any` for each `%`.
pub fn matching(pattern: &str, any: &str) -> Value {
    let (mut text, mut pattern) = (String::new(), pattern.chars());
    while let Some(next) = pattern.next() {
        match next {
            '%' => text.push_str(any),
            '_' => text.push('x'),
            '\\' => text.extend(pattern.next()),
            _ => text.push(next),
        }
    }
    Value::Text(text.into())
}

/// A first argument of which the call loses something: a text that it cuts or unescapes, or a number that it rounds.
pub fn lost_in(function: &Function, args: &[Expr], ty: &Type) -> Option<Value> {
    const MOST_LETTERS: i64 = 1000;
    const MOST_PLACES: i64 = 15;
    let counts = || {
        args.iter()
            .skip(1)
            .filter_map(|arg| if let ExprKind::Literal(Value::Int(n)) = arg.kind { Some(n) } else { None })
    };
    let longer_than = |length: i64| {
        let letters = ('a'..='z').cycle().take(length.clamp(0, MOST_LETTERS) as usize + 1);
        Value::Text(letters.collect::<String>().into())
    };
    let finer_than = |places: i64| (3..MOST_PLACES).contains(&places).then(|| fraction(16, places + 1));
    match (function, &args.first()?.ty, ty) {
        (Function::Cast, Type::Text(_) | Type::Char(_), Type::Text(Some(limit)) | Type::Char(Some(limit))) => {
            Some(longer_than((*limit).into()))
        }
        (Function::Cast, Type::Int(_), Type::Float(FloatWidth::Real)) => Some(Value::Int((1 << 24) + 1)),
        (Function::Add | Function::Subtract, Type::Float(_), _) => Some(Value::Float(1e17)),
        // As a pattern, this text does not match itself.
        (Function::Like { .. }, ..) if !matches!(args[1].kind, ExprKind::Literal(_)) => Some(Value::Text(r"\a".into())),
        (Function::Cast, Type::Numeric(_) | Type::Float(_), Type::Numeric(Some(digits))) => {
            finer_than(digits.scale.into())
        }
        (Function::Builtin(Builtin::Round | Builtin::Trunc), ..) => finer_than(counts().next()?),
        (
            Function::Builtin(Builtin::Left | Builtin::Right | Builtin::Substring | Builtin::Lpad | Builtin::Rpad),
            ..,
        ) => counts().map(i64::saturating_abs).reduce(i64::saturating_add).map(longer_than),
        _ => None,
    }
}
