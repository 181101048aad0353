//! Applies the rules, from the leaves up, until none fires.
//!
//! Every intermediate form means the same as the query, so running out of budget only leaves work undone.

use rustc_hash::FxHashMap;

use super::rules::{self, Site};
use super::{
    Arena, Body, Fold, Kind, Label, Named, Names, Node, Op, RelationId, Rewriter, Scalar, Source, Spj, Unf, Uses,
};

/// How many firings are kept for the report.
pub const MAX_RECORDED: usize = 120;

/// Which rules run. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Just enough to reach union normal form.
    Required,
    /// The optional rules that keep the four categories of query.
    Paper,
    /// Aggregates become sub-queries.
    Deep,
    /// LIMIT and windows become sub-queries too, where ties cannot matter.
    Unfolded,
}

/// What the reader of a result can see of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Bag,
    /// Which rows there are, but not how often each occurs.
    Set,
}

/// One use of a rule.
pub struct Firing {
    pub side: usize,
    pub rule: &'static Named,
    pub before: Unf,
    pub after: Unf,
    /// What the enclosing query calls the parameters.
    pub params: Vec<String>,
}

pub struct Normalizer {
    level: Level,
    /// Whether outer joins become unions. Keys and limits are easier to see while they are whole.
    pub expands: bool,
    /// The arena's work count at which rules stop.
    deadline: u64,
    /// Each relation's normal form, with its arguments in terms of the relation's own parameters.
    relations: FxHashMap<RelationId, Source>,
    subqueries: FxHashMap<(Fold, Body), Scalar>,
    /// What the enclosing query calls the parameters.
    pub params: Vec<String>,
    /// `None` if nobody will read them.
    pub firings: Option<Vec<Firing>>,
    pub fired: usize,
}

impl Normalizer {
    pub fn new(level: Level, deadline: u64, record: bool) -> Normalizer {
        let (relations, subqueries, params) = Default::default();
        Normalizer {
            level,
            expands: true,
            deadline,
            relations,
            subqueries,
            params,
            firings: record.then(Vec::new),
            fired: 0,
        }
    }

    /// Reads `replacement`, whose arguments are the relation's own parameters, wherever `relation` is read.
    pub fn replace(&mut self, relation: RelationId, replacement: Source) {
        self.relations.insert(relation, replacement);
    }

    /// Leaves a relation, which takes arguments like `args`, as it is.
    pub fn keep(&mut self, relation: RelationId, arena: &mut Arena, args: &[Scalar]) {
        self.replace(relation, Source { relation, args: arena.own_params(args), label: Label::default() });
    }

    pub fn unf(&mut self, arena: &mut Arena, unf: &Unf, goal: Goal) -> Unf {
        let mut pending: Vec<Spj> = unf.arms.iter().rev().cloned().collect();
        let mut arms = Vec::new();
        while let Some(arm) = pending.pop() {
            if arena.work() > self.deadline || arena.too_deep {
                arms.push(arm);
                continue;
            }
            arena.charge(10 + (arm.scalars().count() * (1 + arm.sources.len() / 8)) as u64);
            let arm = self.parts(arena, arm);
            let site = Site {
                spj: &arm,
                goal,
                level: self.level,
                expands: self.expands,
                siblings: arms.len() + pending.len(),
            };
            match rules::apply(arena, &site) {
                Some((rule, after)) => {
                    self.record(arena, rule, &|| (arm.clone().into(), after.clone()));
                    pending.extend(after.arms.into_iter().rev());
                }
                None => arms.push(arm),
            }
        }
        Unf { arms }
    }

    fn record(&mut self, arena: &Arena, rule: &'static Named, trees: &dyn Fn() -> (Unf, Unf)) {
        self.fired += 1;
        if let Some(firings) = self.firings.as_mut().filter(|firings| firings.len() < MAX_RECORDED) {
            let (before, after) = trees();
            firings.push(Firing { side: arena.side, rule, before, after, params: self.params.clone() });
        }
    }

    /// Normalises the sources and the sub-queries of `spj`, until none is left that is not normal.
    fn parts(&mut self, arena: &mut Arena, mut spj: Spj) -> Spj {
        for index in 0..spj.sources.len() {
            spj.sources[index] = self.source(arena, &spj, index);
        }
        while spj.scalars().any(|x| arena.uses(x, Uses::SUBQUERIES)) && arena.work() <= self.deadline {
            let mut subquery = |arena: &mut Arena, x: Scalar| self.scalar(arena, &spj, x);
            let simpler = Rewriter::new(Uses::SUBQUERIES, &mut subquery).spj(arena, &spj);
            if simpler == spj {
                break;
            }
            spj = simpler;
        }
        spj
    }

