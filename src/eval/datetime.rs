//! Operators and functions on dates, times and intervals. Only the years 1 to 9999 are modelled.

use std::fmt::Write;
use std::ops::RangeInclusive;

use bigdecimal::BigDecimal;
use chrono::{Datelike, Months, NaiveDate};

use super::{DIVISION_BY_ZERO, Eval, Stop, UNMODELLED, decimal};
use crate::plan::{DateField, Function, Interval, MICROS_PER_DAY, Value};

const DAYS: RangeInclusive<i64> = -719_162..=2_932_896;
const FAR: Stop = Stop::Uncertain("a date outside the years 1 to 9999");
const TOO_LONG: Stop = Stop::Error("interval out of range");
const SECOND: i64 = 1_000_000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i128 = MICROS_PER_DAY as i128;

pub fn date(days: i64) -> Eval<Value> {
    if DAYS.contains(&days) { Ok(Value::Date(days as i32)) } else { Err(FAR) }
}

pub fn timestamp(micros: i128) -> Eval<Value> {
    let micros = i64::try_from(micros).map_err(|_| FAR)?;
    date(micros.div_euclid(MICROS_PER_DAY)).map(|_| Value::Timestamp(micros))
}

pub fn interval(months: i128, days: i128, micros: i128) -> Eval<Value> {
    match (months.try_into(), days.try_into(), micros.try_into()) {
        (Ok(months), Ok(days), Ok(micros)) => Ok(Value::Interval(Interval { months, days, micros })),
        _ => Err(TOO_LONG),
    }
}

pub fn midnight(days: i32) -> i128 {
    i128::from(days) * DAY
}

/// The day and the time of day.
fn split(micros: i64) -> Eval<(NaiveDate, i64)> {
    Ok((calendar(micros.div_euclid(MICROS_PER_DAY))?, micros.rem_euclid(MICROS_PER_DAY)))
}

fn calendar(days: i64) -> Eval<NaiveDate> {
    DAYS.contains(&days).then(|| NaiveDate::from_epoch_days(days as i32)).flatten().ok_or(FAR)
}

pub fn arithmetic(operator: &Function, a: &Value, b: &Value) -> Eval<Value> {
    let sign = match (operator, a, b) {
        (Function::Add, ..) => 1,
        (Function::Subtract, ..) => -1,
        (Function::Multiply, Value::Interval(span), Value::Float(factor)) => return stretch(*span, |n| n * factor),
        (Function::Divide, _, Value::Float(0.0)) => return Err(DIVISION_BY_ZERO),
        (Function::Divide, Value::Interval(span), Value::Float(divisor)) => return stretch(*span, |n| n / divisor),
        _ => return Err(UNMODELLED),
    };
    let combine = |a: i64, b: i64| i128::from(a) + sign * i128::from(b);
    match (a, b) {
        (Value::Date(days), Value::Int(n)) => date(combine((*days).into(), *n).try_into().map_err(|_| FAR)?),
        (Value::Date(a), Value::Date(b)) => Ok(Value::Int(i64::from(*a) - i64::from(*b))),
        (Value::Timestamp(micros), Value::Interval(span)) => {
            let (day, clock) = split(*micros)?;
            let months = Months::new(span.months.unsigned_abs());
            let forward = (span.months > 0) == (sign > 0);
            let day = if forward { day.checked_add_months(months) } else { day.checked_sub_months(months) };
            let days = combine(day.ok_or(FAR)?.to_epoch_days().into(), span.days.into());
            timestamp(days * DAY + combine(clock, span.micros))
        }
        (Value::Timestamp(a), Value::Timestamp(b)) => interval(0, combine(*a, *b) / DAY, combine(*a, *b) % DAY),
        (Value::Time(clock), Value::Interval(span)) => {
            Ok(Value::Time(combine(*clock, span.micros).rem_euclid(DAY) as i64))
        }
        (Value::Time(a), Value::Time(b)) => interval(0, 0, combine(*a, *b)),
        (Value::Interval(a), Value::Interval(b)) => interval(
            combine(a.months.into(), b.months.into()),
            combine(a.days.into(), b.days.into()),
            combine(a.micros, b.micros),
        ),
        _ => Err(UNMODELLED),
    }
}

/// Scales each part, and hands fractions of months down to days and those of days down to the time.
fn stretch(span: Interval, scale: impl Fn(f64) -> f64) -> Eval<Value> {
    let to_micros = |n: f64| (n * 1e6).round_ties_even() / 1e6;
    let (months, days) = (scale(span.months.into()), scale(span.days.into()));
    let spare_days = to_micros(months.fract() * 30.0);
    let seconds = to_micros((days.fract() + spare_days - spare_days.trunc()) * 86_400.0);
    let carried = (seconds / 86_400.0).trunc();
    let micros = (scale(span.micros as f64) + (seconds - carried * 86_400.0) * 1e6).round_ties_even();
    if !(months + days + micros).is_finite() {
        return Err(TOO_LONG);
    }
    interval(months as i128, (days.trunc() + carried + spare_days.trunc()) as i128, micros as i128)
}

