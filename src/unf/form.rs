//! How a value is written, as opposed to what it is equal to.
//!
//! 1.0 equals 1.00, and one month equals 30 days, yet a cast to text or a division can tell them apart. So a call that
//! can is given the *form* of its arguments as further, integer arguments. Everything else may go by value alone.

use bigdecimal::ToPrimitive;

use super::{Arena, Node, Op, Scalar};
use crate::plan::{Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// The value is always NULL.
    Null,
    /// Equal values are written alike. For a number this is its scale, so an integer is a numeric of form 0.
    Fixed(i64),
    /// It varies from row to row.
    Free,
    /// It varies, and was picked from among equal values, as GROUP BY and MIN do.
    Chosen,
}

impl Form {
    pub fn of_type(ty: &Type) -> Form {
        match ty {
            Type::Numeric(Some(digits)) => Form::Fixed(digits.scale.max(0).into()),
            Type::Char(Some(length)) => Form::Fixed((*length).into()),
            Type::Numeric(None) | Type::Char(None) | Type::Float(_) | Type::Interval | Type::Other(_) => Form::Free,
            Type::Bool
            | Type::Int(_)
            | Type::Text(_)
            | Type::Date
            | Type::Time
            | Type::Timestamp { .. }
            | Type::Enum(_) => Form::Fixed(0),
        }
    }

    /// The form of a value that has one of the two.
    pub fn either(self, other: Form) -> Form {
        match (self, other) {
            (Form::Null, form) | (form, Form::Null) => form,
            (Form::Chosen, _) | (_, Form::Chosen) => Form::Chosen,
            _ if self == other => self,
            _ => Form::Free,
        }
    }

    /// The form of one value picked from equal ones of this form.
    pub fn chosen(self) -> Form {
        if self.varies() { Form::Chosen } else { self }
    }

    pub fn varies(self) -> bool {
        matches!(self, Form::Free | Form::Chosen)
    }
}

/// What is known of a scalar or a column without the solver.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Without modifiers; integers are numerics. Values of one such type compare by value.
    pub ty: Type,
    pub nullable: bool,
    pub form: Form,
}

impl Shape {
    pub const INTEGER: Shape = Shape { ty: Type::NUMERIC, nullable: false, form: Form::Fixed(0) };

    pub const fn boolean(nullable: bool) -> Shape {
        Shape { ty: Type::Bool, nullable, form: Form::Fixed(0) }
    }

    pub fn of_type(ty: &Type, nullable: bool) -> Shape {
        let plain = match ty {
            Type::Int(_) | Type::Numeric(_) => Type::NUMERIC,
            Type::Float(_) => Type::DOUBLE,
            Type::Text(_) => Type::TEXT,
            Type::Char(_) => Type::Char(None),
            Type::Timestamp { .. } => Type::Timestamp { zoned: false },
            Type::Bool | Type::Date | Type::Time | Type::Interval | Type::Enum(_) | Type::Other(_) => ty.clone(),
        };
        Shape { ty: plain, nullable, form: Form::of_type(ty) }
    }

    /// A constant's one spelling, and its shape.
    pub(super) fn of_constant(value: Value, ty: &Type) -> (Value, Shape) {
        let form = match &value {
            Value::Null => Form::Null,
            Value::Numeric(n) => Form::Fixed(n.fractional_digit_count()),
            Value::Char(text) => Form::Fixed(text.chars().count() as i64),
            Value::Float(x) => Form::Fixed(i64::from(*x == 0.0 && x.is_sign_negative())),
            Value::Interval(span) => Form::Fixed(i64::from(span.months) << 32 | i64::from(span.days as u32)),
            Value::Text(_) if matches!(ty, Type::Other(_)) => Form::Free,
            _ => Form::Fixed(0),
        };
        let shape = Shape { form, ..Shape::of_type(ty, value.is_null()) };
        match &value {
            Value::Numeric(n) if form == Form::Fixed(0) => (n.to_i64().map_or(value, Value::Int), shape),
            _ => (value, shape),
        }
    }

