//! Scalar operators and functions.
//!
//! The binder casts arguments, so "of one type" below means equal but for modifiers and the width of integers.
//! BETWEEN, IN lists, NULLIF, IS FALSE, IS DISTINCT FROM, simple CASE and row comparisons are spelled with these.

use std::sync::Arc;

/// The name of the [`Function::Unknown`] that `ROW(…)` is. Proofs know nothing of it, but it can be evaluated.
pub const ROW: &str = "row";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// Any number of arguments: a chain is one call.
    And,
    Or,
    Not,
    IsNull,
    IsTrue,
    /// Two arguments of one type.
    Compare(Comparison),
    /// IS NOT DISTINCT FROM, on two arguments of one type.
    NotDistinct,
    /// Conditions and results in turn, then the ELSE result, which is always present.
    Case,
    Coalesce,
    /// These two skip NULLs.
    Greatest,
    Least,
    /// Arithmetic takes numbers of one type, or one of: date + integer, date - integer, date - date,
    /// timestamp ± interval, timestamp - timestamp, time ± interval, time - time, interval ± interval,
    /// interval * double, interval / double. The operands come in that order.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    /// To the type of the call, with the rules of an explicit CAST.
    Cast,
    /// Text (or `char(n)`, whose padding counts here), and a pattern whose escape character is the backslash.
    Like {
        ignore_case: bool,
    },
    /// `||` on two texts.
    Concat,
    /// A field of a date, time, timestamp or interval, as a numeric.
    Extract(DateField),
    /// `date_trunc` of a timestamp.
    Truncate(DateField),
    /// A function of PostgreSQL's that is NULL exactly when an argument is.
    Builtin(Builtin),
    /// `now()`, a timestamp with time zone. `current_date` and its kin are casts of it.
    Now,
    /// A function that may return another value at each call, such as `random()`.
    Volatile(Arc<str>),
    /// Any other function or operator, by name: deterministic, and nothing more is known.
    Unknown(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DateField {
    Year,
    Quarter,
    Month,
    Week,
    Day,
    DayOfWeek,
    IsoDayOfWeek,
    DayOfYear,
    Hour,
    Minute,
    Second,
    Epoch,
}

/// Each takes the arguments of PostgreSQL's function of that name, in its order, cast to one of its overloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Abs,
    Sign,
    Ceil,
    Floor,
    Round,
    Trunc,
    Power,
    Sqrt,
    Div,
    /// The operators `&`, `|` and `#` on integers.
    BitAnd,
    BitOr,
    BitXor,
    Lower,
    Upper,
    Length,
    Substring,
    Left,
    Right,
    /// `strpos(text, part)`, which POSITION spells the other way round.
    Strpos,
    Replace,
    Translate,
    Reverse,
    Repeat,
    Btrim,
    Ltrim,
    Rtrim,
    Lpad,
    Rpad,
    SplitPart,
    StartsWith,
    Initcap,
    Ascii,
    /// `to_char(timestamp, text)`.
    ToChar,
    MakeDate,
}

impl Builtin {
    /// PostgreSQL's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Builtin::Abs => "abs",
            Builtin::Sign => "sign",
            Builtin::Ceil => "ceil",
            Builtin::Floor => "floor",
            Builtin::Round => "round",
            Builtin::Trunc => "trunc",
            Builtin::Power => "power",
            Builtin::Sqrt => "sqrt",
            Builtin::Div => "div",
            Builtin::BitAnd => "&",
            Builtin::BitOr => "|",
            Builtin::BitXor => "#",
            Builtin::Lower => "lower",
            Builtin::Upper => "upper",
            Builtin::Length => "length",
            Builtin::Substring => "substring",
            Builtin::Left => "left",
            Builtin::Right => "right",
            Builtin::Strpos => "strpos",
            Builtin::Replace => "replace",
            Builtin::Translate => "translate",
            Builtin::Reverse => "reverse",
            Builtin::Repeat => "repeat",
            Builtin::Btrim => "btrim",
            Builtin::Ltrim => "ltrim",
            Builtin::Rtrim => "rtrim",
            Builtin::Lpad => "lpad",
            Builtin::Rpad => "rpad",
            Builtin::SplitPart => "split_part",
            Builtin::StartsWith => "starts_with",
            Builtin::Initcap => "initcap",
            Builtin::Ascii => "ascii",
            Builtin::ToChar => "to_char",
            Builtin::MakeDate => "make_date",
        }
    }
}
