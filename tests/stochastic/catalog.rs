//! Public SMPS instances against their published optima.

use std::time::Duration;

use benders::{Algorithm, Benders, ErrorKind, Status, StochasticModel};

use crate::common::{assert_optimal, backends, instances, is_close};

/// The name, the model and the optimum of each instance that has one of these as its group or its name.
fn listed(wanted: &[&str]) -> Vec<(String, StochasticModel, f64)> {
    let folder = instances();
    let catalog = std::fs::read_to_string(folder.join("catalog.tsv")).unwrap();
    let lines = catalog.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let read = |fields: Vec<&str>| {
        let files: Vec<_> = fields[2].split(' ').map(|file| folder.join(file)).collect();
        (
            fields[0].into(),
            StochasticModel::read_files(&files[0], &files[1], &files[2]).unwrap(),
            fields[5].parse().unwrap(),
        )
    };
    let found: Vec<_> =
        lines.filter(|fields| wanted.contains(&fields[0]) || wanted.contains(&fields[1])).map(read).collect();
    assert!(found.len() >= wanted.len());
    found
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn the_small_instances_and_some_large_ones_reach_their_optima() {
    for (name, model, optimum) in listed(&["smps", "sslp_5_25_100", "4node-1024", "env-1875", "gbd"]) {
        for backend in backends() {
            let solution = Benders::new(&model).backend(backend).solve().unwrap();
            assert_eq!(solution.status(), Status::Optimal, "{name} on {backend}");
            assert!(
                is_close(solution.objective().unwrap(), optimum, 1e-5),
                "{name} on {backend}: {:?}",
                solution.objective()
            );
            assert!(solution.statistics().blocks > 0 && solution.max_violation().unwrap() <= 1e-6, "{name}");
        }
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn the_multistage_instances_reach_their_optima_by_nested_benders() {
    for (name, model, optimum) in listed(&["multistage", "pltexpa6_6"]) {
        let solution = Benders::new(&model).backend(backends()[0]).algorithm(Algorithm::Classic).solve().unwrap();
        assert_optimal(&solution, optimum, &name);
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn integer_recourse_under_general_links_is_never_relaxed() {
    for (name, model, optimum) in listed(&["smps-direct"]) {
        // The catalogue's value is not that of these files. SCIP 10, with its own SMPS reader, and HiGHS agree on this one.
        let optimum = if name == "sizes3" { 226_191.403_7 } else { optimum };
        let benders = || Benders::new(&model).backend(backends()[0]).time_limit(Duration::from_secs(2));
        let solution = benders().solve().unwrap();
        assert_eq!(solution.statistics().algorithm, Algorithm::Direct, "{name}");
        let bound = solution.bound().unwrap();
        assert!(bound <= optimum * (1.0 + 1e-5), "{name}");
        let gap = solution.objective().map(|objective| (objective - bound) / objective);
        assert!(solution.gap().zip(gap).map_or(gap.is_none(), |(own, gap)| (own - gap).abs() < 1e-9), "{name}");
        assert!(solution.objective().is_none_or(|objective| objective >= optimum * (1.0 - 1e-5)), "{name}");
        let is_optimal = solution.status() == Status::Optimal && is_close(solution.objective().unwrap(), optimum, 1e-5);
        assert!(is_optimal || solution.status() == Status::TimeLimit, "{name}");

        let refusal = benders().algorithm(Algorithm::SingleTree).solve().unwrap_err();
        assert!(
            refusal.kind() == ErrorKind::Options && refusal.to_string().contains("which is not binary"),
            "{refusal}"
        );
    }
}