    /// The shape of a value that has one of the two.
    pub fn either(&self, other: &Shape) -> Shape {
        let ty = if self.form == Form::Null { &other.ty } else { &self.ty };
        Shape { ty: ty.clone(), nullable: self.nullable || other.nullable, form: self.form.either(other.form) }
    }

    pub fn or_null(&self) -> Shape {
        Shape { nullable: true, ..self.clone() }
    }

    pub fn is_integer(&self) -> bool {
        self.ty == Type::NUMERIC && self.form == Form::Fixed(0)
    }
}

impl Arena<'_> {
    /// An integer that, with the value, determines how `x` is written. It means nothing where `x` is NULL.
    pub fn form_of(&mut self, x: Scalar) -> Scalar {
        let form = match self.shape(x).form {
            Form::Null => return self.int(0),
            Form::Fixed(form) => return self.int(form),
            form @ (Form::Free | Form::Chosen) => form,
        };
        match self.as_call(x) {
            Some((Op::Add, args)) => {
                let (a, b) = (self.form_of(args[0]), self.form_of(args[1]));
                self.larger(a, b)
            }
            Some((Op::Mul, args)) => {
                let (a, b) = (self.form_of(args[0]), self.form_of(args[1]));
                self.add(a, b)
            }
            Some((Op::Case, mut args)) => {
                let last = args.len() - 1;
                for index in (1..last).step_by(2).chain([last]) {
                    args[index] = self.form_of(args[index]);
                }
                self.case(&args)
            }
            Some((Op::Formed, args)) => args[1],
            Some((Op::Apply(call), mut args)) => {
                let own = self.signature(call).args.len();
                for index in 0..own {
                    args.push(self.form_of(args[index]));
                }
                self.intern(Node::Call(Op::FormOfCall(call), args), Shape::INTEGER)
            }
            _ => {
                self.reads_forms |= self.as_const(x).is_none();
                self.reads_choices |= form == Form::Chosen;
                self.intern(Node::Call(Op::FormOf, [x].as_slice().into()), Shape::INTEGER)
            }
        }
    }

    pub fn formed(&mut self, value: Scalar, form: Scalar) -> Scalar {
        let known = match self.as_const(form) {
            Some(Value::Int(form)) => Form::Fixed(*form),
            _ => Form::Free,
        };
        let shape = Shape { form: known, ..self.shape(value).clone() };
        self.intern(Node::Call(Op::Formed, [value, form].as_slice().into()), shape)
    }

    /// A test that no expression in the two queries can tell `a` from `b`.
    pub fn interchangeable(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let same = self.same(a, b);
        if !self.reads_forms || a == b {
            return same;
        }
        let (null, form_a, form_b) = (self.is_null(a), self.form_of(a), self.form_of(b));
        let alike = self.same(form_a, form_b);
        let alike = self.or([null, alike]);
        self.and([same, alike])
    }

    /// `values`, followed by their forms if an expression in the two queries can read them.
    pub fn with_forms(&mut self, values: &[Scalar]) -> Vec<Scalar> {
        let mut all = values.to_vec();
        for &x in values {
            if self.reads_forms && Form::of_type(self.ty(x)).varies() {
                all.push(self.form_or_null(x));
            }
        }
        all
    }

    /// The form of `x`, or NULL where `x` is: equal in two rows if `x` is written alike in them.
    pub fn form_or_null(&mut self, x: Scalar) -> Scalar {
        let (form, null) = (self.form_of(x), self.is_null(x));
        self.unless(null, form)
    }

    /// The larger of two values that are not NULL.
    pub(super) fn larger(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let (a, b) = (a.min(b), a.max(b));
        let less = self.lt(a, b);
        self.case(&[less, b, a])
    }
}
