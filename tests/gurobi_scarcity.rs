//! Gurobi with few licence tokens, or with LPs that fail. Only `tests/gurobi-stand-in` can be made to behave so.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use benders::{Algorithm, Backend, Benders, Cancel, Engine, ErrorKind, Model, Solution, Status, StochasticModel};
use benders::{Subproblem, Var};

const REFUSES: bool = false;
const QUEUES: bool = true;

const LIMIT: Duration = Duration::from_millis(500);
/// A busy machine may overrun a limit by this much. A wait for a token that is held would never end.
const LATE: Duration = Duration::from_secs(5);

unsafe extern "C" {
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
}

/// The stand-in's controls. They act on the whole process, so one test has them at a time.
struct StandIn {
    set_licence: extern "C" fn(c_int, bool),
    set_working_method: extern "C" fn(c_int),
    /// How many tokens are held or waited for.
    demand: extern "C" fn() -> c_int,
    _turn: MutexGuard<'static, ()>,
}

/// # Safety
///
/// `F` must be the type of the function.
unsafe fn function<F>(name: &CStr) -> F {
    // SAFETY: a null handle means every library that is loaded.
    let address = unsafe { dlsym(std::ptr::null_mut(), name.as_ptr()) };
    assert!(!address.is_null(), "these tests need the stand-in on LD_LIBRARY_PATH, as in .ci/backends");
    // SAFETY: the caller promises the type.
    unsafe { std::mem::transmute_copy(&address) }
}

