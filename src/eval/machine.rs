//! The state of one run, and expressions.
//!
//! Every step spends fuel, so a run ends. A run takes one order of evaluation; `audit` covers the others.

use std::borrow::Cow;
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::function::{call, connect, holds, is_true};
use super::join::Joins;
use super::ties::Ties;
use super::{Coverage, Eval, OPAQUE, Stop};
use crate::plan::{Database, Expr, ExprKind, FloatWidth, Function, Plan, ROW, Row, Type, Value};

pub const TOO_MANY_ROWS: Stop = Stop::Error("more than one row returned by a subquery used as an expression");
/// Fuel for one step on a number with digits of its own, which costs more than a step on a machine word.
pub const NUMERIC_STEP: usize = 8;
/// The most cells in the result of one operator. Fuel alone would let a product of large tables fill the memory.
const MOST_CELLS: usize = 500_000;
const FUEL_FOR_ONE_ROW: u64 = 1_000_000;

/// Identifies a node of a plan. Addresses are only ever looked up, so no result depends on their values.
pub fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

/// Whether this is a UUID as PostgreSQL prints it. No other constant of an unmodelled type is known to compare as its
/// text does.
pub fn is_plain_uuid(text: &str) -> bool {
    let is_hex = |part: &str| part.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && text.split('-').all(is_hex)
}

/// Whether the value prints as it should without its type, which a record does not keep.
fn is_plain_field(field: &Expr) -> bool {
    !matches!(field.ty, Type::Other(_) | Type::Float(FloatWidth::Real) | Type::Timestamp { zoned: true })
}

/// The stack of rows that an expression sees.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    row: &'s [Value],
    outer: Option<&'s Scope<'s>>,
}

impl<'s> Scope<'s> {
    pub const EMPTY: Scope<'static> = Scope { row: &[], outer: None };

    pub fn with(&'s self, row: &'s [Value]) -> Scope<'s> {
        Scope { row, outer: Some(self) }
    }

    fn get(&self, depth: usize, index: usize) -> Eval<&'s Value> {
        let scope = (0..depth).try_fold(self, |scope, _| scope.outer);
        scope.and_then(|scope| scope.row.get(index)).ok_or(Stop::Uncertain("a column that is not in scope"))
    }
}

/// An operator's result.
#[derive(Clone)]
pub enum Bag<'a> {
    Stored(&'a [Row]),
    Made(Rc<Vec<Row>>),
}

impl Deref for Bag<'_> {
    type Target = [Row];

    fn deref(&self) -> &[Row] {
        match self {
            Bag::Stored(rows) => rows,
            Bag::Made(rows) => rows,
        }
    }
}

impl From<Vec<Row>> for Bag<'_> {
    fn from(rows: Vec<Row>) -> Self {
        if rows.is_empty() { Bag::Stored(&[]) } else { Bag::Made(Rc::new(rows)) }
    }
}

pub struct Machine<'a> {
    pub joins: &'a Joins<'a>,
    pub database: &'a Database,
    pub fuel: &'a mut u64,
    pub ties: &'a mut Ties,
    pub coverage: Option<&'a mut Coverage>,
    /// The last round of each recursion under way, and how often any has been read.
    pub rounds: Vec<(usize, Bag<'a>)>,
    pub round_reads: u64,
    /// The results of uncorrelated plans that broke no tie. Two uses of a view may break ties differently.
    results: FxHashMap<usize, Bag<'a>>,
    /// Those that did, by the expression that holds them: PostgreSQL runs such a sub-query once.
    subquery_results: FxHashMap<usize, Bag<'a>>,
}

/// Evaluates an expression of the schema, which reads one row and no table.
pub fn on_row(expr: &Expr, row: &[Value]) -> Eval<Value> {
    let (joins, database) = (Joins::default(), Database::default());
    Machine::new(&joins, &database, &mut { FUEL_FOR_ONE_ROW }, &mut Ties::default()).eval(expr, &Scope::EMPTY.with(row))
}

