//! SQL values and three-valued logic as solver terms.
//!
//! A value is a null flag and a number (or a truth value). Text, dates and every other type embed in the ordered
//! numbers. What is not modelled is an uninterpreted function, so each real database gives a model of the encoding.

mod arithmetic;
mod calendar;
mod functions;
mod text;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
pub use text::Texts;

use crate::plan::{Type, Value};
use crate::solver::{Rational, Sort, Symbol, Term, Terms};
use crate::unf::{Arena, Form, Node, Op, Scalar, Shape, Uses};

/// A numeric with up to so many places is a whole number of its last place. With more, it is any rational.
const MAX_EXACT_SCALE: i64 = 8;

/// A SQL value. `value` means nothing where `null` is true.
#[derive(Clone, Copy, Debug)]
pub struct Sym {
    pub null: Term,
    pub value: Term,
}

/// What an uninterpreted function computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Value(Sort),
    Null,
}

#[derive(Default)]
pub struct Encoder {
    pub terms: Terms,
    pub texts: Texts,
    calendar: calendar::Calendar,
    values: FxHashMap<Scalar, Sym>,
    /// When a test is true, and when it is false.
    tests: FxHashMap<(Scalar, bool), Term>,
    symbols: FxHashMap<(Op, Part, usize), Symbol>,
    /// Each column of a symbolic row that has been encoded.
    pub vars: IndexMap<(usize, usize), Sym, FxBuildHasher>,
    /// Each sub-query and each call that is left uninterpreted, in the order met.
    pub opaque: Vec<(Scalar, Sym)>,
    /// The largest linear expressions that hold a sub-query.
    pub sums: Vec<Scalar>,
    /// The comparisons that hold a sub-query.
    pub compared: Vec<[Scalar; 2]>,
    /// What is true of the terms built so far in every database. The caller takes and asserts these.
    pub facts: Vec<Term>,
}

pub fn sort_of(shape: &Shape) -> Sort {
    match shape.ty {
        Type::Bool => Sort::Bool,
        Type::Numeric(_) if shape.is_integer() => Sort::Int,
        Type::Int(_) | Type::Date | Type::Time | Type::Timestamp { .. } | Type::Interval | Type::Enum(_) => Sort::Int,
        Type::Numeric(_) | Type::Float(_) | Type::Text(_) | Type::Char(_) | Type::Other(_) => Sort::Real,
    }
}

impl Encoder {
    /// When `x` is true: neither false nor NULL.
    pub fn holds(&mut self, arena: &mut Arena, x: Scalar) -> Term {
        self.test(arena, x, true)
    }

    /// When `x` is not NULL and has the value `outcome`.
    fn test(&mut self, arena: &mut Arena, x: Scalar, outcome: bool) -> Term {
        if let Some(&known) = self.tests.get(&(x, outcome)) {
            return known;
        }
        arena.charge(2);
        let term = match arena.as_call(x) {
            _ if !outcome && !arena.nullable(x) => {
                let holds = self.test(arena, x, true);
                self.terms.not(holds)
            }
            Some((op @ (Op::And | Op::Or), args)) => {
                let parts: Vec<Term> = args.iter().map(|&arg| self.test(arena, arg, outcome)).collect();
                if (op == Op::And) == outcome { self.terms.and(&parts) } else { self.terms.or(&parts) }
            }
            Some((Op::Not, args)) => self.test(arena, args[0], !outcome),
            _ => {
                let Sym { null, value } = self.sym(arena, x);
                let value = if outcome { value } else { self.terms.not(value) };
                self.terms.and(&[self.terms.not(null), value])
            }
        };
        self.tests.insert((x, outcome), term);
        term
    }

    pub fn sym(&mut self, arena: &mut Arena, x: Scalar) -> Sym {
        if let Some(&known) = self.values.get(&x) {
            return known;
        }
        arena.charge(4);
        let shape = arena.shape(x).clone();
        let mut sym = match arena.node(x).clone() {
            Node::Const(value) => self.constant(&value, &shape),
            Node::Var { row, column } => match self.vars.get(&(row, column)) {
                Some(&known) => known,
                None => {
                    let fresh = self.fresh(&shape);
                    *self.vars.entry((row, column)).or_insert(fresh)
                }
            },
            Node::Column { .. } | Node::Param(_) => unreachable!("only closed scalars are encoded"),
            Node::Call(op, args) => self.call(arena, x, op, &args, &shape),
        };
        if !shape.nullable {
            sym.null = Term::FALSE;
        }
        self.values.insert(x, sym);
        sym
    }

