//! Scalars in SQL's own words. Text is cut at a limit, since a shared part would be printed once for each use.

use super::relation::{Bound, WindowOperation, WindowSpec};
use super::{AggregateSpec, Arena, Fold, Kind, Node, Op, ROW_ID, RelationId, Scalar, Spj, Unf};
use crate::plan::{AggregateFunction, Direction, FrameUnit, Function, Type, Value};

const MAX_LENGTH: usize = 600;
/// How many levels of sources and sub-queries a name is traced through.
const MAX_DEPTH: usize = 6;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// Prints the scalars of one SPJ, or the prover's.
#[derive(Clone, Copy)]
pub struct Names<'a, 'c> {
    arena: &'a Arena<'c>,
    spj: Option<&'a Spj>,
    params: &'a [String],
    vars: Option<&'a dyn Fn(usize, usize) -> String>,
    /// Sub-queries that are drawn elsewhere, and so go by their number.
    numbered: &'a [Scalar],
    depth: usize,
}

impl<'a, 'c> Names<'a, 'c> {
    pub fn new(arena: &'a Arena<'c>, spj: &'a Spj, params: &'a [String]) -> Self {
        Names { arena, spj: Some(spj), params, vars: None, numbered: &[], depth: 0 }
    }

    /// `vars` names a column of a symbolic row.
    pub fn of_rows(arena: &'a Arena<'c>, vars: &'a dyn Fn(usize, usize) -> String) -> Self {
        Names { arena, spj: None, params: &[], vars: Some(vars), numbered: &[], depth: 0 }
    }

    pub fn numbering(self, subqueries: &'a [Scalar]) -> Self {
        Names { numbered: subqueries, ..self }
    }

    /// `x` as one of several conditions.
    pub fn conjunct(&self, x: Scalar) -> String {
        self.joined(&[x], "", Binding::And)
    }

    pub fn text(&self, x: Scalar) -> String {
        self.joined(&[x], "", Binding::Or)
    }

    pub fn all(&self, xs: &[Scalar]) -> Vec<String> {
        xs.iter().map(|&x| self.joined(&[x], "", Binding::Atom)).collect()
    }

    pub fn list(&self, xs: &[Scalar]) -> String {
        self.joined(xs, ", ", Binding::Or)
    }

    fn joined(&self, xs: &[Scalar], separator: &str, context: Binding) -> String {
        let mut out = String::new();
        self.write_all(&mut out, xs, separator, context);
        if out.len() > MAX_LENGTH {
            out.truncate((0..=MAX_LENGTH).rfind(|&end| out.is_char_boundary(end)).unwrap_or(0));
            out.push('…');
        }
        out
    }

    fn write_all(&self, out: &mut String, xs: &[Scalar], separator: &str, context: Binding) {
        for (index, &x) in xs.iter().enumerate() {
            if out.len() > MAX_LENGTH {
                return;
            }
            out.push_str(if index > 0 { separator } else { "" });
            self.write(out, x, context);
        }
    }

    fn write(&self, out: &mut String, x: Scalar, context: Binding) {
        match self.arena.node(x) {
            Node::Const(Value::Null) => out.push_str("null"),
            Node::Const(Value::Bool(value)) => out.push_str(if *value { "true" } else { "false" }),
            Node::Const(value) if self.arena.ty(x).is_number() => out.push_str(&value.to_string()),
            Node::Const(value) => out.push_str(&format!("'{}'", value.to_string().replace('\'', "''"))),
            Node::Param(index) => out.push_str(self.params.get(*index).map_or("(outer value)", String::as_str)),
            Node::Column { source, column } => out.push_str(&self.column(*source, *column)),
            Node::Var { row, column } => out.push_str(&self.vars.map_or_else(String::new, |name| name(*row, *column))),
            Node::Call(op, args) => match (op, self.numbered.iter().position(|&subquery| subquery == x)) {
                (Op::Sub(fold, _), Some(number)) => out.push_str(&format!("{} #{}", self.fold_name(*fold), number + 1)),
                _ => self.call(out, *op, args, context),
            },
        }
    }

    /// Writes the operands with `operator` between them, or after the only one.
    fn infix(&self, out: &mut String, args: &[Scalar], operator: &str, own: Binding, context: Binding) {
        let tighter = match own {
            Binding::Or | Binding::And => Binding::Comparison,
            Binding::Comparison | Binding::Sum => Binding::Sum,
            Binding::Product | Binding::Atom => Binding::Atom,
        };
        out.push_str(if own < context { "(" } else { "" });
        self.write_all(out, args, operator, if operator == " - " { Binding::Product } else { tighter });
        out.push_str(if args.len() == 1 { operator } else { "" });
        out.push_str(if own < context { ")" } else { "" });
    }

