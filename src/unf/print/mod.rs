//! Scalars in SQL's own words. Text is cut at a limit, since a shared part would be printed once for each use.

mod operators;
mod sources;

pub use operators::operator_name;

use std::cell::Cell;
use std::rc::Rc;

use super::{Arena, Node, Op, Scalar, Spj};
use crate::plan::{Function, Type, Value};

const MAX_LENGTH: usize = 1_500;
/// How many nodes are visited for one text. Some go into the names of parameters that the text never mentions.
const MAX_VISITS: usize = 4_000;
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
#[derive(Clone)]
pub struct Names<'a, 'c> {
    arena: &'a Arena<'c>,
    spj: Option<&'a Spj>,
    params: &'a [String],
    vars: Option<&'a dyn Fn(usize, usize) -> String>,
    /// Sub-queries that are spelt out elsewhere, and what they are called here.
    abbreviations: &'a [(Scalar, String)],
    /// Columns go without the name of their row.
    bare: bool,
    depth: usize,
    /// For the text being written, at any depth.
    visits: Rc<Cell<usize>>,
}

impl<'a, 'c> Names<'a, 'c> {
    pub fn new(arena: &'a Arena<'c>, spj: &'a Spj, params: &'a [String]) -> Self {
        Names {
            arena,
            spj: Some(spj),
            params,
            vars: None,
            abbreviations: &[],
            bare: false,
            depth: 0,
            visits: Rc::default(),
        }
    }

    /// `vars` names a column of a symbolic row.
    pub fn of_rows(arena: &'a Arena<'c>, vars: &'a dyn Fn(usize, usize) -> String) -> Self {
        Names {
            arena,
            spj: None,
            params: &[],
            vars: Some(vars),
            abbreviations: &[],
            bare: false,
            depth: 0,
            visits: Rc::default(),
        }
    }

    pub fn abbreviating(&self, abbreviations: &'a [(Scalar, String)]) -> Self {
        Names { abbreviations, ..self.clone() }
    }

    /// `x` as one of `count` conditions.
    pub fn conjunct(&self, x: Scalar, count: usize) -> String {
        self.joined(&[x], "", if count > 1 { Binding::And } else { Binding::Or })
    }

