//! Combinatorial cuts and indicators.

use benders::{Benders, Expr, Model, Status, Subproblem, Var};

use crate::common::{backends, case, instances};
use crate::ways::{Way, assert_at};

#[test]
fn big_m_rows_with_no_cost_get_combinatorial_cuts() {
    let model = case("apertures-count.lp");
    let report = Benders::new(&model).backend(backends()[0]).inspect().unwrap().to_string();
    assert!(report.contains("1 combinatorial"), "{report}");
    for (way, subproblem) in
        Way::split().into_iter().flat_map(|way| [(way, Subproblem::Auto), (way, Subproblem::Combinatorial)])
    {
        assert_at(&way.solve(Benders::new(&model).subproblem(subproblem).tightening(false)), 3.0, 1e-9, way);
    }
}

/// Binary `k` keeps `x + y` within the `k`th interval. Only the second and the fourth exclude each other.
fn intervals(big_m: Option<f64>) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_continuous(name, ..));
    let mut binaries = Vec::new();
    for (lower, upper) in [(0.0, 9.0), (1.0, 3.0), (2.0, 8.0), (4.0, 7.0), (-5.0, 6.0)] {
        let on = model.add_binary("");
        if let Some(big_m) = big_m {
            model.add_row("", (x + y).geq(lower - big_m * (1.0 - on)));
            model.add_row("", (x + y).leq(upper + big_m * (1.0 - on)));
        } else {
            model.add_indicator("", on, true, (x + y).between(lower, upper));
        }
        binaries.push(on);
    }
    model.maximize(binaries.iter().sum::<Expr>());
    (model, binaries)
}

#[test]
fn a_cut_is_a_minimal_infeasible_set_and_holds_no_big_m() {
    for big_m in [None, Some(1e6)] {
        let (model, binaries) = intervals(big_m);
        let benders = Benders::new(&model).backend(backends()[0]).subproblem(Subproblem::Combinatorial);
        let cuts = benders.separator().unwrap().separate(&[1.0; 5], &[0.0]).unwrap().cuts;
        let [cut] = &cuts[..] else { panic!("{cuts:?}") };
        let mut terms: Vec<_> =
            cut.terms.iter().map(|&(var, a)| (var, (a / -cut.constant * 1e6).round() / 1e6)).collect();
        terms.sort_by_key(|term| term.0);
        assert_eq!(terms, [(binaries[1], 1.0), (binaries[3], 1.0)], "{big_m:?}");
        Way::split().into_iter().for_each(|way| assert_at(&way.solve(Benders::new(&model)), 4.0, 1e-9, (big_m, way)));
    }
}

#[test]
fn an_indicator_needs_no_bound_however_large_the_values_are() {
    let mut model = Model::new();
    let (y, z) = (model.add_continuous("y", 0.0..), model.add_continuous("z", 0.0..));
    let open = model.add_binary("open");
    model.add_indicator("closed", open, false, y.leq(0.0));
    model.add_row("demand", (y + z).geq(4e9));
    model.minimize(1e9 * open + y + 2.0 * z);
    Way::split().into_iter().for_each(|way| assert_at(&way.solve(Benders::new(&model)), 5e9, 1e-6, way));
}

#[test]
fn a_cost_that_only_indicators_limit_gets_a_floor() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_continuous(name, ..));
    let [a, b] = ["a", "b"].map(|name| model.add_binary(name));
    model.add_row("one", (a + b).equals(1.0));
    model.add_indicator("first", a, true, (x + y).leq(4.0));
    model.add_indicator("second", b, true, (x + y).leq(7.0));
    model.maximize(x + y - 2.0 * b);
    Way::split().into_iter().for_each(|way| assert_at(&way.solve(Benders::new(&model)), 5.0, 1e-6, way));
    model.maximize(x - y);
    Way::split().into_iter().for_each(|way| assert_eq!(way.solve(Benders::new(&model)).status(), Status::Unbounded));
}

#[test]
fn an_indicator_can_switch_a_convex_row() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_continuous(name, ..));
    let b = model.add_binary("b");
    model.add_indicator("near", b, false, ((x - 3.0).square() + (y - 4.0).square()).leq(1.0));
    model.add_indicator("far", b, true, ((x + 6.0).square() + (y - 8.0).square()).leq(49.0));
    for (charge, best) in [(5.0, 14.0), (8.0, 16.0)] {
        model.minimize(x * x + y * y + charge * b);
        Way::split().into_iter().for_each(|way| assert_at(&way.solve(Benders::new(&model)), best, 3e-6, way));
    }
}

#[test]
fn indicators_from_files_are_solved() {
    let text = "Maximize\n obj: x + 2 y - 3 b\nSubject To\n c: x + y <= 10\n i: b = 0 -> y <= 2\n j: b = 1 -> x - y >= -4\n\
                Bounds\n x free\nBinaries\n b\nEnd\n";
    let folder = tempfile::tempdir().unwrap();
    let (lp, mps) = (folder.path().join("a.lp"), folder.path().join("a.mps"));
    std::fs::write(&lp, text).unwrap();
    Model::read(&lp).unwrap().write(&mps).unwrap();
    for (path, way) in Way::split().into_iter().flat_map(|way| [(&lp, way), (&mps, way)]) {
        assert_at(&way.solve(Benders::new(&Model::read(path).unwrap())), 14.0, 1e-6, (path, way));
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn a_public_file_with_indicators_reaches_its_optimum() {
    let folder = instances();
    let model = Model::read(folder.join("formats/sparse2.lp")).unwrap();
    assert_at(&Way::split()[0].solve(Benders::new(&model)), 26.0, 1e-9, "sparse2.lp");
}