    fn around(&self, out: &mut String, before: &str, args: &[Scalar], after: &str) {
        out.push_str(before);
        self.write_all(out, args, ", ", Binding::Or);
        out.push_str(after);
    }

    fn call(&self, out: &mut String, op: Op, args: &[Scalar], context: Binding) {
        let constant_first = args.first().is_some_and(|&first| self.arena.as_const(first).is_some());
        let flipped: Vec<Scalar> = args.iter().rev().copied().collect();
        let mut compare = |operator, reversed| match constant_first {
            true => self.infix(out, &flipped, reversed, Binding::Comparison, context),
            false => self.infix(out, args, operator, Binding::Comparison, context),
        };
        match op {
            Op::Eq => compare(" = ", " = "),
            Op::Lt => compare(" < ", " > "),
            Op::Le => compare(" <= ", " >= "),
            Op::Same => compare(" is not distinct from ", " is not distinct from "),
            Op::IsNull => compare(" is null", " is null"),
            Op::IsTrue => compare(" is true", " is true"),
            Op::And => self.infix(out, args, " and ", Binding::And, context),
            Op::Or => self.infix(out, args, " or ", Binding::Or, context),
            Op::Not => self.negation(out, args[0], context),
            Op::Add => match self.arena.as_call(args[1]) {
                Some((Op::Mul, term)) if self.arena.as_const(term[1]) == Some(&Value::Int(-1)) => {
                    self.infix(out, &[args[0], term[0]], " - ", Binding::Sum, context);
                }
                _ => self.infix(out, args, " + ", Binding::Sum, context),
            },
            Op::Mul => self.infix(out, args, " * ", Binding::Product, context),
            Op::Case => {
                out.push_str("case");
                for branch in args.chunks(2) {
                    if let [condition, _] = branch {
                        self.around(out, " when ", &[*condition], " then");
                    }
                    self.around(out, if branch.len() == 1 { " else " } else { " " }, &branch[branch.len() - 1..], "");
                }
                out.push_str(" end");
            }
            Op::Sum => self.around(out, "null_if_empty(", &args[1..], ")"),
            Op::Formed => self.write(out, args[0], context),
            Op::FormOf | Op::FormOfCall(_) => self.around(out, "scale(", args, ")"),
            Op::Apply(call) => {
                let signature = self.arena.signature(call);
                self.function(out, &signature.function, &args[..signature.args.len()], &signature.result, context);
            }
            Op::Sub(fold, body) => out.push_str(&self.subquery(fold, &self.arena.body(body), args)),
        }
    }

    fn negation(&self, out: &mut String, x: Scalar, context: Binding) {
        let (operator, args) = match self.arena.node(x) {
            Node::Call(Op::Eq, args) => (" <> ", args),
            Node::Call(Op::Same, args) => (" is distinct from ", args),
            Node::Call(Op::IsNull, args) => (" is not null", args),
            Node::Call(Op::IsTrue, args) => (" is not true", args),
            _ => {
                out.push_str(if context > Binding::Comparison { "(not " } else { "not " });
                self.write(out, x, Binding::Sum);
                return out.push_str(if context > Binding::Comparison { ")" } else { "" });
            }
        };
        let mut args = args.clone();
        args.sort_by_key(|&arg| self.arena.as_const(arg).is_some());
        self.infix(out, &args, operator, Binding::Comparison, context);
    }

    fn function(&self, out: &mut String, function: &Function, args: &[Scalar], result: &Type, context: Binding) {
        match function {
            Function::Add => self.infix(out, args, " + ", Binding::Sum, context),
            Function::Subtract => self.infix(out, args, " - ", Binding::Sum, context),
            Function::Concat => self.infix(out, args, " || ", Binding::Sum, context),
            Function::Multiply => self.infix(out, args, " * ", Binding::Product, context),
            Function::Divide => self.infix(out, args, " / ", Binding::Product, context),
            Function::Remainder => self.infix(out, args, " % ", Binding::Product, context),
            Function::Like { ignore_case: false } => self.infix(out, args, " like ", Binding::Comparison, context),
            Function::Like { ignore_case: true } => self.infix(out, args, " ilike ", Binding::Comparison, context),
            Function::Negate => self.around(out, "-(", args, ")"),
            Function::Cast => self.around(out, "cast(", args, &format!(" as {result})")),
            Function::Extract(field) => self.around(out, &format!("extract({field:?} from ").to_lowercase(), args, ")"),
            Function::Truncate(field) => {
                self.around(out, &format!("date_trunc('{field:?}', ").to_lowercase(), args, ")")
            }
            Function::Builtin(builtin) => self.around(out, &format!("{}(", builtin.name()), args, ")"),
            Function::Unknown(name) if name.starts_with(['$', ':']) => out.push_str(name),
            Function::Unknown(name) | Function::Volatile(name) => self.around(out, &format!("{name}("), args, ")"),
            other => self.around(out, &format!("{other:?}(").to_lowercase(), args, ")"),
        }
    }

