//! Calls of functions and casts: exact where they are linear or nearly so, and uninterpreted elsewhere.

use super::{Encoder, Part, Sym, sort_of};
use crate::plan::{Builtin, FloatWidth, Function, IntWidth, MICROS_PER_DAY, Type, Value};
use crate::solver::{Rational, Sort, Term};
use crate::unf::{Arena, CallId, Op, Scalar, Shape, Signature};

/// Rounding to more places than this is left uninterpreted.
const MAX_PLACES: i64 = 40;

impl Encoder {
    pub(super) fn apply(&mut self, arena: &mut Arena, x: Scalar, call: CallId, args: &[Scalar], shape: &Shape) -> Sym {
        let signature = arena.signature(call);
        let operands = self.operands(arena, args);
        if !signature.is_strict() {
            return self.of_nullable(Op::Apply(call), &operands, shape);
        }
        let null = self.any_null(&operands[..signature.args.len()]);
        let constant = args.get(1).and_then(|&arg| arena.as_const(arg)).cloned();
        let meaning = match signature.function {
            Function::Extract(_) | Function::Truncate(_) => self.field(arena, &signature, operands[0].value),
            _ => self.meaning(&signature, &operands, constant.as_ref()),
        };
        if let Some(value) = meaning {
            return Sym { null, value };
        }
        let mut values: Vec<Term> = operands.iter().map(|operand| operand.value).collect();
        let divides = signature.function == Function::Divide && matches!(signature.result, Type::Numeric(_));
        if divides {
            values[2] = self.deciding_scale(&values);
        }
        let value = self.uninterpreted(Op::Apply(call), Part::Value(sort_of(shape)), &values);
        if divides {
            self.describe_exact_quotient(arena.shape(args[0]), &values, value);
        }
        self.describe(arena, &signature, &values, constant.as_ref(), value);
        self.opaque.push((x, Sym { null, value }));
        Sym { null, value }
    }

    /// The exact value of a strict call. `constant` is its second argument, if that is one.
    fn meaning(&mut self, signature: &Signature, args: &[Sym], constant: Option<&Value>) -> Option<Term> {
        let x = args.first()?.value;
        let exact = matches!(signature.args[0], Type::Int(_) | Type::Numeric(_));
        let second = args.get(1).and_then(|arg| self.terms.as_number(arg.value)).cloned();
        let divisor = second.clone().filter(|divisor| !divisor.is_zero());
        Some(match (&signature.function, &signature.args[..]) {
            (Function::Cast, [from]) => self.cast(x, from, &signature.result)?,
            (Function::Divide, [Type::Int(_), _]) => self.quotient(x, &divisor?),
            (Function::Remainder, _) if exact => {
                let divisor = divisor?;
                let quotient = self.quotient(x, &divisor);
                let multiple = self.terms.scale(&divisor, quotient);
                self.terms.sub(x, multiple)
            }
            (Function::Subtract, [Type::Date, Type::Date] | [Type::Timestamp { .. }, Type::Timestamp { .. }])
            | (Function::Subtract, [Type::Interval, Type::Interval] | [Type::Time, Type::Time]) => {
                self.terms.sub(x, args[1].value)
            }
            (Function::Add, [Type::Interval, Type::Interval]) => self.terms.add(x, args[1].value),
            (Function::Add | Function::Subtract, [Type::Timestamp { .. }, Type::Interval]) => {
                if !matches!(constant, Some(Value::Interval(interval)) if interval.months == 0) {
                    return None;
                }
                if signature.function == Function::Add {
                    self.terms.add(x, args[1].value)
                } else {
                    self.terms.sub(x, args[1].value)
                }
            }
            (Function::Negate, [Type::Float(_) | Type::Interval]) => self.terms.scale(&-&Rational::ONE, x),
            (Function::Builtin(Builtin::Abs), _) => {
                let (zero, negated) = (self.terms.int(0), self.terms.scale(&-&Rational::ONE, x));
                let positive = self.terms.le(zero, x);
                self.terms.ite(positive, x, negated)
            }
            (Function::Builtin(Builtin::Sign), _) => self.symmetric(x, |this, size| {
                let (zero, one) = (this.terms.int(0), this.terms.int(1));
                let is_zero = this.terms.eq(size, zero);
                this.terms.ite(is_zero, zero, one)
            }),
            (Function::Builtin(Builtin::Floor), _) => self.terms.floor(x),
            (Function::Builtin(Builtin::Ceil), _) => {
                let negated = self.terms.scale(&-&Rational::ONE, x);
                let floor = self.terms.floor(negated);
                self.terms.scale(&-&Rational::ONE, floor)
            }
            (Function::Builtin(cut @ (Builtin::Round | Builtin::Trunc)), types) if exact => {
                let digits =
                    if types.len() == 1 { 0 } else { second?.to_i64().filter(|digits| digits.abs() <= MAX_PLACES)? };
                self.cut(x, digits, *cut == Builtin::Round)
            }
            (Function::Like { ignore_case: false }, [Type::Text(_), _]) => match constant? {
                Value::Text(pattern) => self.like(args[0], pattern)?,
                _ => return None,
            },
            (Function::Builtin(Builtin::StartsWith), [Type::Text(_), _]) => match constant? {
                Value::Text(prefix) => self.starts_with(args[0], prefix)?,
                _ => return None,
            },
            _ => return None,
        })
    }

