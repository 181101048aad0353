//! PostgreSQL's input functions: from the text of a literal to a value.
//!
//! A text is called invalid only where PostgreSQL surely refuses it; a spelling that is not known here is unmodelled.

mod datetime;
mod interval;

use std::str::FromStr;
use std::sync::Arc;

use bigdecimal::{BigDecimal, RoundingMode};

use super::{Digits, FloatWidth, IntWidth, Type, Value};

/// A numeric literal with a larger exponent or more digits is not expanded.
const MAX_DIGITS: usize = 1000;

/// Why a text is no value of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseError {
    /// PostgreSQL raises an error.
    Invalid,
    /// PostgreSQL may accept it: NaN, infinity, `today`, a rare date format, a type that is not modelled.
    Unmodelled,
}

impl Value {
    /// Reads `text` as `CAST(text AS ty)` does: it rounds to a numeric's scale and cuts to a text's limit.
    pub fn parse(text: &str, ty: &Type) -> Result<Value, ParseError> {
        let trimmed = text.trim_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
        match ty {
            Type::Bool => boolean(trimmed).map(Value::Bool),
            Type::Int(width) => integer(trimmed, *width).map(Value::Int),
            Type::Numeric(digits) => numeric(trimmed, *digits).map(|number| Value::Numeric(Arc::new(number))),
            Type::Float(width) => float(trimmed, *width).map(Value::Float),
            Type::Text(limit) => Ok(Value::Text(cut(text, *limit).into())),
            Type::Char(length) => {
                let kept = cut(text, *length);
                let padding = (length.unwrap_or(0) as usize).saturating_sub(kept.chars().count());
                Ok(Value::Char([kept, &" ".repeat(padding)].concat().into()))
            }
            Type::Date => datetime::date(trimmed).map(Value::Date),
            Type::Time => datetime::time(trimmed).map(Value::Time),
            Type::Timestamp { zoned } => datetime::timestamp(trimmed, *zoned).map(Value::Timestamp),
            Type::Interval => interval::interval(trimmed).map(Value::Interval),
            Type::Enum(declared) => (0..)
                .zip(&declared.labels)
                .find(|(_, label)| &***label == text)
                .map(|(position, label)| Value::Enum(position, label.clone()))
                .ok_or(ParseError::Invalid),
            Type::Other(name) if &**name == "uuid" => uuid(text).map(|canonical| Value::Text(canonical.into())),
            Type::Other(_) => Err(ParseError::Unmodelled),
        }
    }
}

fn cut(text: &str, limit: Option<u32>) -> &str {
    let end = limit.and_then(|limit| text.char_indices().nth(limit as usize));
    end.map_or(text, |(end, _)| &text[..end])
}

fn boolean(text: &str) -> Result<bool, ParseError> {
    let text = text.to_ascii_lowercase();
    let abbreviates = |word: &str| !text.is_empty() && word.starts_with(&text);
    match text.as_str() {
        "1" | "on" => Ok(true),
        "0" | "of" | "off" => Ok(false),
        _ if abbreviates("true") || abbreviates("yes") => Ok(true),
        _ if abbreviates("false") || abbreviates("no") => Ok(false),
        _ => Err(ParseError::Invalid),
    }
}

/// The error for a text that is no plain number. Underscores and other bases depend on PostgreSQL's version.
fn not_a_number(text: &str) -> ParseError {
    let bare = text.trim_start_matches(['+', '-']).to_ascii_lowercase();
    let other_base = ["0x", "0o", "0b"].iter().any(|prefix| bare.starts_with(prefix));
    let grouped = bare.starts_with(|c: char| c.is_ascii_digit()) && bare.contains('_');
    if other_base || grouped || matches!(bare.as_str(), "nan" | "inf" | "infinity") {
        ParseError::Unmodelled
    } else {
        ParseError::Invalid
    }
}

fn integer(text: &str, width: IntWidth) -> Result<i64, ParseError> {
    let number: i64 = text.parse().map_err(|_| not_a_number(text))?;
    let fits = match width {
        IntWidth::Small => i16::try_from(number).is_ok(),
        IntWidth::Regular => i32::try_from(number).is_ok(),
        IntWidth::Big => true,
    };
    fits.then_some(number).ok_or(ParseError::Invalid)
}

/// Checks the form `[sign] digits [. digits] [e [sign] digits]`, and returns the part before the exponent.
fn mantissa(text: &str) -> Result<&str, ParseError> {
    fn unsigned(part: &str) -> &str {
        part.strip_prefix(['+', '-']).unwrap_or(part)
    }
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = unsigned(mantissa).split_once('.').unwrap_or((unsigned(mantissa), ""));
    let exponent = unsigned(exponent);
    if whole.len() + fraction.len() == 0 || exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(digits)
    {
        return Err(not_a_number(text));
    }
    let small = mantissa.len() <= MAX_DIGITS && exponent.parse().is_ok_and(|exponent: usize| exponent <= MAX_DIGITS);
    small.then_some(mantissa).ok_or(ParseError::Unmodelled)
}

fn numeric(text: &str, digits: Option<Digits>) -> Result<BigDecimal, ParseError> {
    mantissa(text)?;
    let mut number = BigDecimal::from_str(text).map_err(|_| ParseError::Unmodelled)?;
    if let Some(Digits { precision, scale }) = digits {
        number = number.with_scale_round(scale.into(), RoundingMode::HalfUp);
        if number.digits() > precision.into() {
            return Err(ParseError::Invalid);
        }
    }
    Ok(if number.fractional_digit_count() < 0 { number.with_scale(0) } else { number })
}

fn float(text: &str, width: FloatWidth) -> Result<f64, ParseError> {
    let nonzero = mantissa(text)?.contains(|c| matches!(c, '1'..='9'));
    let number = match width {
        FloatWidth::Real => text.parse::<f32>().map(f64::from),
        FloatWidth::Double => text.parse(),
    };
    number.ok().filter(|number| number.is_finite() && (*number != 0.0) == nonzero).ok_or(ParseError::Invalid)
}

/// The canonical form, in which uuids compare as their texts do.
fn uuid(text: &str) -> Result<String, ParseError> {
    let bare = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
    let grouped = bare.split('-').all(|group| !group.is_empty() && group.len() % 4 == 0);
    let hex = bare.replace('-', "").to_ascii_lowercase();
    if !grouped || hex.len() != 32 || !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(ParseError::Invalid);
    }
    Ok([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
}
