//! Functional dependencies inside one SPJ.
//!
//! Take two combinations of source rows that both pass the filter, for the same parameters. An expression is
//! *determined* by some given ones if it is the same in both whenever those are; a source is, if its row is.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Arena, Kind, Node, Op, ROW_ID, Relation, Scalar, Spj, Unf, Uses};
use crate::plan::{Type, Value};

/// How far into sources' inputs the analysis looks. Shared inputs make it exponential in this.
const MAX_DEPTH: usize = 4;

/// The arms of a union are told apart two at a time, which is quadratic.
const MAX_ARMS: usize = 64;

/// What some given expressions determine.
pub struct Dependencies<'s> {
    spj: &'s Spj,
    values: FxHashSet<Scalar>,
    columns: FxHashSet<(usize, usize)>,
    rows: Vec<bool>,
    /// For each source, how many of its columns were determined when it was last examined.
    examined: Vec<Option<usize>>,
    depth: usize,
}

impl<'s> Dependencies<'s> {
    pub fn of(arena: &Arena, spj: &'s Spj, given: &[Scalar]) -> Dependencies<'s> {
        Dependencies::at_depth(arena, spj, given, 0)
    }

    fn at_depth(arena: &Arena, spj: &'s Spj, given: &[Scalar], depth: usize) -> Dependencies<'s> {
        let count = spj.sources.len();
        arena.charge(4 + (count + given.len()) as u64);
        let (values, columns) = Default::default();
        let mut known =
            Dependencies { spj, values, columns, rows: vec![false; count], examined: vec![None; count], depth };
        for &x in given {
            known.learn(arena, x);
        }
        while given.iter().fold(false, |grew, &x| known.invert(arena, x) | grew)
            | known.follow_filter(arena)
            | known.follow_keys(arena)
        {}
        known
    }

    pub fn determines(&self, arena: &Arena, x: Scalar) -> bool {
        self.determines_besides(arena, x, &mut FxHashSet::default())
    }

    /// `settled` holds the parts already found to be determined, so that a shared part is visited once.
    fn determines_besides(&self, arena: &Arena, x: Scalar, settled: &mut FxHashSet<Scalar>) -> bool {
        arena.charge(1);
        if !arena.uses(x, Uses::COLUMNS) || self.values.contains(&x) || settled.contains(&x) {
            return true;
        }
        match arena.node(x) {
            Node::Column { source, column } => self.rows[*source] || self.columns.contains(&(*source, *column)),
            Node::Call(Op::FormOf | Op::Sub(..), args) if arena.reads_forms => {
                args.iter().all(|&arg| self.fixes(arena, arg))
            }
            Node::Call(_, args) => {
                args.iter().all(|&arg| self.determines_besides(arena, arg, settled)) && settled.insert(x)
            }
            Node::Const(_) | Node::Param(_) | Node::Var { .. } => true,
        }
    }

    /// Whether `x` is determined, and how it is written too if anything can tell.
    pub fn fixes(&self, arena: &Arena, x: Scalar) -> bool {
        if arena.reads_forms && arena.shape(x).form.varies() {
            arena.columns_in([x]).iter().all(|&(source, _)| self.rows[source])
        } else {
            self.determines(arena, x)
        }
    }

    pub fn determines_row(&self, source: usize) -> bool {
        self.rows[source]
    }

    /// Whether at most one combination of rows has the given values.
    pub fn determines_rows(&self) -> bool {
        self.rows.iter().all(|&row| row)
    }

    /// Records that `x` is determined, and says whether that is news.
    fn learn(&mut self, arena: &Arena, x: Scalar) -> bool {
        if self.determines(arena, x) {
            return false;
        }
        match arena.as_column(x) {
            Some((source, ROW_ID)) => self.rows[source] = true,
            Some(place) => _ = self.columns.insert(place),
            None => _ = self.values.insert(x),
        }
        true
    }

    /// From a determined `x`, learns the operand that can be computed back from it.
    fn invert(&mut self, arena: &Arena, x: Scalar) -> bool {
        let Node::Call(op, args) = arena.node(x) else { return false };
        let nonzero = |x: Scalar| {
            arena.as_const(x).and_then(|value| value.exact()).is_some_and(|n| !num_traits::Zero::is_zero(&n))
        };
        let settled = |x: Scalar| self.determines(arena, x) && arena.has_value(self.spj, x);
        let operand = match (op, &args[..]) {
            (Op::Add, &[a, b]) if settled(b) => a,
            (Op::Add, &[a, b]) if settled(a) => b,
            (Op::Mul, &[a, b]) if nonzero(b) => a,
            (Op::Not | Op::Formed, [a, ..]) => *a,
            _ => return false,
        };
        self.learn(arena, operand) | self.invert(arena, operand)
    }

    fn follow_filter(&mut self, arena: &Arena) -> bool {
        let mut grew = false;
        for &test in &self.spj.filter {
            match arena.node(test) {
                Node::Call(Op::Eq | Op::Same, args) => {
                    for (from, to) in [(args[0], args[1]), (args[1], args[0])] {
                        if self.determines(arena, from) {
                            grew |= self.learn(arena, to) | self.invert(arena, to);
                        }
                    }
                }
                Node::Call(Op::IsNull | Op::Not, args) => grew |= self.learn(arena, args[0]),
                _ => grew |= self.learn(arena, test),
            }
        }
        grew
    }

    fn follow_keys(&mut self, arena: &Arena) -> bool {
        let mut grew = false;
        for (index, source) in self.spj.sources.iter().enumerate() {
            if self.rows[index] || !source.args.iter().all(|&arg| self.fixes(arena, arg)) {
                continue;
            }
            let relation = arena.relation(source.relation);
            let known: Vec<usize> =
                (0..relation.columns.len()).filter(|&column| self.columns.contains(&(index, column))).collect();
            if self.examined[index].replace(known.len()) == Some(known.len()) {
                continue;
            }
            match self.within(arena, index, relation, &known) {
                Within::Row => (self.rows[index], grew) = (true, true),
                Within::Columns(more) => {
                    more.into_iter().for_each(|column| grew |= self.columns.insert((index, column)))
                }
            }
        }
        grew
    }

    /// What the columns `known` determine among the rows of one relation.
    fn within(&self, arena: &Arena, index: usize, relation: &Rc<Relation>, known: &[usize]) -> Within {
        let all_known = |columns: &[usize]| columns.iter().all(|column| known.contains(column));
        let passed = match &relation.kind {
            Kind::Table(table) => {
                let has_value =
                    |&column: &usize| !relation.columns[column].nullable || self.rejects_null(arena, index, column);
                let is_key = arena.catalog[*table]
                    .keys
                    .iter()
                    .any(|key| all_known(&key.columns) && (key.nulls_collide || key.columns.iter().all(has_value)));
                return if is_key { Within::Row } else { Within::Columns(Vec::new()) };
            }
            Kind::Aggregate { keys, .. } if (0..*keys).all(|key| known.contains(&key)) => return Within::Row,
            Kind::Limit(limit) if !limit.with_ties && matches!(limit.counts(arena), Some((_, Some(..=1)))) => {
                return Within::Row;
            }
            Kind::Recursive { all: false, .. } if known.len() == relation.columns.len() => return Within::Row,
            Kind::Recursive { .. } | Kind::Previous(_) => 0,
            Kind::Aggregate { keys, .. } => *keys,
            Kind::Window { calls, .. } => relation.columns.len() - calls.len(),
            Kind::Nested | Kind::Padded | Kind::Limit(_) | Kind::IntersectAll | Kind::ExceptAll => {
                relation.columns.len()
            }
        };
        let input =
            relation.inputs.first().filter(|_| passed > 0 || relation.columns.is_empty()).map(|&body| arena.body(body));
        let Some(arm) = input.as_deref().and_then(Unf::only_arm).filter(|_| self.depth < MAX_DEPTH) else {
            return Within::Columns(Vec::new());
        };
        let given: Vec<Scalar> =
            known.iter().filter(|&&column| column < passed).map(|&column| arm.outputs[column]).collect();
        let inner = Dependencies::at_depth(arena, arm, &given, self.depth + 1);
        let more: Vec<usize> = (0..passed).filter(|&column| inner.determines(arena, arm.outputs[column])).collect();
        let one_group = matches!(relation.kind, Kind::Aggregate { .. }) && more.len() == passed;
        if one_group || inner.determines_rows() { Within::Row } else { Within::Columns(more) }
    }

    fn rejects_null(&self, arena: &Arena, source: usize, column: usize) -> bool {
        self.spj.filter.iter().any(|&test| needs_value(arena, test, (source, column)))
    }
}

enum Within {
    Row,
    Columns(Vec<usize>),
}

/// Whether the test `x` is plainly not true wherever the column is NULL.
fn needs_value(arena: &Arena, x: Scalar, column: (usize, usize)) -> bool {
    let is_column = |x: Scalar| arena.as_column(x) == Some(column);
    let strict = |&x: &Scalar| match arena.node(x) {
        Node::Call(Op::Add | Op::Mul, args) => args.iter().any(|&arg| is_column(arg)),
        _ => is_column(x),
    };
    match arena.node(x) {
        Node::Call(Op::Eq | Op::Lt | Op::Le, args) => args.iter().any(strict),
        Node::Call(Op::Not, args) => match arena.node(args[0]) {
            Node::Call(Op::IsNull | Op::Eq, args) => args.iter().any(strict),
            _ => is_column(args[0]),
        },
        _ => is_column(x),
    }
}

impl Arena<'_> {
    /// Whether `x` is plainly not NULL in any row that passes the filter.
    pub fn has_value(&self, spj: &Spj, x: Scalar) -> bool {
        !self.nullable(x)
            || self.as_column(x).is_some_and(|column| spj.filter.iter().any(|&test| needs_value(self, test, column)))
    }

    /// Whether no two rows of `unf` agree on these columns.
    pub fn is_key(&self, unf: &Unf, columns: impl IntoIterator<Item = usize>) -> bool {
        let columns: Vec<usize> = columns.into_iter().collect();
        let is_keyed = |arm: &Spj| {
            let given: Vec<Scalar> = columns.iter().map(|&column| arm.outputs[column]).collect();
            Dependencies::of(self, arm, &given).determines_rows()
        };
        let apart = |a: &Spj, b: &Spj| columns.iter().any(|&column| self.differ(a.outputs[column], b.outputs[column]));
        unf.arms.len() <= MAX_ARMS
            && unf.arms.iter().enumerate().all(|(at, a)| unf.arms[..at].iter().all(|b| apart(a, b)) && is_keyed(a))
    }

    /// Whether two values, each from an SPJ of its own, are plainly never the same.
    fn differ(&self, a: Scalar, b: Scalar) -> bool {
        match (self.as_const(a), self.as_const(b)) {
            (Some(Value::Null), _) => !self.nullable(b),
            (_, Some(Value::Null)) => !self.nullable(a),
            (Some(x), Some(y)) => {
                self.ty(a) == self.ty(b) && !matches!(self.ty(a), Type::Other(_)) && x.compare(y).is_ne()
            }
            _ => false,
        }
    }

    pub fn is_duplicate_free(&self, unf: &Unf) -> bool {
        self.is_key(unf, 0..unf.arms.first().map_or(0, |arm| arm.outputs.len()))
    }
}
