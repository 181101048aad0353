//! The several spellings of one operation on text.

use std::num::IntErrorKind;

use super::{Rewrite, Rule, Site};
use crate::plan::Builtin::{self, Left, Length, Lower, Right, StartsWith, Strpos, Substring};
use crate::plan::{Function, Type, Value};
use crate::unf::{Arena, Level, Named, Op, Rewriter, Scalar, Signature, Unf, Uses};

pub static RESPELL_TEXT: Rule = Rule {
    about: Named {
        name: "respell-text",
        why: "SQL has several ways to take the start, the end or the rest of a text, to look for a part of it, or to compare numbers as texts; this is the one that the proof uses.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Arm(respell_text),
};

/// `SUBSTRING(a, 1, 2) = 'ab'` becomes `LEFT(a, 2) = 'ab'`, and that `STARTS_WITH(a, 'ab')`.
/// `LEFT(a, 3) = 'ab'` holds only of `'ab'` itself.
fn respell_text(arena: &mut Arena, site: &Site) -> Option<Unf> {
    let respelled = Rewriter::new(Uses::LEAVES, &mut respell).spj(arena, site.spj);
    (respelled != *site.spj).then(|| respelled.into())
}

fn respell(arena: &mut Arena, x: Scalar) -> Option<Scalar> {
    let (op, args) = arena.as_call(x)?;
    if op == Op::Eq {
        return [[args[0], args[1]], [args[1], args[0]]]
            .into_iter()
            .find_map(|[a, b]| prefix_test(arena, a, b).or_else(|| number_test(arena, a, b)));
    }
    match (on_text(arena, x)?, &args[..]) {
        (Function::Builtin(Substring), &[text, start]) => (integer(arena, start)? == 1).then_some(text),
        (Function::Builtin(Substring), &[text, start, count]) => {
            match (integer(arena, start)?, shortfall(arena, text, count)) {
                (first, Some(short)) if (0..first).contains(&short) => {
                    Some(call(arena, Substring, &[text, start], Type::TEXT))
                }
                (1, _) if integer(arena, count)? >= 0 => Some(call(arena, Left, &[text, count], Type::TEXT)),
                _ => None,
            }
        }
        (Function::Builtin(Right), &[text, count]) => {
            let dropped = shortfall(arena, text, count).filter(|&short| short == 1);
            let dropped = dropped.or_else(|| integer(arena, count)?.checked_neg().filter(|&dropped| dropped > 0))?;
            let start = arena.int(dropped.checked_add(1)?);
            Some(call(arena, Substring, &[text, start], Type::TEXT))
        }
        (Function::Concat, &[a, b]) => {
            let is_empty = |x: Scalar| matches!(arena.as_const(x), Some(Value::Text(text)) if text.is_empty());
            if is_empty(a) || is_empty(b) {
                return Some(if is_empty(a) { b } else { a });
            }
            let (_, inner) = arena
                .as_call(a)
                .filter(|(inner, args)| *inner == op && [args[1], b].iter().all(|&x| arena.as_const(x).is_some()))?;
            let end = arena.rebuild(x, op, &[inner[1], b]);
            Some(arena.rebuild(x, op, &[inner[0], end]))
        }
        (Function::Like { ignore_case: true }, _) => {
            let lowered = [args[0], args[1]].map(|text| call(arena, Lower, &[text], Type::TEXT));
            let signature = Signature {
                function: Function::Like { ignore_case: false },
                args: vec![Type::TEXT; 2],
                result: Type::Bool,
            };
            Some(arena.call(signature, &lowered))
        }
        (Function::Like { ignore_case: false }, &[text, pattern]) => {
            let Value::Text(pattern) = arena.as_const(pattern)?.clone() else { return None };
            if pattern.contains('_') && pattern.chars().all(|letter| matches!(letter, '_' | '%')) {
                let letters = arena.int(pattern.matches('_').count() as i64);
                let length = call(arena, Length, &[text], Type::BIGINT);
                return Some(if pattern.contains('%') { arena.le(letters, length) } else { arena.eq(letters, length) });
            }
            let rest = pattern.strip_prefix('%')?;
            let plain = Some(rest.strip_suffix('%').unwrap_or(rest))
                .filter(|plain| !plain.is_empty() && !plain.contains(['%', '_', '\\']))?;
            let part = arena.constant(Value::Text(plain.into()), &Type::TEXT);
            if plain == rest {
                let length = arena.int(plain.chars().count() as i64);
                let end = call(arena, Right, &[text, length], Type::TEXT);
                return Some(arena.eq(end, part));
            }
            let (zero, position) = (arena.int(0), call(arena, Strpos, &[text, part], Type::BIGINT));
            Some(arena.lt(zero, position))
        }
        _ => None,
    }
}

/// `computed = constant`, if that asks how a text starts.
fn prefix_test(arena: &mut Arena, computed: Scalar, constant: Scalar) -> Option<Scalar> {
    let (_, args) = arena.as_call(computed)?;
    let prefix = match (on_text(arena, computed)?, arena.as_const(constant)?) {
        (Function::Builtin(Left), Value::Text(text)) if integer(arena, args[1])? == text.chars().count() as i64 => {
            constant
        }
        (Function::Builtin(Strpos), Value::Int(1)) => args[1],
        _ => return None,
    };
    Some(call(arena, StartsWith, &[args[0], prefix], Type::Bool))
}

/// `printed = other`, if that compares an integer's text with a constant or with another's. An integer has one text,
/// so none equals `'05'`.
fn number_test(arena: &mut Arena, printed: Scalar, other: Scalar) -> Option<Scalar> {
    let number = printed_integer(arena, printed)?;
    if let Some(other) = printed_integer(arena, other) {
        return Some(arena.eq(number, other));
    }
    let Value::Text(text) = arena.as_const(other)? else { return None };
    match text.parse::<i64>() {
        Ok(n) if n.to_string() == **text => {
            let n = arena.int(n);
            Some(arena.eq(number, n))
        }
        // Proofs hold for integers of any size.
        Err(error) if matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) => None,
        _ => Some(arena.lt(number, number)),
    }
}

