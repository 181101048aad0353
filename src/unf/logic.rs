//! Builders for three-valued logic. Each simplifies as it builds, and keeps SQL's result exactly, NULL included.

use std::cmp::Ordering;

use super::scalar::Args;
use super::{Arena, Form, Node, Op, Scalar, Shape};
use crate::plan::{Type, Value};

/// A CASE with no more branches than this stays in the order written. The solver is quick to compare those.
const FEW_BRANCHES: usize = 8;

impl Arena<'_> {
    pub fn and(&mut self, parts: impl IntoIterator<Item = Scalar>) -> Scalar {
        self.connect(Op::And, Scalar::TRUE, Scalar::FALSE, parts)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Scalar>) -> Scalar {
        self.connect(Op::Or, Scalar::FALSE, Scalar::TRUE, parts)
    }

    fn connect(&mut self, op: Op, unit: Scalar, zero: Scalar, parts: impl IntoIterator<Item = Scalar>) -> Scalar {
        let mut flat = Args::new();
        for part in parts {
            match self.node(part) {
                _ if part == zero => return zero,
                _ if part == unit => {}
                Node::Call(inner, args) if *inner == op => flat.extend_from_slice(args),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let opposed = |&part: &Scalar| match self.node(part) {
            Node::Call(Op::Not, args) => !self.nullable(part) && flat.binary_search(&args[0]).is_ok(),
            _ => false,
        };
        match flat[..] {
            [] => unit,
            [only] => only,
            _ if flat.iter().any(opposed) => zero,
            _ => self.strict_test(op, &flat),
        }
    }

    fn strict_test(&mut self, op: Op, args: &[Scalar]) -> Scalar {
        let nullable = args.iter().any(|&arg| self.nullable(arg));
        self.intern(Node::Call(op, args.into()), Shape::boolean(nullable))
    }

    fn total_test(&mut self, op: Op, args: &[Scalar]) -> Scalar {
        self.intern(Node::Call(op, args.into()), Shape::boolean(false))
    }

    pub fn not(&mut self, x: Scalar) -> Scalar {
        match self.as_const(x) {
            Some(Value::Bool(value)) => return Arena::boolean(!value),
            Some(_) => return x,
            None => {}
        }
        match self.as_call(x) {
            Some((Op::Not, args)) => args[0],
            Some((Op::Lt, args)) => self.le(args[1], args[0]),
            Some((Op::Le, args)) => self.lt(args[1], args[0]),
            Some((op @ (Op::And | Op::Or), args)) => {
                let negated: Args = args.iter().map(|&arg| self.not(arg)).collect();
                if op == Op::And { self.or(negated) } else { self.and(negated) }
            }
            _ => self.strict_test(Op::Not, &[x]),
        }
    }

    /// True unless `premise` is true and `conclusion` is not.
    pub fn implies(&mut self, premise: Scalar, conclusion: Scalar) -> Scalar {
        let excused = self.fails(premise);
        self.or([excused, conclusion])
    }

    pub fn is_null(&mut self, x: Scalar) -> Scalar {
        if !self.nullable(x) || self.is_null_const(x) {
            return Arena::boolean(self.nullable(x));
        }
        let strict = match self.as_call(x) {
            Some((Op::Not | Op::Eq | Op::Lt | Op::Le | Op::Add | Op::Mul, args)) => args,
            Some((Op::Formed, args)) => args[..1].into(),
            Some((Op::Apply(call), args)) if self.signature(call).is_strict() => {
                args[..self.signature(call).args.len()].into()
            }
            Some((Op::Sum, args)) => return self.not(args[0]),
            Some((Op::Case, args)) if args.len() == 3 && self.is_null_const(args[2]) => {
                let ways = [self.fails(args[0]), self.is_null(args[1])];
                return self.or(ways);
            }
            _ => return self.total_test(Op::IsNull, &[x]),
        };
        let nulls: Args = strict.iter().map(|&arg| self.is_null(arg)).collect();
        self.or(nulls)
    }

    pub fn not_null(&mut self, x: Scalar) -> Scalar {
        let null = self.is_null(x);
        self.not(null)
    }

    pub fn is_true(&mut self, x: Scalar) -> Scalar {
        let x = self.as_condition(x);
        if self.nullable(x) { self.total_test(Op::IsTrue, &[x]) } else { x }
    }

    /// IS NOT TRUE.
    pub fn fails(&mut self, x: Scalar) -> Scalar {
        let holds = self.is_true(x);
        self.not(holds)
    }

    /// A simpler test that is true exactly when `x` is, for places that treat NULL as false.
    pub fn as_condition(&mut self, x: Scalar) -> Scalar {
        if self.is_null_const(x) {
            return Scalar::FALSE;
        }
        match self.as_call(x) {
            Some((Op::IsTrue, args)) => args[0],
            Some((Op::Eq | Op::Le, args)) if args[0] == args[1] => self.not_null(args[0]),
            Some((Op::Lt, args)) if args[0] == args[1] => Scalar::FALSE,
            Some((Op::Same, args)) if args.iter().any(|&arg| !self.nullable(arg)) => self.eq(args[0], args[1]),
            Some((op @ (Op::And | Op::Or), args)) => {
                let simpler: Args = args.iter().map(|&arg| self.as_condition(arg)).collect();
                if simpler == args { x } else { self.rebuild(x, op, &simpler) }
            }
            _ => x,
        }
    }

    /// The conditions that all hold exactly when all of `tests` do, sorted. `[FALSE]` if they plainly cannot.
    pub fn conjuncts(&mut self, tests: impl IntoIterator<Item = Scalar>) -> Vec<Scalar> {
        let simpler: Args = tests.into_iter().map(|test| self.as_condition(test)).collect();
        let all = self.and(simpler);
        match self.node(all) {
            _ if all == Scalar::TRUE => Vec::new(),
            Node::Call(Op::And, args) => args.to_vec(),
            _ => vec![all],
        }
    }

    pub fn eq(&mut self, a: Scalar, b: Scalar) -> Scalar {
        match (a.min(b), a.max(b)) {
            (Scalar::TRUE, x) => x,
            (Scalar::FALSE, x) => self.not(x),
            (a, b) => self.compare(Op::Eq, a, b, Ordering::is_eq),
        }
    }

    pub fn lt(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.compare(Op::Lt, a, b, Ordering::is_lt)
    }

    pub fn le(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.compare(Op::Le, a, b, Ordering::is_le)
    }

    fn compare(&mut self, op: Op, a: Scalar, b: Scalar, holds: fn(Ordering) -> bool) -> Scalar {
        match (self.as_const(a), self.as_const(b)) {
            (Some(Value::Null), _) | (_, Some(Value::Null)) => self.null(&Type::Bool),
            // Two spellings of a type that is not modelled may or may not be one value.
            (Some(x), Some(y)) if !matches!(self.ty(a), Type::Other(_)) => Arena::boolean(holds(x.compare(y))),
            _ if a == b && !self.nullable(a) => Arena::boolean(holds(Ordering::Equal)),
            _ => self.strict_test(op, &[a, b]),
        }
    }

    /// IS NOT DISTINCT FROM. Values of types that do not compare are the same only when both are NULL.
    pub fn same(&mut self, a: Scalar, b: Scalar) -> Scalar {
        let comparable = self.ty(a) == self.ty(b) || self.ty(a).is_number() && self.ty(b).is_number();
        if a == b {
            Scalar::TRUE
        } else if !comparable || self.is_null_const(a) || self.is_null_const(b) {
            let nulls = [self.is_null(a), self.is_null(b)];
            self.and(nulls)
        } else if self.nullable(a) || self.nullable(b) {
            self.total_test(Op::Same, &[a.min(b), a.max(b)])
        } else {
            self.eq(a, b)
        }
    }

    /// Whether two rows are the same, column by column. Rows of different widths never are.
    pub fn same_rows(&mut self, a: &[Scalar], b: &[Scalar]) -> Scalar {
        if a.len() != b.len() {
            return Scalar::FALSE;
        }
        let columns: Args = a.iter().zip(b).map(|(&a, &b)| self.same(a, b)).collect();
        self.and(columns)
    }

    /// CASE, from conditions and results in turn and then the ELSE result.
    pub fn case(&mut self, args: &[Scalar]) -> Scalar {
        let mut otherwise = args[args.len() - 1];
        let mut kept = Args::new();
        for branch in args.chunks_exact(2) {
            match self.as_condition(branch[0]) {
                Scalar::FALSE => {}
                Scalar::TRUE => {
                    otherwise = branch[1];
                    break;
                }
                condition => kept.extend([condition, branch[1]]),
            }
        }
        if kept.len() > 2 * FEW_BRANCHES {
            kept = self.sort_branches(&kept);
        }
        while kept.last() == Some(&otherwise) {
            kept.truncate(kept.len() - 2);
        }
        match kept[..] {
            [] => return otherwise,
            [condition, Scalar::TRUE] if otherwise == Scalar::FALSE => return self.is_true(condition),
            [condition, Scalar::FALSE] if otherwise == Scalar::TRUE => return self.fails(condition),
            [condition, value] => {
                if let Some(total) = self.sum_or_zero(condition, value, otherwise) {
                    return total;
                }
            }
            _ => {}
        }
        let mut shape = self.shape(otherwise).clone();
        for branch in kept.chunks_exact(2) {
            let guarded = self.nullable(branch[1]) && branch[0] == self.not_null(branch[1]);
            let result = self.shape(branch[1]);
            shape = shape.either(&Shape { nullable: result.nullable && !guarded, ..result.clone() });
        }
        kept.push(otherwise);
        self.intern(Node::Call(Op::Case, kept), shape)
    }

    /// Sorts each run of branches that compare one value with constants. Only branches with equal constants can be
    /// taken together, and those keep their order.
    fn sort_branches(&self, branches: &[Scalar]) -> Args {
        let key = |branch: &[Scalar]| {
            let Node::Call(Op::Eq, sides) = self.node(branch[0]) else { return None };
            let at = sides.iter().position(|&x| self.as_const(x).is_some() && !matches!(self.ty(x), Type::Other(_)))?;
            Some((sides[1 - at], self.as_const(sides[at])?))
        };
        let mut keyed: Vec<_> = branches.chunks_exact(2).map(|branch| (key(branch), branch)).collect();
        for run in keyed.chunk_by_mut(|(a, _), (b, _)| a.zip(*b).is_some_and(|(a, b)| a.0 == b.0)) {
            run.sort_by(|(a, _), (b, _)| a.zip(*b).map_or(Ordering::Equal, |(a, b)| a.1.compare(b.1)));
        }
        keyed.into_iter().flat_map(|(_, branch)| branch).copied().collect()
    }

    /// `COALESCE(SUM(x), 0)` is the total itself.
    fn sum_or_zero(&self, condition: Scalar, value: Scalar, otherwise: Scalar) -> Option<Scalar> {
        let (Op::Sum, args) = self.as_call(value)? else { return None };
        let zero = self.as_const(otherwise) == Some(&Value::Int(0));
        (zero && args[0] == condition && (!self.reads_forms || self.shape(value).form == Form::Fixed(0)))
            .then_some(args[1])
    }

    /// `value`, but NULL where `condition` is true.
    pub fn unless(&mut self, condition: Scalar, value: Scalar) -> Scalar {
        let null = self.null(&self.ty(value).clone());
        self.case(&[condition, null, value])
    }

    /// `value` where `condition` is true, and NULL elsewhere.
    pub fn only_if(&mut self, condition: Scalar, value: Scalar) -> Scalar {
        let null = self.null(&self.ty(value).clone());
        self.case(&[condition, value, null])
    }

    pub fn coalesce(&mut self, values: &[Scalar]) -> Scalar {
        let mut args = Args::new();
        for &value in &values[..values.len() - 1] {
            args.extend([self.not_null(value), value]);
        }
        args.push(values[values.len() - 1]);
        self.case(&args)
    }
}
