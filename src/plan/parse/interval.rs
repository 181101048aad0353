//! Intervals in PostgreSQL's own style: `1 year 2 mons -3 days 04:05:06`, with an optional `ago`.

use super::ParseError::{self, Invalid, Unmodelled};
use super::datetime::{MICROS_PER_SECOND, clock, number};
use crate::plan::{Interval, MICROS_PER_DAY};

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Months(i128),
    Days(i128),
    Micros(i64),
}

const HOUR: Unit = Unit::Micros(3600 * MICROS_PER_SECOND);
const MINUTE: Unit = Unit::Micros(60 * MICROS_PER_SECOND);
const SECOND: Unit = Unit::Micros(MICROS_PER_SECOND);

/// Amounts are held in millionths, so that a fraction is exact.
const ONE: i128 = 1_000_000;

fn unit(word: &str) -> Option<Unit> {
    Some(match word {
        "millennium" | "millennia" => Unit::Months(12_000),
        "century" | "centuries" => Unit::Months(1200),
        "decade" | "decades" => Unit::Months(120),
        "y" | "yr" | "yrs" | "year" | "years" => Unit::Months(12),
        "mon" | "mons" | "month" | "months" => Unit::Months(1),
        "w" | "week" | "weeks" => Unit::Days(7),
        "d" | "day" | "days" => Unit::Days(1),
        "h" | "hr" | "hrs" | "hour" | "hours" => HOUR,
        "m" | "min" | "mins" | "minute" | "minutes" => MINUTE,
        "s" | "sec" | "secs" | "second" | "seconds" => SECOND,
        "ms" | "millisecond" | "milliseconds" => Unit::Micros(1000),
        "us" | "microsecond" | "microseconds" => Unit::Micros(1),
        _ => return None,
    })
}

fn signed(text: &str) -> (i128, &str) {
    (if text.starts_with('-') { -1 } else { 1 }, text.strip_prefix(['+', '-']).unwrap_or(text))
}

fn amount(text: &str) -> Option<i128> {
    let (sign, digits) = signed(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    let scale = 10_i128.pow(6_usize.checked_sub(fraction.len())? as u32);
    Some(sign * (i128::from(number(whole)?) * ONE + i128::from(number(fraction)?) * scale))
}

#[derive(Default)]
struct Sum {
    months: i128,
    days: i128,
    micros: i128,
    units: Vec<Unit>,
}

impl Sum {
    /// Adds an amount. A fraction spills into the smaller parts; one that would need rounding is not modelled.
    fn add(&mut self, amount: i128, unit: Unit) -> Result<(), ParseError> {
        if self.units.contains(&unit) {
            return Err(Invalid);
        }
        self.units.push(unit);
        let (mut days, mut micros) = (0, 0);
        match unit {
            Unit::Months(size) if size > 1 && amount * size % ONE != 0 => return Err(Unmodelled),
            Unit::Months(size) => {
                self.months += amount * size / ONE;
                days = amount * size % ONE * 30;
            }
            Unit::Days(size) => days = amount * size,
            Unit::Micros(size) => micros = amount * i128::from(size),
        }
        self.days += days / ONE;
        micros += days % ONE * i128::from(MICROS_PER_DAY);
        self.micros += micros / ONE;
        if micros % ONE == 0 { Ok(()) } else { Err(Unmodelled) }
    }
}

pub(super) fn interval(text: &str) -> Result<Interval, ParseError> {
    let text = text.to_ascii_lowercase();
    if !text.contains(|c: char| c.is_ascii_digit()) && !text.contains("infinity") {
        return Err(Invalid);
    }
    let text = text.strip_prefix('@').unwrap_or(&text);
    let (sign, text) = text.strip_suffix(" ago").map_or((1, text), |rest| (-1, rest));
    let mut sum = Sum::default();
    let mut words = text.split_ascii_whitespace().peekable();
    while let Some(word) = words.next() {
        if word.contains(':') {
            let (sign, digits) = signed(word);
            sum.add(0, HOUR)?;
            sum.add(0, MINUTE)?;
            sum.add(sign * i128::from(clock(digits)?), SECOND)?;
            continue;
        }
        let (digits, suffix) = word.split_at(word.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(word.len()));
        let unit = match words.peek() {
            _ if !suffix.is_empty() => unit(suffix),
            None => Some(SECOND),
            Some(next) if next.contains(':') => Some(Unit::Days(1)),
            Some(_) => words.next().and_then(unit),
        };
        sum.add(amount(digits).ok_or(Unmodelled)?, unit.ok_or(Unmodelled)?)?;
    }
    Ok(Interval {
        months: (sign * sum.months).try_into().map_err(|_| Invalid)?,
        days: (sign * sum.days).try_into().map_err(|_| Invalid)?,
        micros: (sign * sum.micros).try_into().map_err(|_| Invalid)?,
    })
}
