//! Aggregate and window calls.

use std::sync::Arc;

use super::{Expr, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Direction {
    pub descending: bool,
    pub nulls_first: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortKey {
    pub expr: Expr,
    pub direction: Direction,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AggregateFunction {
    /// The rows in which no argument is NULL. `COUNT(*)` has no arguments.
    Count,
    Sum,
    /// With an integer result type (the calcite dialect), this and the four below truncate.
    Avg,
    VarPop,
    VarSamp,
    StddevPop,
    StddevSamp,
    Min,
    Max,
    BoolAnd,
    BoolOr,
    /// The value, then the separator.
    StringAgg,
    /// The argument in the only row: NULL without a row, and an error with two.
    SingleValue,
    /// The argument in some row of the group. The binder uses it for a column that GROUP BY on its table's primary
    /// key determines, so every row agrees.
    Determined,
    /// An aggregate of PostgreSQL's that is not modelled, by name. Its result may depend on the order of the rows.
    Other(Arc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AggregateCall {
    pub function: AggregateFunction,
    pub args: Vec<Expr>,
    pub distinct: bool,
    pub filter: Option<Expr>,
    pub order: Vec<SortKey>,
    pub ty: Type,
}

impl AggregateCall {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.args.iter().chain(&self.filter).chain(self.order.iter().map(|key| &key.expr))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WindowFunction {
    Aggregate(AggregateFunction),
    RowNumber,
    Rank,
    DenseRank,
    PercentRank,
    CumeDist,
    Ntile,
    /// These two always have all three arguments: the value, the offset and the default.
    Lag,
    Lead,
    FirstValue,
    LastValue,
    NthValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameUnit {
    Rows,
    Range,
    Groups,
}

/// An offset is a constant. In a RANGE frame it has a type that can be added to the one sort key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FrameBound {
    Unbounded,
    Preceding(Expr),
    CurrentRow,
    Following(Expr),
}

/// Without a frame clause this is RANGE from `Unbounded` to `CurrentRow`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub unit: FrameUnit,
    pub start: FrameBound,
    pub end: FrameBound,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WindowCall {
    pub function: WindowFunction,
    pub args: Vec<Expr>,
    pub filter: Option<Expr>,
    pub partition: Vec<Expr>,
    pub order: Vec<SortKey>,
    pub frame: Frame,
    pub ty: Type,
}

impl WindowCall {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let offsets = [&self.frame.start, &self.frame.end].into_iter().filter_map(|bound| match bound {
            FrameBound::Preceding(offset) | FrameBound::Following(offset) => Some(offset),
            FrameBound::Unbounded | FrameBound::CurrentRow => None,
        });
        let order = self.order.iter().map(|key| &key.expr);
        self.args.iter().chain(&self.filter).chain(&self.partition).chain(order).chain(offsets)
    }
}

impl AggregateFunction {
    /// PostgreSQL's name for it.
    pub fn name(&self) -> &str {
        match self {
            AggregateFunction::Count => "count",
            AggregateFunction::Sum => "sum",
            AggregateFunction::Avg => "avg",
            AggregateFunction::VarPop => "var_pop",
            AggregateFunction::VarSamp => "var_samp",
            AggregateFunction::StddevPop => "stddev_pop",
            AggregateFunction::StddevSamp => "stddev_samp",
            AggregateFunction::Min => "min",
            AggregateFunction::Max => "max",
            AggregateFunction::BoolAnd => "bool_and",
            AggregateFunction::BoolOr => "bool_or",
            AggregateFunction::StringAgg => "string_agg",
            AggregateFunction::SingleValue => "single_value",
            AggregateFunction::Determined => "any_value",
            AggregateFunction::Other(name) => name,
        }
    }
}

impl WindowFunction {
    /// PostgreSQL's name for it.
    pub fn name(&self) -> &str {
        match self {
            WindowFunction::Aggregate(function) => function.name(),
            WindowFunction::RowNumber => "row_number",
            WindowFunction::Rank => "rank",
            WindowFunction::DenseRank => "dense_rank",
            WindowFunction::PercentRank => "percent_rank",
            WindowFunction::CumeDist => "cume_dist",
            WindowFunction::Ntile => "ntile",
            WindowFunction::Lag => "lag",
            WindowFunction::Lead => "lead",
            WindowFunction::FirstValue => "first_value",
            WindowFunction::LastValue => "last_value",
            WindowFunction::NthValue => "nth_value",
        }
    }
}
