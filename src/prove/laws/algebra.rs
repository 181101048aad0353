//! Algebra where the solver cannot see: egg finds the products and string expressions that are equal by the laws below.
//!
//! Every operator here is NULL exactly when an operand is, and each law has the same variables on both sides, so the
//! laws hold for NULL too. `+` and `*` are the exact ones: floating-point arithmetic never gets here.

use egg::{EGraph, Id, Pattern, Rewrite, define_language};
use rustc_hash::FxHashMap;

use super::{Agenda, Law, Urgency};
use crate::plan::{Builtin, Function, Type};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Arena, Named, Node, Op, Scalar};

/// egg's own limits read a clock, so it is run here round by round.
const MAX_ROUNDS: usize = 8;
const MAX_NODES: usize = 1_500;

/// Multiplying out is exponential.
const MAX_MONOMIALS: usize = 32;

define_language! {
    enum Expression {
        "+" = Add([Id; 2]),
        "*" = Mul([Id; 2]),
        "||" = Concat([Id; 2]),
        "upper" = Upper(Id),
        "lower" = Lower(Id),
        "reverse" = Reverse(Id),
        Other(u32),
    }
}

/// A law, and the shapes that it rewrites from and to.
struct Identity(Named, &'static [(&'static str, &'static str)]);

static IDENTITIES: [Identity; 4] = [
    Identity(
        Named { name: "commute", why: "Exact sums and products do not depend on the order of their operands." },
        &[("(+ ?a ?b)", "(+ ?b ?a)"), ("(* ?a ?b)", "(* ?b ?a)")],
    ),
    Identity(
        Named {
            name: "regroup",
            why: "Exact sums, products and concatenations do not depend on where the brackets are.",
        },
        &[
            ("(+ (+ ?a ?b) ?c)", "(+ ?a (+ ?b ?c))"),
            ("(* (* ?a ?b) ?c)", "(* ?a (* ?b ?c))"),
            ("(|| (|| ?a ?b) ?c)", "(|| ?a (|| ?b ?c))"),
        ],
    ),
    Identity(
        Named { name: "distribute", why: "An exact product can be multiplied out over a sum." },
        &[("(* ?a (+ ?b ?c))", "(+ (* ?a ?b) (* ?a ?c))")],
    ),
    Identity(
        Named {
            name: "repeat-function",
            why: "Changing the case of a text twice is as good as once, and reversing it twice undoes it.",
        },
        &[("(upper (upper ?a))", "(upper ?a)"), ("(lower (lower ?a))", "(lower ?a)"), ("(reverse (reverse ?a))", "?a")],
    ),
];

/// The operator of `x` in egg's language, given its operands.
fn operator(arena: &Arena, x: Scalar) -> Option<fn(&[Id]) -> Expression> {
    Some(match arena.as_call(x)?.0 {
        Op::Add => |args| Expression::Add([args[0], args[1]]),
        Op::Mul => |args| Expression::Mul([args[0], args[1]]),
        Op::Apply(call) => match arena.signature(call) {
            signature if signature.args.iter().any(|ty| *ty != Type::TEXT) => return None,
            signature => match signature.function {
                Function::Concat => |args| Expression::Concat([args[0], args[1]]),
                Function::Builtin(Builtin::Upper) => |args| Expression::Upper(args[0]),
                Function::Builtin(Builtin::Lower) => |args| Expression::Lower(args[0]),
                Function::Builtin(Builtin::Reverse) => |args| Expression::Reverse(args[0]),
                _ => return None,
            },
        },
        _ => return None,
    })
}

/// Whether a law could apply at `x`: it is one of egg's operators, and so is an operand.
fn is_compound(arena: &Arena, x: Scalar) -> bool {
    operator(arena, x).is_some()
        && arena.as_call(x).is_some_and(|(_, args)| args.iter().any(|&arg| operator(arena, arg).is_some()))
}

pub(super) fn propose(session: &mut Session, context: &mut Context, _: &mut Round, agenda: &mut Agenda) {
    let compound = || session.atoms.iter().filter(|atom| is_compound(&context.arena, atom.scalar));
    if let Some(generation) = compound().map(|atom| atom.generation).max() {
        agenda.offer(session, Law::Algebra(compound().count()), generation, Urgency::Likely);
    }
}

struct Graph {
    egraph: EGraph<Expression, ()>,
    ids: FxHashMap<Scalar, Id>,
    /// Each scalar that was added, operands first.
    scalars: Vec<Scalar>,
}

impl Graph {
    fn add(&mut self, arena: &Arena, x: Scalar) -> Id {
        if let Some(&id) = self.ids.get(&x) {
            return id;
        }
        let node = match operator(arena, x).zip(arena.as_call(x)) {
            Some((build, (_, args))) => build(&args.iter().map(|&arg| self.add(arena, arg)).collect::<Vec<_>>()),
            None => Expression::Other(self.scalars.len() as u32),
        };
        let id = self.egraph.add_uncanonical(node);
        self.ids.insert(x, id);
        self.scalars.push(x);
        id
    }

    /// Applies the laws until nothing changes or a limit is reached, and returns how much work that was.
    fn saturate(&mut self) -> usize {
        let pattern = |text: &str| text.parse::<Pattern<Expression>>().expect("the laws are well-formed");
        let rules: Vec<Rewrite<Expression, ()>> = (IDENTITIES.iter())
            .flat_map(|Identity(about, shapes)| {
                shapes.iter().map(|(from, to)| Rewrite::new(about.name, pattern(from), pattern(to)))
            })
            .map(|rule| rule.expect("a law's right side has no new variable"))
            .collect();
        let mut work = 0;
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for rule in &rules {
                self.egraph.rebuild();
                if self.egraph.total_size() > MAX_NODES {
                    return work;
                }
                let matches = rule.search_with_limit(&self.egraph, MAX_NODES);
                work += self.egraph.total_size() + 20 * matches.iter().map(|found| found.substs.len()).sum::<usize>();
                changed |= !rule.apply(&mut self.egraph, &matches).is_empty();
            }
            if !changed {
                break;
            }
        }
        self.egraph.rebuild();
        work
    }

    /// The laws on egg's path from one node to another.
    fn laws_between(&mut self, a: Id, b: Id) -> Vec<&'static Named> {
        let explanation = self.egraph.explain_id_equivalence(a, b);
        let (mut pending, mut seen, mut names) = (explanation.explanation_trees.clone(), Vec::new(), Vec::new());
        while let Some(step) = pending.pop() {
            if !seen.iter().any(|known| std::rc::Rc::ptr_eq(known, &step)) {
                names.extend(step.forward_rule.or(step.backward_rule).map(|name| name.as_str()));
                pending.extend(step.child_proofs.iter().flatten().cloned());
                seen.push(step);
            }
        }
        IDENTITIES.iter().map(|identity| &identity.0).filter(|law| names.contains(&law.name)).collect()
    }
}