impl<'a> Machine<'a> {
    pub fn new(joins: &'a Joins<'a>, database: &'a Database, fuel: &'a mut u64, ties: &'a mut Ties) -> Machine<'a> {
        let (results, subquery_results) = Default::default();
        Machine {
            joins,
            database,
            fuel,
            ties,
            coverage: None,
            rounds: Vec::new(),
            round_reads: 0,
            results,
            subquery_results,
        }
    }

    pub fn spend(&mut self, steps: usize) -> Eval<()> {
        *self.fuel = self.fuel.saturating_sub(steps as u64);
        if *self.fuel == 0 { Err(Stop::Budget) } else { Ok(()) }
    }

    /// Pays for making `count` rows of `width` columns.
    pub fn spend_on_rows(&mut self, count: usize, width: usize) -> Eval<()> {
        self.spend(count.saturating_mul(3 + width / 2))
    }

    /// Adds copies of `more` to an operator's result.
    pub fn append(&mut self, result: &mut Vec<Row>, more: &[Row]) -> Eval<()> {
        let width = more.first().map_or(0, Vec::len);
        self.spend_on_rows(more.len(), width)?;
        if (result.len() + more.len()).saturating_mul(width + 2) > MOST_CELLS {
            return Err(Stop::Budget);
        }
        result.extend_from_slice(more);
        Ok(())
    }

    pub fn note_count<T>(&mut self, site: &T, first: u32, count: usize) {
        if let Some(coverage) = &mut self.coverage {
            coverage.note_count(site, first, count);
        }
    }

    pub fn note_group<T>(&mut self, site: &T, first: u32, size: usize) {
        if let Some(coverage) = &mut self.coverage {
            coverage.largest_group = coverage.largest_group.max(size);
            coverage.note_count(site, first, size);
        }
    }

    pub fn run(&mut self, plan: &Plan, scope: &Scope) -> Eval<Bag<'a>> {
        if let Some(rows) = self.results.get(&address(plan)) {
            return Ok(rows.clone());
        }
        let before = (self.ties.made(), self.round_reads);
        self.spend(4)?;
        let rows = self.operate(plan, scope)?;
        self.note_count(plan, 0, rows.len());
        if plan.reach == 0 && before == (self.ties.made(), self.round_reads) {
            self.results.insert(address(plan), rows.clone());
        }
        Ok(rows)
    }