pub fn extract(field: DateField, value: &Value) -> Eval<Value> {
    let whole = |n: i64| decimal::value(n.into());
    let seconds = |micros: i128| decimal::value(BigDecimal::new(micros.into(), 6));
    let clock = match value {
        Value::Timestamp(micros) => Some(micros.rem_euclid(MICROS_PER_DAY)),
        Value::Time(micros) | Value::Interval(Interval { micros, .. }) => Some(*micros),
        _ => None,
    };
    match (field, value, clock) {
        (DateField::Hour, _, Some(clock)) => whole(clock / HOUR),
        (DateField::Minute, _, Some(clock)) => whole(clock % HOUR / MINUTE),
        (DateField::Second, _, Some(clock)) => seconds((clock % MINUTE).into()),
        (DateField::Epoch, Value::Date(days), _) => whole(i64::from(*days) * 86_400),
        (DateField::Epoch, Value::Time(micros) | Value::Timestamp(micros), _) => seconds((*micros).into()),
        (DateField::Epoch, Value::Interval(span), _) => {
            // A whole year counts as 365.25 days, not as twelve times 30.
            seconds(span.length() + i128::from(span.months / 12) * DAY * 21 / 4)
        }
        (DateField::Year, Value::Interval(span), _) => whole((span.months / 12).into()),
        (DateField::Month, Value::Interval(span), _) => whole((span.months % 12).into()),
        (DateField::Day, Value::Interval(span), _) => whole(span.days.into()),
        (_, Value::Date(days), _) => whole(calendar_field(field, calendar((*days).into())?)?),
        (_, Value::Timestamp(micros), _) => whole(calendar_field(field, split(*micros)?.0)?),
        _ => Err(UNMODELLED),
    }
}

fn calendar_field(field: DateField, day: NaiveDate) -> Eval<i64> {
    Ok(i64::from(match field {
        DateField::Year => day.year_ce().1,
        DateField::Quarter => day.quarter(),
        DateField::Month => day.month(),
        DateField::Week => day.iso_week().week(),
        DateField::Day => day.day(),
        DateField::DayOfWeek => day.weekday().num_days_from_sunday(),
        DateField::IsoDayOfWeek => day.weekday().number_from_monday(),
        DateField::DayOfYear => day.ordinal(),
        DateField::Hour | DateField::Minute | DateField::Second | DateField::Epoch => return Err(UNMODELLED),
    }))
}

pub fn truncate(field: DateField, micros: i64) -> Eval<Value> {
    let (day, clock) = split(micros)?;
    let first_of = |month| NaiveDate::from_ymd_opt(day.year(), month, 1).map(|day| day.to_epoch_days()).ok_or(FAR);
    let (days, clock) = match field {
        DateField::Year => (first_of(1)?, 0),
        DateField::Quarter => (first_of(day.quarter() * 3 - 2)?, 0),
        DateField::Month => (first_of(day.month())?, 0),
        DateField::Week => (day.to_epoch_days() - day.weekday().num_days_from_monday() as i32, 0),
        DateField::Day => (day.to_epoch_days(), 0),
        DateField::Hour => (day.to_epoch_days(), clock - clock % HOUR),
        DateField::Minute => (day.to_epoch_days(), clock - clock % MINUTE),
        DateField::Second => (day.to_epoch_days(), clock - clock % SECOND),
        DateField::DayOfWeek | DateField::IsoDayOfWeek | DateField::DayOfYear | DateField::Epoch => {
            return Err(UNMODELLED);
        }
    };
    timestamp(midnight(days) + i128::from(clock))
}

pub fn make_date(year: i64, month: i64, day: i64) -> Eval<Value> {
    if !(1..=9999).contains(&year) {
        return Err(FAR);
    }
    let made = || NaiveDate::from_ymd_opt(year as i32, month.try_into().ok()?, day.try_into().ok()?);
    date(made().ok_or(Stop::Error("date field value out of range"))?.to_epoch_days().into())
}

/// Only the numeric patterns and punctuation are modelled.
pub fn to_char(micros: i64, format: &str) -> Eval<Value> {
    let (day, clock) = split(micros)?;
    let field = |field| calendar_field(field, day);
    let patterns = [
        ("YYYY", field(DateField::Year)?, 4),
        ("YY", field(DateField::Year)? % 100, 2),
        ("MM", field(DateField::Month)?, 2),
        ("DDD", field(DateField::DayOfYear)?, 3),
        ("DD", field(DateField::Day)?, 2),
        ("Q", field(DateField::Quarter)?, 1),
        ("HH24", clock / HOUR, 2),
        ("MI", clock % HOUR / MINUTE, 2),
        ("SSSS", clock / SECOND, 1),
        ("SS", clock % MINUTE / SECOND, 2),
    ];
    if format.is_empty() {
        return Err(UNMODELLED);
    }
    let (mut rest, mut text) = (format, String::new());
    while let Some(next) = rest.chars().next() {
        let starts = |name: &str| rest.starts_with(name) || rest.starts_with(&name.to_lowercase());
        if let Some((name, number, width)) = patterns.iter().find(|(name, ..)| starts(name)) {
            write!(text, "{number:0width$}").map_err(|_| UNMODELLED)?;
            rest = &rest[name.len()..];
        } else if " -/:._%".contains(next) {
            text.push(next);
            rest = &rest[1..];
        } else {
            return Err(UNMODELLED);
        }
    }
    Ok(Value::Text(text.into()))
}
