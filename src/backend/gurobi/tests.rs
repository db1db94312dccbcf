//! What the adapter does about Gurobi's tolerances and the caller's parameters. The answers are worked out by hand.

use grb::param;

use super::*;
use crate::Engine;
use crate::backend::{LpStatus, Node, NodeAction, Strength};
use crate::model::Rows;

const INF: f64 = f64::INFINITY;

/// A solver in a silent environment of the caller's, with these changes.
fn solver_with(change: impl FnOnce(&mut grb::Env) -> grb::Result<()>) -> Box<dyn Solver> {
    let mut env = grb::Env::empty().unwrap();
    env.set(param::OutputFlag, 0).unwrap();
    let mut env = env.start().unwrap();
    change(&mut env).unwrap();
    Engine::from(&env).open().unwrap()
}

/// Its optimum is 3, and that of its relaxation is at `[4/3, 4/3]`.
fn small() -> Program {
    let mut program = Program::default();
    let columns = [(); 2].map(|()| program.push_column(0.0, 9.0, 1.0, true));
    program.rows.push(4.0, columns.into_iter().zip([1.0, 2.0]), INF);
    program.rows.push(4.0, columns.into_iter().zip([2.0, 1.0]), INF);
    program
}

/// Hands over its rows at each candidate that violates one once it is rounded.
struct HeldBack(Rows);

impl Callback for HeldBack {
    fn visit(&mut self, node: &Node<'_>) -> Flow<NodeAction> {
        let rounded: Vec<_> = node.point.iter().map(|value| value.round()).collect();
        let is_violated = (0..self.0.len()).any(|i| self.0.matrix.dot(i, &rounded) < self.0.lower[i]);
        Ok(if node.is_integer && is_violated { NodeAction::Add(self.0.clone()) } else { NodeAction::Pass })
    }
}

/// The bound that a tree proves with all rows of `program` held back. They must have only lower sides.
fn lazy_bound(solver: &dyn Solver, program: &Program) -> f64 {
    let master = Program { rows: Rows::default(), ..program.clone() };
    solver.lazy().unwrap().tree(&master, &MipSettings::default(), &mut HeldBack(program.rows.clone())).unwrap().bound
}

#[test]
fn a_limit_of_the_callers_reaches_every_solve_and_is_named() {
    let solver = solver_with(|env| env.set(param::Presolve, 0).and(env.set(param::IterationLimit, 0.0)));
    for solver in solver.spares(1, &Stop::default()).unwrap().into_iter().chain([solver]) {
        let Err(Halt::Failed(error)) = solver.lp(&small(), &Stop::default()).unwrap().solve() else {
            panic!("the limit did not end the LP");
        };
        assert!(error.kind() == ErrorKind::Solver && error.to_string().contains("IterationLimit"), "{error}");
    }
}

#[test]
fn a_fork_refuses_to_work_on_another_thread() {
    let solver = open().unwrap();
    let fork = solver.fork().unwrap();
    let load = |solver: &dyn Solver| solver.lp(&Program::default(), &Stop::default()).map(drop);
    assert!(load(&*fork).is_ok());
    let (result, _fork) = thread::spawn(move || (load(&*fork), fork)).join().unwrap();
    assert!(result.unwrap_err().to_string().contains("second thread"));
}

#[test]
fn a_small_cost_on_a_wide_column_counts() {
    let mut program = Program::default();
    let columns = [(); 2].map(|()| program.push_column(0.0, 1e7, 1.0, false));
    program.rows.push(1.0, columns.into_iter().zip([1.0, 1.0]), INF);
    for solver in [solver_with(|_| Ok(())), solver_with(|env| env.set(param::ObjScale, 1e4))] {
        let mut lp = solver.lp(&program, &Stop::default()).unwrap();
        lp.solve().unwrap();
        lp.set_costs(&[-5e-7, 0.0]).unwrap();
        assert_eq!(lp.solve().unwrap(), LpStatus::Optimal);
        assert!((lp.objective() + 5.0).abs() < 1e-9, "{}", lp.objective());
    }
}

#[test]
fn a_row_that_misses_by_less_than_gurobis_default_tolerance_is_infeasible() {
    let mut program = Program::default();
    let columns = [(); 2].map(|()| program.push_column(0.0, 0.5, 1.0, false));
    program.rows.push(1.0 + 9e-7, columns.into_iter().zip([1.0, 1.0]), INF);
    for solver in [solver_with(|_| Ok(())), solver_with(|env| env.set(param::FeasibilityTol, 1e-2))] {
        assert_eq!(solver.lp(&program, &Stop::default()).unwrap().solve().unwrap(), LpStatus::Infeasible);
    }
}

