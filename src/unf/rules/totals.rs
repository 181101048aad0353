//! Sums are linear. These rules bring every COUNT and SUM to a combination of totals that each add up one product
//! over one SPJ, with no total inside the product. Partial aggregates then merge wherever they were computed.

use super::counts::with_multiplicity;
use crate::plan::{Type, Value};
use crate::unf::{Arena, Fold, Form, Kind, Named, Node, Op, Scalar, Shape, Spj, Unf, Uses};

/// Multiplying out is exponential. A weight with more terms than this is left as it is.
const MAX_TERMS: usize = 16;

static SPLIT_TOTAL: Named = Named {
    name: "split-total",
    why: "A total can be added up part by part: over each arm of a union, each term of a sum and each branch of a CASE, with constant factors outside.",
};

static MERGE_TOTALS: Named = Named {
    name: "merge-totals",
    why: "A total of totals, or a product of them, is one total over all the combinations of their rows.",
};

static MULTIPLICITIES: Named = Named {
    name: "count-multiplicities",
    why: "INTERSECT ALL returns a row as often as the smaller of its two counts, EXCEPT ALL as often as their difference, if that is positive, and LIMIT as many rows as there are, up to its count.",
};

/// A product, which counts only where its conditions hold. They ensure that no factor is NULL.
#[derive(Clone, Default)]
struct Product {
    conditions: Vec<Scalar>,
    factors: Vec<Scalar>,
}

/// `SUM(2 * a + b)` becomes `2 * total(a) + total(b)`, each over the rows in which neither is NULL.
/// `SUM(a) + SUM(b)` also counts the rows in which just one of them is NULL.
pub(super) fn split_total(arena: &mut Arena, rows: &Unf, params: &[Scalar]) -> Option<(&'static Named, Scalar)> {
    if let Some(arm) = rows.only_arm().filter(|arm| !arm.sources.is_empty()) {
        if let Some(counted) = count_multiplicities(arena, arm) {
            return Some((&MULTIPLICITIES, total(arena, counted, params)));
        }
        let weight = arm.outputs[0];
        let is_simple = |arena: &Arena, product: &Product| {
            let varies = |&factor: &Scalar| arena.uses(factor, Uses::COLUMNS) && !is_total(arena, factor);
            product.factors.iter().all(varies) && product.conditions.iter().all(|test| arm.filter.contains(test))
        };
        if matches!(&products(arena, weight)[..], [product] if is_simple(arena, product)) {
            return None;
        }
    }
    let (mut sum, mut rule) = (arena.int(0), &SPLIT_TOTAL);
    for arm in &rows.arms {
        for product in products(arena, arm.outputs[0]) {
            if product.factors.iter().any(|&factor| is_total(arena, factor)) && !arm.sources.is_empty() {
                rule = &MERGE_TOTALS;
            }
            let part = total_of_product(arena, arm, product, params);
            sum = arena.add(sum, part);
        }
    }
    Some((rule, sum))
}

/// `(SELECT SUM(a) FROM r) * (SELECT COUNT(*) FROM s)` becomes the total of `a` over `r × s`, where it is not NULL.
/// Adding the two is not a total over `r × s`.
pub fn multiply_totals(arena: &mut Arena, x: Scalar) -> Option<(&'static Named, Scalar)> {
    let (_, args) = arena.as_call(x)?;
    let has_total = |arena: &mut Arena, x: Scalar| {
        arena.uses(x, Uses::SUBQUERIES)
            && products(arena, x).iter().any(|product| product.factors.iter().any(|&f| is_total(arena, f)))
    };
    if arena.reads_forms || !has_total(arena, args[0]) || !has_total(arena, args[1]) {
        return None;
    }
    if matches!(&products(arena, x)[..], [product] if product.factors == [x]) {
        return None;
    }
    let weight = Spj { outputs: vec![arena.param(0, &arena.shape(x).clone())], ..Spj::default() };
    let (bodies, args) = arena.close(&[&weight.into()], &[x]);
    let params = arena.own_params(&args);
    let (_, total) = split_total(arena, &arena.body(bodies[0]), &params)?;
    let total = arena.fill(total, &args);
    let present = arena.not_null(x);
    let present = arena.is_true(present);
    Some((&MERGE_TOTALS, arena.sum(present, total)))
}

fn is_total(arena: &Arena, x: Scalar) -> bool {
    matches!(arena.node(x), Node::Call(Op::Sub(Fold::Total, _), _))
}

fn total(arena: &mut Arena, arm: Spj, params: &[Scalar]) -> Scalar {
    let form = if arena.shape(arm.outputs[0]).is_integer() { Form::Fixed(0) } else { Form::Free };
    arena.subquery(Fold::Total, &arm.into(), params, Shape { ty: Type::NUMERIC, nullable: false, form })
}

fn multiply(arena: &mut Arena, factors: &[Scalar]) -> Scalar {
    let one = arena.int(1);
    factors.iter().fold(one, |product, &factor| arena.mul(product, factor))
}

