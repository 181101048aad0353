//! One scalar call on values. It gives PostgreSQL's answer or stops: it never guesses.

use std::cmp::Ordering;

use super::cast::cast;
use super::{Eval, OPAQUE, Stop, UNMODELLED, datetime, number, text};
use crate::plan::{Builtin, Comparison, Function, Type, Value};

/// Calls `function`. Values of a type that is not modelled are only passed on and tested for NULL.
pub fn apply(function: &Function, args: &[Value], arg_types: &[Type], result: &Type) -> Eval<Value> {
    let compares =
        matches!(function, Function::Compare(_) | Function::NotDistinct | Function::Greatest | Function::Least);
    let opaque = args.iter().zip(arg_types).filter(|(arg, ty)| matches!(ty, Type::Other(_)) && !arg.is_null());
    if compares && opaque.count() > 1 {
        return Err(OPAQUE);
    }
    call(function, args, arg_types.first().unwrap_or(result), result)
}

/// The same where equal values of unmodelled types have equal text. Only a cast needs its argument's type.
pub fn call(function: &Function, args: &[Value], first_type: &Type, ty: &Type) -> Eval<Value> {
    let present = || args.iter().filter(|arg| !arg.is_null());
    let or_null = |value: Option<&Value>| Ok(value.cloned().unwrap_or(Value::Null));
    match (function, args) {
        (Function::And | Function::Or, _) => connect(*function == Function::Or, args.iter().cloned().map(Ok)),
        (Function::IsNull, [a]) => Ok(Value::Bool(a.is_null())),
        (Function::IsTrue, [a]) => Ok(Value::Bool(is_true(a))),
        (Function::NotDistinct, [a, b]) => Ok(Value::Bool(a.compare(b).is_eq())),
        (Function::Case, _) => {
            or_null(args.chunks(2).find(|arm| arm.len() == 1 || is_true(&arm[0])).and_then(<[_]>::last))
        }
        (Function::Coalesce, _) => or_null(present().next()),
        (Function::Greatest, _) => or_null(present().min_by(|a, b| b.compare(a))),
        (Function::Least, _) => or_null(present().min_by(|a, b| a.compare(b))),
        (Function::Now, _) => Err(Stop::Uncertain("the current time")),
        (Function::Volatile(_), _) => Err(Stop::Uncertain("a volatile function")),
        (Function::Unknown(_), _) => Err(Stop::Uncertain("a function that is not modelled")),

        _ if args.iter().any(Value::is_null) => Ok(Value::Null),
        (Function::Not, [Value::Bool(b)]) => Ok(Value::Bool(!b)),
        (Function::Compare(comparison), [a, b]) => Ok(Value::Bool(holds(*comparison, a.compare(b)))),
        (Function::Add | Function::Subtract | Function::Multiply | Function::Divide | Function::Remainder, [a, b]) => {
            match a {
                Value::Int(_) | Value::Numeric(_) | Value::Float(_) => number::arithmetic(function, a, b, ty),
                _ => datetime::arithmetic(function, a, b),
            }
        }
        (Function::Negate, [span @ Value::Interval(_)]) => {
            datetime::arithmetic(&Function::Subtract, &Value::Interval(Default::default()), span)
        }
        (Function::Negate, [n]) => number::negate(n, ty),
        (Function::Cast, [value]) => cast(value, first_type, ty),
        (Function::Like { ignore_case }, [Value::Text(text) | Value::Char(text), Value::Text(pattern)]) => {
            text::like(text, pattern, *ignore_case).map(Value::Bool)
        }
        (Function::Concat, [Value::Text(a), Value::Text(b)]) => text::concat(a, b),
        (Function::Extract(field), [value]) => datetime::extract(*field, value),
        (Function::Truncate(field), [Value::Timestamp(micros)]) => datetime::truncate(*field, *micros),
        (Function::Builtin(function), _) => builtin(*function, args, ty),
        _ => Err(UNMODELLED),
    }
}

fn builtin(function: Builtin, args: &[Value], ty: &Type) -> Eval<Value> {
    match (function, args) {
        (Builtin::ToChar, [Value::Timestamp(micros), Value::Text(format)]) => datetime::to_char(*micros, format),
        (Builtin::MakeDate, [Value::Int(y), Value::Int(m), Value::Int(d)]) => datetime::make_date(*y, *m, *d),
        (Builtin::Length, [Value::Char(padded)]) => text::builtin(function, padded.trim_end_matches(' '), &[]),
        (_, [Value::Text(text), rest @ ..]) => text::builtin(function, text, rest),
        _ => number::builtin(function, args, ty),
    }
}

pub fn is_true(value: &Value) -> bool {
    matches!(value, Value::Bool(true))
}

/// AND, which one false value decides, or OR, which a true one does.
pub fn connect(decisive: bool, values: impl Iterator<Item = Eval<Value>>) -> Eval<Value> {
    let mut result = Value::Bool(!decisive);
    for value in values {
        match value? {
            Value::Bool(b) if b == decisive => return Ok(Value::Bool(b)),
            Value::Null => result = Value::Null,
            _ => {}
        }
    }
    Ok(result)
}

pub fn holds(comparison: Comparison, ordering: Ordering) -> bool {
    match comparison {
        Comparison::Eq => ordering.is_eq(),
        Comparison::Ne => ordering.is_ne(),
        Comparison::Lt => ordering.is_lt(),
        Comparison::Le => ordering.is_le(),
        Comparison::Gt => ordering.is_gt(),
        Comparison::Ge => ordering.is_ge(),
    }
}
