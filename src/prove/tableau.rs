//! What tells apart the rows that a total adds up.
//!
//! A total is over one SPJ. Each of its rows is identified by a row of each table and the values of each DISTINCT.
//! A *tableau* is that SPJ with the DISTINCTs opened up, and the identity as expressions: the total adds the weight
//! once for each different identity. An *index* is any list of expressions that says the same as the identity.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::plan::{TableId, Type, Value};
use crate::unf::{
    Arena, Body, Capture, Dependencies, Fold, Kind, Node, Op, ROW_ID, RelationId, Scalar, Source, Spj, Unf, Uses,
};

/// The longest list of values over which a total is taken one value at a time.
const MAX_LISTED: usize = 8;

/// Where a value comes from. Two values with an origin in common are likely to play the same part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Table(TableId, usize),
    Operator(RelationId, usize),
    Computed,
}

/// An expression that the identity determines.
#[derive(Clone)]
pub struct Component {
    pub value: Scalar,
    /// Its own origin first, then those of what it equals or refers to.
    pub origins: Vec<Origin>,
    /// The columns of its source that are tied to a parameter or a constant, or that the weight reads.
    pub marks: Vec<(usize, Option<Scalar>)>,
}

pub struct Tableau {
    pub spj: Spj,
    pub weight: Scalar,
    pub identity: Vec<Scalar>,
    /// The candidates for an index, those of the identity first.
    pub components: Vec<Component>,
    /// An index from which nothing can be left out, as positions in `components`.
    pub index: Vec<usize>,
    pub weight_origins: Vec<Origin>,
    /// Those of the columns that the filter ties to the enclosing query.
    pub tied_origins: Vec<Origin>,
    /// If the index is one value, which the filter keeps to a short list of constants: those.
    pub listed: Vec<Scalar>,
    /// The values that the filter keeps on one side of, or away from, something of the enclosing query; and that.
    pub edges: Vec<(Scalar, Scalar)>,
}

#[derive(Default)]
pub struct Tableaux(FxHashMap<Body, Option<Rc<Tableau>>>);

impl Tableaux {
    /// The tableau of a total's body, if that is one SPJ.
    pub fn of(&mut self, arena: &mut Arena, body: Body) -> Option<Rc<Tableau>> {
        let build = || Some(Rc::new(Tableau::new(arena, &arena.body(body).only_arm()?.clone())));
        self.0.entry(body).or_insert_with(build).clone()
    }
}

/// The columns that identify a row of a source.
fn identifying_columns(arena: &Arena, source: &Source) -> Vec<usize> {
    let relation = arena.relation(source.relation);
    match &relation.kind {
        Kind::Aggregate { keys, .. } => (0..*keys).collect(),
        Kind::Table(table) => {
            let mut keys = arena.catalog[*table].keys.iter();
            let key = keys
                .find(|key| key.nulls_collide || key.columns.iter().all(|&column| !relation.columns[column].nullable));
            key.map_or(vec![ROW_ID], |key| key.columns.clone())
        }
        _ => vec![ROW_ID],
    }
}

