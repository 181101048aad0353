//! The signatures of the modules that are still being written. Each goes as its module lands.
#![allow(unused_variables)]

pub mod prove {
    use crate::Options;
    use crate::plan::{Catalog, Database, Query};
    use crate::report::{Input, Place, Proof};
    pub const DEFAULT_UNITS: u64 = 500_000;
    pub struct Prover;
    #[derive(Default)]
    pub struct Outcome {
        pub proof: Option<Proof>,
        pub assumptions: Vec<String>,
        pub constraints: Vec<String>,
        pub contained: Option<Input>,
        pub stopped: Option<(String, Option<Place>)>,
    }
    impl Prover {
        pub fn new(catalog: &Catalog, queries: [&Query; 2], options: &Options) -> Prover {
            Prover
        }
        pub fn quick(&mut self) -> bool {
            false
        }
        pub fn hints(&mut self) -> Vec<Database> {
            Vec::new()
        }
        pub fn deep(&mut self, units: u64) -> bool {
            false
        }
        pub fn finish(self) -> Outcome {
            Outcome::default()
        }
    }
}
