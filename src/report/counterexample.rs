//! A database, and what two queries return on it.

use serde::Serialize;

/// A value as PostgreSQL prints it, or `None` for NULL.
pub type Cell = Option<String>;

/// A database that satisfies the schema, and on which the two results differ.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Counterexample {
    /// INSERT statements that load into PostgreSQL, parents first. Empty if empty tables show the difference.
    pub sql: String,
    /// The tables that the queries read and those that they refer to, empty ones included.
    pub tables: Vec<TableRows>,
    /// The value of each parameter, as a SQL literal.
    pub parameters: Vec<Binding>,
    /// What the two queries return.
    pub results: [Rows; 2],
    /// The rows that the two results hold a different number of times. Empty if only the order differs.
    pub differences: Vec<RowCounts>,
}

/// A table's contents.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct TableRows {
    /// The table's name.
    pub name: String,
    /// Its columns.
    pub columns: Vec<Heading>,
    /// Its rows.
    pub rows: Vec<Vec<Cell>>,
}

/// A query's result.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Rows {
    /// Its columns.
    pub columns: Vec<Heading>,
    /// Its rows, in the query's order if it has one.
    pub rows: Vec<Vec<Cell>>,
}

/// A column's name and type.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Heading {
    /// The name.
    pub name: String,
    /// The type, as PostgreSQL spells it.
    pub r#type: String,
}

/// A row, and how often each query returns it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct RowCounts {
    /// The row.
    pub row: Vec<Cell>,
    /// How often the first query returns it, and the second.
    pub counts: [usize; 2],
}

/// A name and its value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Binding {
    /// The name.
    pub name: String,
    /// The value, as text.
    pub value: String,
}

/// How far a fruitless search for a counterexample went. It is never a proof.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Search {
    /// How many databases were tried.
    pub databases: usize,
    /// No database with at most this many rows in each table shows a difference; 0 if that was not established.
    pub rows: usize,
    /// The same in a sentence, with any limit on the values.
    pub summary: String,
}