    fn subquery(&mut self, holder: &Expr, plan: &Plan, scope: &Scope) -> Eval<Bag<'a>> {
        if let Some(rows) = self.subquery_results.get(&address(holder)) {
            return Ok(rows.clone());
        }
        let (made, round_reads) = (self.ties.made(), self.round_reads);
        let rows = self.run(plan, scope)?;
        if plan.reach == 0 && made != self.ties.made() && round_reads == self.round_reads {
            self.subquery_results.insert(address(holder), rows.clone());
        }
        Ok(rows)
    }

    pub fn holds(&mut self, predicate: &Expr, scope: &Scope) -> Eval<bool> {
        Ok(is_true(&self.eval(predicate, scope)?))
    }

    pub fn eval_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, scope: &Scope) -> Eval<Row> {
        let exprs = exprs.into_iter();
        let mut row = Row::with_capacity(exprs.size_hint().0);
        for expr in exprs {
            row.push(self.operand(expr, scope)?.into_owned());
        }
        self.spend_on_rows(1, row.len())?;
        Ok(row)
    }

    fn operand<'v>(&mut self, expr: &'v Expr, scope: &Scope<'v>) -> Eval<Cow<'v, Value>> {
        match &expr.kind {
            ExprKind::Column { depth, index } => scope.get(*depth, *index).map(Cow::Borrowed),
            ExprKind::Literal(Value::Text(text)) if matches!(expr.ty, Type::Other(_)) && !is_plain_uuid(text) => {
                Err(OPAQUE)
            }
            ExprKind::Literal(value) => Ok(Cow::Borrowed(value)),
            _ => self.eval(expr, scope).map(Cow::Owned),
        }
    }

    pub fn eval(&mut self, expr: &Expr, scope: &Scope) -> Eval<Value> {
        self.spend(1)?;
        match &expr.kind {
            ExprKind::Column { .. } | ExprKind::Literal(_) => self.operand(expr, scope).map(Cow::into_owned),
            ExprKind::Parameter(name) => {
                self.database.parameters.get(name).cloned().ok_or(Stop::Uncertain("a parameter without a value"))
            }
            ExprKind::Call(function, args) => self.call(expr, function, args, scope),
            ExprKind::Exists(plan) => Ok(Value::Bool(!self.subquery(expr, plan, scope)?.is_empty())),
            ExprKind::Scalar(plan) => match &*self.subquery(expr, plan, scope)? {
                [] => Ok(Value::Null),
                [row] => Ok(row[0].clone()),
                _ => Err(TOO_MANY_ROWS),
            },
            ExprKind::Any { rows, test } => {
                let rows = self.subquery(expr, rows, scope)?;
                connect(true, rows.iter().map(|row| self.eval(test, &scope.with(row))))
            }
        }
    }

    fn call(&mut self, expr: &Expr, function: &Function, args: &[Expr], scope: &Scope) -> Eval<Value> {
        match (function, args) {
            (Function::And | Function::Or, _) => {
                connect(*function == Function::Or, args.iter().map(|arg| self.eval(arg, scope)))
            }
            (Function::Compare(comparison), [a, b]) => {
                let (a, b) = (self.operand(a, scope)?, self.operand(b, scope)?);
                let null = a.is_null() || b.is_null();
                let ordering = a.compare(&b);
                if let Some(coverage) = &mut self.coverage {
                    coverage.note_comparison(expr, &a, &b, ordering);
                }
                Ok(if null { Value::Null } else { Value::Bool(holds(*comparison, ordering)) })
            }
            (Function::Case, _) => {
                for arm in args.chunks(2) {
                    if arm.len() == 1 || self.holds(&arm[0], scope)? {
                        return self.eval(&arm[arm.len() - 1], scope);
                    }
                }
                Ok(Value::Null)
            }
            (Function::Coalesce, _) => {
                let mut values = args.iter().map(|arg| self.eval(arg, scope));
                values.find(|value| !matches!(value, Ok(Value::Null))).unwrap_or(Ok(Value::Null))
            }
            (Function::Unknown(name), _)
                if &**name == ROW && expr.ty.is_record() && args.iter().all(is_plain_field) =>
            {
                Ok(Value::Record(self.eval_all(args, scope)?.into()))
            }
            _ => self.call_on_values(expr, function, args, scope),
        }
    }

    fn call_on_values(&mut self, expr: &Expr, function: &Function, args: &[Expr], scope: &Scope) -> Eval<Value> {
        let mut values = SmallVec::<[Value; 3]>::new();
        for arg in args {
            values.push(self.operand(arg, scope)?.into_owned());
        }
        let bytes = |value: &Value| if let Value::Text(text) | Value::Char(text) = value { text.len() } else { 0 };
        self.spend(values.iter().map(bytes).sum::<usize>() / 4)?;
        let result = call(function, &values, &args.first().unwrap_or(expr).ty, &expr.ty)?;
        match &result {
            Value::Bool(b) => self.note_count(expr, 0, usize::from(*b)),
            Value::Numeric(n) => self.spend(NUMERIC_STEP + n.as_bigint_and_scale().0.bits() as usize / 8)?,
            Value::Text(text) | Value::Char(text) => self.spend(4 + text.len() / 4)?,
            _ => {}
        }
        Ok(result)
    }
}
