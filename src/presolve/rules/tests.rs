//! Each rule on a model that it fits and on one that it does not, and all of them against enumeration.

use fastrand::Rng;

use super::*;
use crate::Model;

const NONE: f64 = f64::INFINITY;
const ALL: Permissions = Permissions { may_choose_master: true, may_tighten: true };

/// A program in LP format, with the names of its columns.
struct Named {
    program: Program,
    names: Vec<String>,
}

fn read(text: &str) -> Named {
    let file = tempfile::Builder::new().suffix(".lp").tempfile().unwrap();
    std::fs::write(file.path(), text.replace("; ", "\n") + "\nEnd\n").unwrap();
    let model = Model::read(file.path()).unwrap();
    Named { names: model.column_names.iter().map(String::from).collect(), program: model.linear }
}

/// What is left after one rule: the objective, the rows, and the bounds and integrality that have changed.
fn after(rule: &Rule, text: &str) -> String {
    let (Named { program: before, names }, mut deeds) = (read(text), Deeds::default());
    let mut work = Work::plain(before.clone(), ALL);
    if !deeds.apply([rule], &mut work) {
        return "no change".into();
    }
    let Presolved { program, offset, undo, is_master, .. } = work.finish();
    let name = |j: usize| names.get(undo.kept[j]).map_or("new", String::as_str);
    let sum = |entries: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut terms: Vec<_> = entries.filter(|entry| entry.1 != 0.0).map(|(j, a)| (name(j), a)).collect();
        terms.sort_by_key(|term| term.0);
        terms.iter().map(|(name, a)| format!("{a:+}{name}")).collect::<Vec<_>>().join(" ")
    };
    let range = |lower: f64, what: &str, upper: f64| match (lower + 0.0, upper + 0.0) {
        (lower, upper) if lower == upper => format!("{what} = {lower}"),
        (lower, NONE) => format!("{what} >= {lower}"),
        (lower, upper) if lower == -NONE => format!("{what} <= {upper}"),
        (lower, upper) => format!("{lower} <= {what} <= {upper}"),
    };
    let constant = if offset == 0.0 { String::new() } else { format!(" {offset:+}") };
    let mut lines = vec![format!("min {}{constant}", sum(&mut program.cost.iter().copied().enumerate()))];
    let rows = &program.rows;
    lines.extend((0..rows.len()).map(|i| range(rows.lower[i], &sum(&mut rows.matrix.line(i)), rows.upper[i])));
    for (j, &old) in undo.kept.iter().enumerate().filter(|entry| *entry.1 < names.len()) {
        if (program.lower[j], program.upper[j]) != (before.lower[old], before.upper[old]) {
            lines.push(range(program.lower[j], name(j), program.upper[j]));
        }
        if is_master[j] != before.integer[old] {
            lines.push(format!("{} {} the master", name(j), if is_master[j] { "joins" } else { "leaves" }));
        }
    }
    lines.join("; ")
}

#[track_caller]
fn check(rule: &Rule, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(after(rule, text), *expected, "{text}");
    }
}

#[test]
fn a_fixed_column_is_put_in() {
    check(
        &fixed_column::RULE,
        &[
            ("min; 2 a + b + c; st; a + b + c >= 5; bounds; a = 3", "min +1b +1c +6; +1b +1c >= 2"),
            ("min; - a - b - c; st; a + b <= 0; a + c <= 4", "min -1c; +1c <= 4"),
            // Rounded data miss this row, but by less than a solver would.
            ("min; - b; st; 3 a = 1; bounds; a = 0.33333333; b <= 1", "min -1b"),
            ("min; - b; st; 3 a = 1; bounds; a = 0.25; b <= 1", "min -1b;  = 0.25"),
            ("min; a + b; st; a + b >= 1", "no change"),
        ],
    );
}

#[test]
fn a_singleton_row_becomes_bounds_unless_they_would_cross() {
    check(
        &singleton_row::RULE,
        &[
            ("min; a; st; -2 a >= -5", "min +1a; 0 <= a <= 2.5"),
            ("min; a; st; -2 a >= -5; general; a", "min +1a; 0 <= a <= 2"),
            ("min; a; st; a >= 2; bounds; a <= 1", "no change"),
            ("min; x; st; 1e9 x >= 5; binary; x", "min +1x; x = 1"),
            ("min; n; st; 0.333333333 n >= 1; general; n", "min +1n; n >= 3"),
            ("min; n; st; 0.3333333 n >= 1; general; n", "no change"),
        ],
    );
}

