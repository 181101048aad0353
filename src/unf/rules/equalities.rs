//! Uses a filter's equalities in the rest of its SPJ.

use rustc_hash::FxHashMap;

use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Level, Named, Node, Op, Rewriter, Scalar, Unf, Uses};

pub static SUBSTITUTE_EQUALS: Rule = Rule {
    about: Named {
        name: "substitute-equals",
        why: "The condition makes a column equal to something simpler, which can stand for it everywhere else.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Arm(substitute_equals),
};

/// `SELECT a + 1 FROM t WHERE a = 2` becomes `SELECT 3 FROM t WHERE a = 2`.
/// A numeric that equals 2 may be written 2.0, so it is not replaced where a cast to text could tell.
fn substitute_equals(arena: &mut Arena, site: &Site) -> Option<Unf> {
    // Each column's stand-in, and the equality that says so. Stand-ins rank lower, so there is no cycle.
    let mut bindings: FxHashMap<Scalar, (Scalar, Scalar)> = FxHashMap::default();
    for &test in &site.spj.filter {
        let Node::Call(Op::Eq | Op::Same, args) = arena.node(test) else { continue };
        let (Some(first), Some(second)) = (rank(arena, args[0]), rank(arena, args[1])) else { continue };
        let (simple, column) = if first < second { (args[0], args[1]) } else { (args[1], args[0]) };
        let better = bindings.get(&column).is_none_or(|&(known, _)| rank(arena, simple) < rank(arena, known));
        if arena.written_alike(simple, column) && better && first != second && arena.as_column(column).is_some() {
            bindings.insert(column, (simple, test));
        }
    }
    if bindings.is_empty() {
        return None;
    }
    let resolve = |mut x: Scalar| {
        while let Some(&(simple, _)) = bindings.get(&x) {
            x = simple;
        }
        x
    };
    let mut rest = site.spj.clone();
    let mut kept = Vec::new();
    rest.filter.retain(|&test| {
        let Some((op, args)) = arena.as_call(test) else { return true };
        let bound = args.iter().find(|arg| bindings.get(arg).is_some_and(|&(_, by)| by == test));
        kept.extend(bound.map(|&column| arena.rebuild(test, op, &[column, resolve(column)])));
        bound.is_none()
    });
    let mut stand_in = |_: &mut Arena, x: Scalar| bindings.contains_key(&x).then(|| resolve(x));
    let mut result = Rewriter::new(Uses::COLUMNS, &mut stand_in).spj(arena, &rest).filtered(arena, kept);
    // A source may read only the sources before it, and keeps its arguments so that equal sources stay equal.
    result.sources = rest.sources;
    (result != *site.spj).then(|| result.into())
}

/// Constants come first, then parameters, what is made of them, and columns in order. Nothing else stands in.
fn rank(arena: &Arena, x: Scalar) -> Option<(u8, usize, usize)> {
    match *arena.node(x) {
        Node::Const(_) => Some((0, 0, 0)),
        Node::Param(index) => Some((1, index, 0)),
        Node::Column { source, column } => Some((3, source, column)),
        Node::Var { .. } | Node::Call(..) => {
            (!arena.uses(x, Uses::COLUMNS) && !arena.uses(x, Uses::SUBQUERIES)).then_some((2, 0, 0))
        }
    }
}
