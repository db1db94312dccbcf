//! Lazy constraints, on each backend that has a tree.

use fastrand::Rng;

use super::mip::{assert_solved, is_close, optimum};
use super::programs::*;
use super::{INF, on_each_backend, stops_coming_due};
use crate::backend::{Callback, LazySolver, MipSettings, Node, NodeAction, Solver, Strength};
use crate::model::{Program, Rows};
use crate::stop::{Flow, Halt};
use crate::{Error, ErrorKind};

fn on_each_tree(test: impl Fn(&dyn Solver, &dyn LazySolver)) {
    on_each_backend(|solver| solver.lazy().into_iter().for_each(|lazy| test(solver, lazy)));
}

/// A callback made of a closure.
struct Visitor<F> {
    visit: F,
    /// A solution that the callback knows, with its objective.
    known: Option<(Vec<f64>, f64)>,
    has_handed_over: bool,
    /// The least objective of the parts given up.
    given_up: f64,
}

fn visitor<F: FnMut(&Node<'_>) -> Flow<NodeAction>>(visit: F) -> Visitor<F> {
    Visitor { visit, known: None, has_handed_over: false, given_up: INF }
}

impl<F: FnMut(&Node<'_>) -> Flow<NodeAction>> Callback for Visitor<F> {
    fn visit(&mut self, node: &Node<'_>) -> Flow<NodeAction> {
        (self.visit)(node)
    }

    fn cutoff(&self) -> f64 {
        self.known.as_ref().map_or(INF, |known| known.1)
    }

    fn take_solution(&mut self) -> Option<Vec<f64>> {
        let is_new = !std::mem::replace(&mut self.has_handed_over, true);
        self.known.as_ref().filter(|_| is_new).map(|known| known.0.clone())
    }

    fn give_up(&mut self, objective: f64, _is_fixed: bool) {
        self.given_up = self.given_up.min(objective);
    }
}

/// The violated rows, or only the first of them.
fn separate(rows: &Rows, point: &[f64], only_first: bool) -> NodeAction {
    let violated = select(rows, |i| !holds(rows, i, point));
    if violated.is_empty() { NodeAction::Pass } else { NodeAction::Add(select(&violated, |i| i == 0 || !only_first)) }
}

fn without_rows(program: &Program) -> Program {
    Program { rows: Rows::default(), ..program.clone() }
}

#[test]
fn rows_held_back_give_the_same_optimum_as_enumeration_and_the_whole_program() {
    on_each_tree(|solver, lazy| {
        let (mut cuts, mut fractional, mut infeasible) = (0, 0, 0);
        for seed in 0..1500 {
            let mut rng = Rng::with_seed(seed);
            let whole = random_mip(&mut rng);
            let optimum = optimum(&whole);
            let is_known: Vec<_> = (0..whole.rows.len()).map(|_| rng.u8(0..4) == 0).collect();
            let master = Program { rows: select(&whole.rows, |i| is_known[i]), ..whole.clone() };
            let (only_first, cuts_fractional) = (rng.bool(), rng.bool());
            let mut callback = visitor(|node| {
                assert!(is_close(node.objective, whole.objective(node.point)), "seed {seed}: {node:?}");
                assert!(node.bound <= optimum + 1e-3, "seed {seed}: {node:?} is above {optimum}");
                assert!(!node.is_integer || is_feasible(&master, node.point), "seed {seed}: {node:?}");
                fractional += usize::from(!node.is_integer);
                let asks = node.is_integer || (cuts_fractional && node.pass < 2);
                let verdict = if asks { separate(&whole.rows, node.point, only_first) } else { NodeAction::Pass };
                cuts += usize::from(matches!(verdict, NodeAction::Add(_)));
                Ok(verdict)
            });
            let outcome = lazy.tree(&master, &MipSettings::default(), &mut callback).unwrap();
            assert_solved(&outcome, &whole, optimum);
            assert_eq!(callback.given_up, INF, "seed {seed}");
            let settings = MipSettings { strength: Strength::Light, ..Default::default() };
            assert_solved(&solver.mip(&whole, &settings).unwrap(), &whole, optimum);
            infeasible += usize::from(optimum == INF);
        }
        assert!(cuts > 1000 && fractional > 300 && infeasible > 50, "{cuts}, {fractional}, {infeasible}");
    });
}

#[test]
fn a_master_without_integers_is_still_asked_about() {
    let whole = continuous(&[(0.0, 9.0, 1.0)], &[(1.0, &[2.0], INF)]);
    on_each_tree(|_, lazy| {
        let mut callback = visitor(|node| Ok(separate(&whole.rows, node.point, false)));
        assert_solved(&lazy.tree(&without_rows(&whole), &MipSettings::default(), &mut callback).unwrap(), &whole, 0.5);
    });
}