#[test]
fn a_side_goes_only_if_no_point_within_the_bounds_breaks_it() {
    check(
        &redundant_row::RULE,
        &[
            ("min; - a; st; 2 a - b <= 5; bounds; a <= 3; 1 <= b <= 4", "min -1a"),
            ("min; - a; st; 2 a - b <= 4.999; bounds; a <= 3; 1 <= b <= 4", "no change"),
            ("min; - a; st; a + b = 1; 3 a + 4 b <= 7", "min -1a; +1a +1b = 1; 0 <= a <= 1; 0 <= b <= 1"),
            // No optimum covers the demand twice.
            ("min; a + b; st; a + b >= 1; 3 a + 4 b <= 7", "min +1a +1b; +1a +1b >= 1; 0 <= a <= 1; 0 <= b <= 1"),
            ("min; - a + b; st; a + b >= 1; 3 a + 4 b <= 7", "no change"),
            // The big-M must not swallow the rest of its row.
            ("min; - a; st; a + 1e18 x <= 1e18; bounds; a <= 8; binary; x", "no change"),
            ("min; - a; st; a + 1e12 x <= 1e12; bounds; a <= 0.005; binary; x", "no change"),
        ],
    );
}

#[test]
fn a_column_that_an_equation_defines_is_substituted() {
    check(
        &substitution::RULE,
        &[
            ("min; z; st; z - 2 a - 3 b = 4; a + b >= 1; bounds; z free", "min +2a +3b +4; +1a +1b >= 1"),
            ("min; - a - b; st; a + b + spare = 9; a - b <= 1", "min -1a -1b; +1a +1b <= 9; +1a -1b <= 1"),
            ("min; - a; st; copy - 4 x = 0; a - copy <= 0; binary; x", "min -1a; -4x <= 0; +1a -4x <= 0"),
            (
                "min; - a - b; st; load - 2 a - 3 b = 0; load - 9 x <= 0; a + b <= 4; binary; x",
                "min -1a -1b; -2a -3b <= 0; +2a +3b -9x <= 0; +1a +1b <= 4",
            ),
            // A share is no sum of the others, and a penalty must keep its cost.
            ("min; a + b + c; st; a + b + c = 1; a - x <= 0; b - x <= 0; c - x <= 0; binary; x", "no change"),
            ("min; a + 1e7 unmet; st; a + unmet = 1; a - x <= 0; binary; x", "no change"),
            // Half of a whole number need not be whole.
            ("min; n; st; 2 n - 3 m = 0; n + m >= 1; general; n m", "no change"),
        ],
    );
}

#[test]
fn a_dense_column_that_the_master_defines_joins_it() {
    let sum: String = (0..30).map(|k| format!(" - {} x{k}", k + 1)).collect();
    let rows: String = (0..30).map(|k| format!("y{k} - size <= 0; ")).collect();
    let binaries: String = (0..30).map(|k| format!(" x{k}")).collect();
    let left = after(&substitution::RULE, &format!("min; - y0; st; size{sum} = 0; {rows}binary; {binaries}"));
    assert!(left.ends_with("; size joins the master"), "{left}");
}

#[test]
fn an_inequality_is_tight_if_it_alone_holds_a_column_back() {
    check(
        &tight_row::RULE,
        &[
            ("min; z; st; z - 2 a - 3 b >= 0; a + b = 1; bounds; z free", "min +2a +3b; +1a +1b = 1"),
            // Its own bound may hold it back first, or another row.
            ("min; z; st; z - 2 a + 3 b >= 0; a + b = 1", "no change"),
            // A far bound of its own must not hide that.
            ("min; z; st; z + a >= 5; a + b = 9; bounds; z <= 1e18; a <= 9", "no change"),
            ("min; z; st; z - 2 a >= 0; z - 3 b >= 0; a + b = 1; bounds; z free", "no change"),
        ],
    );
}

