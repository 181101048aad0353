//! Decides formulas over Booleans, linear integer and rational arithmetic, and uninterpreted functions. It knows
//! nothing of SQL.
//!
//! `Unsat` holds for numbers of any size. `Sat` comes with a model of every assertion. Anything else is `Unknown`.

mod arithmetic;
mod bits;
mod budget;
mod closure;
mod encode;
mod linear;
mod model;
mod order;
mod rational;
mod relevant;
mod sat;
mod search;
mod show;
mod smtlib;
mod term;
#[cfg(test)]
mod tests;
mod theory;
mod union_find;

pub use bits::{Fraction, Word};
pub use budget::{Budget, Exhausted};
pub use model::Model;
pub use rational::Rational;
pub use search::{Answer, Solver};
pub use smtlib::smtlib;
pub use term::{Sort, Symbol, Term, Terms};
