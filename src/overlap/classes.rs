//! Sorts queries into classes, in a fixed number of rounds in each of which a class is compared with one other.
//!
//! A class is known by its leader, which stands for it in every comparison. Leaders that may yet be equivalent
//! share a bucket.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::buckets::{self, Bucket, Splitter};
use super::parts::Part;
use super::profile::{Profile, digest};
use super::workers::Workers;
use crate::plan::{Catalog, Database};
use crate::refute::Refuter;
use crate::{Options, pipeline};

/// Which classes of a bucket meet in a round: those with equal keys.
type Likeness = fn(&Profile) -> u64;

const SAME_WORDING: Likeness = |profile| profile.wording;
const SAME_PARTS: Likeness = |profile| digest((profile.operators, profile.constants));
const SAME_OPERATORS: Likeness = |profile| profile.operators;
const SAME_CONSTANTS: Likeness = |profile| profile.constants;
const ANY: Likeness = |_| 0;

/// Close relatives meet first: their proofs are cheap, and each leaves one class fewer for the harder rounds.
const ROUNDS: [Likeness; 9] = [SAME_PARTS, SAME_OPERATORS, ANY, SAME_CONSTANTS, SAME_OPERATORS, ANY, ANY, ANY, ANY];

/// The prover's budget for each member of the smaller class, so that all budgets together are linear.
const UNITS_PER_MEMBER: u64 = 10_000;
const MAX_UNITS: u64 = 200_000;
/// A class stops seeking others after this many undecided comparisons, and one more each time that it doubles.
const PATIENCE: u32 = 3;

pub struct Classes {
    pub profiles: Vec<Profile>,
    /// For each part, the leader of its class.
    pub leaders: Vec<usize>,
    pub compared: usize,
    pub undecided: usize,
}

pub fn find(catalog: &Catalog, parts: &[Part], options: &Options, workers: &mut Workers) -> Classes {
    let profiles: Vec<Profile> = parts.iter().map(|part| Profile::of(&part.query)).collect();
    let mut sorter = Sorter {
        catalog,
        parts,
        options,
        members: (0..parts.len()).map(|part| vec![part]).collect(),
        failures: vec![0; parts.len()],
        met: FxHashSet::default(),
        undecided: 0,
        profiles: &profiles,
    };
    let splitter = Splitter { catalog, parts, semantics: options.semantics };
    let mut buckets = buckets::by_tables(catalog, &profiles);
    sorter.round(&mut buckets, SAME_WORDING, workers);
    buckets = splitter.by_drawn_databases(buckets, workers);
    for likeness in ROUNDS {
        let counterexamples = sorter.round(&mut buckets, likeness, workers);
        buckets = splitter.by_results(buckets, &counterexamples, workers);
    }

    let mut leaders = vec![0; parts.len()];
    for (leader, members) in sorter.members.iter().enumerate() {
        members.iter().for_each(|&member| leaders[member] = leader);
    }
    Classes { leaders, compared: sorter.met.len(), undecided: sorter.undecided, profiles }
}

struct Sorter<'a> {
    catalog: &'a Catalog,
    parts: &'a [Part],
    profiles: &'a [Profile],
    options: &'a Options,
    /// By leader. Empty for a part that leads no class.
    members: Vec<Vec<usize>>,
    failures: Vec<u32>,
    met: FxHashSet<[usize; 2]>,
    undecided: usize,
}

struct Meeting {
    bucket: usize,
    seeker: usize,
    host: usize,
}

enum Outcome {
    Proved,
    Refuted(Database),
    Undecided,
}

impl Sorter<'_> {
    /// Merges the classes that are proved equivalent, and returns the counterexamples found in each bucket.
    fn round(&mut self, buckets: &mut [Bucket], likeness: Likeness, workers: &mut Workers) -> Vec<Vec<Database>> {
        let mut meetings = Vec::new();
        for (number, bucket) in buckets.iter_mut().enumerate() {
            bucket.sort_by_key(|&leader| (Reverse(self.members[leader].len()), self.profiles[leader].size, leader));
            self.arrange(number, bucket, likeness, &mut meetings);
        }
        let outcomes = workers.map("proving", &meetings, |meeting| self.compare(meeting));

        let mut counterexamples = vec![Vec::new(); buckets.len()];
        // Backwards, so that a host has all its guests before it joins a class ahead of it.
        for (&Meeting { bucket, seeker, host }, outcome) in meetings.iter().zip(outcomes).rev() {
            self.met.insert(pair(seeker, host));
            match outcome.unwrap_or(Outcome::Undecided) {
                Outcome::Proved => {
                    let members = std::mem::take(&mut self.members[seeker]);
                    self.members[host].extend(members);
                }
                Outcome::Refuted(database) => counterexamples[bucket].push(database),
                Outcome::Undecided => {
                    self.failures[seeker] += 1;
                    self.undecided += 1;
                }
            }
        }
        buckets.iter_mut().for_each(|bucket| bucket.retain(|&leader| !self.members[leader].is_empty()));
        counterexamples
    }

    /// Each class seeks out the largest like class ahead of it that it has not met.
    fn arrange(&self, number: usize, bucket: &Bucket, likeness: Likeness, meetings: &mut Vec<Meeting>) {
        let mut ahead: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for &seeker in bucket {
            let like = ahead.entry(likeness(&self.profiles[seeker])).or_default();
            let patience = (PATIENCE + self.members[seeker].len().ilog2()).saturating_mul(self.options.effort.max(1));
            if self.failures[seeker] < patience {
                let host = like.iter().find(|&&host| !self.met.contains(&pair(seeker, host)));
                meetings.extend(host.map(|&host| Meeting { bucket: number, seeker, host }));
            }
            like.push(seeker);
        }
    }

    fn compare(&self, &Meeting { seeker, host, .. }: &Meeting) -> Outcome {
        let queries = [host, seeker].map(|part| &self.parts[part].query);
        let effort = self.options.effort.max(1);
        let units = (UNITS_PER_MEMBER * self.members[seeker].len() as u64).min(MAX_UNITS) * u64::from(effort);
        if pipeline::prove_within(self.catalog, queries, self.options, units) {
            return Outcome::Proved;
        }
        match Refuter::new(self.catalog, queries, self.options.semantics, effort).sample() {
            Some(confirmed) => Outcome::Refuted(confirmed.database().clone()),
            None => Outcome::Undecided,
        }
    }
}

fn pair(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}
