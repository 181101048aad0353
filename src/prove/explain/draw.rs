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
    /// The number of the sub-query being drawn, with a dot after it: `2.1.`
    within: String,
    /// Whether an SPJ that only picks the columns of an aggregate or a limit shares that operator's node.
    compact: bool,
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
        (self.last_id, self.compact) = (self.next_id + MAX_NODES.0, true);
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
        let subqueries = spj.subqueries(arena);
        let names = Names::new(arena, spj, params);
        let within = self.within.clone();
        let numbered = subqueries.iter().zip(1..).map(|(&(x, fold, body), number)| {
            (x, format!("{} #{within}{number}", names.fold_name(fold, &arena.body(body))))
        });
        let numbered: Vec<_> = numbered.collect();
        let brief = names.abbreviating(&numbered);
        let select = (!spj.outputs.is_empty()).then(|| format!("select {}", brief.list(&spj.outputs)));
        let source = |this: &mut Artist, index: usize| {
            let source = &spj.sources[index];
            let (name, qualified) = (names.source(index), names.is_qualified(index));
            this.source(arena, source, (&name, qualified), &names.all(&source.args), path.child(index))
        };
        if let ([only], [], []) = (&spj.sources[..], &spj.filter[..], &subqueries[..])
            && self.compact
            && matches!(arena.kind(only), Kind::Aggregate { .. } | Kind::Limit(_))
        {
            self.ids.entry(path).or_insert(self.next_id + 1);
            let mut tree = source(self, 0);
            tree.details.retain(|line| !line.starts_with("compute "));
            tree.details.splice(..0, select);
            return tree;
        }
        let title = if spj.sources.len() > 1 { "Select and join" } else { "Select" };
        let mut tree = self.node(NodeKind::Spj, title, spj.label.span, path);
        tree.details.extend(select);
        for (at, &test) in spj.filter.iter().enumerate() {
            let word = if at == 0 { "where" } else { "and" };
            tree.details.push(format!("{word} {}", brief.conjunct(test, spj.filter.len())));
        }
        tree.children = self.children(spj.sources.len() + subqueries.len(), |this, index| {
            let Some(at) = index.checked_sub(spj.sources.len()) else { return source(this, index) };
            let (x, _, body) = subqueries[at];
            let args = arena.as_subquery(x).map(|(_, _, args)| brief.all(&args)).unwrap_or_default();
            let rows = arena.body(body);
            let span = rows.arms.first().map(|arm| arm.label.span).unwrap_or_default();
            let mut tree = this.node(NodeKind::Subquery, &numbered[at].1, span, path.child(index));
            this.within = format!("{within}{}.", at + 1);
            tree.children = this.children(1, |this, _| this.union(arena, &rows, &args, path.child(index).child(0)));
            this.within.clone_from(&within);
            tree
        });
        tree
    }

    /// A source, given its name and whether its reader calls it by that.
    fn source(&mut self, arena: &Arena, source: &Source, called: (&str, bool), params: &[String], path: Path) -> Tree {
        let relation = arena.relation(source.relation);
        let inner = if relation.kind.is_opaque() { Path::of_operator(source.relation) } else { path };
        self.ids.entry(inner).or_insert(self.next_id + 1);
        let (span, (name, mut aliased)) = (source.label.span, called);
        let mut tree = match &relation.kind {
            Kind::Table(table) => {
                aliased = *arena.catalog[*table].name != *name;
                self.node(NodeKind::Table, &*arena.catalog[*table].name, span, path)
            }
            Kind::Nested => {
                self.ids.entry(path).or_insert(self.next_id + 1);
                self.union(arena, &arena.input(source), params, path.child(0))
            }
            kind => {
                let category =
                    if matches!(kind, Kind::Aggregate { .. }) { NodeKind::Aggregate } else { NodeKind::Operator };
                let mut tree = self.node(category, operator_name(kind), span, path);
                let first = relation.inputs.first().map(|&body| arena.body(body));
                tree.details = first.map(|input| details(arena, kind, &input, params)).unwrap_or_default();
                tree.children = self.children(relation.inputs.len(), |this, index| {
                    this.union(arena, &arena.body(relation.inputs[index]), params, inner.child(index))
                });
                tree
            }
        };
        if aliased {
            tree.title = format!("{} as {name}", tree.title);
        }
        tree
    }
}

/// What an operator does, in terms of the first arm of its input.
fn details(arena: &Arena, kind: &Kind, input: &Unf, params: &[String]) -> Vec<String> {
    let Some(arm) = input.arms.first() else { return Vec::new() };
    let names = Names::new(arena, arm, params).first_of(input.arms.len());
    let mut lines = names.clauses(kind, arm);
    let calls: Vec<String> = match kind {
        Kind::Aggregate { calls, .. } => calls.iter().map(|call| names.aggregate(call, arm)).collect(),
        Kind::Window { calls, .. } => calls.iter().map(|call| names.window(call, arm)).collect(),
        Kind::Padded => return vec!["the partners, or one row of NULLs".into()],
        Kind::Recursive { all, .. } => {
            return vec![format!("the base, union{} the step", if *all { " all" } else { "" })];
        }
        Kind::Table(_) | Kind::Nested | Kind::Limit(_) | Kind::IntersectAll | Kind::ExceptAll | Kind::Previous(_) => {
            Vec::new()
        }
    };
    lines.extend((!calls.is_empty()).then(|| format!("compute {}", calls.join(", "))));
    lines
}
