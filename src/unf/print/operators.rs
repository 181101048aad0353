//! What an operator does: its aggregates, its windows, its order.

use super::Names;
use crate::plan::{AggregateFunction, Direction, FrameUnit};
use crate::unf::relation::{Bound, WindowOperation, WindowSpec};
use crate::unf::{AggregateSpec, Kind, Scalar, Spj};

impl Names<'_, '_> {
    /// The clauses that follow an operator's input, which is the SPJ being printed.
    pub fn clauses(&self, kind: &Kind, input: &Spj) -> Vec<String> {
        let mut lines = Vec::new();
        match kind {
            Kind::Aggregate { keys: 0, grouped: true, .. } => lines.push("group by ()".into()),
            Kind::Aggregate { keys, grouped: true, .. } => {
                lines.push(format!("group by {}", self.list(&input.outputs[..*keys])));
            }
            Kind::Limit(limit) => {
                lines
                    .extend((!limit.order.is_empty()).then(|| format!("order by {}", self.order(&limit.order, input))));
                for (word, count) in [("limit", limit.count), ("offset", limit.offset)] {
                    lines.extend((!self.arena.is_null_const(count)).then(|| format!("{word} {}", self.text(count))));
                }
                lines.extend(limit.with_ties.then(|| "with ties".into()));
            }
            _ => {}
        }
        lines
    }

    fn order(&self, order: &[(usize, Direction)], input: &Spj) -> String {
        let key = |&(column, Direction { descending, nulls_first }): &(usize, Direction)| {
            let x = input.outputs[column];
            let nulls = match (self.arena.nullable(x) && nulls_first != descending, nulls_first) {
                (false, _) => "",
                (true, true) => " nulls first",
                (true, false) => " nulls last",
            };
            format!("{}{}{nulls}", self.text(x), if descending { " desc" } else { "" })
        };
        order.iter().map(key).collect::<Vec<_>>().join(", ")
    }

    pub fn window(&self, call: &WindowSpec, input: &Spj) -> String {
        let list = |columns: &[usize]| self.list(&input.select(columns.iter().copied()).outputs);
        let operation = match &call.operation {
            WindowOperation::Aggregate(call) => self.aggregate(call, input),
            WindowOperation::Other { function, args } => {
                format!("{}({})", snake_case(&format!("{function:?}")), list(args))
            }
        };
        let partition = (!call.partition.is_empty()).then(|| format!("partition by {}", list(&call.partition)));
        let order = (!call.order.is_empty()).then(|| format!("order by {}", self.order(&call.order, input)));
        let bound = |bound: Bound, end: &str| match bound {
            Bound::Unbounded => format!("unbounded {end}"),
            Bound::Preceding(offset) => format!("{} preceding", self.text(offset)),
            Bound::CurrentRow => "current row".into(),
            Bound::Following(offset) => format!("{} following", self.text(offset)),
        };
        let (unit, start, end) = call.frame;
        let frame = (call.frame != (FrameUnit::Range, Bound::Unbounded, Bound::CurrentRow)).then(|| {
            format!(
                "{} between {} and {}",
                snake_case(&format!("{unit:?}")),
                bound(start, "preceding"),
                bound(end, "following")
            )
        });
        format!("{operation} over ({})", [partition, order, frame].into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    /// A call on the rows of `input`, which is the SPJ being printed.
    pub fn aggregate(&self, call: &AggregateSpec, input: &Spj) -> String {
        let own = call.opaque.as_ref().map_or(call.args.len(), |opaque| opaque.types.len());
        let args: Vec<Scalar> = call.args[..own].iter().map(|&column| input.outputs[column]).collect();
        let args = if args.is_empty() { "*".into() } else { self.list(&args) };
        format!("{}({}{args})", aggregate_name(&call.function), if call.distinct { "distinct " } else { "" })
    }
}

pub fn operator_name(kind: &Kind) -> &'static str {
    match kind {
        Kind::Table(_) => "Table",
        Kind::Nested => "Sub-query",
        Kind::Padded => "Outer join",
        Kind::Aggregate { .. } if kind.is_distinct() => "Distinct",
        Kind::Aggregate { .. } => "Aggregate",
        Kind::Limit(_) => "Order and limit",
        Kind::Window { .. } => "Window",
        Kind::IntersectAll => "Intersect all",
        Kind::ExceptAll => "Except all",
        Kind::Recursive { .. } => "Recursive",
        Kind::Previous(_) => "Last round",
    }
}

pub(super) fn aggregate_name(function: &AggregateFunction) -> String {
    match function {
        AggregateFunction::Other(name) => name.to_string(),
        known => snake_case(&format!("{known:?}")),
    }
}

fn snake_case(camel: &str) -> String {
    let mut name = String::new();
    for letter in camel.chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
