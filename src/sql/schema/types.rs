//! What the name of a type stands for.

use std::sync::Arc;

use super::{ColumnTraits, Schema};
use crate::plan::{Digits, FloatWidth, IntWidth, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::{TypeName, is_listed, span};

/// PostgreSQL's types that are only known to be totally ordered.
const OPAQUE: &str = "uuid json jsonb jsonpath xml bytea bit varbit money inet cidr macaddr macaddr8 timetz tsvector \
    tsquery oid regclass regtype name \"char\" int4range int8range numrange daterange tsrange tstzrange hstore ltree";
/// Types whose `=` is not even an equivalence.
const GEOMETRIC: &str = "point line lseg box path polygon circle geometry geography";
const MOST_CHARACTERS: i64 = 10_485_760;

/// A type with all that its name implies.
#[derive(Clone, Debug)]
pub(in crate::sql) struct Declared {
    pub ty: Type,
    pub traits: ColumnTraits,
    pub not_null: bool,
    /// A domain's conditions on `value`, as written.
    pub checks: Vec<String>,
    /// The digits of a second that a time keeps, if fewer than all six.
    pub precision: Option<i64>,
    /// The bounds of an integer that is narrower than its type.
    pub range: Option<(i64, i64)>,
}

impl Declared {
    pub(super) fn plain(ty: Type) -> Declared {
        Declared {
            ty,
            traits: ColumnTraits::default(),
            not_null: false,
            checks: Vec::new(),
            precision: None,
            range: None,
        }
    }

    pub(super) fn barred(name: &str, construct: &str) -> Declared {
        let traits = ColumnTraits { barred: Some(construct.into()), ..ColumnTraits::default() };
        Declared { traits, ..Declared::plain(Type::Other(name.into())) }
    }
}

impl Schema {
    /// The type of that name, if PostgreSQL, MySQL or this schema has one.
    pub(in crate::sql) fn declared(&self, written: &TypeName) -> Result<Option<Declared>> {
        let name = written.name.value.as_str();
        if let Some(element) = name.strip_suffix("[]") {
            let mut scalar = written.clone();
            scalar.name.value.truncate(element.len());
            return Ok(self
                .declared(&scalar)?
                .map(|element| Declared::plain(Type::Other(format!("{}[]", element.ty).into()))));
        }
        let own = || self.types.get(name).cloned();
        // The names that only other systems have may be the schema's own.
        Ok(standard(written)?.or_else(own).or_else(|| foreign(name)))
    }
}

fn standard(written: &TypeName) -> Result<Option<Declared>> {
    let TypeName { name, modifiers } = written;
    let number = |index: usize, least: i64, most: i64| {
        let within = |text: &String| text.parse().ok().filter(|number| (least..=most).contains(number));
        let fault = || {
            Failure::invalid(span(name.span), format!("`{}` takes a number from {least} to {most} here", name.value))
        };
        modifiers.get(index).map(|text| within(text).ok_or_else(fault)).transpose()
    };
    let length = || Ok(number(0, 1, MOST_CHARACTERS)?.map(|length| length as u32));
    let timed =
        |ty| Ok(Some(Declared { precision: number(0, 0, 9)?.filter(|digits| *digits < 6), ..Declared::plain(ty) }));
    let serial = |width| Ok(Some(Declared { not_null: true, ..Declared::plain(Type::Int(width)) }));
    let ty = match name.value.as_str() {
        "boolean" | "bool" => Type::Bool,
        "smallint" | "int2" => Type::Int(IntWidth::Small),
        "integer" | "int" | "int4" => Type::INT,
        "bigint" | "int8" => Type::BIGINT,
        "smallserial" | "serial2" => return serial(IntWidth::Small),
        "serial" | "serial4" => return serial(IntWidth::Regular),
        "bigserial" | "serial8" => return serial(IntWidth::Big),
        "numeric" | "decimal" | "dec" | "number" => {
            let scale = number(1, -1000, 1000)?.unwrap_or(0) as i16;
            Type::Numeric(number(0, 1, 1000)?.map(|precision| Digits { precision: precision as u16, scale }))
        }
        "real" | "float4" => Type::Float(FloatWidth::Real),
        "float" if modifiers.len() == 1 && number(0, 1, 53)? <= Some(24) => Type::Float(FloatWidth::Real),
        "float" | "float8" | "double" => Type::DOUBLE,
        "text" => Type::TEXT,
        "varchar" | "nvarchar" | "varchar2" => {
            let limit = if modifiers.first().is_some_and(|limit| limit == "max") { None } else { length()? };
            let traits = ColumnTraits { bare_varchar: limit.is_none(), barred: None };
            return Ok(Some(Declared { traits, ..Declared::plain(Type::Text(limit)) }));
        }

        "char" | "character" | "nchar" => Type::Char(length()?.or(Some(1))),
        "bpchar" => Type::Char(length()?),
        "date" => Type::Date,
        "time" => return timed(Type::Time),
        "timestamp" | "datetime" => return timed(Type::Timestamp { zoned: false }),
        "timestamptz" => return timed(Type::Timestamp { zoned: true }),
        "interval" if modifiers.is_empty() => Type::Interval,
        "interval" => return Ok(Some(Declared::barred("interval", "an interval with fields or a precision"))),
        "citext" => {
            return Ok(Some(Declared { ty: Type::TEXT, ..Declared::barred("", "the case-insensitive type citext") }));
        }
        other if is_listed(GEOMETRIC, other) => return Ok(Some(Declared::barred(other, "a geometric type"))),
        other if is_listed(OPAQUE, other) => opaque(written),
        _ => return Ok(None),
    };
    Ok(Some(Declared::plain(ty)))
}

fn foreign(name: &str) -> Option<Declared> {
    let bounded =
        |ty, bits: u32| Declared { range: Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)), ..Declared::plain(ty) };
    Some(match name {
        "tinyint" => bounded(Type::Int(IntWidth::Small), 8),
        "mediumint" => bounded(Type::INT, 24),
        "year" => Declared::plain(Type::Int(IntWidth::Small)),
        "signed" | "long" => Declared::plain(Type::BIGINT),
        "unsigned" => Declared { range: Some((0, i64::MAX)), ..Declared::plain(Type::BIGINT) },
        "string" | "tinytext" | "mediumtext" | "longtext" | "clob" | "ntext" | "enum" | "set" => {
            Declared::plain(Type::TEXT)
        }
        "blob" | "tinyblob" | "mediumblob" | "longblob" | "binary" | "varbinary" => {
            Declared::plain(Type::Other("bytea".into()))
        }
        _ => return None,
    })
}

/// A type that is known by its name alone. Its modifiers are part of that name, since a cast enforces them.
pub(super) fn opaque(TypeName { name, modifiers }: &TypeName) -> Type {
    let name = &name.value;
    Type::Other(if modifiers.is_empty() {
        Arc::from(name.as_str())
    } else {
        format!("{name}({})", modifiers.join(",")).into()
    })
}
