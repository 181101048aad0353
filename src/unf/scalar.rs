//! Hash-consed scalar expressions, and the arena that holds them.
//!
//! Scalars are total: an operation that raises an error in SQL has some unknown value here. That is sound, because a
//! proof speaks only of databases on which neither query raises one.

use std::cell::Cell;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::{AggregateSpec, Body, Relation, Shape, Unf};
use crate::plan::{Catalog, Function, Type, Value};

/// Substitution can stack expressions without bound, and every pass over them recurses.
const MAX_DEPTH: u16 = 600;

/// The hidden column that tells a source's rows apart, duplicates included.
pub const ROW_ID: usize = u32::MAX as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scalar(u32);

impl Scalar {
    pub const TRUE: Scalar = Scalar(0);
    pub const FALSE: Scalar = Scalar(1);
}

pub type Args = SmallVec<[Scalar; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(Value),
    /// A column of one of the enclosing SPJ's sources.
    Column {
        source: usize,
        column: usize,
    },
    /// A value that the enclosing body is given.
    Param(usize),
    /// A column of a symbolic row. Only the prover makes these.
    Var {
        row: usize,
        column: usize,
    },
    Call(Op, Args),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    And,
    Or,
    Not,
    IsNull,
    IsTrue,
    Eq,
    Lt,
    Le,
    /// IS NOT DISTINCT FROM.
    Same,
    /// Conditions and results in turn, then the ELSE result.
    Case,
    /// Exact arithmetic: on integers and numerics, and on dates as numbers of days.
    Add,
    Mul,
    /// SQL's SUM, from a test that there is something to add and a total that is 0 when there is not.
    Sum,
    /// How a value is written, as an integer; see [`super::Form`].
    FormOf,
    /// The value of the first argument, in the form that the second gives.
    Formed,
    Apply(CallId),
    /// The form of a call's result, from the arguments and their forms.
    FormOfCall(CallId),
    /// A sub-query, on the values of its parameters.
    Sub(Fold, Body),
}

/// How a sub-query's rows become one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Exists,
    /// The sum of the one column's values; 0 when there are none. COUNT is a total of ones.
    Total,
    Min,
    Max,
    /// An aggregate that is only known to be a function of its input, by position in [`Arena::aggregates`].
    Opaque(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CallId(usize);

/// One overload of a function, with its types as the query has them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub function: Function,
    pub args: Vec<Type>,
    pub result: Type,
}

/// The kinds of node that occur in a scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses(u8);

impl Uses {
    pub const COLUMNS: Uses = Uses(1);
    pub const PARAMS: Uses = Uses(2);
    pub const VARS: Uses = Uses(4);
    pub const SUBQUERIES: Uses = Uses(8);
    pub const LEAVES: Uses = Uses(1 | 2 | 4);
}

pub struct Arena<'c> {
    pub catalog: &'c Catalog,
    scalars: IndexSet<(Node, Shape), FxBuildHasher>,
    summaries: Vec<(Uses, u16)>,
    signatures: IndexSet<Rc<Signature>, FxBuildHasher>,
    pub(super) aggregates: IndexSet<AggregateSpec, FxBuildHasher>,
    /// Each body, and its copy with the labels of each query that has it.
    pub(super) bodies: IndexMap<Rc<Unf>, [Option<Rc<Unf>>; 2], FxBuildHasher>,
    pub(super) relations: IndexSet<Rc<Relation>, FxBuildHasher>,
    /// The query being worked on, 0 or 1. It decides only which labels a body has.
    pub side: usize,
    /// Some expression reads how a column's value is written, so equal values cannot stand in for each other.
    pub reads_forms: bool,
    /// Some expression reads how a value is written that was chosen among equal ones. No optional rule is safe then.
    pub reads_choices: bool,
    /// An expression grew too deep and was replaced by nonsense. Nothing may be concluded afterwards.
    pub too_deep: bool,
    work: Cell<u64>,
}

impl<'c> Arena<'c> {
    pub fn new(catalog: &'c Catalog) -> Arena<'c> {
        let mut arena = Arena {
            catalog,
            scalars: IndexSet::with_capacity_and_hasher(200, FxBuildHasher),
            summaries: Vec::with_capacity(200),
            signatures: IndexSet::default(),
            aggregates: IndexSet::default(),
            bodies: IndexMap::default(),
            relations: IndexSet::default(),
            side: 0,
            reads_forms: false,
            reads_choices: false,
            too_deep: false,
            work: Cell::new(0),
        };
        arena.constant(Value::Bool(true), &Type::Bool);
        arena.constant(Value::Bool(false), &Type::Bool);
        arena
    }

    /// About how many nodes have been built or visited.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn charge(&self, work: u64) {
        self.work.set(self.work.get() + work);
    }

    /// Builds a node as it is, without simplifying it.
    pub fn intern(&mut self, node: Node, shape: Shape) -> Scalar {
        self.charge(1);
        let summary = match &node {
            Node::Const(_) => (Uses::default(), 0),
            Node::Column { .. } => (Uses::COLUMNS, 0),
            Node::Param(_) => (Uses::PARAMS, 0),
            Node::Var { .. } => (Uses::VARS, 0),
            Node::Call(op, args) => {
                let own = if matches!(op, Op::Sub(..)) { Uses::SUBQUERIES } else { Uses::default() };
                let parts = args.iter().map(|arg| self.summaries[arg.0 as usize]);
                parts.fold((own, 1), |(all, deepest), (uses, depth)| (Uses(all.0 | uses.0), deepest.max(depth + 1)))
            }
        };
        if summary.1 > MAX_DEPTH {
            self.too_deep = true;
            return self.null(&shape.ty);
        }
        let (index, new) = self.scalars.insert_full((node, shape));
        if new {
            self.summaries.push(summary);
        }
        Scalar(index as u32)
    }