    /// Every scalar that has been encoded as a value, oldest first.
    pub fn encoded(&self) -> Vec<Scalar> {
        let mut all: Vec<Scalar> = self.values.keys().copied().collect();
        all.sort_unstable();
        all
    }

    /// An operand of anything but linear arithmetic.
    fn operand(&mut self, arena: &mut Arena, x: Scalar) -> Sym {
        if arena.uses(x, Uses::SUBQUERIES) && *arena.ty(x) == Type::NUMERIC && !self.sums.contains(&x) {
            self.sums.push(x);
        }
        self.sym(arena, x)
    }

    fn operands(&mut self, arena: &mut Arena, xs: &[Scalar]) -> Vec<Sym> {
        xs.iter().map(|&x| self.operand(arena, x)).collect()
    }

    fn fresh(&mut self, shape: &Shape) -> Sym {
        let null = if shape.nullable { self.terms.var(Sort::Bool) } else { Term::FALSE };
        let value = match (&shape.ty, shape.form) {
            (Type::Numeric(_), Form::Fixed(scale @ 1..=MAX_EXACT_SCALE)) => {
                let units = self.terms.var(Sort::Int);
                self.terms.scale(&arithmetic::power_of_ten(-scale), units)
            }
            _ => self.terms.var(sort_of(shape)),
        };
        if let Type::Enum(declared) = &shape.ty
            && !declared.labels.is_empty()
        {
            self.bound(value, 0, declared.labels.len() as i64 - 1);
        }
        Sym { null, value }
    }

    fn bound(&mut self, value: Term, low: i64, high: i64) {
        let (low, high) = (self.terms.int(low), self.terms.int(high));
        self.facts.extend([self.terms.le(low, value), self.terms.le(value, high)]);
    }

    fn constant(&mut self, value: &Value, shape: &Shape) -> Sym {
        let number = match value {
            Value::Null if shape.ty == Type::Bool => return Sym { null: Term::TRUE, value: Term::FALSE },
            Value::Null => return Sym { null: Term::TRUE, value: self.terms.int(0) },
            Value::Bool(value) => return Sym { null: Term::FALSE, value: Term::from(*value) },
            Value::Text(_) if matches!(shape.ty, Type::Other(_)) => return self.fresh(shape),
            Value::Record(_) => return self.fresh(shape),
            Value::Text(text) => self.texts.position(text),
            Value::Char(text) => self.texts.position(text.trim_end_matches(' ')),
            Value::Int(n) | Value::Time(n) | Value::Timestamp(n) => Rational::from(*n),
            Value::Date(day) => Rational::from(i64::from(*day)),
            Value::Enum(position, _) => Rational::from(i64::from(*position)),
            Value::Interval(interval) => Rational::from(num_bigint::BigInt::from(interval.length())),
            Value::Numeric(_) | Value::Float(_) => match value.exact() {
                Some(exact) => arithmetic::rational(&exact),
                None => return self.fresh(shape),
            },
        };
        Sym { null: Term::FALSE, value: self.terms.number(number) }
    }

    /// A value as a number: false is 0 and true is 1.
    fn number(&mut self, value: Term) -> Term {
        if self.terms.sort(value) != Sort::Bool {
            return value;
        }
        let (one, zero) = (self.terms.int(1), self.terms.int(0));
        self.terms.ite(value, one, zero)
    }

    fn any_null(&mut self, args: &[Sym]) -> Term {
        self.terms.or(&args.iter().map(|arg| arg.null).collect::<Vec<_>>())
    }