    fn within<'b>(&'b self, spj: &'b Spj, params: &'b [String]) -> Names<'b, 'c> {
        Names { arena: self.arena, spj: Some(spj), params, vars: self.vars, numbered: &[], depth: self.depth + 1 }
    }

    pub fn fold_name(&self, fold: Fold) -> String {
        match fold {
            Fold::Exists => "exists".into(),
            Fold::Total => "total".into(),
            Fold::Min => "min".into(),
            Fold::Max => "max".into(),
            Fold::Opaque(index) => aggregate_name(&self.arena.opaque_aggregate(index).function),
        }
    }

    fn subquery(&self, fold: Fold, rows: &Unf, args: &[Scalar]) -> String {
        let name = self.fold_name(fold);
        if self.depth >= MAX_DEPTH / 2 {
            return format!("{name}(…)");
        }
        let params = Names { depth: self.depth + 1, ..*self }.all(args);
        let arms = rows.arms.iter().take(4).map(|arm| {
            let names = self.within(arm, &params);
            let sources: Vec<String> = (0..arm.sources.len()).map(|index| names.source(index)).collect();
            let from = if fold == Fold::Exists { String::new() } else { format!("{} from ", names.list(&arm.outputs)) };
            let filter = names.joined(&arm.filter, " and ", Binding::And);
            format!("{from}{}{}{filter}", sources.join(", "), if filter.is_empty() { "" } else { " where " })
        });
        let more = if rows.arms.len() > 4 { " union all …" } else { "" };
        format!("{name}({}{more})", arms.collect::<Vec<_>>().join(" union all "))
    }

    /// A source's name: its alias, with a prime for each clash with an earlier source or an enclosing query's.
    pub fn source(&self, index: usize) -> String {
        let Some(spj) = self.spj else { return String::new() };
        let plain = |index: usize| match (&spj.sources[index].label.alias, self.arena.kind(&spj.sources[index])) {
            (Some(alias), _) => alias.to_string(),
            (None, Kind::Table(table)) => self.arena.catalog[*table].name.to_string(),
            (None, kind) => operator_name(kind).to_lowercase(),
        };
        let mut name = plain(index);
        let clashes = (0..index).filter(|&earlier| plain(earlier) == name).count();
        while self.params.iter().any(|param| param.strip_prefix(&name).is_some_and(|rest| rest.starts_with('.'))) {
            name.push('′');
        }
        name + &"′".repeat(clashes)
    }

    fn column(&self, index: usize, column: usize) -> String {
        let Some(source) = self.spj.and_then(|spj| spj.sources.get(index)) else { return String::new() };
        self.column_of(source.relation, &source.args, &self.source(index), column)
    }

    /// The name of a column of a row called `row`. A computed column is named by what computes it.
    pub fn column_of(&self, relation: RelationId, args: &[Scalar], row: &str, column: usize) -> String {
        let relation = self.arena.relation(relation);
        let input = relation.inputs.first().map(|&body| self.arena.body(body));
        let arm = input.as_ref().and_then(|input| input.arms.first()).filter(|_| self.depth < MAX_DEPTH);
        let arm = match (&relation.kind, arm) {
            _ if column == ROW_ID => return format!("{row}.(row)"),
            (Kind::Table(table), _) => return format!("{row}.{}", self.arena.catalog[*table].columns[column].name),
            (_, None) => return format!("{row}.column{}", column + 1),
            (_, Some(arm)) => arm,
        };
        let params = Names { depth: self.depth + 3, ..*self }.all(args);
        let names = self.within(arm, &params);
        match &relation.kind {
            Kind::Aggregate { keys, calls, .. } if column >= *keys => names.aggregate(&calls[column - keys], arm),
            Kind::Window { calls, .. } if column >= arm.outputs.len() => {
                names.window(&calls[column - arm.outputs.len()], arm)
            }
            _ if self.arena.as_const(arm.outputs[column]).is_some() => format!("{row}.column{}", column + 1),
            _ => names.all(&arm.outputs[column..=column]).concat(),
        }
    }

    pub fn order(&self, order: &[(usize, Direction)], input: &Spj) -> String {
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

fn aggregate_name(function: &AggregateFunction) -> String {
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
