//! Unions of SPJs.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::{Arena, Fold, Node, Op, ROW_ID, RelationId, Scalar, Shape, Uses};
use crate::plan::Span;

/// Where a part of a tree came from. Any two labels are equal: they have no bearing on meaning.
#[derive(Clone, Debug, Default)]
pub struct Label {
    pub alias: Option<Arc<str>>,
    pub span: Span,
}

impl Label {
    pub fn at(span: Span) -> Label {
        Label { alias: None, span }
    }
}

impl PartialEq for Label {
    fn eq(&self, _: &Label) -> bool {
        true
    }
}

impl Eq for Label {}

impl Hash for Label {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// One input of an SPJ. Its arguments may read earlier sources, which is what makes a join lateral.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub relation: RelationId,
    pub args: Vec<Scalar>,
    pub label: Label,
}

/// Select, project, join: a row of `outputs` for each combination of source rows that passes `filter`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Spj {
    pub sources: Vec<Source>,
    /// Conditions that must all be true.
    pub filter: Vec<Scalar>,
    pub outputs: Vec<Scalar>,
    pub label: Label,
}

impl Spj {
    pub fn scalars(&self) -> impl Iterator<Item = Scalar> + '_ {
        self.sources.iter().flat_map(|source| &source.args).chain(&self.filter).chain(&self.outputs).copied()
    }

    pub fn with_outputs(&self, outputs: Vec<Scalar>) -> Spj {
        Spj { sources: self.sources.clone(), filter: self.filter.clone(), outputs, label: self.label.clone() }
    }

    /// Keeps the outputs at these positions.
    pub fn select(&self, columns: impl IntoIterator<Item = usize>) -> Spj {
        self.with_outputs(columns.into_iter().map(|column| self.outputs[column]).collect())
    }

    pub fn filtered(mut self, arena: &mut Arena, tests: impl IntoIterator<Item = Scalar>) -> Spj {
        self.filter = arena.conjuncts(self.filter.iter().copied().chain(tests));
        self
    }

    pub fn is_plainly_empty(&self) -> bool {
        self.filter == [Scalar::FALSE]
    }

    /// Adds a source, and returns its columns.
    pub fn join(&mut self, arena: &mut Arena, source: Source) -> Vec<Scalar> {
        let columns = arena.columns(source.relation, self.sources.len());
        self.sources.push(source);
        columns
    }

    /// All the rows and columns of one source.
    pub fn scan(arena: &mut Arena, source: Source) -> Spj {
        let mut spj = Spj { label: Label::at(source.label.span), ..Spj::default() };
        spj.outputs = spj.join(arena, source);
        spj
    }

    /// The positions of a source's columns that this SPJ reads, in order.
    pub fn columns_read(&self, arena: &Arena, source: usize) -> Vec<usize> {
        let read = arena.columns_in(self.scalars()).into_iter();
        let mut columns: Vec<usize> = read.filter(|&(of, _)| of == source).map(|(_, column)| column).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// The sub-queries in this SPJ's expressions.
    pub fn subqueries(&self, arena: &Arena) -> Vec<(Scalar, Fold, Body)> {
        let parts = arena.parts(self.scalars(), Uses::SUBQUERIES).into_iter();
        parts
            .filter_map(|x| match arena.node(x) {
                Node::Call(Op::Sub(fold, body), _) => Some((x, *fold, *body)),
                _ => None,
            })
            .collect()
    }
}

/// UNION ALL. Without arms, it is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Unf {
    pub arms: Vec<Spj>,
}

impl From<Spj> for Unf {
    fn from(arm: Spj) -> Unf {
        Unf { arms: vec![arm] }
    }
}

impl FromIterator<Spj> for Unf {
    fn from_iter<I: IntoIterator<Item = Spj>>(arms: I) -> Unf {
        Unf { arms: arms.into_iter().collect() }
    }
}

impl Unf {
    pub fn map(&self, change: impl FnMut(&Spj) -> Spj) -> Unf {
        self.arms.iter().map(change).collect()
    }

    pub fn select(&self, columns: &[usize]) -> Unf {
        self.map(|arm| arm.select(columns.iter().copied()))
    }

    pub fn only_arm(&self) -> Option<&Spj> {
        match &self.arms[..] {
            [arm] => Some(arm),
            _ => None,
        }
    }

    /// The shape of each column. There are none without arms.
    pub fn shapes(&self, arena: &Arena) -> Vec<Shape> {
        let Some((first, rest)) = self.arms.split_first() else { return Vec::new() };
        let column = |(index, &x): (usize, &Scalar)| {
            rest.iter().fold(arena.shape(x).clone(), |shape, arm| shape.either(arena.shape(arm.outputs[index])))
        };
        first.outputs.iter().enumerate().map(column).collect()
    }
}

/// A [`Unf`] in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Body(usize);

impl Arena<'_> {
    pub fn intern_body(&mut self, unf: Unf) -> Body {
        self.charge(unf.arms.iter().map(|arm| 1 + arm.outputs.len() as u64 / 4).sum::<u64>());
        let unf = Rc::new(unf);
        let entry = self.bodies.entry(unf.clone());
        let body = Body(entry.index());
        entry.or_default()[self.side].get_or_insert(unf);
        body
    }

    pub fn body(&self, body: Body) -> Rc<Unf> {
        let (first, labelled) = self.bodies.get_index(body.0).expect("a body is never removed");
        labelled[self.side].as_ref().unwrap_or(first).clone()
    }

    /// A column of the source at position `source`, which reads `relation`.
    pub fn column(&mut self, relation: RelationId, source: usize, column: usize) -> Scalar {
        let shape = if column == ROW_ID { Shape::INTEGER } else { self.relation(relation).columns[column].clone() };
        self.intern(Node::Column { source, column }, shape)
    }

    pub fn columns(&mut self, relation: RelationId, source: usize) -> Vec<Scalar> {
        (0..self.relation(relation).columns.len()).map(|column| self.column(relation, source, column)).collect()
    }
}
