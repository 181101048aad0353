//! Bounded numbers as circuits of Boolean terms, which reach what linear arithmetic cannot: products, quotients and
//! remainders of unknowns.
//!
//! A result is as wide as it needs to be, so nothing wraps. That a formula over these has no model says only that
//! there is none within the ranges of its inputs.

mod circuit;
mod fraction;
mod word;

pub use fraction::Fraction;
pub use word::Word;