fn total_of_product(arena: &mut Arena, arm: &Spj, mut product: Product, params: &[Scalar]) -> Scalar {
    let mut rows = arm.clone().filtered(arena, product.conditions);
    let compares_totals =
        arena.parts(rows.filter.iter().copied(), Uses::SUBQUERIES).into_iter().any(|x| is_total(arena, x));
    let stays_outside = rows.sources.is_empty() && compares_totals && product.factors.len() == 1;
    // The rows of a total in the product join the rows that it is added up over.
    while let Some(position) = product.factors.iter().position(|&factor| !stays_outside && is_total(arena, factor)) {
        let Some((Op::Sub(_, body), args)) = arena.as_call(product.factors.remove(position)) else { break };
        let inner = arena.body(body);
        let inner = match inner.only_arm() {
            Some(arm) => arena.open(arm, &args, rows.sources.len()),
            None if inner.arms.is_empty() => return arena.int(0),
            None => {
                let columns = inner.shapes(arena);
                let source = arena.source(Kind::Nested, &[&inner], columns, &args, arm.label.clone());
                let outputs = arena.columns(source.relation, rows.sources.len());
                Spj { sources: vec![source], outputs, ..Spj::default() }
            }
        };
        let present = arena.not_null(inner.outputs[0]);
        rows.sources.extend(inner.sources);
        rows = rows.filtered(arena, inner.filter.into_iter().chain([present]));
        product.factors.extend(inner.outputs);
    }
    product.factors.sort_unstable();
    let (inside, outside): (Vec<Scalar>, Vec<Scalar>) =
        product.factors.iter().partition(|&&x| arena.uses(x, Uses::COLUMNS));
    let (factor, zero) = (multiply(arena, &outside), arena.int(0));
    if rows.sources.is_empty() {
        let condition = arena.and(rows.filter);
        return arena.case(&[condition, factor, zero]);
    }
    rows.outputs = vec![multiply(arena, &inside)];
    let (factor, total) = (arena.coalesce(&[factor, zero]), total(arena, rows, params));
    arena.mul(factor, total)
}

/// Products whose sum is `x`, or 0 where `x` is NULL.
fn products(arena: &mut Arena, x: Scalar) -> Vec<Product> {
    let mut fuel = 8 * MAX_TERMS;
    multiply_out(arena, x, &mut fuel).unwrap_or_else(|| vec![whole(arena, x)])
}

fn whole(arena: &mut Arena, x: Scalar) -> Product {
    let present = arena.not_null(x);
    Product { conditions: arena.conjuncts([present]), factors: vec![x] }
}

fn multiply_out(arena: &mut Arena, x: Scalar, fuel: &mut usize) -> Option<Vec<Product>> {
    *fuel = fuel.checked_sub(1)?;
    let mut all = Vec::new();
    let mut add_where = |arena: &mut Arena, conditions: &[Scalar], part: Scalar| {
        for mut product in multiply_out(arena, part, fuel)? {
            product.conditions = arena.conjuncts(product.conditions.iter().chain(conditions).copied());
            all.push(product);
        }
        Some(())
    };
    match arena.as_call(x) {
        Some((Op::Sum, args)) => add_where(arena, &[], args[1])?,
        Some((Op::Formed, args)) => add_where(arena, &[], args[0])?,
        Some((Op::Add, args)) => {
            for (term, other) in [(args[0], args[1]), (args[1], args[0])] {
                let present = arena.not_null(other);
                add_where(arena, &[present], term)?;
            }
        }
        Some((Op::Case, args)) => {
            let mut earlier_fail = Vec::new();
            for branch in args.chunks(2) {
                let (result, condition) = branch.split_last()?;
                add_where(arena, &[&earlier_fail, condition].concat(), *result)?;
                earlier_fail.extend(condition.iter().map(|&condition| arena.fails(condition)));
            }
        }
        Some((Op::Mul, args)) => {
            let (left, right) = (multiply_out(arena, args[0], fuel)?, multiply_out(arena, args[1], fuel)?);
            for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                let conditions = [&a.conditions[..], &b.conditions].concat();
                all.push(Product { conditions, factors: [&a.factors[..], &b.factors].concat() });
            }
        }
        _ => match arena.as_const(x) {
            Some(Value::Null | Value::Int(0)) => {}
            Some(Value::Int(1)) => all.push(Product::default()),
            _ => all.push(whole(arena, x)),
        },
    }
    (all.len() <= MAX_TERMS).then_some(all)
}

/// A total over INTERSECT ALL or EXCEPT ALL is one over the distinct rows, each weighted by how often it is returned.
/// Without the weight, it would be a total over INTERSECT or EXCEPT.
fn count_multiplicities(arena: &mut Arena, arm: &Spj) -> Option<Spj> {
    let (index, rows) =
        (0..arm.sources.len()).find_map(|index| Some((index, with_multiplicity(arena, arm, index)?)))?;
    let multiplicity = *rows.outputs.last()?;
    let mut counted = arena.splice(arm, index, rows);
    counted.outputs[0] = arena.mul(counted.outputs[0], multiplicity);
    Some(counted)
}