    /// Runs `work` inside a body to which `spj` passes `args`.
    fn inside<T>(
        &mut self,
        arena: &mut Arena,
        spj: &Spj,
        args: &[Scalar],
        work: impl FnOnce(&mut Self, &mut Arena) -> T,
    ) -> T {
        let named = self.firings.as_ref().is_some_and(|firings| firings.len() < MAX_RECORDED);
        let names = if named { Names::new(arena, spj, &self.params).all(args) } else { Vec::new() };
        let outer = std::mem::replace(&mut self.params, names);
        let result = work(self, arena);
        self.params = outer;
        result
    }

    fn source(&mut self, arena: &mut Arena, spj: &Spj, index: usize) -> Source {
        let source = &spj.sources[index];
        let relation = arena.relation(source.relation).clone();
        if relation.inputs.is_empty() {
            return source.clone();
        }
        if !self.relations.contains_key(&source.relation) {
            let goal =
                if self.level >= Level::Paper && ignores_duplicates(&relation.kind) { Goal::Set } else { Goal::Bag };
            let inputs: Vec<Unf> = self.inside(arena, spj, &source.args, |this, arena| {
                relation.inputs.iter().map(|&body| this.unf(arena, &arena.body(body), goal)).collect()
            });
            let params = arena.own_params(&source.args);
            let inputs: Vec<&Unf> = inputs.iter().collect();
            let normal =
                arena.source(relation.kind.clone(), &inputs, relation.columns.clone(), &params, Label::default());
            let args = arena.own_params(&normal.args);
            self.relations.entry(normal.relation).or_insert(Source { args, ..normal.clone() });
            self.relations.entry(source.relation).or_insert(normal);
        }
        let normal = &self.relations[&source.relation];
        let args = normal.args.iter().map(|&param| arena.fill(param, &source.args)).collect();
        Source { relation: normal.relation, args, label: source.label.clone() }
    }

    /// The normal form of `x`, if it is a sub-query or a product of totals.
    fn scalar(&mut self, arena: &mut Arena, spj: &Spj, x: Scalar) -> Option<Scalar> {
        let (fold, body, args) = match arena.node(x) {
            Node::Call(Op::Sub(fold, body), args) => (*fold, *body, args.clone()),
            Node::Call(Op::Mul, _) if self.level >= Level::Deep => {
                let (rule, product) = rules::multiply_totals(arena, x)?;
                self.record(arena, rule, &|| {
                    (spj.with_outputs(vec![x]).into(), spj.with_outputs(vec![product]).into())
                });
                return Some(product);
            }
            _ => return None,
        };
        if !self.subqueries.contains_key(&(fold, body)) {
            let normal = self.inside(arena, spj, &args, |this, arena| this.subquery(arena, x, fold, body, &args));
            self.subqueries.insert((fold, body), normal);
        }
        Some(arena.fill(self.subqueries[&(fold, body)], &args))
    }

    /// One step toward a sub-query's normal form, in terms of its own parameters.
    fn subquery(&mut self, arena: &mut Arena, x: Scalar, fold: Fold, body: Body, args: &[Scalar]) -> Scalar {
        let as_set = self.level >= Level::Paper && matches!(fold, Fold::Exists | Fold::Min | Fold::Max);
        let rows = self.unf(arena, &arena.body(body), if as_set { Goal::Set } else { Goal::Bag });
        let (params, shape) = (arena.own_params(args), arena.shape(x).clone());
        let plain = arena.subquery(fold, &rows, &params, shape);
        if self.level >= Level::Paper
            && arena.work() <= self.deadline
            && let Some((rule, simpler)) = rules::simplify_subquery(arena, fold, &rows, &params)
        {
            let alone = |x: Scalar| Unf::from(Spj { outputs: vec![x], ..Spj::default() });
            self.record(arena, rule, &|| (alone(plain), alone(simpler)));
            return simpler;
        }
        if let Some((Op::Sub(_, normal), args)) = arena.as_call(plain) {
            let params = arena.own_params(&args);
            let itself = arena.subquery_on(fold, normal, &params, arena.shape(plain).clone());
            self.subqueries.entry((fold, normal)).or_insert(itself);
        }
        plain
    }
}

/// Whether an operator's result is the same if duplicates are added to its input or taken from it.
fn ignores_duplicates(kind: &Kind) -> bool {
    use crate::plan::AggregateFunction::{Max, Min};
    matches!(kind, Kind::Recursive { all: false, .. })
        || matches!(kind, Kind::Aggregate { calls, .. } if calls.iter().all(|call| call.opaque.is_none() && (call.distinct || matches!(call.function, Min | Max))))
}
