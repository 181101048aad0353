//! Values as text.
//!
//! A value prints as PostgreSQL casts it to text, and that text reads back as the same value.

use std::fmt::{self, Display, Formatter, LowerExp};
use std::str::FromStr;

use bigdecimal::BigDecimal;
use chrono::{Datelike, NaiveDate};

use super::{FloatWidth, Interval, MICROS_PER_DAY, Type, Value};

impl Value {
    /// The text of a value whose type is known: a `real` has fewer digits, and a `timestamptz` has its zone.
    pub fn to_text(&self, ty: &Type) -> String {
        match (self, ty) {
            (Value::Float(n), Type::Float(FloatWidth::Real)) => {
                float(&significant(*n as f32, [f32::next_down, f32::next_up]), 6)
            }
            (Value::Timestamp(_), Type::Timestamp { zoned: true }) => format!("{self}+00"),
            _ => self.to_string(),
        }
    }

    /// A literal that yields this value where its type is expected, as in an INSERT.
    pub fn to_sql(&self) -> String {
        match self {
            Value::Null | Value::Int(_) | Value::Numeric(_) => self.to_string(),
            Value::Float(n) if *n != 0.0 || n.is_sign_positive() => self.to_string(),
            Value::Bool(true) => "TRUE".into(),
            Value::Bool(false) => "FALSE".into(),
            _ => format!("'{}'", self.to_string().replace('\'', "''")),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Null => f.write_str("NULL"),
            Value::Bool(b) => write!(f, "{b}"),
            Value::Int(n) => write!(f, "{n}"),
            Value::Numeric(n) => {
                let (digits, scale) = n.as_bigint_and_scale();
                let sign = if digits.sign() == num_bigint::Sign::Minus { "-" } else { "" };
                write!(f, "{sign}{}", place_point(&digits.magnitude().to_string(), scale))
            }
            Value::Float(n) => f.write_str(&float(&significant(*n, [f64::next_down, f64::next_up]), 15)),
            Value::Text(text) | Value::Char(text) | Value::Enum(_, text) => f.write_str(text),
            Value::Date(days) => write_day(f, i64::from(*days), None),
            Value::Time(micros) => write_clock(f, micros.unsigned_abs()),
            Value::Timestamp(micros) => {
                write_day(f, micros.div_euclid(MICROS_PER_DAY), Some(micros.rem_euclid(MICROS_PER_DAY).unsigned_abs()))
            }
            Value::Interval(interval) => write_interval(f, *interval),
            Value::Record(fields) => write!(f, "({})", fields.iter().map(field).collect::<Vec<_>>().join(",")),
        }
    }
}

/// A field of a record. NULL is nothing, so an empty text needs quotes.
fn field(value: &Value) -> String {
    let text = match value {
        Value::Null => return String::new(),
        Value::Bool(b) => return if *b { "t" } else { "f" }.into(),
        _ => value.to_string(),
    };
    let plain = !text.is_empty() && !text.contains(|c: char| c.is_ascii_whitespace() || "\"\\(),".contains(c));
    if plain { text } else { format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\"\"")) }
}

/// `digits` divided by ten to the power `scale`, without an exponent.
fn place_point(digits: &str, scale: i64) -> String {
    let places = scale.unsigned_abs() as usize;
    if scale <= 0 {
        return format!("{digits}{}", "0".repeat(places));
    }
    let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - places);
    format!("{whole}.{fraction}")
}

/// The shortest digits that are nearer to `n` than to its neighbours, with an exponent. Rust's own shortest digits differ
/// from PostgreSQL's in two ways: they may be just half-way to a neighbour, and they round a tie up, not to even.
fn significant<F: LowerExp + FromStr + PartialEq + Into<f64> + Copy>(n: F, neighbours: [fn(F) -> F; 2]) -> String {
    // Below this, the number itself has fewer digits than a point half-way to its neighbour.
    const SPARSE: f64 = 16_777_216.0;
    const ALWAYS_ENOUGH: usize = 17;
    let exact = |n: F| Value::Float(n.into()).exact();
    let is_half_way = |text: &str| {
        let twice = text.parse::<BigDecimal>().ok().map(|number| number.double());
        neighbours.iter().any(|next| exact(n).zip(exact(next(n))).map(|(a, b)| a + b) == twice)
    };
    let fits = |text: &String| text.parse().ok() == Some(n) && (n.into().abs() < SPARSE || !is_half_way(text));
    let shortest = format!("{n:e}");
    let length = shortest.chars().take_while(|&letter| letter != 'e').filter(char::is_ascii_digit).count();
    let mut rounded = (length.saturating_sub(1)..ALWAYS_ENOUGH).map(|places| format!("{n:.places$e}"));
    // At a power of two the lower neighbour is nearer, so the nearest digits may not fit where the shortest do.
    rounded.next().into_iter().chain([shortest.clone()]).chain(rounded).find(fits).unwrap_or(shortest)
}

/// Digits with an exponent, which is kept from ten to the power `plain_digits` on.
fn float(shortest: &str, plain_digits: i64) -> String {
    let Some((mantissa, Ok(exponent))) = shortest.split_once('e').map(|(m, e)| (m, e.parse::<i64>())) else {
        return shortest.into();
    };
    if !(-4..plain_digits).contains(&exponent) {
        return format!("{mantissa}e{exponent:+03}");
    }
    let digits = mantissa.replace(['-', '.'], "");
    let sign = if mantissa.starts_with('-') { "-" } else { "" };
    format!("{sign}{}", place_point(&digits, digits.len() as i64 - 1 - exponent))
}

fn write_day(f: &mut Formatter<'_>, days: i64, clock: Option<u64>) -> fmt::Result {
    let Some(date) = i32::try_from(days).ok().and_then(NaiveDate::from_epoch_days) else {
        return f.write_str(if days < 0 { "-infinity" } else { "infinity" });
    };
    let (common_era, year) = date.year_ce();
    write!(f, "{year:04}-{:02}-{:02}", date.month(), date.day())?;
    if let Some(micros) = clock {
        f.write_str(" ")?;
        write_clock(f, micros)?;
    }
    f.write_str(if common_era { "" } else { " BC" })
}

fn write_clock(f: &mut Formatter<'_>, micros: u64) -> fmt::Result {
    let seconds = micros / 1_000_000;
    write!(f, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    match micros % 1_000_000 {
        0 => Ok(()),
        fraction => f.write_str(format!(".{fraction:06}").trim_end_matches('0')),
    }
}

/// A positive part that follows a negative one gets a plus sign.
fn write_interval(f: &mut Formatter<'_>, Interval { months, days, micros }: Interval) -> fmt::Result {
    let (mut gap, mut plus) = ("", "");
    for (count, unit) in [(months / 12, "year"), (months % 12, "mon"), (days, "day")] {
        if count != 0 {
            write!(f, "{gap}{}{count} {unit}{}", if count > 0 { plus } else { "" }, if count == 1 { "" } else { "s" })?;
            (gap, plus) = (" ", if count < 0 { "+" } else { "" });
        }
    }
    if micros != 0 || gap.is_empty() {
        write!(f, "{gap}{}", if micros < 0 { "-" } else { plus })?;
        write_clock(f, micros.unsigned_abs())?;
    }
    Ok(())
}