    fn call(&mut self, arena: &mut Arena, x: Scalar, op: Op, args: &[Scalar], shape: &Shape) -> Sym {
        let total = |value: Term| Sym { null: Term::FALSE, value };
        match op {
            Op::And | Op::Or | Op::Not => {
                let (holds, fails) = (self.test(arena, x, true), self.test(arena, x, false));
                let decided = self.terms.or(&[holds, fails]);
                Sym { null: self.terms.not(decided), value: holds }
            }
            Op::IsNull => total(self.sym(arena, args[0]).null),
            Op::IsTrue => total(self.holds(arena, args[0])),
            Op::Eq | Op::Lt | Op::Le | Op::Same => {
                let (a, b) = (self.operand(arena, args[0]), self.operand(arena, args[1]));
                if args.iter().any(|&arg| arena.uses(arg, Uses::SUBQUERIES)) {
                    self.compared.push([args[0], args[1]]);
                }
                self.compare(op, a, b)
            }
            Op::Case => self.case(arena, args),
            Op::Add => {
                let (a, b) = (self.sym(arena, args[0]), self.sym(arena, args[1]));
                Sym { null: self.any_null(&[a, b]), value: self.terms.add(a.value, b.value) }
            }
            Op::Mul => self.product(arena, x, args),
            Op::Sum => {
                let any = self.holds(arena, args[0]);
                Sym { null: self.terms.not(any), value: self.sym(arena, args[1]).value }
            }
            Op::Formed => self.sym(arena, args[0]),
            // Equal values may be written differently, so a form is no function of the value.
            Op::FormOf => self.fresh(shape),
            Op::FormOfCall(_) => {
                let args = self.operands(arena, args);
                self.of_nullable(op, &args, shape)
            }
            Op::Apply(call) => self.apply(arena, x, call, args, shape),
            Op::Sub(..) => self.subquery(arena, x, op, args, shape),
        }
    }

    fn compare(&mut self, op: Op, a: Sym, b: Sym) -> Sym {
        let null = self.any_null(&[a, b]);
        let both_tests = self.terms.sort(a.value) == Sort::Bool && self.terms.sort(b.value) == Sort::Bool;
        let value = if both_tests && matches!(op, Op::Eq | Op::Same) {
            self.terms.iff(a.value, b.value)
        } else {
            let (left, right) = (self.number(a.value), self.number(b.value));
            match op {
                Op::Lt => self.terms.lt(left, right),
                Op::Le => self.terms.le(left, right),
                _ => self.terms.eq(left, right),
            }
        };
        if op != Op::Same {
            return Sym { null, value };
        }
        let ways = [self.terms.and(&[a.null, b.null]), self.terms.and(&[self.terms.not(null), value])];
        Sym { null: Term::FALSE, value: self.terms.or(&ways) }
    }

    fn case(&mut self, arena: &mut Arena, args: &[Scalar]) -> Sym {
        let mut result = self.operand(arena, args[args.len() - 1]);
        for branch in args.chunks_exact(2).rev() {
            let (condition, taken) = (self.holds(arena, branch[0]), self.operand(arena, branch[1]));
            let value = match (taken.null, result.null) {
                (Term::TRUE, _) => result.value,
                (_, Term::TRUE) => taken.value,
                _ => self.terms.ite(condition, taken.value, result.value),
            };
            result = Sym { null: self.terms.ite(condition, taken.null, result.null), value };
        }
        result
    }

    fn uninterpreted(&mut self, op: Op, part: Part, args: &[Term]) -> Term {
        let sort = match part {
            Part::Value(sort) => sort,
            Part::Null => Sort::Bool,
        };
        let args: Vec<Term> = args.iter().map(|&arg| self.number(arg)).collect();
        let symbol = *self.symbols.entry((op, part, args.len())).or_insert_with(|| self.terms.symbol(sort));
        self.terms.apply(symbol, &args)
    }

    /// A function that may tell NULL from any value, and may return NULL.
    fn of_nullable(&mut self, op: Op, args: &[Sym], shape: &Shape) -> Sym {
        let mut flat = Vec::new();
        for arg in args {
            let (value, zero) = (self.number(arg.value), self.terms.int(0));
            flat.extend([arg.null, self.terms.ite(arg.null, zero, value)]);
        }
        let null = if shape.nullable { self.uninterpreted(op, Part::Null, &flat) } else { Term::FALSE };
        Sym { null, value: self.uninterpreted(op, Part::Value(sort_of(shape)), &flat) }
    }

    /// A sub-query is a function of its arguments. The prover adds what else holds of it, as that is needed.
    fn subquery(&mut self, arena: &mut Arena, x: Scalar, op: Op, args: &[Scalar], shape: &Shape) -> Sym {
        let all = arena.with_forms(args);
        let args = self.operands(arena, &all);
        let sym = self.of_nullable(op, &args, shape);
        self.opaque.push((x, sym));
        sym
    }
}
