//! Random pairs of queries from the `.grammar` files.
//!
//! `[sort]` starts a sort; words after it, split by ` ; `, are its forms. Otherwise each line is a form. Adjacent forms
//! that start with `=` or `~` are a family: those with `=` are equivalent under every schema, and those with `~` are
//! near misses, which may or may not be. The forms after `--` grow rarer with depth.
//!
//! In a form, `{sort}` is a hole. Holes of one name get one filling, and a digit (`{sort2}`) makes another name.
//! `$x` is a new alias and `$x.*` its columns a, b and c. `{sort:$x,$y}` sets the aliases that the filling may read,
//! where `@` is any one of them and `@1` the first.
//!
//! Both queries of a pair come from one seed. They part only along one path, where they take two forms of a family.

use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;

const FILES: [&str; 3] = ["relations.grammar", "scalars.grammar", "types.grammar"];
/// The odds, in percent, of a form from after `--`, by the number of such forms above it.
const ODDS_OF_NESTING: [u8; 3] = [35, 25, 10];

#[derive(Default)]
struct Sort {
    /// Each form with whether it is marked `=`.
    families: Vec<Vec<(bool, &'static str)>>,
    /// How many families stand before `--`, if there is one.
    shallow: Option<usize>,
}

pub struct Grammar(BTreeMap<&'static str, Sort>);

pub struct Pair {
    pub queries: [String; 2],
    /// Whether the queries are known to be equivalent.
    pub sound: bool,
}

#[derive(Clone, Copy)]
struct Hole<'a> {
    sort: &'a str,
    seed: u64,
    aliases: &'a [String],
    depth: usize,
    nesting: usize,
    /// Whether it lies on the path along which the queries may part.
    parting: bool,
}

fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u32(..bound.max(1) as u32) as usize
}

fn holes(form: &str) -> impl Iterator<Item = &str> {
    form.split('{').skip(1).filter_map(|rest| rest.split(['}', ':']).next())
}

fn sort_of(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
}

impl Grammar {
    pub fn new() -> Grammar {
        let mut sorts = BTreeMap::<&str, Sort>::new();
        let (mut current, mut in_family) = ("", false);
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/random");
        let texts = FILES.map(|file| &*std::fs::read_to_string(folder.join(file)).unwrap().leak());
        for line in texts.into_iter().flat_map(str::lines).filter(|line| !line.starts_with('#')) {
            if let Some((name, words)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
                current = name;
                let family = words.trim().split(" ; ").map(|word| (false, word)).collect();
                sorts.entry(name).or_default().families.extend((!words.is_empty()).then_some(family));
                continue;
            }
            let marked =
                line.strip_prefix("= ").map(|form| (true, form)).or(line.strip_prefix("~ ").map(|form| (false, form)));
            match (sorts.get_mut(current), marked) {
                (Some(sort), Some(form)) if in_family => sort.families.last_mut().unwrap().push(form),
                (Some(sort), _) if line == "--" => sort.shallow = Some(sort.families.len()),
                (Some(sort), _) if !line.is_empty() => sort.families.push(vec![marked.unwrap_or((true, line))]),
                _ => {}
            }
            in_family = marked.is_some();
        }
        Grammar(sorts)
    }

    /// Two queries that are spelled differently.
    pub fn pair(&self, sort: &str, rng: &mut Rng) -> Pair {
        loop {
            let top = Hole { sort, seed: rng.u64(..), aliases: &[], depth: 0, nesting: 0, parting: true };
            let mut sound = true;
            let queries = [0, 1].map(|side| self.fill(top, side, &mut sound));
            if queries[0] != queries[1] {
                return Pair { queries, sound };
            }
        }
    }

    /// One text of the sort, which may read `aliases`. With `shallow` it has no form from after `--`.
    pub fn one(&self, sort: &str, aliases: &[String], shallow: bool, rng: &mut Rng) -> String {
        let nesting = if shallow { ODDS_OF_NESTING.len() } else { 0 };
        self.fill(Hole { sort, seed: rng.u64(..), aliases, depth: 0, nesting, parting: !shallow }, 0, &mut true)
    }

    fn fill(&self, hole: Hole, side: usize, sound: &mut bool) -> String {
        let sort = self.0.get(hole.sort).unwrap_or_else(|| panic!("the grammar has no sort `{}`", hole.sort));
        let rng = &mut Rng::with_seed(hole.seed);
        let odds = ODDS_OF_NESTING.get(hole.nesting).map_or(0, |odds| if hole.parting { 95 } else { *odds });
        let nested = sort.shallow.filter(|_| rng.u8(..100) < odds);
        let families =
            nested.map_or(&sort.families[..sort.shallow.unwrap_or(sort.families.len())], |at| &sort.families[at..]);
        let [family, other] = [(); 2].map(|()| &families[below(rng, families.len())]);
        let family = if hole.parting && family.len() == 1 && hole.depth > 1 { other } else { family };

        // The forms with `=` stand first.
        let equivalent = family.iter().filter(|(equivalent, _)| *equivalent).count();
        let choices = if equivalent > 1 && rng.u8(..100) < 35 { equivalent } else { family.len() };
        let first = below(rng, choices);
        let parts_here =
            hole.parting && family.len() > 1 && (rng.u8(..100) < 85 || holes(family[first].1).next().is_none());
        let second = if parts_here { (first + 1 + below(rng, choices - 1)) % choices } else { first };
        *sound &= first == second || (family[first].0 && family[second].0);

        // Mostly the path goes on into a hole that has laws of its own, not a mere word.
        let names: Vec<&str> = holes(family[first].1).collect();
        let picks = [(); 4].map(|()| names.get(below(rng, names.len())).copied());
        let onward = picks.into_iter().flatten().find(|name| self.0[sort_of(name)].families.len() > 1).or(picks[0]);
        let onward = onward.filter(|_| hole.parting && (!parts_here || rng.u8(..100) < 15));

        let form = name_aliases(family[[first, second][side]].1, hole, below(rng, hole.aliases.len()));
        // `rel` merely wraps a query, whose own form counts.
        let nesting = hole.nesting + usize::from(nested.is_some() && hole.sort != "rel");
        let mut pieces = form.split('{');
        let mut text = pieces.next().unwrap_or_default().to_string();
        for (inside, after) in pieces.filter_map(|piece| piece.split_once('}')) {
            let (name, given) = inside.split_once(':').map_or((inside, None), |(name, given)| (name, Some(given)));
            let given: Option<Vec<String>> = given.map(|given| given.split(',').map(String::from).collect());
            let seed = name.bytes().fold(hole.seed, |seed, byte| Rng::with_seed(seed ^ u64::from(byte)).u64(..));
            let aliases = given.as_deref().unwrap_or(hole.aliases);
            let inner = Hole {
                sort: sort_of(name),
                seed,
                aliases,
                depth: hole.depth + 1,
                nesting,
                parting: onward == Some(name),
            };
            text += &self.fill(inner, side, sound);
            text += after;
        }
        text
    }
}

fn name_aliases(form: &str, hole: Hole, any: usize) -> String {
    let mut form = form.to_string();
    for letter in ['g', 'h', 'w', 'x', 'y', 'z'] {
        let alias = format!("{letter}{}", hole.depth);
        form = form.replace(&format!("${letter}.*"), &format!("{alias}.a, {alias}.b, {alias}.c"));
        form = form.replace(&format!("${letter}"), &alias);
    }
    for (alias, number) in hole.aliases.iter().zip(1..) {
        form = form.replace(&format!("@{number}"), alias);
    }
    hole.aliases.get(any).map_or(form.clone(), |alias| form.replace('@', alias))
}
