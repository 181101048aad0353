//! What a proof takes for granted: the assumptions that the queries can touch, and the schema's constraints.

use std::collections::BTreeSet;

use crate::plan::{
    AggregateFunction, Catalog, Comparison, Expr, ExprKind, Function, Op, Plan, Query, Table, TableId, Type,
    WindowFunction,
};

pub const NO_ERROR: &str = "Neither query divides by zero. Where one would, the other may still return a result.";
const TEXT_ORDER: &str = "Text compares by code point.";
const FINITE: &str = "No number is NaN or infinite.";
const FINITE_DATES: &str = "No date or timestamp is infinite.";
const UTC: &str = "The time zone is UTC.";
const NOW: &str = "now() is the same in both queries.";
const TIES: &str = "Where ties leave a result open, the queries have the same possible results, and one operator breaks the same ties the same way each time it runs.";
const ORDERED_AGGREGATES: &str = "An aggregate that depends on the order of its rows, such as a floating-point sum, gets equal rows in the same order.";

fn is_text(ty: &Type) -> bool {
    matches!(ty, Type::Text(_) | Type::Char(_))
}

fn plans(queries: [&Query; 2]) -> impl Iterator<Item = &Plan> {
    queries.into_iter().flat_map(|query| query.plan.descendants()).map(|plan| &**plan)
}

pub fn assumptions(queries: [&Query; 2]) -> Vec<String> {
    let mut found = BTreeSet::new();
    for plan in plans(queries) {
        for expr in plan.op.exprs() {
            expr.walk(&mut |part| of_expr(part, &mut found));
        }
        found.extend(of_operator(&plan.op).into_iter().map(String::from));
    }
    found.into_iter().collect()
}

fn of_expr(expr: &Expr, found: &mut BTreeSet<String>) {
    let ExprKind::Call(function, args) = &expr.kind else { return };
    let mut assume = |holds: bool, assumption: &str| found.extend(holds.then(|| assumption.to_string()));
    let orders = matches!(function, Function::Compare(order) if !matches!(order, Comparison::Eq | Comparison::Ne))
        || matches!(function, Function::Greatest | Function::Least);
    let computes = matches!(function, Function::Add | Function::Subtract | Function::Multiply | Function::Extract(_));
    let any = |test: fn(&Type) -> bool| args.iter().any(|arg| test(&arg.ty));
    assume(orders && any(is_text), TEXT_ORDER);
    assume((orders || computes) && any(|ty| matches!(ty, Type::Numeric(_) | Type::Float(_))), FINITE);
    assume((orders || computes) && any(|ty| matches!(ty, Type::Date | Type::Timestamp { .. })), FINITE_DATES);
    assume(any(|ty| *ty == Type::Timestamp { zoned: true }) || expr.ty == Type::Timestamp { zoned: true }, UTC);
    assume(*function == Function::Now, NOW);
    if let Function::Unknown(name) = function {
        found.insert(format!("`{name}` returns one value, and always the same for the same arguments."));
    }
}

fn of_operator(op: &Op) -> Vec<&'static str> {
    let of_aggregate = |function: &AggregateFunction, ty: &Type| match (function, ty) {
        (AggregateFunction::Min | AggregateFunction::Max, ty) => is_text(ty).then_some(TEXT_ORDER),
        (AggregateFunction::StringAgg | AggregateFunction::Other(_), _) | (_, Type::Float(_)) => {
            Some(ORDERED_AGGREGATES)
        }
        _ => None,
    };
    match op {
        Op::Aggregate { calls, .. } => calls.iter().filter_map(|call| of_aggregate(&call.function, &call.ty)).collect(),
        Op::Limit { limit, offset, .. } if limit.is_some() || offset.is_some() => vec![TIES],
        Op::Window { calls, .. } => (calls.iter())
            .filter_map(|call| match &call.function {
                WindowFunction::Aggregate(function) => of_aggregate(function, &call.ty),
                WindowFunction::Rank | WindowFunction::DenseRank => None,
                _ => Some(TIES),
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The constraints of the tables that the queries read.
pub fn constraints(catalog: &Catalog, queries: [&Query; 2]) -> Vec<String> {
    let read: BTreeSet<TableId> = (plans(queries))
        .filter_map(|plan| match plan.op {
            Op::Scan { table, .. } => Some(table),
            _ => None,
        })
        .collect();
    let names = |table: &Table, columns: &[usize]| {
        columns.iter().map(|&at| &*table.columns[at].name).collect::<Vec<_>>().join(", ")
    };
    let mut found = Vec::new();
    for table in read.iter().map(|&id| &catalog[id]) {
        let mut list = |constraint: String| found.push(format!("{}: {constraint}", table.name));
        for key in &table.keys {
            list(format!("{} ({})", if key.primary { "PRIMARY KEY" } else { "UNIQUE" }, names(table, &key.columns)));
        }
        if table.unique_indexes.iter().any(|index| index.exact) {
            list("its unique indexes that are partial or on expressions".into());
        }
        let in_primary_key = |at: &usize| table.keys.iter().any(|key| key.primary && key.columns.contains(at));
        let required: Vec<usize> =
            (0..table.columns.len()).filter(|at| table.columns[*at].not_null && !in_primary_key(at)).collect();
        if !required.is_empty() {
            list(format!("NOT NULL ({})", names(table, &required)));
        }
        for key in table.foreign_keys.iter().filter(|key| key.match_full || read.contains(&key.parent)) {
            let parent = &catalog[key.parent];
            list(format!(
                "FOREIGN KEY ({}) REFERENCES {} ({})",
                names(table, &key.columns),
                parent.name,
                names(parent, &key.parent_columns)
            ));
        }
        table.checks.iter().for_each(|check| list(format!("CHECK ({})", check.text)));
    }
    found
}
