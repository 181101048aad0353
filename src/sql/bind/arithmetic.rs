//! Operators other than comparisons and logic.

use sqlparser::ast::{self, BinaryOperator, Expr as Ast, UnaryOperator};

use super::Binder;
use super::coerce::{Term, operator_type, plain, unknown_call, unknown_type};
use super::expr::{negated_if, no_such, unnested};
use super::literal::number;
use crate::plan::{Builtin, Expr, Function, IntWidth, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::{is_listed, span};

/// Operators that return a boolean whatever their operands.
const TESTS: &str = "~ ~* @> <@ && ? ?| ?& @@ @? -|- <<= >>=";

impl Binder<'_> {
    #[inline(never)]
    pub fn binary(&mut self, left: &Ast, op: &BinaryOperator, right: &Ast) -> Result<Term> {
        let left = self.term(left)?;
        let right = self.term(right)?;
        self.operator(left, op, right)
    }

    #[inline(never)]
    fn operator(&mut self, left: Term, op: &BinaryOperator, right: Term) -> Result<Term> {
        let place = left.span.join(right.span);
        match op {
            BinaryOperator::Plus => self.arithmetic(left, Function::Add, right),
            BinaryOperator::Minus => self.arithmetic(left, Function::Subtract, right),
            BinaryOperator::Multiply => self.arithmetic(left, Function::Multiply, right),
            BinaryOperator::Divide => self.arithmetic(left, Function::Divide, right),
            BinaryOperator::Modulo => self.arithmetic(left, Function::Remainder, right),
            BinaryOperator::BitwiseXor => self.function("power", vec![left, right], place),
            BinaryOperator::Custom(name) => self.named_operator(left, name, right),
            other => Err(Failure::unsupported(place, format_args!("the operator {other}"))),
        }
    }

    fn named_operator(&mut self, left: Term, name: &str, right: Term) -> Result<Term> {
        let place = left.span.join(right.span);
        let (negated, positive) =
            name.strip_prefix('!').filter(|rest| rest.starts_with('~')).map_or((false, name), |rest| (true, rest));
        let ty = match (positive, left.ty(), right.ty()) {
            ("||", ..) => return self.concatenation(left, right),
            ("~~" | "~~*", ..) => return Ok(negated_if(negated, self.like_terms(left, right, positive == "~~*")?)),
            ("^@", ..) => return self.function("starts_with", vec![left, right], place),
            ("->>" | "#>>", ..) => Type::TEXT,
            ("->" | "#>" | "#-", Some(Type::Other(json)), _) if json.starts_with("json") => Type::Other(json.clone()),
            ("&" | "|" | "#", Some(Type::Int(a)), Some(Type::Int(b))) => {
                let builtin = match name {
                    "&" => Builtin::BitAnd,
                    "|" => Builtin::BitOr,
                    _ => Builtin::BitXor,
                };
                let ty = Type::Int(*a.max(b));
                return Ok(Term::typed(Expr::call(Function::Builtin(builtin), vec![left.expr, right.expr], ty), place));
            }
            ("<<" | ">>", Some(ty @ Type::Int(_)), _) => ty.clone(),
            _ if is_listed(TESTS, positive) => Type::Bool,
            (_, Some(Type::Other(_)), _)
            | (_, _, Some(Type::Other(_)))
            | ("%>" | "<%" | "<->" | "&" | "|" | "#", ..) => unknown_type(),
            _ if name.starts_with('=') && name.len() == 2 => {
                return Err(Failure::invalid(
                    place,
                    format!("there is no operator `{name}`; did you mean `{}=`?", &name[1..]),
                ));
            }
            _ => return Err(Failure::unsupported(place, format_args!("the operator `{name}`"))),
        };
        Ok(negated_if(negated, self.opaque_operator(positive, [left, right], ty)))
    }

    pub fn opaque_operator(&mut self, name: &str, [left, right]: [Term; 2], ty: Type) -> Term {
        let place = left.span.join(right.span);
        // Next to an unmodelled type a string may stand for a value of that type, so it is told apart from a text.
        let vague = [&left, &right].iter().any(|term| matches!(term.ty(), Some(Type::Other(_))));
        let name = if vague && (left.untyped || right.untyped) { &format!("{name} literal") } else { name };
        Term::typed(unknown_call(name, vec![self.settle(left), self.settle(right)], ty), place)
    }

    pub fn arithmetic(&mut self, left: Term, function: Function, right: Term) -> Result<Term> {
        let place = left.span.join(right.span);
        let symbol = match function {
            Function::Add => "+",
            Function::Subtract => "-",
            Function::Multiply => "*",
            Function::Divide => "/",
            _ => "%",
        };
        if [&left, &right].iter().any(|term| term.has_unknown_operators()) {
            return Ok(self.opaque_operator(symbol, [left, right], unknown_type()));
        }
        let commutes = matches!(function, Function::Add | Function::Multiply);
        let direct = self.signature(left.ty(), &function, right.ty());
        let (operands, [first, second, ty]) =
            match (direct, commutes.then(|| temporal(right.ty(), &function, left.ty()))) {
                (Some(signature), _) => ([left, right], signature),
                (None, Some(Some(signature))) => ([right, left], signature),
                _ => return Err(no_such(symbol, &[left, right], place)),
            };
        let [left, right] = operands;
        Ok(Term::typed(
            Expr::call(function, vec![self.convert(left, &first)?, self.convert(right, &second)?], ty),
            place,
        ))
    }

    /// The types of the operands and of the result.
    fn signature(&self, left: Option<&Type>, function: &Function, right: Option<&Type>) -> Option<[Type; 3]> {
        let numeric = || {
            let (a, b) = match (left.or(right), right.or(left)) {
                (Some(Type::Bool), Some(Type::Bool)) if self.is_loose() => (&Type::INT, &Type::INT),
                (Some(a), Some(b)) => (a, b),
                _ => self.is_calcite().then_some((&Type::INT, &Type::INT))?,
            };
            let ty = operator_type(a, b, self.merge_loosely(a, b).filter(Type::is_number)?);
            (*function != Function::Remainder || !matches!(ty, Type::Float(_))).then(|| [ty.clone(), ty.clone(), ty])
        };
        numeric().or_else(|| temporal(left, function, right))
    }

    #[inline(never)]
    pub fn unary(&mut self, op: UnaryOperator, operand: &Ast) -> Result<Term> {
        // The sign belongs to a number, so that -2147483648 is an integer.
        if let (
            UnaryOperator::Minus,
            Ast::Value(ast::ValueWithSpan { value: ast::Value::Number(digits, _), span: place }),
        ) = (op, unnested(operand))
        {
            return number(&format!("-{digits}"), span(*place));
        }
        let operand = self.term(operand)?;
        let place = operand.span;
        let ty = operand.ty().map(plain).or(self.is_calcite().then_some(Type::INT));
        let expr = match (op, ty) {
            (UnaryOperator::PGAbs, _) => return self.function("abs", vec![operand], place),
            (_, Some(Type::Other(_))) => unknown_call(&format!("prefix {op}"), vec![operand.expr], unknown_type()),
            (UnaryOperator::Plus, Some(ty)) if ty.is_number() => self.convert(operand, &ty)?,
            (UnaryOperator::Minus, Some(ty)) if ty.is_number() || ty == Type::Interval => {
                Expr::call(Function::Negate, vec![self.convert(operand, &ty)?], ty)
            }
            (UnaryOperator::BitwiseNot, Some(ty @ Type::Int(_))) => {
                unknown_call("prefix ~", vec![self.convert(operand, &ty)?], ty)
            }
            _ => return Err(no_such(&op.to_string(), &[operand], place)),
        };
        Ok(Term::typed(expr, place))
    }
}