#[test]
fn parallel_rows_become_one() {
    check(
        &parallel_rows::RULE,
        &[
            ("min; a; st; a + 2 b <= 4; -3 a - 6 b <= -12", "min +1a; -3a -6b = -12"),
            ("min; x; st; 0.001 x >= 0; 1000000 x >= 0.25; binary; x", "min +1x; +1000000x >= 0.25"),
            // On the larger row's scale, the rounding of this side would forbid `n = 3`.
            ("min; - n; st; n <= 2.99999999999; 3000000 n >= 0; general; n", "no change"),
            ("min; a; st; a + b - 4 x <= 0; 2 a + 2 b <= 9; binary; x", "min +1a; +1a +1b -4x <= 0"),
            ("min; a; st; a + b - 9 x <= 0; 2 a + 2 b <= 8; binary; x", "min +1a; +2a +2b -8x <= 0"),
            ("min; a; st; a + b - 9 n <= 0; 2 a + 2 b <= 8; bounds; n <= 2; general; n", "no change"),
            ("min; a; st; a + 2 b <= 4; a + 2.001 b >= 4", "no change"),
            ("min; a; st; a + b <= 4; a + b >= 5", "no change"),
        ],
    );
}

#[test]
fn two_moving_sides_become_an_equation_with_a_spare_column() {
    check(
        &moving_range::RULE,
        &[
            (
                "min; a; st; 2 a + 2 b - 14 x >= 0; a + b - 10 x <= 0; binary; x",
                "min +1a; +1a +1b +1new -10x = 0; +1new -3x <= 0",
            ),
            ("min; a; st; a - 7 x >= 0; a - 10 x <= 0; binary; x", "no change"),
            // The lower side would lose its digits.
            ("min; a; st; a + b + 2 x >= 3.3; a + b <= 1e12; binary; x", "no change"),
        ],
    );
}

#[test]
fn a_big_m_row_is_disaggregated_if_it_cannot_bind_once_it_is_on() {
    let model = |big_m| format!("min; a + b; st; a + c = 1; b + d = 2; a + b - {big_m} x <= 0; binary; x");
    check(
        &big_m_row::RULE,
        &[
            (&model(3.0), "min +1a +1b; +1a +1c = 1; +1b +1d = 2; +1a -1x <= 0; +1b -2x <= 0"),
            (&model(2.9), "no change"),
        ],
    );
}

#[test]
fn flows_are_bounded_by_their_networks_supplies_unless_a_cycle_pays() {
    let rows = "a - back = 2; c - a + back = 0; b = 3; a + b + 5 closed <= 5; binary; closed";
    let left = after(&big_m_row::RULE, &format!("min; a + b; st; {rows}"));
    assert!(left.ends_with("; +1a +2closed <= 2; +1b +3closed <= 3"), "{left}");
    assert_eq!(after(&big_m_row::RULE, &format!("min; - a + b; st; {rows}")), "no change");
}

#[test]
fn a_block_is_merged_with_a_twin_whose_costs_are_a_multiple_of_its_own() {
    let model = |costs, side| {
        format!("min; a + 2 b + {costs}; st; a + b = 1; a - x <= 0; c + d = {side}; c - x <= 0; binary; x")
    };
    check(
        &twin_blocks::RULE,
        &[
            (&model("3 c + 6 d", 1), "min +4a +8b; +1a +1b = 1; +1a -1x <= 0"),
            (&model("3 c + 5 d", 1), "no change"),
            (&model("0 x - c - 2 d", 1), "no change"),
            (&model("3 c + 6 d", 2), "no change"),
        ],
    );
}

#[test]
fn twins_in_a_row_over_all_blocks_must_have_the_factor_of_their_costs_there() {
    let merged = |cost: fn(usize) -> usize| {
        let sum =
            |factor: fn(usize) -> usize| Vec::from_iter((1..=20).map(|k| format!("{} z{k}", factor(k)))).join(" + ");
        let links: String = (1..=20).map(|k| format!("z{k} - x{} <= 0; ", k % 2)).collect();
        let text = format!("min; {}; st; {links}{} >= 50; binary; x0 x1", sum(cost), sum(|k| k));
        after(&twin_blocks::RULE, &text)
    };
    let rows = "-1x1 +1z1 <= 0; -1x0 +1z2 <= 0; +100z1 +110z2 >= 50";
    assert_eq!(merged(|k| 2 * k), format!("min +200z1 +220z2; {rows}"));
    assert_eq!(merged(|_| 1), "no change");
}

#[test]
fn a_big_m_among_integers_is_shrunk() {
    let left = after(&integer_big_m::RULE, "min; x + y; st; 1e9 x + 1e9 y >= 5; binary; x y");
    assert!(left.starts_with("min +1x +1y; -10.0") && left.ends_with("y <= -5"), "{left}");
    check(&integer_big_m::RULE, &[("min; x + y; st; 1e9 x + 1e9 y >= 1e9; binary; x y", "no change")]);
}

