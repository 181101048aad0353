//! Operators and functions on text. Positions count code points; letter case is known for ASCII alone.

use super::{Eval, Stop, UNMODELLED};
use crate::plan::{Builtin, Value};

const MAX_BYTES: usize = 100_000;
const TOO_LONG: Stop = Stop::Uncertain("a very long text");

pub fn concat(a: &str, b: &str) -> Eval<Value> {
    if a.len() + b.len() > MAX_BYTES { Err(TOO_LONG) } else { Ok(Value::Text([a, b].concat().into())) }
}

/// Beyond ASCII, what is a letter and what its other case is depends on the locale.
fn ascii(text: &str) -> Eval<&str> {
    if text.is_ascii() { Ok(text) } else { Err(Stop::Uncertain("the locale")) }
}

pub fn like(text: &str, pattern: &str, ignore_case: bool) -> Eval<bool> {
    if text.len().saturating_mul(pattern.len()) > 100 * MAX_BYTES {
        return Err(TOO_LONG);
    }
    if ignore_case {
        return like(&ascii(text)?.to_ascii_lowercase(), &ascii(pattern)?.to_ascii_lowercase(), false);
    }
    if pattern.bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1 {
        return Err(Stop::Error("LIKE pattern must not end with escape character"));
    }
    let (mut text, mut pattern) = (text.chars(), pattern.chars());
    // Only the last `%` ever needs to take more.
    let mut retry = None;
    loop {
        let matched = match pattern.next() {
            Some('%') => {
                retry = Some((text.clone(), pattern.clone()));
                true
            }
            Some('_') => text.next().is_some(),
            Some('\\') => text.next() == pattern.next(),
            Some(wanted) => text.next() == Some(wanted),
            None if text.as_str().is_empty() => return Ok(true),
            None => false,
        };
        if !matched {
            let Some((later, after_percent)) = &mut retry else { return Ok(false) };
            if later.next().is_none() {
                return Ok(false);
            }
            (text, pattern) = (later.clone(), after_percent.clone());
        }
    }
}

fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

/// The characters from position `start`, counted from 0, up to `end`. Either may lie outside the text.
fn slice(text: &str, start: i64, end: i64) -> String {
    let [start, end] = [start, end].map(|position| position.clamp(0, length(text)) as usize);
    text.chars().take(end).skip(start).collect()
}

pub fn builtin(function: Builtin, text: &str, rest: &[Value]) -> Eval<Value> {
    use Value::{Int, Text};
    let result = match (function, rest) {
        (Builtin::Length, []) => return Ok(Int(length(text))),
        (Builtin::Ascii, []) => return Ok(Int(text.chars().next().map_or(0, |first| u32::from(first).into()))),
        (Builtin::Strpos, [Text(part)]) => return Ok(Int(text.find(&**part).map_or(0, |at| length(&text[..at]) + 1))),
        (Builtin::StartsWith, [Text(prefix)]) => return Ok(Value::Bool(text.starts_with(&**prefix))),
        (Builtin::Lower, []) => ascii(text)?.to_ascii_lowercase(),
        (Builtin::Upper, []) => ascii(text)?.to_ascii_uppercase(),
        (Builtin::Initcap, []) => initcap(ascii(text)?),
        (Builtin::Reverse, []) => text.chars().rev().collect(),
        (Builtin::Substring, [Int(start)]) => slice(text, start - 1, i64::MAX),
        (Builtin::Substring, [_, Int(..0)]) => return Err(Stop::Error("negative substring length not allowed")),
        (Builtin::Substring, [Int(start), Int(count)]) => slice(text, start - 1, start - 1 + count),
        (Builtin::Left, [Int(n)]) => slice(text, 0, if *n < 0 { length(text) + n } else { *n }),
        (Builtin::Right, [Int(n)]) => slice(text, if *n < 0 { -n } else { length(text) - n }, i64::MAX),
        (Builtin::Replace, [Text(from), Text(_)]) if from.is_empty() => text.into(),
        (Builtin::Replace, [Text(from), Text(to)]) => {
            affordable(text.matches(&**from).count() as i64, to)?;
            text.replace(&**from, to)
        }
        (Builtin::Translate, [Text(from), Text(to)]) => {
            affordable(length(text), from)?;
            text.chars()
                .filter_map(|c| from.chars().position(|old| old == c).map_or(Some(c), |at| to.chars().nth(at)))
                .collect()
        }
        (Builtin::Repeat, [Int(times)]) => text.repeat(affordable(*times, text)?),
        (Builtin::Btrim | Builtin::Ltrim | Builtin::Rtrim, []) => trim(function, text, " "),
        (Builtin::Btrim | Builtin::Ltrim | Builtin::Rtrim, [Text(set)]) => trim(function, text, set),
        (Builtin::Lpad | Builtin::Rpad, [Int(width)]) => pad(function, text, *width, " ")?,
        (Builtin::Lpad | Builtin::Rpad, [Int(width), Text(fill)]) => pad(function, text, *width, fill)?,
        (Builtin::SplitPart, [_, Int(0)]) => return Err(Stop::Error("field position must not be zero")),
        (Builtin::SplitPart, [Text(separator), Int(n)]) => split_part(text, separator, *n),
        _ => return Err(UNMODELLED),
    };
    concat(&result, "")
}

/// How many copies of `text` to make, if that is not too much.
fn affordable(times: i64, text: &str) -> Eval<usize> {
    let bytes = times.saturating_mul(text.len().max(1) as i64);
    if bytes > MAX_BYTES as i64 { Err(TOO_LONG) } else { Ok(times.max(0) as usize) }
}

fn initcap(text: &str) -> String {
    let before = std::iter::once(' ').chain(text.chars());
    let cased = |(c, before): (char, char)| {
        if before.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() }
    };
    text.chars().zip(before).map(cased).collect()
}

fn trim(function: Builtin, text: &str, set: &str) -> String {
    let text = if function == Builtin::Rtrim { text } else { text.trim_start_matches(|c| set.contains(c)) };
    if function == Builtin::Ltrim { text } else { text.trim_end_matches(|c| set.contains(c)) }.into()
}

fn pad(function: Builtin, text: &str, width: i64, fill: &str) -> Eval<String> {
    let padding: String = fill.chars().cycle().take(affordable(width - length(text), " ")?).collect();
    let kept = slice(text, 0, width);
    Ok(if function == Builtin::Lpad { padding + &kept } else { kept + &padding })
}

fn split_part(text: &str, separator: &str, n: i64) -> String {
    let parts: Vec<&str> = if separator.is_empty() { vec![text] } else { text.split(separator).collect() };
    let position = if n > 0 { n - 1 } else { parts.len() as i64 + n };
    usize::try_from(position).ok().and_then(|position| parts.get(position)).map_or("", |part| part).into()
}
