//! Builders for arithmetic and function calls. Constants fold as `eval` computes them.

use std::sync::Arc;

use super::scalar::Args;
use super::{Arena, CallId, Form, Node, Op, Scalar, Shape, Signature};
use crate::eval;
use crate::plan::{Builtin, DateField, Function, Type, Value};

/// The most digits that a folded constant may have. Repeated squaring would double them each time.
const MAX_DIGITS: u64 = 200;

impl Signature {
    /// Whether the result is NULL exactly when an argument is.
    pub fn is_strict(&self) -> bool {
        let opaque = |ty: &Type| matches!(ty, Type::Other(_));
        !matches!(self.function, Function::Unknown(_)) && !self.args.iter().chain([&self.result]).any(opaque)
    }

    /// Whether the result's value can depend on how an argument of this type is written.
    fn reads_form(&self, arg: &Type) -> bool {
        if matches!(arg, Type::Int(_)) || !Form::of_type(&Shape::of_type(arg, true).ty).varies() {
            return false;
        }
        match (&self.function, arg) {
            (Function::Unknown(_), _) | (_, Type::Other(_)) => true,
            (Function::Cast, Type::Numeric(_) | Type::Float(_)) => !self.result.is_number(),
            (Function::Cast, Type::Char(_)) => !matches!(self.result, Type::Text(_) | Type::Char(_)),
            (Function::Add | Function::Subtract | Function::Negate, Type::Interval) => self.result != Type::Interval,
            (Function::Builtin(Builtin::Power | Builtin::Sqrt), Type::Numeric(_)) => true,
            (Function::Divide, Type::Numeric(_)) => true,
            (_, Type::Numeric(_) | Type::Float(_)) => !self.result.is_number() && self.result != Type::Interval,
            _ => true,
        }
    }

    /// A quotient's scale depends on its operands' only through the larger of them.
    fn is_numeric_division(&self) -> bool {
        self.function == Function::Divide && matches!(self.result, Type::Numeric(_))
    }
}

