//! Products and integer quotients of two values that both vary. The solver is linear, so it is told of them piece by
//! piece, at the values where its model is wrong. Those of sub-queries are left to the laws of totals.

use std::rc::Rc;

use super::{Agenda, Law, Urgency, state_about};
use crate::plan::{Function, Type};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Arena, Named, Node, Op, Scalar, Signature, Uses};

/// A product has no end of values to be wrong at.
const MAX_LAWS_OF_A_PRODUCT: usize = 16;

/// Among more products and quotients than this, the pieces seldom add up to a proof, and each round is slow.
const MAX_NONLINEAR: usize = 6;

static GROWTH: Named = Named {
    name: "growing-product",
    why: "As one factor grows, a product grows if the other factor is positive, and shrinks if it is negative.",
};

static DIVISION: Named = Named {
    name: "quotient-and-remainder",
    why: "An integer is its quotient times the divisor, plus a remainder that has its sign and is smaller than the divisor.",
};

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    let arena = &context.arena;
    let is_nonlinear =
        |x: Scalar| matches!(arena.node(x), Node::Call(Op::Mul, _)) || integer_division(arena, x).is_some();
    let atoms: Vec<usize> =
        round.atoms.iter().copied().filter(|&atom| is_nonlinear(session.atoms[atom].scalar)).collect();
    if atoms.is_empty() || session.atoms.iter().filter(|atom| is_nonlinear(atom.scalar)).count() > MAX_NONLINEAR {
        return;
    }
    for atom in atoms {
        let (x, generation) = (session.atoms[atom].scalar, session.atoms[atom].generation);
        if context.arena.uses(x, Uses::SUBQUERIES) || !agenda.wants(generation, Urgency::Unlikely) {
            continue;
        }
        if integer_division(&context.arena, x).is_some() {
            agenda.offer(session, Law::Division(atom), generation, Urgency::Unlikely);
        }
        let Some((Op::Mul, factors)) = context.arena.as_call(x) else { continue };
        let values = [factors[0], factors[1], x].map(|part| {
            let value = session.encoder.sym(&mut context.arena, part).value;
            round.model.number(&session.encoder.terms, value)
        });
        if let [Some(a), Some(b), Some(product)] = values
            && &a * &b != product
            && session.atoms[atom].laws.len() < MAX_LAWS_OF_A_PRODUCT
        {
            let sides = if factors[0] == factors[1] { 1 } else { 2 };
            for (side, value) in [a, b].iter().enumerate().take(sides) {
                if let Some(pivot) = value.floor().to_i64() {
                    agenda.offer(session, Law::Growth(atom, side, pivot), generation, Urgency::Unlikely);
                }
            }
        }
    }
}

/// `a * b - pivot * b` is `(a - pivot) * b`, so it has the sign that those two factors give it.
pub(super) fn growth(session: &mut Session, context: &mut Context, atom: usize, side: usize, pivot: i64) {
    let (product, arena) = (session.atoms[atom].scalar, &mut context.arena);
    let Some((_, factors)) = arena.as_call(product) else { return };
    let (a, b, pivot, zero) = (factors[side], factors[1 - side], arena.int(pivot), arena.int(0));
    let at_pivot = arena.mul(b, pivot);
    let [a_is, b_is, product_is] =
        [(a, pivot), (b, zero), (product, at_pivot)].map(|(x, mark)| [arena.lt(mark, x), arena.lt(x, mark)]);
    let level = [arena.eq(a, pivot), arena.not_null(b)];
    let mut cases = vec![(arena.and(level), arena.eq(product, at_pivot))];
    for (first, second) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        cases.push((arena.and([a_is[first], b_is[second]]), product_is[first ^ second]));
    }
    let cases: Vec<Scalar> = cases.into_iter().map(|(given, then)| arena.implies(given, then)).collect();
    let law = arena.and(cases);
    state_about(session, context, &GROWTH, atom, law);
}

/// The signature and the operands of `/` or `%` on integers.
fn integer_division(arena: &Arena, x: Scalar) -> Option<(Rc<Signature>, [Scalar; 2])> {
    let (Op::Apply(call), args) = arena.as_call(x)? else { return None };
    let signature = arena.signature(call);
    let divides = matches!(signature.function, Function::Divide | Function::Remainder);
    let on_integers = matches!(signature.args[..], [Type::Int(_), Type::Int(_)]);
    (divides && on_integers).then(|| (signature, [args[0], args[1]]))
}

/// It says nothing of a division by zero, which is an error.
pub(super) fn division(session: &mut Session, context: &mut Context, atom: usize) {
    let arena = &mut context.arena;
    let Some((signature, [a, b])) = integer_division(arena, session.atoms[atom].scalar) else { return };
    let [quotient, remainder] = [Function::Divide, Function::Remainder]
        .map(|function| arena.call(Signature { function, ..Signature::clone(&signature) }, &[a, b]));
    let (zero, multiple, negated) = (arena.int(0), arena.mul(quotient, b), arena.negate(b));
    let whole = arena.add(multiple, remainder);
    let (positive, negative) = (arena.lt(zero, b), arena.lt(b, zero));
    let size = arena.case(&[positive, b, negated]);
    let least = arena.negate(size);
    let mut parts = vec![arena.eq(a, whole), arena.lt(least, remainder), arena.lt(remainder, size)];
    for (given, then) in
        [(arena.le(zero, a), arena.le(zero, remainder)), (arena.le(a, zero), arena.le(remainder, zero))]
    {
        parts.push(arena.implies(given, then));
    }
    let defined = [arena.not_null(a), arena.or([positive, negative])];
    let (defined, parts) = (arena.and(defined), arena.and(parts));
    let law = arena.implies(defined, parts);
    state_about(session, context, &DIVISION, atom, law);
}
