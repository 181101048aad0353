//! Formulas with known answers. The budgets are tight enough that a search which scales badly ends `unknown`.

use super::{decide, status};
use crate::solver::{Answer, Budget, Rational, Solver, Sort, Term, Terms};

fn variables(terms: &mut Terms, sort: Sort, count: usize) -> Vec<Term> {
    (0..count).map(|_| terms.var(sort)).collect()
}

fn equals(terms: &mut Terms, term: Term, value: i64) -> Term {
    let value = terms.int(value);
    terms.eq(term, value)
}

fn differ(terms: &mut Terms, a: Term, b: Term) -> Term {
    terms.eq(a, b).negated()
}

/// Division that truncates toward zero.
fn quotient(terms: &mut Terms, term: Term, divisor: i64) -> Term {
    let zero = terms.int(0);
    let [up, down] = [1, -1].map(|sign| {
        let share = terms.scale(&(&Rational::from(sign) / &divisor.into()), term);
        let whole = terms.floor(share);
        terms.scale(&sign.into(), whole)
    });
    let positive = terms.le(zero, term);
    terms.ite(positive, up, down)
}

fn remainder(terms: &mut Terms, term: Term, divisor: i64) -> Term {
    let quotient = quotient(terms, term, divisor);
    let multiple = terms.scale(&divisor.into(), quotient);
    terms.sub(term, multiple)
}

#[test]
fn comparisons_have_one_form() {
    let t = &mut Terms::new();
    let (x, y) = (t.var(Sort::Int), t.var(Sort::Real));
    let [five, ten, eleven, fifteen] = [5, 10, 11, 15].map(|n| t.int(n));
    let (x_plus_five, twice_x) = (t.add(x, five), t.add(x, x));
    assert_eq!(t.lt(fifteen, x_plus_five), t.le(eleven, x));
    assert_ne!(t.lt(ten, y), t.le(eleven, y));
    assert_eq!(t.eq(twice_x, five), Term::FALSE);
    let p = t.var(Sort::Bool);
    let choice = t.ite(p, five, ten);
    assert_eq!(t.eq(choice, ten), t.not(p));
}

#[test]
fn long_lists_of_constants() {
    for (changed, expected) in [(0, "unsat"), (1, "sat")] {
        let t = &mut Terms::new();
        let x = t.var(Sort::Int);
        let list: Vec<_> = (0..3000).map(|n| equals(t, x, 37 * n)).collect();
        let chain = (0..3000).rev().fold(Term::FALSE, |chain, n| {
            let next = equals(t, x, 37 * n + changed * i64::from(n == 1234));
            t.or(&[chain, next])
        });
        let list = t.or(&list);
        let goal = differ(t, list, chain);
        assert_eq!(decide(t, &[goal], 50_000), expected);
    }
}

#[test]
fn a_range_is_its_list_of_integers() {
    let t = &mut Terms::new();
    let (x, low, high) = (t.var(Sort::Int), t.int(0), t.int(2999));
    let list: Vec<_> = (0..3000).map(|n| equals(t, x, n)).collect();
    let bounds = [t.le(low, x), t.le(x, high)];
    let (list, range) = (t.or(&list), t.and(&bounds));
    let goal = differ(t, list, range);
    assert_eq!(decide(t, &[goal], 100_000), "unsat");
}

#[test]
fn case_chains_in_different_orders() {
    for (changed, expected) in [(0, "unsat"), (1, "sat")] {
        let t = &mut Terms::new();
        let (code, otherwise) = (t.var(Sort::Int), t.int(-1));
        let [a, b] = [(1, 0), (7, changed)].map(|(stride, changed)| {
            (0..500).map(|n| n * stride % 500).fold(otherwise, |rest, n| {
                let (condition, value) = (equals(t, code, n), t.int(2 * n + changed * i64::from(n == 321)));
                t.ite(condition, value, rest)
            })
        });
        let goal = differ(t, a, b);
        assert_eq!(decide(t, &[goal], 600_000), expected);
    }
}

#[test]
fn depth_costs_no_stack() {
    let t = &mut Terms::new();
    let (x, f) = (t.var(Sort::Int), t.symbol(Sort::Int));
    let deep = (0..20_000).fold(x, |rest, n| {
        let (condition, value) = (t.var(Sort::Bool), t.int(n));
        let inner = t.apply(f, &[rest]);
        t.ite(condition, value, inner)
    });
    let goal = equals(t, deep, 19_999);
    assert_eq!(decide(t, &[goal], 5_000_000), "sat");
    assert_eq!(t.show(goal, 100_000, &|_| None).chars().count(), 100_001);
}

#[test]
fn many_equalities() {
    let t = &mut Terms::new();
    let xs = variables(t, Sort::Int, 601);
    let mut assertions: Vec<_> = xs.windows(2).map(|pair| t.eq(pair[0], pair[1])).collect();
    let apart: Vec<_> = xs[2..].iter().map(|&x| differ(t, xs[0], x)).collect();
    assertions.push(t.or(&apart));
    assert_eq!(decide(t, &assertions, 30_000), "unsat");
    assertions.remove(300);
    assert_eq!(decide(t, &assertions, 30_000), "sat");
}

#[test]
fn a_chain_of_diamonds_is_not_exponential() {
    let t = &mut Terms::new();
    let xs = variables(t, Sort::Real, 41);
    let mut assertions = vec![differ(t, xs[0], xs[40])];
    for pair in xs.windows(2) {
        let ways = [(); 2].map(|()| {
            let middle = t.var(Sort::Real);
            let steps = [t.eq(pair[0], middle), t.eq(middle, pair[1])];
            t.and(&steps)
        });
        assertions.push(t.or(&ways));
    }
    assert_eq!(decide(t, &assertions, 100_000), "unsat");
}

