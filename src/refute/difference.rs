//! Whether two results differ.
//!
//! Between columns of different types, equality has two fair readings: SQL's, under which a date equals its midnight
//! and a `real` its widening, and that of a client, which sees printed values. A difference counts only under both.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::Semantics;
use crate::eval::{Outcome, Outcomes, cast, compare_rows};
use crate::plan::{Column, Interval, Query, Row, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Sql,
    Client,
}

pub struct Comparer<'q> {
    columns: [&'q [Column]; 2],
    semantics: Semantics,
    /// Whether the two readings are one, and values compare as they are.
    plain: bool,
}

/// A row, as a side and a position there, and how often each side holds it.
pub type Tally = ((usize, usize), [usize; 2]);

pub fn returned(query: &Query) -> &[Column] {
    &query.plan.columns[..query.width]
}

fn compare_plainly(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Int(_) | Type::Numeric(_), Type::Int(_) | Type::Numeric(_)) | (Type::Text(_), Type::Text(_)) => true,
        _ => a == b && *a != Type::Interval,
    }
}

/// What stands for a value of type `ty` when it is compared with one of type `other`.
fn key(value: &Value, ty: &Type, other: &Type, reading: Reading) -> Value {
    let converted = match (value, other, reading) {
        (Value::Enum(_, label), ..) => Some(Value::Text(label.clone())),
        (Value::Char(text) | Value::Text(text), ..)
            if reading == Reading::Sql && [ty, other].iter().any(|ty| matches!(ty, Type::Char(_))) =>
        {
            Some(Value::Text(text.trim_end_matches(' ').into()))
        }
        (Value::Char(text), ..) => Some(Value::Text(text.clone())),
        (Value::Record(_), _, Reading::Client) => Some(Value::Text(value.to_string().into())),
        (Value::Int(_) | Value::Numeric(_), Type::Float(_), Reading::Sql) => cast(value, ty, &Type::DOUBLE).ok(),
        (Value::Date(_), Type::Timestamp { .. }, _) => cast(value, ty, other).ok(),
        (Value::Float(_), _, Reading::Client) => Value::parse(&value.to_text(ty), &Type::NUMERIC).ok(),
        // Clients take a year as 365 days.
        (Value::Interval(span), _, Reading::Client) => {
            Some(Value::Interval(Interval { days: span.days.saturating_add(span.months / 12 * 5), ..*span }))
        }
        _ => None,
    };
    converted.unwrap_or_else(|| value.clone())
}

impl<'q> Comparer<'q> {
    pub fn new(queries: [&'q Query; 2], semantics: Semantics) -> Comparer<'q> {
        let columns = queries.map(returned);
        let plain = columns[0].len() != columns[1].len()
            || columns[0].iter().zip(columns[1]).all(|(a, b)| compare_plainly(&a.ty, &b.ty));
        Comparer { columns, semantics, plain }
    }

    /// Whether the results differ whichever way ties break.
    pub fn always_differ(&self, [first, second]: &[Outcomes; 2]) -> bool {
        if first.complete && second.complete {
            return first.possible.iter().all(|a| second.possible.iter().all(|b| self.differ([a, b])));
        }
        let size =
            |outcome: &Outcome| outcome.rows.len().min(if self.semantics == Semantics::Set { 1 } else { usize::MAX });
        first.possible.iter().all(|a| second.possible.iter().all(|b| size(a) != size(b)))
    }

    pub fn differ(&self, outcomes: [&Outcome; 2]) -> bool {
        if self.semantics != Semantics::Set && outcomes[0].rows.len() != outcomes[1].rows.len() {
            return true;
        }
        self.differ_as(outcomes, Reading::Sql) && (self.plain || self.differ_as(outcomes, Reading::Client))
    }

    fn keys<'r>(&self, outcomes: [&'r Outcome; 2], reading: Reading) -> [Cow<'r, [Row]>; 2] {
        [0, 1].map(|side| {
            let types = || self.columns[side].iter().zip(self.columns[1 - side]);
            let keyed = |row: &Row| {
                row.iter().zip(types()).map(|(value, (own, other))| key(value, &own.ty, &other.ty, reading)).collect()
            };
            let rows = &outcomes[side].rows;
            if self.plain { Cow::Borrowed(&rows[..]) } else { rows.iter().map(keyed).collect() }
        })
    }

