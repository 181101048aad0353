//! The shared vocabulary: types, values, the schema and the typed relational tree.
//!
//! A plan says what a query means, with no sugar left: names are resolved to positions and every implicit
//! conversion is a [`Function::Cast`]. Plans are a graph, not a tree: the uses of one CTE share one `Arc`.

mod aggregate;
mod database;
mod expr;
mod function;
mod parse;
mod print;
mod relation;
mod schema;
mod span;
mod types;
mod value;

pub use aggregate::*;
pub use database::*;
pub use expr::*;
pub use function::*;
pub use parse::*;
pub use relation::*;
pub use schema::*;
pub use span::*;
pub use types::*;
pub use value::*;
