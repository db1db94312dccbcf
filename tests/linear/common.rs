use std::ops::Range;
use std::path::{Path, PathBuf};

use benders::{
    Algorithm, Backend, Benders, Formulation, Infeasibility, Model, Normalization, Solution, Status, Subproblem,
};

pub const SEARCHES: [Algorithm; 6] = [
    Algorithm::Auto,
    Algorithm::SingleTree,
    Algorithm::Classic,
    Algorithm::TwoPhaseSingleTree,
    Algorithm::TwoPhaseClassic,
    Algorithm::Direct,
];

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Auto,
    Textbook(Formulation),
    FeasibilityOnly(Formulation, Normalization, Infeasibility),
}

impl Form {
    pub fn all() -> Vec<Form> {
        let mut forms = vec![Form::Auto];
        for formulation in [Formulation::Primal, Formulation::Dual] {
            forms.push(Form::Textbook(formulation));
            for normalization in [Normalization::Nc1, Normalization::Nc2] {
                forms.extend(
                    [Infeasibility::Max, Infeasibility::Sum]
                        .map(|way| Form::FeasibilityOnly(formulation, normalization, way)),
                );
            }
        }
        forms
    }

    pub fn apply(self, benders: Benders<'_>) -> Benders<'_> {
        match self {
            Form::Auto => benders,
            Form::Textbook(formulation) => benders.subproblem(Subproblem::Optimality).formulation(formulation),
            Form::FeasibilityOnly(formulation, normalization, infeasibility) => benders
                .subproblem(Subproblem::FeasibilityOnly)
                .formulation(formulation)
                .normalization(normalization)
                .infeasibility(infeasibility),
        }
    }
}

/// The backends built in, or the one that `BENDERS_TEST_BACKEND` names.
pub fn backends() -> Vec<Backend> {
    let wanted = std::env::var("BENDERS_TEST_BACKEND").ok();
    let mut backends = Backend::available();
    backends.retain(|backend| wanted.as_ref().is_none_or(|name| *name == backend.to_string()));
    assert!(!backends.is_empty(), "{wanted:?} is not built in");
    backends
}

pub fn case_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

pub fn fault_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(name)
}

pub fn case(name: &str) -> Model {
    Model::read(case_path(name)).unwrap()
}

/// The folder of public data. A test that needs it is ignored unless `cfg(instances)` is set.
pub fn instances() -> PathBuf {
    std::env::var_os("BENDERS_INSTANCES").expect("BENDERS_INSTANCES names the folder of public data").into()
}

pub fn is_close(found: f64, expected: f64, relative: f64) -> bool {
    (found - expected).abs() <= relative * expected.abs() + if expected == 0.0 { 1e-9 } else { 0.0 }
}

#[track_caller]
pub fn assert_optimal(solution: &Solution, expected: f64, what: &str) {
    assert_eq!(solution.status(), Status::Optimal, "{what}");
    let objective = solution.objective().unwrap();
    assert!(is_close(objective, expected, 2e-6), "{what}: {objective} for {expected}");
    assert!(solution.gap().unwrap() <= 1e-6, "{what}: a gap of {:?}", solution.gap());
    assert!(solution.max_violation().unwrap() <= 1e-6, "{what}");
}

/// Compares with a `status` and an `objective` as the tables of expected answers write them.
#[track_caller]
pub fn assert_listed(solution: &Solution, status: &str, objective: &str, what: &str) {
    if status == "optimal" {
        assert_optimal(solution, objective.parse().unwrap(), what);
    } else {
        assert_eq!((solution.status().to_string().as_str(), solution.objective()), (status, None), "{what}");
    }
}

/// The seeds that `BENDERS_MODELS=FIRST..END` chooses, or the usual ones.
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("BENDERS_MODELS") else { return usual };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}
