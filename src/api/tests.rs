//! The fall-back, on a solver that fails where the test wants it to.

use crate::backend::{LazySolver, Lp, MipOutcome, MipSettings, Solver};
use crate::model::Program;
use crate::stop::Stop;
use crate::{Algorithm, Backend, Benders, Error, Model, Result, Solution, Status};

/// The dairy's optimum, as `tests/cases/expected.tsv` has it.
const OPTIMUM: f64 = 3470.0;

/// A real solver, but for the calls that fail.
struct Flaky {
    solver: Box<dyn Solver>,
    fails_lps: bool,
    fails_mips: bool,
}

impl Solver for Flaky {
    fn backend(&self) -> Backend {
        self.solver.backend()
    }

    fn fork(&self) -> Result<Box<dyn Solver>> {
        Ok(Box::new(Self { solver: self.solver.fork()?, ..*self }))
    }

    fn lp(&self, program: &Program, stop: &Stop) -> Result<Box<dyn Lp>> {
        if self.fails_lps { Err(Error::solver("no LP today")) } else { self.solver.lp(program, stop) }
    }

    fn mip(&self, program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
        if self.fails_mips { Err(Error::solver("no MIP today")) } else { self.solver.mip(program, settings) }
    }

    fn lazy(&self) -> Option<&dyn LazySolver> {
        self.solver.lazy()
    }
}

fn solve(choose: impl for<'a> Fn(Benders<'a>) -> Benders<'a>, fails_mips: bool) -> Result<Solution> {
    let model = Model::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/dairy.lp")).unwrap();
    // A master of the user's own choice makes `auto` begin with Benders.
    let benders = choose(Benders::new(&model).master(["x1", "x2"].map(|name| model.var(name).unwrap())));
    let open = |engine: &crate::Engine| {
        Ok(Box::new(Flaky { solver: engine.open()?, fails_lps: true, fails_mips }) as Box<dyn Solver>)
    };
    crate::solve::solve(benders.request, None, open)
}

#[track_caller]
fn assert_optimal(solution: &Solution) {
    assert_eq!(solution.status(), Status::Optimal);
    assert!((solution.objective().unwrap() - OPTIMUM).abs() < 1e-6);
}

#[test]
fn a_direct_solve_follows_when_every_form_fails() {
    let first = Backend::available()[0];
    let solution = solve(|benders| benders.backend(first), false).unwrap();
    assert_optimal(&solution);
    assert_eq!((solution.statistics().algorithm, solution.statistics().backend), (Algorithm::Direct, first));
}

#[test]
fn the_first_error_stands_when_every_way_fails() {
    let error = solve(|benders| benders.backend(Backend::available()[0]), true).unwrap_err();
    assert!(error.to_string().contains("no LP today"), "{error}");
}

#[test]
fn an_algorithm_that_was_named_is_not_left() {
    let error = solve(|benders| benders.algorithm(Algorithm::TwoPhaseClassic), false).unwrap_err();
    assert!(error.to_string().contains("no LP today"), "{error}");
}

#[test]
fn another_backend_follows_if_there_is_one() {
    let solved = solve(|benders| benders, true);
    match Backend::available().get(1) {
        Some(&second) => {
            assert_optimal(solved.as_ref().unwrap());
            assert_eq!(solved.unwrap().statistics().backend, second);
        }
        None => assert!(solved.unwrap_err().to_string().contains("no LP today")),
    }
}
