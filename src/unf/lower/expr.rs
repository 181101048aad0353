//! Expressions.

use super::{Lowered, Lowering};
use crate::plan::{Builtin, Comparison, Expr, ExprKind, Function, Plan, Type, Value};
use crate::unf::{Arena, Fold, Label, Scalar, Shape, Signature, Spj};

impl Lowering<'_, '_> {
    /// Expressions of `plan`, over one of its rows.
    pub(super) fn exprs<'e>(
        &mut self,
        plan: &Plan,
        row: &[Scalar],
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Lowered<Vec<Scalar>> {
        self.span = plan.span;
        self.with_row(row, |this| exprs.into_iter().map(|expr| this.expr(expr)).collect())
    }

    fn expr(&mut self, expr: &Expr) -> Lowered<Scalar> {
        Ok(match &expr.kind {
            ExprKind::Column { depth, index } => self.stack[self.stack.len() - 1 - depth][*index],
            ExprKind::Literal(value) => self.arena.constant(value.clone(), &expr.ty),
            ExprKind::Parameter(name) => {
                let function = Function::Unknown(name.clone());
                self.arena.call(Signature { function, args: Vec::new(), result: expr.ty.clone() }, &[])
            }
            ExprKind::Call(Function::Volatile(name), _) => {
                return self.unmodelled(format!("`{name}()`, which may return another value at each call"));
            }
            ExprKind::Call(function, operands) => {
                let args = operands.iter().map(|operand| self.expr(operand)).collect::<Lowered<Vec<_>>>()?;
                call(self.arena, function, operands, &args, &expr.ty)
            }
            ExprKind::Exists(plan) => {
                let (rows, args) = self.enter(plan.reach, |this| this.unf(plan))?;
                self.arena.exists(&rows, &args)
            }
            // With two rows it raises an error, so any one of its values will do: take the largest.
            ExprKind::Scalar(plan) => {
                let (rows, args) = self.enter(plan.reach, |this| this.unf(plan))?;
                let column = self.shapes(&rows, plan).swap_remove(0);
                self.arena.subquery(Fold::Max, &rows, &args, Shape { form: column.form.chosen(), ..column.or_null() })
            }
            ExprKind::Any { rows, test } => self.any(rows, test, expr.reach())?,
        })
    }

    /// True if the test is true of some row, else NULL if it is NULL of some row, else false.
    fn any(&mut self, plan: &Plan, test: &Expr, reach: usize) -> Lowered<Scalar> {
        let (outcomes, args) = self.enter(reach, |this| {
            let mut spj = Spj { label: Label::at(plan.span), ..Spj::default() };
            let row = this.append(plan, &mut spj)?;
            spj.outputs = this.exprs(plan, &row, [test])?;
            Ok(spj.into())
        })?;
        let passing = self.arena.restrict(&outcomes, &mut |_, outcome| outcome[0]);
        let undecided = self.arena.restrict(&outcomes, &mut |arena, outcome| arena.is_null(outcome[0]));
        let (passing, undecided) = (self.arena.exists(&passing, &args), self.arena.exists(&undecided, &args));
        let null = self.arena.null(&Type::Bool);
        let unknown = self.arena.and([undecided, null]);
        Ok(self.arena.or([passing, unknown]))
    }
}

fn call(arena: &mut Arena, function: &Function, operands: &[Expr], args: &[Scalar], result: &Type) -> Scalar {
    let exact = |operand: &Expr| matches!(operand.ty, Type::Int(_) | Type::Numeric(_));
    let counts_days = *result == Type::Date && operands.get(1).is_some_and(exact);
    let is_exact = operands.iter().all(exact) || counts_days;
    match (function, args) {
        (Function::And, _) => arena.and(args.iter().copied()),
        (Function::Or, _) => arena.or(args.iter().copied()),
        (Function::Not, &[x]) => arena.not(x),
        (Function::IsNull, &[x]) => arena.is_null(x),
        (Function::IsTrue, &[x]) => arena.is_true(x),
        (Function::Compare(comparison), &[a, b]) => compare(arena, *comparison, a, b),
        (Function::NotDistinct, &[a, b]) => arena.same(a, b),
        (Function::Case, _) => arena.case(args),
        (Function::Coalesce, _) => arena.coalesce(args),
        (Function::Greatest | Function::Least, [first, rest @ ..]) => rest.iter().fold(*first, |best, &next| {
            let beaten = if *function == Function::Greatest { arena.lt(best, next) } else { arena.lt(next, best) };
            let missing = arena.is_null(best);
            let replace = arena.or([missing, beaten]);
            arena.case(&[replace, next, best])
        }),
        (Function::Add, &[a, b]) if is_exact => arena.add(a, b),
        (Function::Subtract, &[a, b]) if is_exact => arena.subtract(a, b),
        (Function::Multiply, &[a, b]) if is_exact => arena.mul(a, b),
        (Function::Negate, &[x]) if is_exact => arena.negate(x),
        (Function::Cast, &[x]) if keeps_value(&operands[0].ty, result) => x,
        _ => {
            let signature = signature(function, operands, result);
            arena.call(signature, args)
        }
    }
}

fn compare(arena: &mut Arena, comparison: Comparison, a: Scalar, b: Scalar) -> Scalar {
    match comparison {
        Comparison::Eq => arena.eq(a, b),
        Comparison::Ne => {
            let equal = arena.eq(a, b);
            arena.not(equal)
        }
        Comparison::Lt => arena.lt(a, b),
        Comparison::Le => arena.le(a, b),
        Comparison::Gt => arena.lt(b, a),
        Comparison::Ge => arena.le(b, a),
    }
}

/// Whether a cast returns its argument, written as it was, whenever it raises no error.
fn keeps_value(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Int(_), Type::Int(_) | Type::Numeric(None))
        | (Type::Numeric(_), Type::Numeric(None))
        | (Type::Text(_), Type::Text(None))
        | (Type::Char(_), Type::Char(None))
        | (Type::Timestamp { .. }, Type::Timestamp { .. }) => true,
        (Type::Text(Some(length)), Type::Text(Some(limit))) => length <= limit,
        (Type::Float(narrow), Type::Float(wide)) => narrow <= wide,
        _ => from == to,
    }
}

/// The overload that a call uses, without the distinctions that cannot change its result.
fn signature(function: &Function, operands: &[Expr], result: &Type) -> Signature {
    // `to_char` returns NULL for an empty format, so only a visible format makes it strict.
    let formatted = |format: &Expr| matches!(&format.kind, ExprKind::Literal(Value::Text(text)) if !text.is_empty());
    let function = match function {
        Function::Builtin(Builtin::ToChar) if !operands.last().is_some_and(formatted) => {
            Function::Unknown("to_char".into())
        }
        other => other.clone(),
    };
    let declared = matches!(function, Function::Unknown(_));
    let by_width = declared || function == Function::Cast && !matches!(result, Type::Text(_) | Type::Numeric(_));
    let plain = |ty: &Type| match ty {
        Type::Int(_) if !by_width => Type::BIGINT,
        Type::Numeric(_) => Type::NUMERIC,
        Type::Text(_) if !declared => Type::TEXT,
        other => other.clone(),
    };
    let result = if function == Function::Cast { result.clone() } else { plain(result) };
    Signature { args: operands.iter().map(|operand| plain(&operand.ty)).collect(), function, result }
}
