//! Convex models whose numbers invite a wrong answer. Each is small enough for its optimum to be plain to see.

use benders::{Benders, ErrorKind, Model};

use crate::common::fault_path;
use crate::ways::{Way, assert_at};

fn model(name: &str) -> Model {
    Model::read(fault_path(&format!("convex/{name}.lp"))).unwrap()
}

#[test]
fn neither_scale_nor_cancellation_hides_the_optimum() {
    for (name, optimum) in [
        ("tiny-side", -2.25),
        ("speck-as-side", -2.25),
        ("wide-costs", -999.75),
        ("wider-costs", -999.75),
        ("wide-costs-with-indicator", -1.0),
        ("hidden-curvature", -1.0),
        ("tracking", 0.5),
        ("far-tracking", 5.0),
        ("unbounded-integer", 4.25),
    ] {
        let model = model(name);
        for way in Way::split() {
            let solution = way.solve(Benders::new(&model));
            // Cutting planes alone find no point of so narrow a valley, and must say so.
            if name == "hidden-curvature"
                && !cfg!(feature = "clarabel")
                && solution.status() != benders::Status::Optimal
            {
                assert!(
                    solution.status() == benders::Status::NumericalTrouble
                        && solution.bound().unwrap() <= optimum + 1e-6
                );
                continue;
            }
            assert_at(&solution, optimum, 3e-5, (name, way));
        }
    }
}

#[test]
fn a_saddle_is_refused_however_large_the_squares_around_it() {
    for name in ["hidden-saddle", "faint-saddle"] {
        let error = Benders::new(&model(name)).solve().unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("not convex"), "{error}");
    }
}
