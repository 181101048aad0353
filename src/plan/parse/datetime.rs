//! Dates, times and timestamps, in ISO order or with the month's name. The session's zone is UTC.

use chrono::NaiveDate;

use super::ParseError::{self, Invalid, Unmodelled};
use crate::plan::MICROS_PER_DAY;

pub(super) const MICROS_PER_SECOND: i64 = 1_000_000;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

pub(super) fn date(text: &str) -> Result<i32, ParseError> {
    let (days, rest) = leading_date(text)?;
    clock_and_zone(rest)?;
    Ok(days)
}

pub(super) fn time(text: &str) -> Result<i64, ParseError> {
    let rest = leading_date(text).map_or(text, |(_, rest)| rest);
    if !rest.contains(':') || rest.starts_with(['+', '-']) {
        return Err(unrecognised(text));
    }
    clock_and_zone(rest).map(|(micros, _)| micros)
}

pub(super) fn timestamp(text: &str, zoned: bool) -> Result<i64, ParseError> {
    let (days, rest) = leading_date(text)?;
    let (micros, offset) = clock_and_zone(rest)?;
    Ok(i64::from(days) * MICROS_PER_DAY + micros - if zoned { offset } else { 0 })
}

fn unrecognised(text: &str) -> ParseError {
    let lower = text.to_ascii_lowercase();
    let special = ["now", "today", "tomorrow", "yesterday", "epoch", "infinity", "allballs"];
    let plausible = lower.contains(|c: char| c.is_ascii_digit()) || special.iter().any(|word| lower.contains(word));
    if plausible { Unmodelled } else { Invalid }
}

/// An unsigned number of at most nine digits.
pub(super) fn number(text: &str) -> Option<u32> {
    (text.len() <= 9 && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

/// The days since 1970 of the date that starts `text`, and what follows it.
fn leading_date(text: &str) -> Result<(i32, &str), ParseError> {
    let ((year, month, day), rest) =
        numeric_date(text).or_else(|| worded_date(text)).ok_or_else(|| unrecognised(text))?;
    let date = NaiveDate::from_ymd_opt(year as i32, month, day).filter(|_| year > 0).ok_or(Invalid)?;
    Ok(((date - NaiveDate::default()).num_days() as i32, rest))
}

type YearMonthDay = (u32, u32, u32);

/// `2024-01-31`, `2024/1/31` or `20240131`. Other orders depend on the session's DateStyle.
fn numeric_date(text: &str) -> Option<(YearMonthDay, &str)> {
    let (date, rest) = text.split_once([' ', 'T', 't']).unwrap_or((text, ""));
    let separator = if date.contains('/') { '/' } else { '-' };
    let (year, month, day) = match date.split(separator).collect::<Vec<_>>()[..] {
        [year, month, day] if year.len() == 4 && month.len() <= 2 && day.len() <= 2 => (year, month, day),
        [all] if all.len() == 8 && all.is_ascii() => (&all[..4], &all[4..6], &all[6..]),
        _ => return None,
    };
    Some(((number(year)?, number(month)?, number(day)?), rest.trim_start()))
}

/// `January 31, 2024`, `31 Jan 2024` or `31-Jan-2024`.
fn worded_date(text: &str) -> Option<(YearMonthDay, &str)> {
    let month = |word: &str| {
        let word = word.to_ascii_lowercase();
        (1..).zip(MONTHS).find(|(_, name)| *name == word || name[..3] == word).map(|(month, _)| month)
    };
    let words: Vec<&str> = text.split([' ', ',', '-']).filter(|word| !word.is_empty()).collect();
    let [first, second, year] = words[..] else { return None };
    let (month, day) = month(first).map(|month| (month, second)).or_else(|| Some((month(second)?, first)))?;
    (year.len() == 4 && day.len() <= 2).then_some(((number(year)?, month, number(day)?), ""))
}

/// An optional time of day and an optional zone, both in microseconds.
fn clock_and_zone(text: &str) -> Result<(i64, i64), ParseError> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len());
    let (clock_text, rest) = (&text[..end], text[end..].trim_start().to_ascii_lowercase());
    let mut micros = if clock_text.is_empty() { 0 } else { clock(clock_text)? };
    let mut zone = rest.as_str();
    if let Some(after) = zone.strip_prefix("am").or_else(|| zone.strip_prefix("pm")) {
        let half = MICROS_PER_DAY / 2;
        if clock_text.is_empty() || micros >= half + 3600 * MICROS_PER_SECOND {
            return Err(Unmodelled);
        }
        micros = micros % half + if zone.starts_with('p') { half } else { 0 };
        zone = after.trim_start();
    }
    if micros > MICROS_PER_DAY {
        return Err(Invalid);
    }
    Ok((micros, offset(zone).ok_or(Unmodelled)?))
}

/// `hours:minutes[:seconds[.fraction]]`, with any number of hours.
pub(super) fn clock(text: &str) -> Result<i64, ParseError> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let parts: Vec<u32> = whole.split(':').map(number).collect::<Option<_>>().ok_or(Unmodelled)?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes] if whole == text => (hours, minutes, 0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return Err(Unmodelled),
    };
    if minutes > 59 || seconds > 60 {
        return Err(Invalid);
    }
    let digits = number(fraction).filter(|_| fraction.len() <= 6).ok_or(Unmodelled)?;
    let seconds = i64::from(hours) * 3600 + i64::from(minutes * 60 + seconds);
    Ok(seconds * MICROS_PER_SECOND + i64::from(digits) * 10_i64.pow(6 - fraction.len() as u32))
}

fn offset(zone: &str) -> Option<i64> {
    if matches!(zone, "" | "z" | "utc" | "gmt") {
        return Some(0);
    }
    let digits = zone.strip_prefix(['+', '-']).filter(|digits| digits.is_ascii())?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at(2),
        None if digits.len() <= 2 => (digits, "0"),
        None => return None,
    };
    let minutes = number(hours).filter(|hours| *hours < 16)? * 60 + number(minutes).filter(|minutes| *minutes < 60)?;
    Some(i64::from(minutes) * 60 * MICROS_PER_SECOND * if zone.starts_with('-') { -1 } else { 1 })
}
