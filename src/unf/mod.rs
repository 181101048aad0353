//! Union normal form and its rules.
//!
//! A query is a union of SPJs ([`Unf`]). Everything lives in one hash-consing [`Arena`], and every sub-query and
//! source is closed: it reads the enclosing query only through its parameters. So parts that differ just in their
//! names are one object, and substitution never has to look inside a sub-query.

mod binding;
mod calls;
mod dependencies;
mod errors;
mod form;
mod links;
mod logic;
mod lower;
mod normalize;
mod order;
mod print;
mod relation;
mod rules;
mod scalar;
mod tree;

pub use binding::{Capture, Rewriter};
pub use dependencies::Dependencies;
pub use form::{Form, Shape};
pub use lower::{Unmodelled, lower, lower_check};
pub use normalize::{Firing, Goal, Level, MAX_RECORDED, Normalizer};
pub use print::{Names, operator_name};
pub use relation::{AggregateSpec, Kind, Limit, Relation, RelationId, Ties, WindowOperation, WindowSpec};
pub use scalar::{Arena, CallId, Fold, Node, Op, ROW_ID, Scalar, Signature, Uses};
pub use tree::{Body, Label, Source, Spj, Unf};

/// A rule, law or proof step: its name, and one sentence that a student can follow.
#[derive(Debug, PartialEq, Eq)]
pub struct Named {
    pub name: &'static str,
    pub why: &'static str,
}