    pub fn conjunction(&self, xs: &[Scalar]) -> String {
        self.joined(xs, " and ", if xs.len() > 1 { Binding::And } else { Binding::Or })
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
        if self.depth == 0 {
            self.visits.set(0);
        }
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

    /// Counts a visit to a node, and says whether that is one too many.
    fn is_spent(&self) -> bool {
        self.visits.replace(self.visits.get() + 1) >= MAX_VISITS
    }

    fn write(&self, out: &mut String, x: Scalar, context: Binding) {
        match self.arena.node(x) {
            _ if self.is_spent() => out.push('…'),
            Node::Const(Value::Null) => out.push_str("null"),
            Node::Const(Value::Bool(value)) => out.push_str(if *value { "true" } else { "false" }),
            Node::Const(value) if self.arena.ty(x).is_number() => out.push_str(&value.to_string()),
            Node::Const(value) => out.push_str(&format!("'{}'", value.to_string().replace('\'', "''"))),
            Node::Param(index) => out.push_str(self.params.get(*index).map_or("(outer value)", String::as_str)),
            Node::Column { source, column } => out.push_str(&self.column(*source, *column)),
            Node::Var { row, column } => out.push_str(&self.vars.map_or_else(String::new, |name| name(*row, *column))),
            Node::Call(op, args) => match self.abbreviations.iter().find(|(subquery, _)| *subquery == x) {
                Some((_, name)) => out.push_str(name),
                None => self.call(out, *op, args, context),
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
            Op::Or => match self.as_list(args) {
                Some((tested, values)) => {
                    out.push_str(if Binding::Comparison < context { "(" } else { "" });
                    self.write_all(out, &[tested], "", Binding::Sum);
                    self.around(out, " in (", &values, if Binding::Comparison < context { "))" } else { ")" });
                }
                None => self.infix(out, args, " or ", Binding::Or, context),
            },
            Op::Not => self.negation(out, args[0], context),
            Op::Add => self.sum(out, args, context),
            Op::Mul => match self.negated(args) {
                Some(x) => {
                    out.push('-');
                    self.write(out, x, Binding::Atom);
                }
                None => self.infix(out, args, " * ", Binding::Product, context),
            },
            Op::Case => self.case(out, args),
            Op::Sum => self.case(out, args),
            Op::Formed => self.write(out, args[0], context),
            Op::FormOf | Op::FormOfCall(_) => self.around(out, "scale(", args, ")"),
            Op::Apply(call) => {
                let signature = self.arena.signature(call);
                self.function(out, &signature.function, &args[..signature.args.len()], &signature.result, context);
            }
            Op::Sub(fold, body) => out.push_str(&self.subquery(fold, &self.arena.body(body), args)),
        }
    }

    /// Three or more equalities between one value and constants, as an IN list.
    fn as_list(&self, tests: &[Scalar]) -> Option<(Scalar, Vec<Scalar>)> {
        let split = |&test: &Scalar| match self.arena.node(test) {
            Node::Call(Op::Eq, sides) => [(sides[0], sides[1]), (sides[1], sides[0])]
                .into_iter()
                .find(|&(_, value)| self.arena.as_const(value).is_some()),
            _ => None,
        };
        let (tested, values): (Vec<Scalar>, Vec<Scalar>) = tests.iter().map(split).collect::<Option<_>>()?;
        (tested.len() > 2 && tested.iter().all(|&x| x == tested[0])).then(|| (tested[0], values))
    }

    /// What a product negates, if that is all that it does.
    fn negated(&self, factors: &[Scalar]) -> Option<Scalar> {
        (self.arena.as_const(factors[1]) == Some(&Value::Int(-1))).then(|| factors[0])
    }

    fn sum(&self, out: &mut String, args: &[Scalar], context: Binding) {
        out.push_str(if Binding::Sum < context { "(" } else { "" });
        let mut pending: Vec<Scalar> = args.iter().rev().copied().collect();
        let start = out.len();
        while let Some(x) = pending.pop().filter(|_| out.len() <= MAX_LENGTH) {
            if let Node::Call(Op::Add, terms) = self.arena.node(x) {
                pending.extend(terms.iter().rev());
                continue;
            }
            let sign = out.len();
            out.push_str(if sign > start { " + " } else { "" });
            self.write(out, x, Binding::Product);
            if out[sign..].starts_with(" + -") {
                out.replace_range(sign..sign + " + -".len(), " - ");
            }
        }
        out.push_str(if Binding::Sum < context { ")" } else { "" });
    }

    fn case(&self, out: &mut String, args: &[Scalar]) {
        if let [test, then, otherwise] = *args {
            if self.as_not_null(test) == Some(then) {
                return self.around(out, "coalesce(", &[then, otherwise], ")");
            }
            if [then, otherwise].map(|x| self.arena.as_const(x)) == [Some(&Value::Int(1)), Some(&Value::Int(0))] {
                return self.around(out, "one_if(", &[test], ")");
            }
        }
        out.push_str("case");
        for branch in args.chunks(2) {
            if let [condition, _] = branch {
                self.around(out, " when ", &[*condition], " then");
            }
            match *branch {
                [otherwise] if self.arena.is_null_const(otherwise) => {}
                [otherwise] => self.around(out, " else ", &[otherwise], ""),
                _ => self.around(out, " ", &branch[1..], ""),
            }
        }
        out.push_str(" end");
    }

    /// `x`, if `test` is `x is not null`.
    fn as_not_null(&self, test: Scalar) -> Option<Scalar> {
        let (Op::Not, negated) = self.arena.as_call(test)? else { return None };
        let (Op::IsNull, tested) = self.arena.as_call(negated[0])? else { return None };
        Some(tested[0])
    }

    /// `test`, if `x` is `case when test then 1 end is null`, which is how COUNT reads a FILTER.
    fn as_unmarked(&self, x: Scalar) -> Option<Scalar> {
        let (Op::IsNull, tested) = self.arena.as_call(x)? else { return None };
        let (Op::Case, branches) = self.arena.as_call(tested[0])? else { return None };
        let [test, then, otherwise] = branches[..] else { return None };
        (!self.arena.nullable(then) && self.arena.is_null_const(otherwise)).then_some(test)
    }

    fn negation(&self, out: &mut String, x: Scalar, context: Binding) {
        if let Some(test) = self.as_unmarked(x) {
            return self.infix(out, &[test], " is true", Binding::Comparison, context);
        }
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
}
