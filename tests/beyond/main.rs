//! Convex models, indicators and the user's own oracles through the public interface, on every backend built in.
#![cfg(any(feature = "cbc", feature = "cbc-system", feature = "highs", feature = "gurobi"))]

mod closures;
#[allow(dead_code)]
#[path = "../linear/common.rs"]
mod common;
mod convex;
mod examples;
mod faults;
mod gams;
mod logic;
mod oracles;
mod property;
mod reference;
mod refusals;
mod ways;