#[test]
fn a_sum_of_equations_leaves_only_its_master_part() {
    let model = |b| format!("min; a; st; a + b = 1; c + d = 2; 3 a + {b} b + c + d - 9 x <= 0; binary; x");
    check(&implied_row::RULE, &[(&model(3), "min +1a; +1a +1b = 1; +1c +1d = 2; -9x <= -5"), (&model(4), "no change")]);
}

#[test]
fn a_column_that_only_follows_others_goes_with_its_rows() {
    let model = "min; a; st; most - a >= 0; most - 2 b >= 1; a + b = 4";
    check(
        &free_column::RULE,
        &[(model, "min +1a; +1a +1b = 4"), (&format!("{model}; bounds; most <= 5"), "no change")],
    );
    let mut work = Work::plain(read(model).program, ALL);
    Deeds::default().apply([&free_column::RULE], &mut work);
    assert_eq!(work.finish().undo.restore([1.0, 3.0]), [1.0, 7.0, 3.0]);
}

#[test]
fn integer_columns_are_relaxed_only_in_a_unimodular_group() {
    let relaxed = |rows: &str| {
        let links = "a - x <= 0; b - x <= 0; c - x <= 0; d - x <= 0; e - x <= 0";
        after(&implied_integer::RULE, &format!("min; x; st; {links}; {rows}; binary; a b c d e x"))
            .matches("leaves")
            .count()
    };
    assert_eq!(relaxed("a + b + c = 1; d + e = 1"), 5);
    assert_eq!(relaxed("a + b = 1; b + c = 1; c + d = 1; d + a = 1"), 5);
    // An odd cycle, a side that is not whole, and an entry of 2.
    assert_eq!(relaxed("a + b = 1; b + c = 1; c + a = 1"), 0);
    assert_eq!(relaxed("a + b + c <= 1.5; d + e = 1"), 0);
    assert_eq!(relaxed("2 a + 3 b + 2 c <= 4; d + e = 1"), 0);
}

/// The points of a program at which each column is a multiple of a half, or whole if it is integer, up to 2.
fn grid_points(program: &Program) -> impl Iterator<Item = Vec<f64>> {
    let columns = program.columns() as u32;
    let point = move |code: u32| Vec::from_iter((0..columns).map(|j| f64::from(code / 5u32.pow(j) % 5) / 2.0));
    (0..5u32.pow(columns)).map(point).filter(|point| program.is_solution(point))
}

/// The solvers' tests compare the optima. This one needs no solver: a point of the result must map back to a solution
/// of the same cost, and an integer program must keep its optimum.
#[test]
fn every_point_maps_back_to_a_solution_of_the_same_cost() {
    let (mut rng, mut deeds_seen) = (Rng::with_seed(1), std::collections::BTreeSet::new());
    for _ in 0..3000 {
        let (mut program, is_pure) = (Program::default(), rng.bool());
        for _ in 0..4 {
            program.push_column(0.0, f64::from(rng.u8(0..=3).min(2)), f64::from(rng.i8(-2..=2)), is_pure || rng.bool());
        }
        for _ in 0..rng.u8(1..=3) {
            let entries = Vec::from_iter((0..4).map(|j| (j, f64::from(rng.i8(-2..=2)))).filter(|entry| entry.1 != 0.0));
            let side = f64::from(rng.i8(-1..=2));
            let (lower, upper) = [(side, side), (side, NONE), (-NONE, side), (side, side + 1.0)][rng.usize(..4)];
            program.rows.push(lower, entries, upper);
        }
        let mut work = Work::plain(program.clone(), Permissions { may_choose_master: false, ..ALL });
        deeds_seen.extend(reveal_structure(&mut work).0.into_iter().map(|deed| deed.0));
        let Presolved { program: reduced, offset, undo, .. } = work.finish();
        let mut best = NONE;
        for point in grid_points(&reduced) {
            let (cost, mut whole) = (reduced.objective(&point) + offset, undo.restore(point));
            whole.truncate(4);
            assert!(program.is_solution(&whole) && (program.objective(&whole) - cost).abs() < 1e-9, "{program:?}");
            best = best.min(cost);
        }
        let expected = grid_points(&program).map(|point| program.objective(&point)).fold(NONE, f64::min);
        assert!(!is_pure || best == expected, "{best} for {expected} in {program:?}");
    }
    assert!(deeds_seen.len() >= 6, "{deeds_seen:?}");
}
