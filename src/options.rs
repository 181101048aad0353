//! What a caller may choose.

use serde::{Deserialize, Serialize};

/// How two results compare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Semantics {
    /// The same rows, each as often.
    #[default]
    Bag,
    /// The same rows, however often.
    Set,
    /// The same rows in the same order.
    Ordered,
}

/// The flavour of SQL that is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// PostgreSQL, and spellings from other systems that have one obvious meaning.
    #[default]
    Postgres,
    /// The SQL that Apache Calcite prints.
    Calcite,
}

/// One half of the checker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Half {
    /// The search for a proof.
    Prove,
    /// The search for a counterexample.
    Refute,
}

/// The settings of a check. Start from `Options::default()` and assign the fields that you need.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// How results compare.
    pub semantics: Semantics,
    /// The flavour of SQL.
    pub dialect: Dialect,
    /// Whether the optional rewrite rules run.
    pub normalize: bool,
    /// Runs one half alone.
    pub only: Option<Half>,
    /// Multiplies every work budget. The default is 1, and 0 counts as 1.
    pub effort: u32,
    /// Whether the report holds the proof step by step. The verdict is the same either way, and comes sooner without.
    pub explain: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            semantics: Semantics::Bag,
            dialect: Dialect::Postgres,
            normalize: true,
            only: None,
            effort: 1,
            explain: true,
        }
    }
}
