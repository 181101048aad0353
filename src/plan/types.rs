//! SQL types, as PostgreSQL has them.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IntWidth {
    Small,
    Regular,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatWidth {
    Real,
    Double,
}

/// The modifier of `numeric(precision, scale)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digits {
    pub precision: u16,
    pub scale: i16,
}

/// An enum type. Its values are [`super::Value::Enum`] positions in `labels`, and sort that way.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct EnumType {
    pub name: String,
    pub labels: Vec<Arc<str>>,
}

/// The type of a column or an expression. A modifier is a promise about every value: an expression has one only
/// where it is a column or a cast that enforces it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int(IntWidth),
    Numeric(Option<Digits>),
    Float(FloatWidth),
    /// `text`, or `varchar(n)` with its limit.
    Text(Option<u32>),
    /// `char(n)`: trailing blanks do not count in comparisons.
    Char(Option<u32>),
    Date,
    Time,
    /// The session's zone is UTC, so a zone changes only how the value prints.
    Timestamp {
        zoned: bool,
    },
    Interval,
    Enum(Arc<EnumType>),
    /// A type that is not modelled, by name (`jsonb`, `uuid`, `int[]`), or with an empty name the result of an
    /// unknown function. Its values are only known to have a total order, and equal ones may still be told apart.
    Other(Arc<str>),
}

impl Type {
    pub const INT: Type = Type::Int(IntWidth::Regular);
    pub const BIGINT: Type = Type::Int(IntWidth::Big);
    pub const NUMERIC: Type = Type::Numeric(None);
    pub const DOUBLE: Type = Type::Float(FloatWidth::Double);
    pub const TEXT: Type = Type::Text(None);

    /// The type of `ROW(…)`. Its name lists its fields' types, since rows compare only where those agree.
    pub fn record(fields: impl Iterator<Item = Type>) -> Type {
        Type::Other(format!("record({})", fields.map(|ty| ty.to_string()).collect::<Vec<_>>().join(", ")).into())
    }

    pub fn is_record(&self) -> bool {
        matches!(self, Type::Other(name) if name.starts_with("record(") && name.ends_with(')'))
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Numeric(_) | Type::Float(_))
    }
}

/// The type as PostgreSQL spells it.
impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Type::Bool => "boolean",
            Type::Int(IntWidth::Small) => "smallint",
            Type::Int(IntWidth::Regular) => "integer",
            Type::Int(IntWidth::Big) => "bigint",
            Type::Numeric(None) => "numeric",
            Type::Numeric(Some(Digits { precision, scale })) => return write!(f, "numeric({precision},{scale})"),
            Type::Float(FloatWidth::Real) => "real",
            Type::Float(FloatWidth::Double) => "double precision",
            Type::Text(None) => "text",
            Type::Text(Some(limit)) => return write!(f, "varchar({limit})"),
            Type::Char(None) => "bpchar",
            Type::Char(Some(length)) => return write!(f, "char({length})"),
            Type::Date => "date",
            Type::Time => "time",
            Type::Timestamp { zoned: false } => "timestamp",
            Type::Timestamp { zoned: true } => "timestamptz",
            Type::Interval => "interval",
            Type::Enum(declared) => &declared.name,
            Type::Other(name) if name.is_empty() => "unknown",
            Type::Other(name) => name,
        })
    }
}
