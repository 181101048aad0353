//! SQL values.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use bigdecimal::{BigDecimal, FromPrimitive};

pub const MICROS_PER_DAY: i64 = 86_400_000_000;

/// An interval keeps its three parts apart: a month is no fixed number of days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    pub months: i32,
    pub days: i32,
    pub micros: i64,
}

impl Interval {
    /// What intervals compare by: microseconds, with 30 days to a month.
    pub fn length(self) -> i128 {
        (i128::from(self.months) * 30 + i128::from(self.days)) * i128::from(MICROS_PER_DAY) + i128::from(self.micros)
    }
}

/// A value. `==` and `Hash` go by representation, so 1.0 is not 1.00; SQL's comparison is [`Value::compare`].
#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Bool(bool),
    Int(i64),
    /// The scale is PostgreSQL's display scale, and never negative.
    Numeric(Arc<BigDecimal>),
    /// Finite. A `real` holds a value that fits an `f32`.
    Float(f64),
    /// Also the text form of a value of [`super::Type::Other`].
    Text(Arc<str>),
    /// A `char(n)` value, with its padding.
    Char(Arc<str>),
    /// Days since 1970-01-01.
    Date(i32),
    /// Microseconds since midnight.
    Time(i64),
    /// Microseconds since 1970-01-01 00:00 UTC.
    Timestamp(i64),
    Interval(Interval),
    /// A position among the type's labels, and that label.
    Enum(u32, Arc<str>),
    /// What `ROW(…)` makes. No literal or column holds one.
    Record(Arc<[Value]>),
}

impl Value {
    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    /// A total order that agrees with SQL's on two values of one type. NULL equals NULL and sorts last, numbers of
    /// different types compare by value, and other values of different types are unequal.
    pub fn compare(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Int(a), Value::Int(b))
            | (Value::Time(a), Value::Time(b))
            | (Value::Timestamp(a), Value::Timestamp(b)) => a.cmp(b),
            (Value::Numeric(a), Value::Numeric(b)) => a.cmp(b),
            (Value::Float(a), Value::Float(b)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            (Value::Text(a), Value::Text(b)) => a.cmp(b),
            (Value::Char(a), Value::Char(b)) => a.trim_end_matches(' ').cmp(b.trim_end_matches(' ')),
            (Value::Date(a), Value::Date(b)) => a.cmp(b),
            (Value::Interval(a), Value::Interval(b)) => a.length().cmp(&b.length()),
            (Value::Enum(a, _), Value::Enum(b, _)) => a.cmp(b),
            (Value::Record(a), Value::Record(b)) => {
                let fields = a.iter().zip(b.iter()).map(|(a, b)| a.compare(b));
                fields.fold(a.len().cmp(&b.len()), Ordering::then)
            }
            _ => self.kind().cmp(&other.kind()).then_with(|| self.exact().cmp(&other.exact())),
        }
    }

    /// The exact value of a number.
    pub fn exact(&self) -> Option<BigDecimal> {
        match self {
            Value::Int(n) => Some(BigDecimal::from(*n)),
            Value::Numeric(n) => Some(BigDecimal::clone(n)),
            Value::Float(n) => BigDecimal::from_f64(*n),
            _ => None,
        }
    }

    fn kind(&self) -> u8 {
        match self {
            Value::Bool(_) => 0,
            Value::Int(_) | Value::Numeric(_) | Value::Float(_) => 1,
            Value::Text(_) => 2,
            Value::Char(_) => 3,
            Value::Date(_) => 4,
            Value::Time(_) => 5,
            Value::Timestamp(_) => 6,
            Value::Interval(_) => 7,
            Value::Enum(..) => 8,
            Value::Record(_) => 9,
            Value::Null => 10,
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Numeric(a), Value::Numeric(b)) => a.as_bigint_and_scale() == b.as_bigint_and_scale(),
            (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Interval(a), Value::Interval(b)) => a == b,
            (Value::Record(a), Value::Record(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other) && self.compare(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Null => {}
            Value::Bool(b) => b.hash(state),
            Value::Int(n) | Value::Time(n) | Value::Timestamp(n) => n.hash(state),
            Value::Numeric(n) => n.as_bigint_and_scale().hash(state),
            Value::Float(n) => n.to_bits().hash(state),
            Value::Text(s) | Value::Char(s) => s.hash(state),
            Value::Date(days) => days.hash(state),
            Value::Interval(interval) => interval.hash(state),
            Value::Enum(position, _) => position.hash(state),
            Value::Record(fields) => fields.hash(state),
        }
    }
}