    pub fn node(&self, x: Scalar) -> &Node {
        &self.scalars[x.0 as usize].0
    }

    pub fn shape(&self, x: Scalar) -> &Shape {
        &self.scalars[x.0 as usize].1
    }

    pub fn ty(&self, x: Scalar) -> &Type {
        &self.shape(x).ty
    }

    pub fn nullable(&self, x: Scalar) -> bool {
        self.shape(x).nullable
    }

    /// Whether any of these kinds of node occurs in `x`.
    pub fn uses(&self, x: Scalar, kinds: Uses) -> bool {
        self.summaries[x.0 as usize].0.0 & kinds.0 != 0
    }

    pub fn as_call(&self, x: Scalar) -> Option<(Op, Args)> {
        match self.node(x) {
            Node::Call(op, args) => Some((*op, args.clone())),
            _ => None,
        }
    }

    pub fn as_subquery(&self, x: Scalar) -> Option<(Fold, Body, Vec<Scalar>)> {
        match self.node(x) {
            Node::Call(Op::Sub(fold, body), args) => Some((*fold, *body, args.to_vec())),
            _ => None,
        }
    }

    pub fn as_const(&self, x: Scalar) -> Option<&Value> {
        match self.node(x) {
            Node::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_column(&self, x: Scalar) -> Option<(usize, usize)> {
        match self.node(x) {
            Node::Column { source, column } => Some((*source, *column)),
            _ => None,
        }
    }

    pub fn is_leaf(&self, x: Scalar) -> bool {
        matches!(self.node(x), Node::Column { .. } | Node::Param(_) | Node::Var { .. })
    }

    pub fn is_null_const(&self, x: Scalar) -> bool {
        self.as_const(x).is_some_and(Value::is_null)
    }

    /// Every constant built so far, with its type.
    pub fn constants(&self) -> impl Iterator<Item = (&Value, &Type)> {
        self.scalars.iter().filter_map(|(node, shape)| match node {
            Node::Const(value) => Some((value, &shape.ty)),
            _ => None,
        })
    }

    /// The distinct parts of `roots` in which one of `kinds` occurs, parents first. Sub-queries are not entered.
    pub fn parts(&self, roots: impl IntoIterator<Item = Scalar>, kinds: Uses) -> Vec<Scalar> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Scalar> = roots.into_iter().filter(|&x| self.uses(x, kinds) && seen.insert(x)).collect();
        let mut next = 0;
        while let Some(&x) = found.get(next) {
            next += 1;
            if let Node::Call(_, args) = self.node(x) {
                found.extend(args.iter().filter(|&&arg| self.uses(arg, kinds) && seen.insert(arg)));
            }
        }
        self.charge(1 + found.len() as u64);
        found
    }

    /// The columns that `roots` read, as source and position.
    pub fn columns_in(&self, roots: impl IntoIterator<Item = Scalar>) -> Vec<(usize, usize)> {
        self.parts(roots, Uses::COLUMNS).into_iter().filter_map(|x| self.as_column(x)).collect()
    }

    pub fn constant(&mut self, value: Value, ty: &Type) -> Scalar {
        let (value, shape) = Shape::of_constant(value, ty);
        self.intern(Node::Const(value), shape)
    }

    pub fn int(&mut self, n: i64) -> Scalar {
        self.constant(Value::Int(n), &Type::BIGINT)
    }

    pub fn null(&mut self, ty: &Type) -> Scalar {
        self.constant(Value::Null, ty)
    }

    pub fn boolean(value: bool) -> Scalar {
        if value { Scalar::TRUE } else { Scalar::FALSE }
    }

    /// A parameter is always taken to be nullable, so that one body serves every argument.
    pub fn param(&mut self, index: usize, like: &Shape) -> Scalar {
        self.intern(Node::Param(index), Shape { nullable: true, ..like.clone() })
    }

    pub fn signature(&self, call: CallId) -> Rc<Signature> {
        self.signatures[call.0].clone()
    }

    pub(super) fn call_id(&mut self, signature: Signature) -> CallId {
        CallId(self.signatures.insert_full(Rc::new(signature)).0)
    }

    pub fn opaque_aggregate(&self, index: usize) -> &AggregateSpec {
        &self.aggregates[index]
    }

    /// Builds `x` again on other arguments, simplifying it.
    pub fn rebuild(&mut self, x: Scalar, op: Op, args: &[Scalar]) -> Scalar {
        match op {
            Op::And => self.and(args.iter().copied()),
            Op::Or => self.or(args.iter().copied()),
            Op::Not => self.not(args[0]),
            Op::IsNull => self.is_null(args[0]),
            Op::IsTrue => self.is_true(args[0]),
            Op::Eq => self.eq(args[0], args[1]),
            Op::Lt => self.lt(args[0], args[1]),
            Op::Le => self.le(args[0], args[1]),
            Op::Same => self.same(args[0], args[1]),
            Op::Case => self.case(args),
            Op::Add => self.add(args[0], args[1]),
            Op::Mul => self.mul(args[0], args[1]),
            Op::Sum => self.sum(args[0], args[1]),
            Op::FormOf => self.form_of(args[0]),
            Op::Formed => self.formed(args[0], args[1]),
            Op::Apply(call) => self.apply(call, args),
            Op::FormOfCall(_) => self.intern(Node::Call(op, args.into()), Shape::INTEGER),
            Op::Sub(fold, body) => self.subquery_on(fold, body, args, self.shape(x).clone()),
        }
    }
}
