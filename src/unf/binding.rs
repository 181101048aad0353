//! Substitution, and the opening and closing of bodies.
//!
//! A closed body's arguments are distinct leaves, in the order of first use, with constants and expressions moved
//! inside. The prover's arguments, which hold symbolic rows, are left as they are: one body then stays one function.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::scalar::Args;
use super::{Arena, Body, Fold, Node, Op, Scalar, Shape, Source, Spj, Unf, Uses};

use crate::plan::Value;

/// A join of n DISTINCT unions opens into 2ⁿ arms.
const MAX_OPENED_ARMS: usize = 256;

/// Replaces parts of scalars, and simplifies what is around them.
pub struct Rewriter<'f> {
    kinds: Uses,
    replace: &'f mut dyn FnMut(&mut Arena, Scalar) -> Option<Scalar>,
    done: FxHashMap<Scalar, Scalar>,
}

impl<'f> Rewriter<'f> {
    /// `replace` is asked about each part in which one of `kinds` occurs, parents first.
    pub fn new(kinds: Uses, replace: &'f mut dyn FnMut(&mut Arena, Scalar) -> Option<Scalar>) -> Rewriter<'f> {
        Rewriter { kinds, replace, done: FxHashMap::default() }
    }

    pub fn scalar(&mut self, arena: &mut Arena, x: Scalar) -> Scalar {
        if !arena.uses(x, self.kinds) {
            return x;
        }
        if arena.is_leaf(x) {
            return (self.replace)(arena, x).unwrap_or(x);
        }
        if let Some(&known) = self.done.get(&x) {
            return known;
        }
        let result = (self.replace)(arena, x).unwrap_or_else(|| {
            let Some((op, args)) = arena.as_call(x) else { return x };
            let changed: Args = args.iter().map(|&arg| self.scalar(arena, arg)).collect();
            if changed == args { x } else { arena.rebuild(x, op, &changed) }
        });
        self.done.insert(x, result);
        result
    }

    pub fn all(&mut self, arena: &mut Arena, xs: &[Scalar]) -> Vec<Scalar> {
        xs.iter().map(|&x| self.scalar(arena, x)).collect()
    }

    pub fn source(&mut self, arena: &mut Arena, source: &Source) -> Source {
        let args = self.all(arena, &source.args);
        if args == source.args || arena.may_pass(&args) {
            return Source { args, ..source.clone() };
        }
        let relation = arena.relation(source.relation).clone();
        let inputs: Vec<_> = relation.inputs.iter().map(|&body| arena.body(body)).collect();
        let inputs: Vec<&Unf> = inputs.iter().map(|input| &**input).collect();
        arena.source(relation.kind.clone(), &inputs, relation.columns.clone(), &args, source.label.clone())
    }

    pub fn spj(&mut self, arena: &mut Arena, spj: &Spj) -> Spj {
        let sources = spj.sources.iter().map(|source| self.source(arena, source)).collect();
        let mut filter = self.all(arena, &spj.filter);
        if filter != spj.filter {
            filter = arena.conjuncts(filter);
        }
        Spj { sources, filter, outputs: self.all(arena, &spj.outputs), label: spj.label.clone() }
    }
}

/// The arguments of a body under construction.
#[derive(Clone, Default)]
pub struct Capture {
    pub args: Vec<Scalar>,
}

impl Capture {
    /// Starts from the arguments of a body that is being extended.
    pub fn after(args: &[Scalar]) -> Capture {
        Capture { args: args.to_vec() }
    }

    /// The parameter that stands for `outer` inside the body.
    pub fn param(&mut self, arena: &mut Arena, outer: Scalar) -> Scalar {
        self.args.push(outer);
        arena.param(self.args.len() - 1, &arena.shape(outer).clone())
    }

    pub fn params(&mut self, arena: &mut Arena, outer: &[Scalar]) -> Vec<Scalar> {
        outer.iter().map(|&x| self.param(arena, x)).collect()
    }
}

impl Arena<'_> {
    /// Whether a body can take these arguments as they are.
    fn may_pass(&self, args: &[Scalar]) -> bool {
        args.iter().any(|&arg| self.uses(arg, Uses::VARS))
            || args.iter().enumerate().all(|(index, &arg)| self.is_leaf(arg) && !args[..index].contains(&arg))
    }

    /// Interns bodies whose parameter `i` stands for `args[i]`, and returns them with the arguments that they need.
    pub fn close(&mut self, inputs: &[&Unf], args: &[Scalar]) -> (Vec<Body>, Vec<Scalar>) {
        if args.is_empty() || args.iter().any(|&arg| self.uses(arg, Uses::VARS)) {
            return (inputs.iter().map(|&input| self.intern_body(input.clone())).collect(), args.to_vec());
        }
        let mut needed = IndexSet::<Scalar, FxBuildHasher>::default();
        let mut capture = |arena: &mut Arena, x: Scalar| {
            arena.is_leaf(x).then(|| arena.param(needed.insert_full(x).0, &arena.shape(x).clone()))
        };
        let mut lift = Rewriter::new(Uses::LEAVES, &mut capture);
        let mut fill = |arena: &mut Arena, x: Scalar| match *arena.node(x) {
            Node::Param(index) => Some(lift.scalar(arena, args[index])),
            _ => None,
        };
        let mut rewriter = Rewriter::new(Uses::PARAMS, &mut fill);
        let mut bodies = Vec::new();
        for input in inputs {
            let closed = input.map(|arm| rewriter.spj(self, arm));
            bodies.push(self.intern_body(closed));
        }
        (bodies, needed.into_iter().collect())
    }