impl Tableau {
    fn new(arena: &mut Arena, arm: &Spj) -> Tableau {
        let mut spj = arm.clone();
        for (index, source) in arm.sources.iter().enumerate() {
            spj.outputs.extend(
                identifying_columns(arena, source)
                    .into_iter()
                    .map(|column| arena.column(source.relation, index, column)),
            );
        }
        for (index, source) in arm.sources.iter().enumerate().rev() {
            if let Some(inner) =
                arena.kind(source).is_distinct().then(|| arena.input(source)).as_deref().and_then(Unf::only_arm)
            {
                let part = arena.open(inner, &source.args, index);
                spj = arena.splice(&spj, index, part);
            }
        }
        let (weight, identity) = (spj.outputs[0], spj.outputs[1..].to_vec());
        let known = Dependencies::of(arena, &spj, &identity);
        let mut values: Vec<Scalar> = identity.clone();
        for (index, source) in spj.sources.iter().enumerate() {
            let mut columns = identifying_columns(arena, source);
            columns.extend(spj.columns_read(arena, index));
            values.extend(columns.into_iter().map(|column| arena.column(source.relation, index, column)));
        }
        let mut components: Vec<Component> = Vec::new();
        for value in values {
            if known.determines(arena, value) && components.iter().all(|known| known.value != value) {
                components.push(Component {
                    value,
                    origins: origins(arena, &spj, value),
                    marks: marks(arena, &spj, value),
                });
            }
        }
        let origins_in = |xs: Vec<Scalar>| {
            let columns = arena.parts(xs, Uses::COLUMNS).into_iter().filter(|&x| arena.is_leaf(x));
            columns.flat_map(|column| origins(arena, &spj, column)).collect()
        };
        let weight_origins = origins_in(vec![weight]);
        let tied_origins =
            origins_in(spj.filter.iter().copied().filter(|&test| arena.uses(test, Uses::PARAMS)).collect());
        let (index, listed, edges) = (Vec::new(), Vec::new(), edges(arena, &spj));
        let mut tableau =
            Tableau { spj, weight, identity, components, index, weight_origins, tied_origins, listed, edges };
        tableau.index = tableau.smallest_index(arena);
        if let [only] = tableau.values(&tableau.index)[..] {
            tableau.listed =
                tableau.spj.filter.iter().find_map(|&test| constants(arena, test, only)).unwrap_or_default();
        }
        tableau
    }

    fn smallest_index(&self, arena: &Arena) -> Vec<usize> {
        let mut index: Vec<usize> =
            (0..self.components.len()).filter(|&at| self.identity.contains(&self.components[at].value)).collect();
        for position in (0..index.len()).rev() {
            let left_out = index.remove(position);
            if !self.is_index(arena, &self.values(&index)) {
                index.insert(position, left_out);
            }
        }
        index
    }

    pub fn values(&self, components: &[usize]) -> Vec<Scalar> {
        components.iter().map(|&at| self.components[at].value).collect()
    }

    /// Whether these components determine the identity.
    pub fn is_index(&self, arena: &Arena, values: &[Scalar]) -> bool {
        let known = Dependencies::of(arena, &self.spj, values);
        self.identity.iter().all(|&x| known.determines(arena, x))
    }

    /// What the total adds for the row whose `index` has the values `at`: its weight, or 0 if there is no such row.
    pub fn amount_at(&self, arena: &mut Arena, index: &[Scalar], at: &[Scalar], args: &[Scalar]) -> Scalar {
        let mut capture = Capture::after(args);
        let at = capture.params(arena, at);
        let there = arena.same_rows(index, &at);
        let row = self.spj.with_outputs(vec![self.weight]).filtered(arena, [there]);
        let (rows, zero) = (arena.without_distinct(&row.into()), arena.int(0));
        if arena.as_const(self.weight).is_some() {
            let (found, weight) = (arena.exists(&rows, &capture.args), arena.coalesce(&[self.weight, zero]));
            return arena.case(&[found, weight, zero]);
        }
        let weight = arena.subquery(Fold::Max, &rows, &capture.args, arena.shape(self.weight).or_null());
        arena.coalesce(&[weight, zero])
    }

    /// Whether two rows with different identities agree on `shared`.
    pub fn two_rows(&self, arena: &mut Arena, shared: &[Scalar], args: &[Scalar]) -> Scalar {
        let index = self.values(&self.index);
        let first = self.spj.with_outputs([shared, &index].concat());
        let params = arena.own_params(args);
        let second = arena.open(&first, &params, first.sources.len());
        let (a, b) = (first.outputs.split_at(shared.len()), second.outputs.split_at(shared.len()));
        let (agree, identical) = (arena.same_rows(a.0, b.0), arena.same_rows(a.1, b.1));
        let tests = second.filter.iter().copied().chain([agree, arena.not(identical)]).collect::<Vec<_>>();
        let both =
            Spj { sources: [&first.sources[..], &second.sources].concat(), outputs: Vec::new(), ..first.clone() }
                .filtered(arena, tests);
        let both = arena.without_distinct(&both.into());
        arena.exists(&both, args)
    }
}

