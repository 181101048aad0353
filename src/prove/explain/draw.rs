//! Draws a union normal form as the report's tree.

use rustc_hash::FxHashMap;

use crate::plan::Span;
use crate::prove::steps::Path;
use crate::report::{NodeKind, Tree};
use crate::unf::{Arena, Kind, Names, Source, Spj, Unf, operator_name};

/// How many nodes a query's tree may have, and a rewrite's. Shared parts are drawn once for each use.
const MAX_NODES: (usize, usize) = (700, 60);
const MAX_DEPTH: usize = 60;

#[derive(Default)]
pub struct Artist {
    next_id: usize,
    /// The id after which only placeholders are drawn.
    last_id: usize,
    depth: usize,
    ids: FxHashMap<Path, usize>,
}

/// A part before and after a rewrite, with the nodes that only one of them has marked.
pub fn change(arena: &Arena, versions: [&Unf; 2], params: &[String]) -> [Tree; 2] {
    let mut trees =
        versions.map(|unf| Artist { last_id: MAX_NODES.1, ..Artist::default() }.union(arena, unf, params, Path::ROOT));
    let mut looks = trees.each_ref().map(|tree| {
        let mut looks = Vec::new();
        collect_looks(tree, &mut looks);
        looks
    });
    mark_changes(&mut trees[0], &mut looks[1]);
    mark_changes(&mut trees[1], &mut looks[0]);
    trees
}

type Look = (String, Vec<String>, usize);

fn look(tree: &Tree) -> Look {
    (tree.title.clone(), tree.details.clone(), tree.children.len())
}

fn collect_looks(tree: &Tree, looks: &mut Vec<Look>) {
    looks.push(look(tree));
    tree.children.iter().for_each(|child| collect_looks(child, looks));
}

fn mark_changes(tree: &mut Tree, others: &mut Vec<Look>) {
    let own = look(tree);
    tree.changed = others.iter().position(|other| *other == own).map(|twin| others.swap_remove(twin)).is_none();
    tree.children.iter_mut().for_each(|child| mark_changes(child, others));
}

impl Artist {
    /// A whole query, and the id of the node at each path.
    pub fn query(&mut self, arena: &Arena, unf: &Unf) -> (Tree, FxHashMap<Path, usize>) {
        self.last_id = self.next_id + MAX_NODES.0;
        (self.union(arena, unf, &[], Path::ROOT), std::mem::take(&mut self.ids))
    }

    fn node(&mut self, kind: NodeKind, title: impl Into<String>, span: Span, path: Path) -> Tree {
        self.next_id += 1;
        self.ids.entry(path).or_insert(self.next_id);
        let span = span.is_known().then_some(span);
        Tree {
            id: self.next_id,
            kind,
            title: title.into(),
            details: Vec::new(),
            span,
            changed: false,
            children: Vec::new(),
        }
    }

    /// Draws `count` children, or as many as there is room for and a placeholder.
    fn children(&mut self, count: usize, mut draw: impl FnMut(&mut Artist, usize) -> Tree) -> Vec<Tree> {
        let mut children = Vec::new();
        self.depth += 1;
        for index in 0..count {
            if self.next_id >= self.last_id || self.depth > MAX_DEPTH {
                children.push(self.node(
                    NodeKind::Omitted,
                    format!("{} more, not drawn", count - index),
                    Span::default(),
                    Path::ROOT,
                ));
                break;
            }
            children.push(draw(self, index));
        }
        self.depth -= 1;
        children
    }

    fn union(&mut self, arena: &Arena, unf: &Unf, params: &[String], path: Path) -> Tree {
        if let Some(arm) = unf.only_arm() {
            self.ids.entry(path).or_insert(self.next_id + 1);
            return self.spj(arena, arm, params, path.child(0));
        }
        let span = unf.arms.iter().fold(Span::default(), |all, arm| all.join(arm.label.span));
        let mut tree = self.node(NodeKind::Union, if unf.arms.is_empty() { "Empty" } else { "Union all" }, span, path);
        tree.children =
            self.children(unf.arms.len(), |this, index| this.spj(arena, &unf.arms[index], params, path.child(index)));
        tree
    }

