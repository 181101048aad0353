//! A small concrete database.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{TableId, Value};

pub type Row = Vec<Value>;

/// Rows by table, and a value for each parameter. A table that is absent is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Database {
    pub tables: BTreeMap<TableId, Vec<Row>>,
    pub parameters: BTreeMap<Arc<str>, Value>,
}
