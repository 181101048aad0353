//! The schema: the catalog that plans refer to, and the names by which queries find things.
//!
//! A constraint is in the catalog only if it surely holds. A table or column whose behaviour is not modelled is
//! *barred*: the schema still reads, and only a query that touches it is unsupported.

mod alter;
mod columns;
mod constraints;
mod declarations;
mod flavour;
mod foreign_keys;
mod keys;
mod reader;
mod tables;
mod types;

use std::sync::Arc;

pub(super) use columns::is_plain_collation;
use rustc_hash::FxHashMap;
use sqlparser::ast::Ident;
pub(super) use types::Declared;

use super::failure::{Failure, Result, suggestion};
use super::syntax::{Flavour, span};
use crate::Dialect;
use crate::plan::{Catalog, Span, TableId};

const DEFAULT_NAMESPACE: &str = "public";

#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub catalog: Catalog,
    /// What was skipped or changed, where that could matter.
    pub notes: Vec<String>,
    pub(super) flavour: Flavour,
    /// Tables and views, by their name in lower case.
    entries: FxHashMap<String, Vec<Entry>>,
    /// What the catalog does not hold of each table's columns, by [`TableId`].
    traits: Vec<Vec<ColumnTraits>>,
    /// Enums, domains, composite types, and the unmodelled types that columns have.
    types: FxHashMap<String, Declared>,
    functions: FxHashMap<String, Routine>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    namespace: String,
    pub name: Arc<str>,
    pub body: Body,
    /// Why a query cannot read it, as a construct that is not modelled.
    pub barred: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Table(TableId),
    /// A view is read anew at each use, so one that cannot be read costs only the queries that use it.
    View {
        query: String,
        columns: Vec<Ident>,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct ColumnTraits {
    /// Why a query cannot read the column, as a construct that is not modelled.
    pub barred: Option<Arc<str>>,
    /// `varchar` without a limit, which has the type of `text` here but meets `char(n)` differently.
    pub bare_varchar: bool,
}

/// What the schema's own function is. Of several overloads, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Routine {
    Stable,
    Volatile,
    Aggregate,
    SetReturning,
}

impl Schema {
    /// Reads CREATE TABLE statements, or a whole dump from PostgreSQL, MySQL or SQLite.
    pub fn parse(text: &str, dialect: Dialect) -> Result<Schema> {
        reader::read(text, dialect)
    }

    pub(super) fn traits(&self, table: TableId) -> &[ColumnTraits] {
        &self.traits[table.0]
    }

    pub(super) fn routine(&self, name: &str) -> Option<Routine> {
        self.functions.get(name).copied()
    }

    /// The table or view of that name. One outside `public` needs no qualifier while its name is unique.
    pub(super) fn find(&self, path: &[Ident], dialect: Dialect) -> Result<&Entry> {
        let place = path_span(path);
        let (namespace, name) = split_path(path);
        let loose = self.is_loose(dialect);
        let namesakes = self.entries.get(&name.to_ascii_lowercase()).map_or(&[][..], Vec::as_slice);
        let named = || namesakes.iter().filter(|entry| loose || *entry.name == *name);
        let wanted = namespace.unwrap_or(DEFAULT_NAMESPACE);
        let exact = named().filter(|entry| entry.namespace == wanted).min_by_key(|entry| *entry.name != *name);
        match (exact, named().next(), named().nth(1)) {
            (Some(entry), ..) => Ok(entry),
            (None, Some(only), None) if namespace.is_none() || loose => Ok(only),
            (None, Some(first), _) => {
                let advice = format!("did you mean `{}.{}`?", first.namespace, first.name);
                Err(Failure::invalid(place, format!("no table `{name}` in the schema {wanted}; {advice}")))
            }
            (None, None, _) if name.starts_with("pg_") || matches!(wanted, "pg_catalog" | "information_schema") => {
                Err(Failure::unsupported(place, format_args!("the system table `{name}`")))
            }
            (None, None, _) => {
                let known = self.entries.values().flatten().map(|entry| &*entry.name);
                Err(Failure::invalid(place, format!("no table `{name}` in the schema{}", suggestion(name, known))))
            }
        }
    }

    /// Whether the SQL comes from a system that ignores the case of quoted names and counts booleans as numbers.
    pub(super) fn is_loose(&self, dialect: Dialect) -> bool {
        self.flavour != Flavour::Postgres || dialect == Dialect::Calcite
    }
}

/// The namespace, if there is one, and the name. A database's name before them is ignored.
fn split_path(path: &[Ident]) -> (Option<&str>, &str) {
    let mut parts = path.iter().rev().map(|part| part.value.as_str());
    let name = parts.next().unwrap_or_default();
    (parts.next(), name)
}

pub(super) fn path_span(path: &[Ident]) -> Span {
    path.iter().fold(Span::default(), |all, part| all.join(span(part.span)))
}