    fn spj(&mut self, arena: &Arena, spj: &Spj, params: &[String], path: Path) -> Tree {
        let mut tree = self.node(
            NodeKind::Spj,
            if spj.sources.len() > 1 { "Select and join" } else { "Select" },
            spj.label.span,
            path,
        );
        let subqueries = spj.subqueries(arena);
        let names = Names::new(arena, spj, params);
        let numbered: Vec<_> = subqueries.iter().map(|&(x, ..)| x).collect();
        let brief = names.numbering(&numbered);
        tree.details.extend((!spj.outputs.is_empty()).then(|| format!("select {}", brief.list(&spj.outputs))));
        tree.details.extend(
            spj.filter
                .iter()
                .enumerate()
                .map(|(at, &test)| format!("{} {}", if at == 0 { "where" } else { "and" }, brief.conjunct(test))),
        );
        tree.children = self.children(spj.sources.len() + subqueries.len(), |this, index| {
            if let Some(source) = spj.sources.get(index) {
                return this.source(arena, source, names.source(index), &names.all(&source.args), path.child(index));
            }
            let (x, _, body) = subqueries[index - spj.sources.len()];
            let args = arena.as_subquery(x).map(|(_, _, args)| names.all(&args)).unwrap_or_default();
            let rows = arena.body(body);
            let span = rows.arms.first().map(|arm| arm.label.span).unwrap_or_default();
            let mut tree = this.node(NodeKind::Subquery, brief.text(x), span, path.child(index));
            tree.children = this.children(1, |this, _| this.union(arena, &rows, &args, path.child(index).child(0)));
            tree
        });
        tree
    }

    fn source(&mut self, arena: &Arena, source: &Source, name: String, params: &[String], path: Path) -> Tree {
        let relation = arena.relation(source.relation);
        let inner = if relation.kind.is_opaque() { Path::of_operator(source.relation) } else { path };
        self.ids.entry(inner).or_insert(self.next_id + 1);
        let span = source.label.span;
        let mut tree = match &relation.kind {
            Kind::Table(table) if *arena.catalog[*table].name == name => self.node(NodeKind::Table, name, span, path),
            Kind::Table(table) => {
                self.node(NodeKind::Table, format!("{} as {name}", arena.catalog[*table].name), span, path)
            }
            Kind::Nested => {
                self.ids.entry(path).or_insert(self.next_id + 1);
                return self.union(arena, &arena.input(source), params, path.child(0));
            }
            kind @ Kind::Aggregate { .. } => self.node(NodeKind::Aggregate, operator_name(kind), span, path),
            kind => self.node(NodeKind::Operator, operator_name(kind), span, path),
        };
        if let Some(arm) =
            relation.inputs.first().map(|&body| arena.body(body)).as_deref().and_then(|input| input.arms.first())
        {
            tree.details = details(arena, &relation.kind, arm, params);
        }
        tree.children = self.children(relation.inputs.len(), |this, index| {
            this.union(arena, &arena.body(relation.inputs[index]), params, inner.child(index))
        });
        tree
    }
}

/// What an operator does, in terms of the first arm of its input.
fn details(arena: &Arena, kind: &Kind, input: &Spj, params: &[String]) -> Vec<String> {
    let names = Names::new(arena, input, params);
    let mut lines = Vec::new();
    match kind {
        Kind::Aggregate { keys, grouped, calls } => {
            lines.extend(grouped.then(|| {
                format!("group by {}", if *keys == 0 { "nothing".into() } else { names.list(&input.outputs[..*keys]) })
            }));
            lines.extend(calls.iter().map(|call| names.aggregate(call, input)));
        }
        Kind::Limit(limit) => {
            lines.extend((!limit.order.is_empty()).then(|| format!("order by {}", names.order(&limit.order, input))));
            for (word, count) in [("limit", limit.count), ("offset", limit.offset)] {
                lines.extend((!arena.is_null_const(count)).then(|| format!("{word} {}", names.text(count))));
            }
            lines.extend(limit.with_ties.then(|| "with ties".into()));
        }
        Kind::Window { calls, .. } => lines.extend(calls.iter().map(|call| names.window(call, input))),
        Kind::Padded => lines.push("the partners, or one row of NULLs".into()),
        Kind::Recursive { all, .. } => {
            lines.push(format!("the base, union{} the step", if *all { " all" } else { "" }))
        }
        Kind::Table(_) | Kind::Nested | Kind::IntersectAll | Kind::ExceptAll | Kind::Previous(_) => {}
    }
    lines
}
