//! Errors that PostgreSQL raises while it plans a query.
//!
//! The planner evaluates every call on constants, whether or not a row would ever reach it, and it carries constants
//! up out of sub-queries. This pass folds at least as much as the planner does.

use rustc_hash::FxHashMap;

use super::function::call;
use super::machine::{Machine, address};
use super::{Eval, Stop};
use crate::plan::{Expr, ExprKind, Function, Op, Plan, Value};

/// For each column, its value if that is a constant.
type Constants = Vec<Option<Value>>;

pub struct Folding<'m, 'a> {
    machine: &'m mut Machine<'a>,
    stack: Vec<Constants>,
    folded: FxHashMap<usize, Constants>,
}

impl<'m, 'a> Folding<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>) -> Self {
        Folding { machine, stack: Vec::new(), folded: FxHashMap::default() }
    }

    pub fn plan(&mut self, plan: &Plan) -> Eval<Constants> {
        if let Some(constants) = self.folded.get(&address(plan)) {
            return Ok(constants.clone());
        }
        self.machine.spend_on_rows(1, plan.columns.len())?;
        let mut row = Constants::new();
        for input in plan.op.inputs() {
            let lateral = matches!(&plan.op, Op::Join { lateral: true, right, .. } if std::ptr::eq(right, input));
            let constants = if lateral { self.within(row.clone(), |this| this.plan(input)) } else { self.plan(input) };
            row.extend(constants?);
        }
        let exprs = plan.op.exprs();
        let own: Constants = self.within(row.clone(), |this| exprs.iter().map(|expr| this.expr(expr)).collect())?;
        let mut constants = match &plan.op {
            Op::Project { .. } => own,
            Op::Values(rows) if rows.len() == 1 => own,
            Op::Aggregate { keys, .. } => own[..keys.len()].to_vec(),
            Op::Filter { .. } | Op::Join { .. } | Op::Distinct(_) | Op::Window { .. } | Op::Limit { .. } => row,
            Op::Scan { .. } | Op::Values(_) | Op::Set { .. } | Op::Recursive { .. } | Op::Previous(_) => Vec::new(),
        };
        constants.resize(plan.columns.len(), None);
        if plan.reach == 0 {
            self.folded.insert(address(plan), constants.clone());
        }
        Ok(constants)
    }

    fn within<T>(&mut self, row: Constants, fold: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.stack.push(row);
        let folded = fold(self);
        self.stack.pop();
        folded
    }

    fn expr(&mut self, expr: &Expr) -> Eval<Option<Value>> {
        self.machine.spend(1)?;
        match &expr.kind {
            ExprKind::Column { depth, index } => {
                Ok(self.stack.iter().nth_back(*depth).and_then(|row| row.get(*index)?.clone()))
            }
            ExprKind::Literal(value) => Ok(Some(value.clone())),
            ExprKind::Parameter(name) => Ok(self.machine.database.parameters.get(name).cloned()),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => self.plan(plan).map(|_| None),
            ExprKind::Any { rows, test } => {
                let row = self.plan(rows)?;
                self.within(row, |this| this.expr(test)).map(|_| None)
            }
            ExprKind::Call(Function::Case, args) => self.case(args),
            ExprKind::Call(function, args) => {
                let constants = args.iter().map(|arg| self.expr(arg)).collect::<Eval<Constants>>()?;
                let known: Vec<Value> = constants.iter().flatten().cloned().collect();
                if known.len() < args.len() {
                    return Ok(decided_by(function, constants));
                }
                match call(function, &known, &args.first().unwrap_or(expr).ty, &expr.ty) {
                    Err(Stop::Uncertain(_)) => Ok(None),
                    result => result.map(Some),
                }
            }
        }
    }

    /// The planner drops the arms that constant conditions rule out, unevaluated.
    fn case(&mut self, args: &[Expr]) -> Eval<Option<Value>> {
        let mut constant = true;
        for arm in args.chunks(2) {
            let condition = if arm.len() == 2 { self.expr(&arm[0])? } else { Some(Value::Bool(true)) };
            match condition {
                Some(Value::Bool(true)) => return Ok(self.expr(&arm[arm.len() - 1])?.filter(|_| constant)),
                Some(_) => {}
                None => {
                    self.expr(&arm[1])?;
                    constant = false;
                }
            }
        }
        Ok(None)
    }
}

/// The value of a call that its constant arguments settle on their own.
fn decided_by(function: &Function, constants: Constants) -> Option<Value> {
    let decisive = match function {
        Function::Coalesce => return constants.into_iter().find(|constant| *constant != Some(Value::Null))?,
        Function::And => Value::Bool(false),
        Function::Or => Value::Bool(true),
        Function::NotDistinct | Function::Greatest | Function::Least | Function::Unknown(_) | Function::Volatile(_) => {
            return None;
        }
        _ => Value::Null,
    };
    constants.into_iter().flatten().find(|constant| *constant == decisive)
}