    /// A sub-query over `rows`, whose parameter `i` stands for `args[i]`.
    pub fn subquery(&mut self, fold: Fold, rows: &Unf, args: &[Scalar], shape: Shape) -> Scalar {
        let (bodies, args) = self.close(&[rows], args);
        self.intern(Node::Call(Op::Sub(fold, bodies[0]), args.into()), shape)
    }

    pub(super) fn subquery_on(&mut self, fold: Fold, body: Body, args: &[Scalar], shape: Shape) -> Scalar {
        if self.may_pass(args) {
            self.intern(Node::Call(Op::Sub(fold, body), args.into()), shape)
        } else {
            self.subquery(fold, &self.body(body), args, shape)
        }
    }

    pub fn exists(&mut self, rows: &Unf, args: &[Scalar]) -> Scalar {
        let rows: Unf = rows.arms.iter().filter(|arm| !arm.is_plainly_empty()).map(|arm| arm.select([])).collect();
        if rows.arms.is_empty() {
            return Scalar::FALSE;
        }
        self.subquery(Fold::Exists, &rows, args, Shape::boolean(false))
    }

    /// `COUNT(*)` of `rows`.
    pub fn count(&mut self, rows: &Unf, args: &[Scalar]) -> Scalar {
        let one = self.int(1);
        self.subquery(Fold::Total, &rows.map(|arm| arm.with_outputs(vec![one])), args, Shape::INTEGER)
    }

    /// Whether there are `wanted` rows or more.
    pub fn at_least(&mut self, wanted: i64, rows: &Unf, args: &[Scalar]) -> Scalar {
        match wanted {
            ..=0 => Scalar::TRUE,
            1 => self.exists(rows, args),
            _ => {
                let (wanted, count) = (self.int(wanted), self.count(rows, args));
                self.le(wanted, count)
            }
        }
    }

    /// Whether a total over `body` adds 1 for each row.
    pub fn is_count(&self, body: Body) -> bool {
        self.body(body).arms.iter().all(|arm| self.as_const(arm.outputs[0]) == Some(&Value::Int(1)))
    }

    /// The same set of rows, read without any DISTINCT.
    pub fn without_distinct(&mut self, unf: &Unf) -> Unf {
        let (mut pending, mut arms) = (unf.arms.clone(), Vec::new());
        while let Some(arm) = pending.pop() {
            let Some(index) = arm
                .sources
                .iter()
                .position(|source| self.kind(source).is_distinct())
                .filter(|_| pending.len() + arms.len() < MAX_OPENED_ARMS)
            else {
                arms.push(arm);
                continue;
            };
            for inner in &self.input(&arm.sources[index]).arms {
                let part = self.open(inner, &arm.sources[index].args, index);
                pending.push(self.splice(&arm, index, part));
            }
        }
        arms.into_iter().rev().collect()
    }

    /// The rows of `unf` that pass a test on their outputs.
    pub fn restrict(&mut self, unf: &Unf, test: &mut dyn FnMut(&mut Arena, &[Scalar]) -> Scalar) -> Unf {
        unf.map(|arm| {
            let condition = test(self, &arm.outputs);
            arm.clone().filtered(self, [condition])
        })
    }

    /// The rows of `unf` whose first columns are the same as `values`.
    pub fn matching(&mut self, unf: &Unf, values: &[Scalar]) -> Unf {
        self.restrict(unf, &mut |arena, row| arena.same_rows(&row[..values.len()], values))
    }

    /// An arm of a body as a part of the SPJ that passes it `args`, with its sources numbered from `first`.
    pub fn open(&mut self, arm: &Spj, args: &[Scalar], first: usize) -> Spj {
        let mut place = |arena: &mut Arena, x: Scalar| match *arena.node(x) {
            Node::Param(index) => Some(args[index]),
            Node::Column { source, column } if first > 0 => Some(arena.moved(x, source + first, column)),
            _ => None,
        };
        Rewriter::new(Uses::LEAVES, &mut place).spj(self, arm)
    }

    /// `x` with its parameters filled in.
    pub fn fill(&mut self, x: Scalar, args: &[Scalar]) -> Scalar {
        self.instantiate(&[x], args, &mut |_, _, _| None)[0]
    }

    /// `xs` with their parameters filled in, and each column replaced as `column` says.
    pub fn instantiate(
        &mut self,
        xs: &[Scalar],
        args: &[Scalar],
        column: &mut dyn FnMut(&mut Arena, usize, usize) -> Option<Scalar>,
    ) -> Vec<Scalar> {
        let mut place = |arena: &mut Arena, x: Scalar| match *arena.node(x) {
            Node::Param(index) => args.get(index).copied(),
            Node::Column { source, column: position } => column(arena, source, position),
            _ => None,
        };
        Rewriter::new(Uses::LEAVES, &mut place).all(self, xs)
    }

    /// A column like `x` at another place.
    pub fn moved(&mut self, x: Scalar, source: usize, column: usize) -> Scalar {
        self.intern(Node::Column { source, column }, self.shape(x).clone())
    }

    /// Replaces the source at `index` by the sources of `part`, which are numbered from `index`, and its columns by
    /// the outputs of `part`.
    pub fn splice(&mut self, spj: &Spj, index: usize, part: Spj) -> Spj {
        let added = part.sources.len();
        let mut place = |arena: &mut Arena, x: Scalar| match arena.as_column(x)? {
            (source, column) if source == index => Some(part.outputs[column]),
            (source, column) if source > index && added != 1 => Some(arena.moved(x, source + added - 1, column)),
            _ => None,
        };
        let mut result = Rewriter::new(Uses::COLUMNS, &mut place).spj(self, spj);
        result.sources.splice(index..=index, part.sources);
        result.filtered(self, part.filter)
    }

    /// The parameters of a source's own inputs, each standing for itself.
    pub fn own_params(&mut self, args: &[Scalar]) -> Vec<Scalar> {
        Capture::default().params(self, args)
    }
}
