//! Finds, confirms and shrinks a counterexample.
