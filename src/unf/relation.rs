//! What an SPJ can read: a table, or an operator over closed bodies.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Arena, Body, Label, Scalar, Shape, Source, Spj, Unf};
use crate::plan::{AggregateFunction, Direction, FrameUnit, TableId, Type, Value, WindowFunction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(usize);

impl RelationId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// A bag of rows for each value of the parameters, which all its inputs share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub kind: Kind,
    pub inputs: Vec<Body>,
    pub columns: Vec<Shape>,
}

/// Operators name the columns of their input by position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Table(TableId),
    /// A derived table or a union that has not been merged into its reader.
    Nested,
    /// The input's rows, or one row of NULLs if it has none: the inner side of an outer join.
    Padded,
    /// Returns the input's first `keys` columns, then the calls. DISTINCT is one without calls.
    Aggregate {
        keys: usize,
        grouped: bool,
        calls: Vec<AggregateSpec>,
    },
    Limit(Limit),
    /// Returns the input's columns, then the calls.
    Window {
        calls: Vec<WindowSpec>,
        ties: Ties,
    },
    IntersectAll,
    ExceptAll,
    /// Its inputs are the base and the step. `depth` counts the recursive queries around it.
    Recursive {
        depth: usize,
        all: bool,
    },
    /// The last round's rows of the recursive query at that depth.
    Previous(usize),
}

/// Which of an operator's possible results it returns. Two operators may break ties differently, even on equal input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ties {
    /// There is only one possible result.
    None,
    /// The choice that one operator of one query makes, wherever rules have copied it to. `shared` says that the
    /// query as written reads it in more than one place.
    Broken { choice: usize, shared: bool },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub order: Vec<(usize, Direction)>,
    /// Each count is NULL where there is none, and reads no column.
    pub count: Scalar,
    pub offset: Scalar,
    pub with_ties: bool,
    pub ties: Ties,
}

impl Limit {
    /// The offset, and the count if there is one, where they are valid constants.
    pub fn counts(&self, arena: &Arena) -> Option<(i64, Option<i64>)> {
        let read = |x: Scalar| match arena.as_const(x)? {
            Value::Null => Some(None),
            Value::Int(n @ 0..) => Some(Some(*n)),
            _ => None,
        };
        Some((read(self.offset)?.unwrap_or(0), read(self.count)?))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AggregateSpec {
    pub function: AggregateFunction,
    pub args: Vec<usize>,
    pub distinct: bool,
    /// For an aggregate whose laws are not modelled. Otherwise FILTER is a CASE in the argument, and order is idle.
    pub opaque: Option<Opaque>,
}

/// All that tells one opaque aggregate from another. Its `args` are the arguments, the sort keys, the filter if there
/// is one, and then the forms of the arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opaque {
    pub types: Vec<Type>,
    pub order: Vec<Direction>,
    pub filtered: bool,
    pub result: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WindowOperation {
    Aggregate(AggregateSpec),
    Other { function: WindowFunction, args: Vec<usize> },
}

/// One end of a frame. An offset reads no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Unbounded,
    Preceding(Scalar),
    CurrentRow,
    Following(Scalar),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WindowSpec {
    pub operation: WindowOperation,
    pub partition: Vec<usize>,
    pub order: Vec<(usize, Direction)>,
    pub frame: (FrameUnit, Bound, Bound),
}

impl WindowSpec {
    /// Whether the frame reaches a distance in the value of the sort key, which must then stay as it is.
    pub fn measures_distance(&self) -> bool {
        let (unit, start, end) = self.frame;
        unit == FrameUnit::Range
            && [start, end].iter().any(|bound| matches!(bound, Bound::Preceding(_) | Bound::Following(_)))
    }

    /// The columns that place a row: those of the partition, then the sort keys.
    pub fn keys(&self) -> impl Iterator<Item = usize> + '_ {
        self.partition.iter().copied().chain(self.order.iter().map(|&(column, _)| column))
    }

    /// Every input column that the call reads.
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let args = match &mut self.operation {
            WindowOperation::Aggregate(call) => &mut call.args,
            WindowOperation::Other { args, .. } => args,
        };
        args.iter_mut().chain(&mut self.partition).chain(self.order.iter_mut().map(|(column, _)| column))
    }
}