    fn cast(&mut self, x: Term, from: &Type, to: &Type) -> Option<Term> {
        Some(match (from, to) {
            (Type::Numeric(_), Type::Int(_)) => self.cut(x, 0, true),
            (Type::Int(_) | Type::Numeric(_), Type::Numeric(Some(digits)))
                if i64::from(digits.scale).abs() <= MAX_PLACES =>
            {
                self.cut(x, digits.scale.into(), true)
            }
            // A double holds any 32-bit integer exactly, and a real any 16-bit one.
            (Type::Int(IntWidth::Small), Type::Float(_))
            | (Type::Int(IntWidth::Regular), Type::Float(FloatWidth::Double)) => x,
            (Type::Bool, Type::Int(_)) => self.number(x),
            (Type::Int(_), Type::Bool) => {
                let zero = self.terms.int(0);
                let is_zero = self.terms.eq(x, zero);
                self.terms.not(is_zero)
            }
            (Type::Date, Type::Timestamp { .. }) => self.terms.scale(&Rational::from(MICROS_PER_DAY), x),
            (Type::Timestamp { .. }, Type::Date) => self.units(x, MICROS_PER_DAY),
            (Type::Timestamp { .. }, Type::Time) => {
                let midnight = self.round_down(x, MICROS_PER_DAY);
                self.terms.sub(x, midnight)
            }
            // A `char(n)` value is embedded without its padding, which this cast strips.
            (Type::Char(_), Type::Text(None)) => x,
            _ => return None,
        })
    }

    /// Adds what is known of an uninterpreted call's `result`.
    fn describe(
        &mut self,
        arena: &Arena,
        signature: &Signature,
        args: &[Term],
        constant: Option<&Value>,
        result: Term,
    ) {
        let zero = self.terms.int(0);
        match &signature.function {
            Function::Builtin(Builtin::ToChar) => {
                constant.into_iter().for_each(|format| self.describe_format(arena, signature, args[0], format, result));
            }
            Function::Builtin(Builtin::Length) if signature.args[0] == Type::TEXT => {
                let empty = self.text("");
                let (is_empty, is_zero) = (self.terms.eq(args[0], empty), self.terms.eq(result, zero));
                self.facts.extend([
                    self.terms.le(zero, result),
                    self.terms.le(empty, args[0]),
                    self.terms.iff(is_empty, is_zero),
                ]);
            }
            Function::Builtin(Builtin::Length | Builtin::Strpos) => self.facts.push(self.terms.le(zero, result)),
            // A numeric quotient is rounded to at least its operands' scale, so these come out exact.
            Function::Divide if matches!(signature.result, Type::Int(_) | Type::Numeric(_)) => {
                let one = self.terms.int(1);
                let nothing = self.terms.eq(args[1], zero);
                for (premise, quotient) in
                    [((args[1], one), args[0]), ((args[0], zero), zero), ((args[0], args[1]), one)]
                {
                    if self.terms.sort(quotient) == Sort::Int || self.terms.sort(result) != Sort::Int {
                        let premise = self.terms.eq(premise.0, premise.1);
                        let cases = [self.terms.not(premise), nothing, self.terms.eq(result, quotient)];
                        self.facts.push(self.terms.or(&cases));
                    }
                }
            }
            _ => {}
        }
    }
}