fn edges(arena: &Arena, spj: &Spj) -> Vec<(Scalar, Scalar)> {
    let mut found = Vec::new();
    for test in arena.parts(spj.filter.iter().copied(), Uses::PARAMS) {
        let sides = match arena.node(test) {
            Node::Call(Op::Lt | Op::Le, sides) => sides,
            Node::Call(Op::Not, inner) => match arena.node(inner[0]) {
                Node::Call(Op::Eq, sides) => sides,
                _ => continue,
            },
            _ => continue,
        };
        let is_edge = |&(own, given): &(Scalar, Scalar)| {
            arena.as_column(own).is_some() && matches!(arena.node(given), Node::Param(_))
        };
        found.extend([(sides[0], sides[1]), (sides[1], sides[0])].into_iter().filter(is_edge));
    }
    found
}

/// The different constants of a test `value IN (…)`, if it is one and they are few.
fn constants(arena: &Arena, test: Scalar, value: Scalar) -> Option<Vec<Scalar>> {
    let (Op::Or, ways) = arena.as_call(test).filter(|(_, ways)| ways.len() <= MAX_LISTED)? else { return None };
    let mut constants: Vec<(Scalar, &Value)> = Vec::new();
    for way in ways {
        let (Op::Eq, sides) = arena.as_call(way).filter(|(_, sides)| sides.contains(&value))? else { return None };
        let other = sides[usize::from(sides[0] == value)];
        let constant = arena.as_const(other).filter(|_| !matches!(arena.ty(other), Type::Other(_)))?;
        if constants.iter().all(|(_, known)| known.compare(constant).is_ne()) {
            constants.push((other, constant));
        }
    }
    Some(constants.into_iter().map(|(x, _)| x).collect())
}

pub fn origins(arena: &Arena, spj: &Spj, value: Scalar) -> Vec<Origin> {
    let mut found = Vec::new();
    trace(arena, spj, value, 3, &mut found);
    let mut next = 0;
    while let Some(&origin) = found.get(next) {
        next += 1;
        let Origin::Table(table, column) = origin else { continue };
        for key in &arena.catalog[table].foreign_keys {
            let parent = key
                .columns
                .iter()
                .position(|&own| own == column)
                .map(|at| Origin::Table(key.parent, key.parent_columns[at]));
            found.extend(parent.filter(|parent| !found.contains(parent)));
        }
    }
    found
}

fn trace(arena: &Arena, spj: &Spj, value: Scalar, depth: usize, found: &mut Vec<Origin>) {
    if !arena.is_leaf(value) {
        found.push(Origin::Computed);
    }
    for (index, column) in arena.equal_leaves(spj, value).into_iter().filter_map(|x| arena.as_column(x)) {
        let source = &spj.sources[index];
        match arena.kind(source) {
            Kind::Table(table) => found.push(Origin::Table(*table, column)),
            kind => {
                found.push(Origin::Operator(source.relation, column));
                let passes = !matches!(kind, Kind::Previous(_))
                    && !matches!(kind, Kind::Aggregate { keys, .. } if column >= *keys);
                for arm in
                    passes.then(|| arena.input(source)).filter(|_| depth > 0).iter().flat_map(|input| &input.arms)
                {
                    arm.outputs.get(column).into_iter().for_each(|&x| trace(arena, arm, x, depth - 1, found));
                }
            }
        }
    }
}

fn marks(arena: &Arena, spj: &Spj, value: Scalar) -> Vec<(usize, Option<Scalar>)> {
    let Some((source, _)) = arena.as_column(value) else { return Vec::new() };
    let own = |x: Scalar| arena.as_column(x).filter(|&(of, _)| of == source).map(|(_, column)| column);
    let mut marks: Vec<_> = arena
        .columns_in([spj.outputs[0]])
        .into_iter()
        .filter(|&(of, _)| of == source)
        .map(|(_, column)| (column, None))
        .collect();
    for &test in &spj.filter {
        if let Node::Call(_, args) = arena.node(test)
            && let [a, b] = args[..]
        {
            for (column, other) in [(a, b), (b, a)] {
                marks.extend(
                    own(column).filter(|_| !arena.uses(other, Uses::COLUMNS)).map(|column| (column, Some(other))),
                );
            }
        }
    }
    marks
}