impl Kind {
    pub fn is_distinct(&self) -> bool {
        matches!(self, Kind::Aggregate { grouped: true, calls, .. } if calls.is_empty())
    }

    pub fn ties(&self) -> Ties {
        match self {
            Kind::Limit(Limit { ties, .. }) | Kind::Window { ties, .. } => *ties,
            _ => Ties::None,
        }
    }

    /// Whether all that a proof may use is that it is equal on equal inputs.
    pub fn is_opaque(&self) -> bool {
        match self {
            Kind::Limit(_) | Kind::Window { .. } | Kind::IntersectAll | Kind::ExceptAll | Kind::Recursive { .. } => {
                true
            }
            Kind::Table(_) | Kind::Nested | Kind::Padded | Kind::Aggregate { .. } | Kind::Previous(_) => false,
        }
    }
}

impl Arena<'_> {
    pub fn relation(&self, id: RelationId) -> &Rc<Relation> {
        &self.relations[id.0]
    }

    pub fn intern_relation(&mut self, relation: Relation) -> RelationId {
        RelationId(self.relations.insert_full(Rc::new(relation)).0)
    }

    pub fn kind(&self, source: &Source) -> &Kind {
        &self.relation(source.relation).kind
    }

    /// The first input of a source that is not a table.
    pub fn input(&self, source: &Source) -> Rc<Unf> {
        self.body(self.relation(source.relation).inputs[0])
    }

    pub fn table(&mut self, table: TableId) -> RelationId {
        let columns = self.catalog[table].columns.iter().map(|column| Shape::of_type(&column.ty, !column.not_null));
        self.intern_relation(Relation { kind: Kind::Table(table), inputs: Vec::new(), columns: columns.collect() })
    }

    /// A source over `inputs`, whose parameter `i` stands for `args[i]`.
    pub fn source(
        &mut self,
        kind: Kind,
        inputs: &[&Unf],
        columns: Vec<Shape>,
        args: &[Scalar],
        label: Label,
    ) -> Source {
        let (inputs, args) = self.close(inputs, args);
        Source { relation: self.intern_relation(Relation { kind, inputs, columns }), args, label }
    }

    /// The distinct rows of `input`, which has these columns.
    pub fn distinct(&mut self, input: &Unf, columns: &[Shape], args: &[Scalar], label: Label) -> Source {
        let kind = Kind::Aggregate { keys: columns.len(), grouped: true, calls: Vec::new() };
        let columns = columns.iter().map(|shape| Shape { form: shape.form.chosen(), ..shape.clone() }).collect();
        self.source(kind, &[input], columns, args, label)
    }

    /// Visits every SPJ in `unf`, its sources and its sub-queries, each body once.
    pub fn visit_arms(&self, unf: &Unf, visit: &mut dyn FnMut(&Spj)) {
        let mut seen = FxHashSet::default();
        let mut pending = Vec::new();
        let mut enter = |unf: &Unf, pending: &mut Vec<Body>| {
            for arm in &unf.arms {
                visit(arm);
                let inputs = arm.sources.iter().flat_map(|source| &self.relation(source.relation).inputs).copied();
                let subqueries = arm.subqueries(self).into_iter().map(|(_, _, body)| body);
                pending.extend(inputs.chain(subqueries).filter(|&body| seen.insert(body)));
            }
        };
        enter(unf, &mut pending);
        while let Some(body) = pending.pop() {
            enter(&self.body(body), &mut pending);
        }
    }

    /// Every relation that `unf` reads, at any depth. One that is inside another comes before it.
    pub fn relations_in(&self, unf: &Unf) -> Vec<RelationId> {
        let mut found = IndexSet::<RelationId, FxBuildHasher>::default();
        self.visit_arms(unf, &mut |arm| found.extend(arm.sources.iter().map(|source| source.relation)));
        found.sort_unstable();
        found.into_iter().collect()
    }

    /// Whether either query has ever held a relation of such a kind.
    pub fn has_relation(&self, test: impl Fn(&Kind) -> bool) -> bool {
        self.relations.iter().any(|relation| test(&relation.kind))
    }
}