pub(super) fn equate(session: &mut Session, context: &mut Context, generation: usize) {
    let egraph = EGraph::default().with_explanations_enabled().without_explanation_length_optimization();
    let mut graph = Graph { egraph, ids: FxHashMap::default(), scalars: Vec::new() };
    for root in session.encoder.encoded().into_iter().filter(|&root| operator(&context.arena, root).is_some()) {
        graph.add(&context.arena, root);
    }
    context.arena.charge(graph.saturate() as u64);
    let mut first_of_class: FxHashMap<Id, Scalar> = FxHashMap::default();
    for x in graph.scalars.clone() {
        let first = *first_of_class.entry(graph.egraph.find(graph.ids[&x])).or_insert(x);
        if first == x {
            continue;
        }
        let same = context.arena.same(first, x);
        let same = session.encode(context, same, generation);
        let laws = if context.explain { graph.laws_between(graph.ids[&first], graph.ids[&x]) } else { Vec::new() };
        session.state_by(&laws, &[first, x], same);
    }
    // egg knows nothing of constants, so like terms are left to the solver to collect.
    for x in graph
        .scalars
        .into_iter()
        .filter(|&x| matches!(context.arena.node(x), Node::Call(Op::Mul, _)))
        .collect::<Vec<_>>()
    {
        let arena = &mut context.arena;
        let Some(monomials) = monomials(arena, x, &mut { MAX_MONOMIALS }) else { continue };
        let sum = monomials.into_iter().fold(arena.int(0), |sum, mut factors| {
            factors.sort_unstable_by_key(|&factor| (arena.as_const(factor).is_some(), factor));
            let product = factors.into_iter().fold(arena.int(1), |product, factor| arena.mul(product, factor));
            arena.add(sum, product)
        });
        if sum != x {
            let same = arena.same(x, sum);
            let same = session.encode_law(context, same, generation);
            session.state(&IDENTITIES[2].0, vec![x, sum], same);
        }
    }
}

/// The products whose sum is `x`, each as its factors.
fn monomials(arena: &Arena, x: Scalar, fuel: &mut usize) -> Option<Vec<Vec<Scalar>>> {
    *fuel = fuel.checked_sub(1)?;
    let Node::Call(op @ (Op::Add | Op::Mul), args) = arena.node(x) else { return Some(vec![vec![x]]) };
    let (left, right) = (monomials(arena, args[0], fuel)?, monomials(arena, args[1], fuel)?);
    if *op == Op::Add {
        return Some([left, right].concat());
    }
    (left.len() * right.len() <= MAX_MONOMIALS)
        .then(|| left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat())).collect())
}
