//! Tables and their constraints.

use std::sync::Arc;

use super::{Expr, Type};

/// A table's position in [`Catalog::tables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableId(pub usize);

/// The tables of a schema. Views are expanded by the binder and never reach a plan.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub tables: Vec<Table>,
}

impl std::ops::Index<TableId> for Catalog {
    type Output = Table;

    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0]
    }
}

/// A table. A proof may rest on `keys`, `foreign_keys`, `checks`, `unique_indexes` and NOT NULL. A counterexample
/// must satisfy those, and `unverified` too.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The bare name, for people.
    pub name: Arc<str>,
    /// The name as an INSERT spells it: qualified and quoted where that is needed.
    pub sql_name: String,
    pub columns: Vec<TableColumn>,
    /// Whether a number may lie outside its column's type, as in SQLite, where every integer has 64 bits.
    pub overflows: bool,
    pub keys: Vec<Key>,
    pub foreign_keys: Vec<ForeignKey>,
    pub checks: Vec<Check>,
    /// Unique indexes that are partial or on expressions.
    pub unique_indexes: Vec<UniqueIndex>,
    /// Constraints marked NOT VALID: old rows may break them, new rows may not.
    pub unverified: Unverified,
    /// A constraint that is not modelled, in words. With one, no row is known to load, so a counterexample must
    /// leave the table empty.
    pub unmodelled: Option<String>,
}

#[derive(Clone, Debug)]
pub struct TableColumn {
    pub name: Arc<str>,
    /// The name as an INSERT spells it.
    pub sql_name: String,
    pub ty: Type,
    pub not_null: bool,
    pub generated: Option<Generated>,
}

/// A column that an INSERT cannot simply set.
#[derive(Clone, Debug)]
pub enum Generated {
    /// GENERATED ALWAYS AS IDENTITY: it takes OVERRIDING SYSTEM VALUE.
    Identity,
    /// Computed from the row's other columns.
    Computed(Expr),
}

/// PRIMARY KEY, UNIQUE, or a unique index on plain columns.
#[derive(Clone, Debug)]
pub struct Key {
    pub columns: Vec<usize>,
    pub primary: bool,
    /// NULLS NOT DISTINCT. Without it, rows with a NULL in the key never collide.
    pub nulls_collide: bool,
}

#[derive(Clone, Debug)]
pub struct ForeignKey {
    pub columns: Vec<usize>,
    pub parent: TableId,
    pub parent_columns: Vec<usize>,
    /// MATCH FULL: the columns are all NULL or none is. Otherwise any NULL waives the constraint.
    pub match_full: bool,
}

/// A predicate on one row, which must not be false. NULL passes.
#[derive(Clone, Debug)]
pub struct Check {
    pub predicate: Expr,
    /// The predicate as written.
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct UniqueIndex {
    pub on: Vec<Expr>,
    pub filter: Option<Expr>,
    pub nulls_collide: bool,
    /// Whether `on` is just what the index compares. A stand-in for a collation is not, and no proof rests on one.
    pub exact: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Unverified {
    pub foreign_keys: Vec<ForeignKey>,
    pub checks: Vec<Check>,
}