/// The integer that `x` casts to a text of any length.
fn printed_integer(arena: &Arena, x: Scalar) -> Option<Scalar> {
    let (Op::Apply(call), args) = arena.as_call(x)? else { return None };
    let Signature { function, args: types, result } = &*arena.signature(call);
    (*function == Function::Cast && matches!(types[..], [Type::Int(_)]) && *result == Type::TEXT).then(|| args[0])
}

/// The function that `x` calls, if its first argument is a text without padding.
fn on_text(arena: &Arena, x: Scalar) -> Option<Function> {
    let (Op::Apply(call), _) = arena.as_call(x)? else { return None };
    let signature = arena.signature(call);
    (signature.args.first() == Some(&Type::TEXT)).then(|| signature.function.clone())
}

fn integer(arena: &Arena, x: Scalar) -> Option<i64> {
    if let Value::Int(n) = arena.as_const(x)? { Some(*n) } else { None }
}

/// `n`, if `count` is `LENGTH(text) - n`.
fn shortfall(arena: &Arena, text: Scalar, count: Scalar) -> Option<i64> {
    match arena.as_call(count)? {
        (Op::Add, args) => shortfall(arena, text, args[0])?.checked_sub(integer(arena, args[1])?),
        (_, args) => (on_text(arena, count)? == Function::Builtin(Length) && args[0] == text).then_some(0),
    }
}

fn call(arena: &mut Arena, function: Builtin, args: &[Scalar], result: Type) -> Scalar {
    let types = args.iter().map(|&arg| if *arena.ty(arg) == Type::TEXT { Type::TEXT } else { Type::BIGINT }).collect();
    arena.call(Signature { function: Function::Builtin(function), args: types, result }, args)
}