#[test]
fn a_solution_known_to_the_callback_hides_nothing_better() {
    on_each_tree(|_, lazy| {
        for seed in 1500..1800 {
            let mut rng = Rng::with_seed(seed);
            let whole = random_mip(&mut rng);
            let Some(known) = rng.choice(enumerate(&whole).into_iter().take(3).collect::<Vec<_>>()) else { continue };
            let (cutoff, optimum) = (whole.objective(&known), optimum(&whole));
            let start = rng.bool().then_some(&known[..]);
            let mut callback = visitor(|node| Ok(separate(&whole.rows, node.point, false)));
            callback.known = Some((known.clone(), cutoff));
            let settings = MipSettings { start, ..Default::default() };
            let outcome = lazy.tree(&without_rows(&whole), &settings, &mut callback).unwrap();
            let best = outcome.solutions.first().map_or(cutoff, |point| whole.objective(point).min(cutoff));
            let is_right = outcome.finished && is_close(best, optimum) && is_close(outcome.bound.min(cutoff), optimum);
            assert!(is_right, "seed {seed}: the optimum is {optimum}, but got {outcome:?}");
        }
    });
}

#[test]
fn an_unresolved_point_is_neither_a_solution_nor_silently_dropped() {
    on_each_tree(|_, lazy| {
        for seed in 1800..2000 {
            let whole = random_mip(&mut Rng::with_seed(seed));
            let Some(best) = enumerate(&whole).into_iter().next() else { continue };
            let is_best = |point: &[f64]| (0..best.len()).all(|j| !whole.integer[j] || is_close(point[j], best[j]));
            let mut callback = visitor(|node| match separate(&whole.rows, node.point, false) {
                NodeAction::Pass if node.is_integer && is_best(node.point) => Ok(NodeAction::Unresolved),
                verdict => Ok(verdict),
            });
            let outcome = lazy.tree(&without_rows(&whole), &MipSettings::default(), &mut callback).unwrap();
            assert!(outcome.solutions.iter().all(|point| !is_best(point)), "seed {seed}");
            let found = outcome.solutions.first().map_or(INF, |point| whole.objective(point));
            assert!(found.min(callback.given_up) <= whole.objective(&best) + 1e-3, "seed {seed}: {outcome:?}");
        }
    });
}

#[test]
fn a_callback_that_stops_leaves_a_true_bound_and_only_passed_points() {
    on_each_tree(|_, lazy| {
        for seed in 2000..2300 {
            let whole = random_mip(&mut Rng::with_seed(seed));
            let (mut visits, limit) = (0, 1 + seed % 4);
            let mut callback = visitor(|node| {
                visits += 1;
                if visits >= limit { Err(Halt::Stopped) } else { Ok(separate(&whole.rows, node.point, true)) }
            });
            let outcome = lazy.tree(&without_rows(&whole), &MipSettings::default(), &mut callback).unwrap();
            assert!(visits <= limit && outcome.finished == (visits < limit), "seed {seed}: {visits}, {outcome:?}");
            assert!(outcome.bound <= optimum(&whole) + 1e-3, "seed {seed}: {outcome:?}");
            assert!(outcome.solutions.iter().all(|point| is_feasible(&whole, point)), "seed {seed}");
        }
    });
}

#[test]
fn a_callback_that_fails_or_panics_comes_back_as_an_error() {
    let program = integer(&[(0.0, 3.0, -1.0); 2], &[(-INF, &[2.0, 2.0], 7.0)]);
    on_each_tree(|_, lazy| {
        let tree = |callback: &mut dyn Callback| lazy.tree(&program, &MipSettings::default(), callback);
        let failure = Error::solver("a block failed");
        let passed_on = tree(&mut visitor(|_| Err(failure.clone().into()))).unwrap_err();
        assert_eq!((passed_on.kind(), passed_on.to_string()), (failure.kind(), failure.to_string()));
        let error = tree(&mut visitor(|_| panic!("a block is broken"))).unwrap_err();
        assert!(error.kind() == ErrorKind::Callback && error.to_string().contains("a block is broken"), "{error}");
        assert_solved(&tree(&mut visitor(|_| Ok(NodeAction::Pass))).unwrap(), &program, -3.0);
    });
}

#[test]
fn a_callback_may_solve_with_the_solver_that_calls_it() {
    let master = integer(&[(0.0, 9.0, 1.0)], &[]);
    let block = continuous(&[(0.0, INF, 1.0)], &[(5.0, &[2.0], INF)]);
    on_each_tree(|solver, lazy| {
        let mut lp = solver.lp(&block, &Default::default()).unwrap();
        let mut callback = visitor(|node| {
            lp.solve()?;
            Ok(separate(&dense_rows(&[(lp.objective(), &[1.0], INF)]), node.point, false))
        });
        assert_solved(&lazy.tree(&master, &MipSettings::default(), &mut callback).unwrap(), &master, 3.0);
    });
}

#[test]
fn limits_end_a_tree() {
    let program = market_split();
    on_each_tree(|_, lazy| {
        let by_stop = stops_coming_due().map(|stop| MipSettings { stop, ..Default::default() });
        for settings in by_stop.chain([MipSettings { node_limit: Some(50), ..Default::default() }]) {
            let outcome = lazy.tree(&program, &settings, &mut visitor(|_| Ok(NodeAction::Pass))).unwrap();
            assert!(!outcome.finished && outcome.bound < 1.0, "bound {}", outcome.bound);
        }
    });
}