    fn differ_as(&self, outcomes: [&Outcome; 2], reading: Reading) -> bool {
        let [a, b] = self.keys(outcomes, reading);
        if self.semantics == Semantics::Ordered {
            return !can_agree([&a, &b], outcomes.map(|outcome| &outcome.runs[..]));
        }
        tally([&a, &b]).iter().any(|(_, counts)| self.is_difference(*counts))
    }

    fn is_difference(&self, [a, b]: [usize; 2]) -> bool {
        if self.semantics == Semantics::Set { (a == 0) != (b == 0) } else { a != b }
    }

    /// The rows on whose count the results disagree.
    pub fn differences(&self, outcomes: [&Outcome; 2]) -> Vec<Tally> {
        let [a, b] = self.keys(outcomes, Reading::Sql);
        tally([&a, &b]).into_iter().filter(|(_, counts)| self.is_difference(*counts)).collect()
    }

    /// A number for each row, the same exactly for equal rows.
    pub fn classes(&self, outcomes: [&Outcome; 2]) -> [Vec<usize>; 2] {
        let keys = self.keys(outcomes, Reading::Sql);
        let distinct = tally([&keys[0], &keys[1]]);
        let class = |row: &Row| distinct.partition_point(|((side, at), _)| order(&keys[*side][*at], row).is_lt());
        keys.each_ref().map(|rows| rows.iter().map(class).collect())
    }
}

fn order(a: &Row, b: &Row) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| compare_rows(a, b))
}

fn tally(sides: [&[Row]; 2]) -> Vec<Tally> {
    let mut places: Vec<(usize, usize)> =
        (0..2).flat_map(|side| (0..sides[side].len()).map(move |at| (side, at))).collect();
    let compare = |a: &(usize, usize), b: &(usize, usize)| order(&sides[a.0][a.1], &sides[b.0][b.1]);
    places.sort_unstable_by(|a, b| compare(a, b).then(a.cmp(b)));
    let counted = |equal: &[(usize, usize)]| {
        let first = equal.partition_point(|(side, _)| *side == 0);
        (equal[0], [first, equal.len() - first])
    };
    places.chunk_by(|a, b| compare(a, b).is_eq()).map(counted).collect()
}

/// Whether one sequence of rows fits both sequences of runs: the shorter of the two current runs must always lie
/// within the longer.
fn can_agree(sides: [&[Row]; 2], runs: [&[usize]; 2]) -> bool {
    let (mut rest, mut runs) = (sides, runs.map(<[usize]>::iter));
    let mut current: [Vec<&Row>; 2] = Default::default();
    loop {
        for side in 0..2 {
            if let Some(length) = current[side].is_empty().then(|| runs[side].next()).flatten() {
                let (run, after) = rest[side].split_at(*length);
                (current[side], rest[side]) = (run.iter().collect(), after);
            }
        }
        let shorter = usize::from(current[1].len() < current[0].len());
        if current[shorter].is_empty() {
            return current[1 - shorter].is_empty();
        }
        for row in std::mem::take(&mut current[shorter]) {
            let Some(found) = current[1 - shorter].iter().position(|other| order(row, other).is_eq()) else {
                return false;
            };
            current[1 - shorter].swap_remove(found);
        }
    }
}

/// A hash of a result that equal results share, whatever their column types. Order does not enter it.
pub fn fingerprint(outcome: &Outcome, columns: &[Column], semantics: Semantics) -> u64 {
    let text = |(value, column): (&Value, &Column)| match (value, &column.ty) {
        (Value::Int(_) | Value::Numeric(_) | Value::Float(_), ty) => match cast(value, ty, &Type::DOUBLE) {
            Ok(Value::Float(n)) => format!("{:.9e}", n + 0.0),
            _ => String::new(),
        },
        (Value::Date(_), _) => format!("{value} 00:00:00"),
        (Value::Interval(span), _) => span.length().to_string(),
        // Equal records may print differently.
        (Value::Record(_), _) => String::new(),
        _ => value.to_string().trim_end_matches(' ').into(),
    };
    let mut rows: Vec<u64> = outcome
        .rows
        .iter()
        .map(|row| fnv(row.iter().zip(columns).flat_map(|cell| (text(cell) + "\0").into_bytes())))
        .collect();
    rows.sort_unstable();
    if semantics == Semantics::Set {
        rows.dedup();
    }
    fnv(rows.into_iter().flat_map(u64::to_le_bytes))
}

/// The FNV-1a hash, which is the same on every machine.
fn fnv(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