#[test]
fn data_that_was_rounded_is_not_infeasible() {
    let mut program = Program::default();
    let columns = [(); 3].map(|()| program.push_column(0.0, 0.333_333_32, 1.0, false));
    program.rows.push(1.0, columns.map(|j| (j, 1.0)), INF);
    let solver = solver_with(|_| Ok(()));
    assert_eq!(solver.lp(&program, &Stop::default()).unwrap().solve().unwrap(), LpStatus::Optimal);
}

#[test]
fn a_big_m_does_not_let_a_switch_stay_nearly_off() {
    let mut program = Program::default();
    let (switch, flow) = (program.push_column(0.0, 1.0, 7.0, true), program.push_column(5.0, INF, 0.0, false));
    program.rows.push(0.0, [(switch, 1e6), (flow, -1.0)], INF);
    let solver = solver_with(|env| env.set(param::Presolve, 0));
    let tree = solver.lazy().unwrap().tree(&program, &MipSettings::default(), &mut HeldBack(Rows::default()));
    let mip = |strength| solver.mip(&program, &MipSettings { strength, ..Default::default() });
    for outcome in [tree, mip(Strength::Full), mip(Strength::Light), mip(Strength::Careful)] {
        assert!((outcome.as_ref().unwrap().bound - 7.0).abs() < 1e-6, "{outcome:?}");
    }
}

#[test]
fn a_lazy_row_that_is_barely_violated_is_heeded() {
    let mut program = Program::default();
    let columns = [1.0, 5.0].map(|cost| program.push_column(0.0, 1.0, cost, true));
    program.rows.push(1.0 + 5e-7, columns.into_iter().zip([1.0, 2.0]), INF);
    let solver = solver_with(|_| Ok(()));
    let mut master = Program { rows: Rows::default(), ..program.clone() };
    master.rows.push(1.0, columns.into_iter().zip([1.0, 1.0]), INF);
    let outcome = solver.lazy().unwrap().tree(&master, &MipSettings::default(), &mut HeldBack(program.rows)).unwrap();
    assert!((outcome.bound - 5.0).abs() < 1e-6, "{outcome:?}");
}

#[test]
fn a_caller_who_wants_a_concurrent_search_still_gets_lazy_rows() {
    let solver = solver_with(|env| env.set(param::ConcurrentMIP, 2).and(env.set(param::Threads, 2)));
    assert!((lazy_bound(&*solver, &small()) - 3.0).abs() < 1e-6);
}

#[test]
fn a_caller_who_wants_warm_lps_presolved_still_gets_a_ray() {
    let solver = solver_with(|env| env.set(param::LPWarmStart, 2));
    let mut lp = solver.lp(&small(), &Stop::default()).unwrap();
    lp.solve().unwrap();
    lp.set_column_bounds(&[0.0; 2], &[INF, 9.0]).unwrap();
    lp.set_costs(&[-1.0, 1.0]).unwrap();
    assert_eq!(lp.solve().unwrap(), LpStatus::Unbounded);
    assert!(lp.ray().is_some_and(|ray| ray[0] > 0.0));
}

#[test]
fn no_solve_writes_the_callers_result_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("result.sol");
    let solver = solver_with(|env| env.set(param::ResultFile, file.to_string_lossy().into_owned()));
    solver.lp(&small(), &Stop::default()).unwrap().solve().unwrap();
    solver.mip(&small(), &MipSettings::default()).unwrap();
    lazy_bound(&*solver, &small());
    assert!(!file.exists());
}

#[test]
fn only_the_masters_mips_write_to_the_callers_log() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("gurobi.log");
    let solver = solver_with(|env| {
        env.set(param::OutputFlag, 1)?;
        env.set(param::LogFile, file.to_string_lossy().into_owned())
    });
    let log = || std::fs::read_to_string(&file).unwrap_or_default();
    let before = log();
    solver.lp(&small(), &Stop::default()).unwrap().solve().unwrap();
    solver.fork().unwrap().mip(&small(), &MipSettings::default()).unwrap();
    assert_eq!(log(), before);
    solver.mip(&small(), &MipSettings::default()).unwrap();
    assert_ne!(log(), before);
}