/// The signature of arithmetic on dates, times and intervals. An untyped operand is first tried as the other's type.
fn temporal(left: Option<&Type>, function: &Function, right: Option<&Type>) -> Option<[Type; 3]> {
    use Function::{Add, Divide, Multiply, Subtract};
    use Type::{Date, Int, Interval, Time, Timestamp};
    let local = Timestamp { zoned: false };
    let (left, right) = match (left, function, right) {
        (Some(left), _, Some(right)) => (left, right),
        (Some(Timestamp { .. } | Time), Add, None) => (left?, &Interval),
        (Some(Interval), Multiply | Divide, None) => (left?, &Type::DOUBLE),
        _ => (left.or(right)?, right.or(left)?),
    };
    Some(match (left, function, right) {
        (Date, Add | Subtract, Int(IntWidth::Small | IntWidth::Regular)) => [Date, Type::INT, Date],
        (Date, Subtract, Date) => [Date, Date, Type::INT],
        (Date, Add | Subtract, Interval) => [local.clone(), Interval, local],
        (Timestamp { .. }, Add | Subtract, Interval | Time) | (Time | Interval, Add | Subtract, Interval) => {
            [left.clone(), Interval, left.clone()]
        }
        (Date | Timestamp { .. }, Subtract, Date | Timestamp { .. }) => {
            let ty = Timestamp { zoned: [left, right].contains(&&Timestamp { zoned: true }) };
            [ty.clone(), ty, Interval]
        }
        (Time, Subtract, Time) => [Time, Time, Interval],
        (Interval, Subtract, Time) => [Interval, Interval, Interval],
        (Interval | Time, Multiply | Divide, factor) if factor.is_number() => [Interval, Type::DOUBLE, Interval],
        _ => return None,
    })
}