impl StandIn {
    fn with_licence(tokens: c_int, queues: bool) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        // SAFETY: the fields have the types that the stand-in declares.
        let stand_in = unsafe {
            Self {
                _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner),
                set_licence: function(c"stand_in_set_licence"),
                set_working_method: function(c"stand_in_set_working_method"),
                demand: function(c"stand_in_demand"),
            }
        };
        stand_in.assert_all_is_given_back();
        (stand_in.set_licence)(tokens, queues);
        (stand_in.set_working_method)(-1);
        stand_in
    }

    /// A request that was left in the queue gives its token back as soon as it has it.
    fn assert_all_is_given_back(&self) {
        let started = Instant::now();
        while (self.demand)() > 0 {
            assert!(started.elapsed() < LATE, "a token was never given back");
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

fn quiet() -> grb::Env {
    let mut env = grb::Env::empty().unwrap();
    env.set(grb::param::OutputFlag, 0).unwrap();
    env.start().unwrap()
}

/// Four blocks that need an LP solver. Each costs 16 if the plant is closed, and 8 if it is open, which costs 20.
fn plant() -> (Model, Var) {
    let mut model = Model::new();
    let open = model.add_binary("open");
    let mut cost = 20.0 * open;
    for block in 0..4 {
        let [x, y] = ["x", "y"].map(|name| model.add_continuous(format!("{name}{block}"), 0.0..));
        model.add_row(format!("first{block}"), (x + 2.0 * y + 4.0 * open).geq(8.0));
        model.add_row(format!("second{block}"), (2.0 * x + y + 4.0 * open).geq(8.0));
        cost += 3.0 * x + 3.0 * y;
    }
    model.minimize(cost);
    (model, open)
}

const PLANT_OPTIMUM: f64 = 52.0;

fn split(model: &Model, open: Var, engine: impl Into<Engine>) -> Benders<'_> {
    Benders::new(model).backend(engine).master([open]).subproblem(Subproblem::Optimality).threads(4)
}

/// Birge and Louveaux's farmer.
fn farm() -> StochasticModel {
    StochasticModel::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/farm/farm.cor")).unwrap()
}

#[track_caller]
fn assert_optimal(solution: &Solution, expected: f64) {
    assert_eq!((solution.status(), solution.statistics().backend), (Status::Optimal, Backend::Gurobi));
    assert!((solution.objective().unwrap() - expected).abs() <= 1e-6 * expected.abs(), "{:?}", solution.objective());
}

#[test]
fn one_token_or_two_serve_one_solve_after_another() {
    let (model, open) = plant();
    for (tokens, queues) in [(1, REFUSES), (2, REFUSES), (1, QUEUES), (2, QUEUES)] {
        let stand_in = StandIn::with_licence(tokens, queues);
        let engine = Engine::from(Backend::Gurobi);
        for algorithm in [Algorithm::SingleTree, Algorithm::Classic, Algorithm::Direct] {
            let solution = split(&model, open, engine.clone()).algorithm(algorithm).duals(true).solve().unwrap();
            assert_optimal(&solution, PLANT_OPTIMUM);
        }
        stand_in.assert_all_is_given_back();
    }
}

#[test]
fn the_callers_environment_may_hold_the_only_token() {
    let (model, open) = plant();
    for queues in [REFUSES, QUEUES] {
        let _stand_in = StandIn::with_licence(1, queues);
        let engine = Engine::from(&quiet());
        for algorithm in [Algorithm::SingleTree, Algorithm::Direct] {
            assert_optimal(&split(&model, open, engine.clone()).algorithm(algorithm).solve().unwrap(), PLANT_OPTIMUM);
        }
        let mut separator = split(&model, open, engine).separator().unwrap();
        assert_eq!(separator.separate(&[1.0], &[0.0; 4]).unwrap().cuts.len(), 4);
    }
}

#[test]
fn one_token_serves_a_stochastic_solve_and_its_passes_over_the_scenarios() {
    let farm = farm();
    for queues in [REFUSES, QUEUES] {
        let _stand_in = StandIn::with_licence(1, queues);
        let benders = Benders::new(&farm).backend(Backend::Gurobi).threads(3).scenario_costs(true).information(true);
        let solution = benders.solve().unwrap();
        assert_optimal(&solution, -108_390.0);
        assert!(solution.information().is_some());
    }
}

#[test]
fn each_thread_has_one_token_and_no_more() {
    let (model, open) = plant();
    let stand_in = StandIn::with_licence(99, REFUSES);
    let _separator = split(&model, open, Backend::Gurobi).threads(3).separator().unwrap();
    assert_eq!((stand_in.demand)(), 3);
}

#[test]
fn the_wait_for_further_tokens_leaves_time_to_solve() {
    let (model, open) = plant();
    let _stand_in = StandIn::with_licence(1, QUEUES);
    let solution = split(&model, open, Backend::Gurobi).time_limit(Duration::from_secs(1)).solve().unwrap();
    assert_optimal(&solution, PLANT_OPTIMUM);
}

#[test]
fn a_refusal_says_how_to_share_the_only_token() {
    let (model, open) = plant();
    let _stand_in = StandIn::with_licence(1, REFUSES);
    let _holder = quiet();
    let error = split(&model, open, Backend::Gurobi).solve().unwrap_err();
    assert!(error.kind() == ErrorKind::Licence && error.to_string().contains("your own environment"), "{error}");
}

#[test]
fn a_time_limit_or_a_cancel_ends_the_wait_in_a_queue() {
    let ((model, open), farm) = (plant(), farm());
    let stand_in = StandIn::with_licence(1, QUEUES);
    let holder = quiet();
    let assert_ends = |benders: Benders<'_>, status| {
        let started = Instant::now();
        assert_eq!(benders.solve().unwrap().status(), status);
        assert!(started.elapsed() < LATE);
    };
    let plant = || split(&model, open, Backend::Gurobi).duals(true);
    for algorithm in [Algorithm::Auto, Algorithm::SingleTree, Algorithm::Classic, Algorithm::Direct] {
        assert_ends(plant().algorithm(algorithm).time_limit(LIMIT), Status::TimeLimit);
    }
    let stochastic = Benders::new(&farm).backend(Backend::Gurobi).scenario_costs(true);
    assert_ends(stochastic.time_limit(LIMIT), Status::TimeLimit);

    let cancel = Cancel::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(LIMIT);
            cancel.cancel();
        });
        assert_ends(plant().cancel(&cancel), Status::Interrupted);
    });
    drop(holder);
    stand_in.assert_all_is_given_back();
}

#[test]
fn a_solve_goes_on_when_its_turn_comes() {
    let (model, open) = plant();
    let _stand_in = StandIn::with_licence(1, QUEUES);
    let holder = quiet();
    std::thread::scope(|scope| {
        let solve = scope.spawn(|| split(&model, open, Backend::Gurobi).solve().unwrap());
        std::thread::sleep(LIMIT);
        assert!(!solve.is_finished());
        drop(holder);
        assert_optimal(&solve.join().unwrap(), PLANT_OPTIMUM);
    });
}

#[test]
fn an_lp_that_fails_is_tried_by_each_method() {
    let (model, open) = plant();
    let stand_in = StandIn::with_licence(99, REFUSES);
    let in_solver = || split(&model, open, Backend::Gurobi).formulation(benders::Formulation::Primal);
    let cost_if_open = || in_solver().separator()?.separate(&[1.0], &[0.0; 4]);
    // The primal simplex, the dual simplex, and the barrier method.
    for method in [0, 1, 2] {
        (stand_in.set_working_method)(method);
        assert!((cost_if_open().unwrap().objective.unwrap() - PLANT_OPTIMUM).abs() < 1e-6);
    }
    (stand_in.set_working_method)(5);
    assert_eq!(cost_if_open().unwrap_err().kind(), ErrorKind::Solver);
}