impl Arena<'_> {
    pub fn add(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.exact(Op::Add, a, b, 0)
    }

    /// Adds in a balanced tree, which keeps a long sum shallow.
    pub fn add_all(&mut self, terms: &[Scalar]) -> Scalar {
        match terms {
            [] => self.int(0),
            [only] => *only,
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.add_all(left), self.add_all(right));
                self.add(left, right)
            }
        }
    }

    pub fn mul(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.exact(Op::Mul, a, b, 1)
    }

    pub fn negate(&mut self, x: Scalar) -> Scalar {
        let minus_one = self.int(-1);
        self.mul(x, minus_one)
    }

    pub fn subtract(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let negated = self.negate(b);
        self.add(a, negated)
    }

    /// A sum or a product. A constant operand comes last, and a date first.
    fn exact(&mut self, op: Op, a: Scalar, b: Scalar, unit: i64) -> Scalar {
        let rank = |x: Scalar| (*self.ty(x) != Type::Date, self.as_const(x).is_some(), x);
        let (a, b) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
        let ty = self.ty(a).clone();
        if self.is_null_const(a) || self.is_null_const(b) {
            return self.null(&ty);
        }
        if let Some(right) = self.as_const(b) {
            if *right == Value::Int(unit) {
                return a;
            }
            if let Some(value) = self.as_const(a).and_then(|left| fold_exact(op, left, right)) {
                return self.constant(value, &ty);
            }
            if let Node::Call(inner, args) = self.node(a)
                && *inner == op
                && let Some(value) = self.as_const(args[1]).and_then(|left| fold_exact(op, left, right))
            {
                let (rest, both) = (args[0], self.constant(value, &Type::NUMERIC));
                return self.exact(op, rest, both, unit);
            }
        }
        let form = match (self.shape(a).form, self.shape(b).form) {
            (Form::Fixed(a), Form::Fixed(b)) => Form::Fixed(if op == Op::Add { a.max(b) } else { a.saturating_add(b) }),
            (a, b) => a.either(b).either(Form::Free),
        };
        let form = if ty == Type::Date { Form::Fixed(0) } else { form };
        let nullable = self.nullable(a) || self.nullable(b);
        self.intern(Node::Call(op, [a, b].as_slice().into()), Shape { ty, nullable, form })
    }

    /// SQL's SUM: `total` if there is `any` value to add, else NULL. `total` must be 0 in that case.
    pub fn sum(&mut self, any: Scalar, total: Scalar) -> Scalar {
        match any {
            Scalar::TRUE => total,
            Scalar::FALSE => self.null(&Type::NUMERIC),
            _ => self.intern(Node::Call(Op::Sum, [any, total].as_slice().into()), self.shape(total).or_null()),
        }
    }

    /// A call of any function that has no operator of its own, with the forms that it can read added as arguments.
    pub fn call(&mut self, signature: Signature, args: &[Scalar]) -> Scalar {
        let mut all = Args::from(args);
        for (&arg, ty) in args.iter().zip(&signature.args) {
            if signature.reads_form(ty) {
                all.push(self.form_of(arg));
            }
        }
        if signature.is_numeric_division()
            && let [_, _, a, b] = all[..]
        {
            all.truncate(2);
            all.push(self.larger(a, b));
        }
        let call = self.call_id(signature);
        self.apply(call, &all)
    }

    pub(super) fn apply(&mut self, call: CallId, args: &[Scalar]) -> Scalar {
        let signature = self.signature(call);
        let own = &args[..signature.args.len()];
        let strict = signature.is_strict();
        if strict && own.iter().any(|&arg| self.is_null_const(arg)) {
            return self.null(&signature.result);
        }
        if let Some(value) = self.fold(&signature, args) {
            return self.constant(value, &signature.result);
        }
        let nullable = !strict || own.iter().any(|&arg| self.nullable(arg));
        let mut shape = Shape::of_type(&signature.result, nullable);
        if shape.form.varies() {
            let inherited = own.iter().fold(Form::Free, |form, &arg| form.either(self.shape(arg).form));
            shape.form = self.numeric_scale(&signature, own).map_or(inherited, Form::Fixed);
        }
        self.intern(Node::Call(Op::Apply(call), args.into()), shape)
    }

    /// The scale of a numeric result, where it is the same for all rows.
    fn numeric_scale(&self, signature: &Signature, args: &[Scalar]) -> Option<i64> {
        use Builtin::{Abs, Ceil, Floor, Round, Sign, Trunc};
        if signature.result != Type::NUMERIC {
            return None;
        }
        match (&signature.function, args) {
            (Function::Builtin(Ceil | Floor | Sign | Round | Trunc), [_]) => Some(0),
            (Function::Builtin(Round | Trunc), [_, digits]) => match self.as_const(*digits)? {
                Value::Int(digits @ ..=1000) => Some((*digits).max(0)),
                _ => None,
            },
            (Function::Builtin(Abs), [x]) => match self.shape(*x).form {
                Form::Fixed(scale) => Some(scale),
                _ => None,
            },
            (Function::Extract(field), _) => (!matches!(field, DateField::Second | DateField::Epoch)).then_some(0),
            _ => None,
        }
    }

    /// The value of a call on constants, unless it raises an error or is not known.
    fn fold(&self, signature: &Signature, args: &[Scalar]) -> Option<Value> {
        if !signature.is_strict() || signature.function == Function::Now {
            return None;
        }
        let constants: Vec<&Value> = args.iter().map(|&arg| self.as_const(arg)).collect::<Option<_>>()?;
        let (own, forms) = constants.split_at(signature.args.len());
        let mut forms = forms.iter().cycle();
        let mut values = Vec::new();
        for (&value, ty) in own.iter().zip(&signature.args) {
            // A rule may have replaced a number by an equal one, so its scale is taken from the form that came along.
            let form = if signature.reads_form(ty) { forms.next() } else { None };
            values.push(match (ty, form) {
                (Type::Numeric(_), Some(Value::Int(scale @ 0..=1000))) => {
                    Value::Numeric(Arc::new(value.exact()?.with_scale(*scale)))
                }
                (Type::Numeric(_), Some(_)) => return None,
                (Type::Numeric(_), None) => Value::Numeric(Arc::new(value.exact()?)),
                (Type::Int(_), _) if !matches!(value, Value::Int(_)) => return None,
                _ => value.clone(),
            });
        }
        eval::apply(&signature.function, &values, &signature.args, &signature.result).ok()
    }
}

fn fold_exact(op: Op, a: &Value, b: &Value) -> Option<Value> {
    match (a, b) {
        (Value::Date(day), Value::Int(days)) => Some(Value::Date(day.checked_add(i32::try_from(*days).ok()?)?)),
        (Value::Int(a), Value::Int(b)) => {
            if op == Op::Add { a.checked_add(*b) } else { a.checked_mul(*b) }.map(Value::Int)
        }
        _ => {
            let (a, b) = (a.exact()?, b.exact()?);
            let scales = (a.fractional_digit_count(), b.fractional_digit_count());
            let (result, scale) =
                if op == Op::Add { (a + b, scales.0.max(scales.1)) } else { (a * b, scales.0 + scales.1) };
            (result.digits() <= MAX_DIGITS && scale <= MAX_DIGITS as i64)
                .then(|| Value::Numeric(Arc::new(result.with_scale(scale))))
        }
    }
}
