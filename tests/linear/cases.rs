use benders::{Algorithm, Backend, Benders, ErrorKind};

use crate::common::{Form, SEARCHES, assert_listed, backends, case, case_path};

#[test]
fn every_linear_case_under_every_search_and_form() {
    let table = std::fs::read_to_string(case_path("expected.tsv")).unwrap();
    let mut solved = 0;
    for line in table.lines().skip(1) {
        let [name, status, objective] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        if std::fs::read_to_string(case_path(name)).unwrap().contains('^') {
            continue;
        }
        let model = case(name);
        for (backend, algorithm) in backends().into_iter().flat_map(|backend| SEARCHES.map(|search| (backend, search)))
        {
            for (form, is_plain) in Form::all().into_iter().flat_map(|form| [(form, false), (form, true)]) {
                let what = format!("{name} by {algorithm} on {backend} with {form:?}, plain: {is_plain}");
                let benders = Benders::new(&model)
                    .backend(backend)
                    .algorithm(algorithm)
                    .tightening(!is_plain)
                    .stabilization(!is_plain);
                let solution = form.apply(benders).solve().unwrap_or_else(|error| panic!("{what}: {error}"));
                assert_listed(&solution, status, objective, &what);

                let ran = match algorithm {
                    Algorithm::Auto => continue,
                    Algorithm::SingleTree if backend == Backend::Highs => Algorithm::Classic,
                    Algorithm::TwoPhaseSingleTree if backend == Backend::Highs => Algorithm::TwoPhaseClassic,
                    asked => asked,
                };
                assert_eq!((solution.statistics().algorithm, solution.statistics().backend), (ran, backend), "{what}");
            }
        }
        solved += 1;
    }
    assert_eq!(solved, 20);
}

#[test]
fn each_backend_says_what_ran_or_names_its_feature() {
    let model = case("dairy.lp");
    for backend in [Backend::Cbc, Backend::Gurobi, Backend::Highs] {
        let result = Benders::new(&model).backend(backend).algorithm(Algorithm::SingleTree).solve();
        if Backend::available().contains(&backend) {
            let ran = if backend == Backend::Highs { Algorithm::Classic } else { Algorithm::SingleTree };
            let statistics = result.unwrap().statistics().clone();
            assert_eq!((statistics.backend, statistics.algorithm), (backend, ran));
        } else {
            let error = result.unwrap_err();
            assert!(error.kind() == ErrorKind::Options && error.to_string().contains(&format!("feature `{backend}`")));
        }
    }
}