#[test]
fn counts_of_conditions() {
    let t = &mut Terms::new();
    let (zero, one) = (t.int(0), t.int(1));
    let (mut whole, mut halves) = (Vec::new(), Vec::new());
    for _ in 0..10 {
        let (p, q) = (t.var(Sort::Bool), t.var(Sort::Bool));
        whole.push(t.ite(p, one, zero));
        for q in [q, t.not(q)] {
            let both = t.and(&[p, q]);
            halves.push(t.ite(both, one, zero));
        }
    }
    let (whole, halves) = (t.sum(&whole), t.sum(&halves));
    let goal = differ(t, whole, halves);
    assert_eq!(decide(t, &[goal], 50_000), "unsat");
}

#[test]
fn division_and_remainders_of_unbounded_integers() {
    let t = &mut Terms::new();
    let v = t.var(Sort::Int);
    let twelfth = quotient(t, v, 12);
    let nested = quotient(t, twelfth, 4);
    for (divisor, expected) in [(48, "unsat"), (47, "sat")] {
        let direct = quotient(t, v, divisor);
        let goal = differ(t, nested, direct);
        assert_eq!(decide(t, &[goal], 5000), expected);
    }
    let [by_two, by_three, by_six, by_twelve] = [2, 3, 6, 12].map(|divisor| remainder(t, v, divisor));
    let [even, third, sixth] = [by_two, by_three, by_six].map(|remainder| equals(t, remainder, 0));
    let both = t.and(&[even, third]);
    let twice = remainder(t, by_twelve, 3);
    for goal in [differ(t, both, sixth), differ(t, twice, by_three)] {
        assert_eq!(decide(t, &[goal], 20_000), "unsat");
    }
    let (scaled, w) = (t.scale(&37.into(), v), t.var(Sort::Int));
    let other = t.scale(&74.into(), w);
    let mixed = t.add(scaled, other);
    for (term, value, expected) in [(scaled, 1_523_697, "sat"), (scaled, 1_523_698, "unsat"), (mixed, 38, "unsat")] {
        let goal = equals(t, term, value);
        assert_eq!(decide(t, &[goal], 1000), expected);
    }
}

#[test]
fn a_budget_stops_a_hard_formula_and_the_solver_goes_on() {
    let t = &mut Terms::new();
    let holes: Vec<_> = (0..8).map(|_| variables(t, Sort::Bool, 7)).collect();
    let mut solver = Solver::new();
    for (index, pigeon) in holes.iter().enumerate() {
        solver.assert(t.or(pigeon));
        for (&a, &b) in holes[..index].iter().flat_map(|other| other.iter().zip(pigeon)) {
            solver.assert(t.and(&[a, b]).negated());
        }
    }
    let mut budget = Budget::new(2000);
    assert!(matches!(solver.check(t, &[], &mut budget), Answer::Unknown));
    assert_eq!(budget.left(), 0);
    let answer = solver.check(t, &[], &mut Budget::new(10_000_000));
    assert_eq!(status(t, &[], answer), "unsat");
}

#[test]
fn a_model_is_generic_and_three_valued() {
    let t = &mut Terms::new();
    let [x, y, z, unseen] = [Sort::Int; 4].map(|sort| t.var(sort));
    let (f, p, hundred) = (t.symbol(Sort::Int), t.var(Sort::Bool), t.int(100));
    let (f_x, f_y, f_z) = (t.apply(f, &[x]), t.apply(f, &[y]), t.apply(f, &[z]));
    let large = t.le(hundred, f_x);
    let either = t.or(&[large, p]);
    let facts = [t.eq(x, y), t.le(hundred, x), t.le(hundred, z), large, p, either];
    let mut solver = Solver::new();
    facts.into_iter().for_each(|fact| solver.assert(fact));
    let Answer::Sat(mut model) = solver.check(t, &[], &mut Budget::new(1000)) else { panic!("it is satisfiable") };
    assert_ne!(model.number(t, x), model.number(t, z));
    assert_eq!(model.number(t, f_y).unwrap(), model.number(t, f_x).unwrap());
    assert_eq!(model.number(t, f_z), None);
    let open = t.eq(unseen, x);
    let (denied, undecided) = (t.and(&[open, t.not(p)]), t.and(&[open, p]));
    assert_eq!((model.truth(t, denied), model.truth(t, undecided)), (Some(false), None));
    let mut visited = Vec::new();
    for root in [either, either, large] {
        model.justify(t, root, &mut |term| visited.push(term));
    }
    assert_eq!(visited, [p, f_x, x]);
}

#[test]
fn terms_read_as_infix_text() {
    let t = &mut Terms::new();
    let (x, y, null, five) = (t.var(Sort::Int), t.var(Sort::Int), t.var(Sort::Bool), t.int(5));
    let shifted = t.add(y, five);
    let either = [t.eq(x, shifted), t.lt(x, y)];
    let either = t.or(&either);
    let formula = t.and(&[either, t.not(null)]);
    assert_eq!(t.show(formula, 80, &|_| None), "!n3 and (v1 = v2 + 5 or v1 < v2)");
    assert_eq!(
        t.show(formula, 24, &|term| (term == null).then(|| "pay is null".to_owned())),
        "!(pay is null) and (v1 =…"
    );
}
