//! Solving a MIP whose rows are all known.

use std::ptr::null;
use std::sync::Arc;

use super::{ffi, tree};
use crate::Result;
use crate::backend::background::{self, Board};
use crate::backend::{Callback, MipOutcome, MipSettings, Node, Onlooker, Sighting, Strength, Verdict};
use crate::model::Program;
use crate::stop::Flow;

/// How much rounding a point may change a row or the objective, relative to its size, before we branch on instead.
const ROUNDING_TOLERANCE: f64 = 1e-9;

/// A point that is integer within CBC's tolerance, and infeasible once rounded, makes CBC drop its whole node. It then
/// returns a worse solution as optimal, and no check can tell. Our own tree branches on such a point.
const LARGEST_SAFE_BIG_M: f64 = 1e6;
/// From this big-M on, CBC's tolerances are tightened, so that their product with it stays small.
const LARGE_BIG_M: f64 = 1e4;

/// Accepts the integer points that stay what they are when rounded.
struct Rounding<'a> {
    program: &'a Program,
    onlooker: Option<Onlooker<'a>>,
    best: Option<(f64, Vec<f64>)>,
    /// The least bound of the nodes whose LP could not be solved.
    lost: f64,
}

impl Callback for Rounding<'_> {
    fn visit(&mut self, node: &Node<'_>) -> Flow<Verdict> {
        if let Some(onlooker) = self.onlooker {
            let best = self.best.as_ref().map(|(objective, point)| (*objective, &point[..]));
            onlooker.0(Sighting { nodes: node.nodes, bound: node.bound.min(self.lost), best });
        }
        if !node.is_integer {
            return Ok(Verdict::Pass);
        }
        let program = self.program;
        let rounded: Vec<f64> =
            node.point.iter().zip(&program.integer).map(|(&x, &integer)| if integer { x.round() } else { x }).collect();
        // An LP may leave a column just outside its bounds, and no branch would change that.
        let inside: Vec<f64> =
            (0..rounded.len()).map(|j| node.point[j].min(program.upper[j]).max(program.lower[j])).collect();
        let keeps_row = |i| {
            let after = program.row_violation(i, &rounded, 0.0);
            after <= crate::tolerance::FEASIBLE || after <= program.row_violation(i, &inside, 0.0) + ROUNDING_TOLERANCE
        };
        let rise = program.objective(&rounded) - program.objective(&inside);
        let is_sound =
            rise <= ROUNDING_TOLERANCE * (1.0 + node.objective.abs()) && (0..program.rows.len()).all(keeps_row);
        if is_sound && self.best.as_ref().is_none_or(|best| node.objective < best.0) {
            self.best = Some((node.objective, rounded));
        }
        Ok(if is_sound { Verdict::Pass } else { Verdict::Unresolved })
    }

    fn give_up(&mut self, objective: f64, _is_fixed: bool) {
        self.lost = self.lost.min(objective);
    }
}

pub(super) fn solve(program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
    // CBC's driver does not search a program with no rows or no integers.
    let is_trivial = program.rows.matrix.nonzeros() == 0 || !program.has_integers();
    if settings.strength != Strength::Full || is_trivial || largest_big_m(program) > LARGEST_SAFE_BIG_M {
        return solve_in_tree(program, settings);
    }
    let preprocess = !ties_negative_column(program);
    let outcome = solve_at_full_strength(program, settings, preprocess)?;
    if preprocess && outcome.finished && outcome.solutions.is_empty() {
        // Preprocessing calls some feasible programs infeasible, and that answer has no solution to check.
        return solve_at_full_strength(program, settings, false);
    }
    Ok(outcome)
}

/// Whether a row holds an integer column and a continuous one that may be negative. CBC's preprocessing can cut off the
/// optimum of such a program, as with `y <= 10 x` and a free `y`, and no check of its answer can tell.
fn ties_negative_column(program: &Program) -> bool {
    (0..program.rows.len()).map(|i| program.rows.matrix.line(i)).any(|mut row| {
        row.clone().any(|(j, _)| program.integer[j]) && row.any(|(j, _)| !program.integer[j] && program.lower[j] < 0.0)
    })
}

/// The largest ratio, within a row, of an integer column's coefficient to another column's.
fn largest_big_m(program: &Program) -> f64 {
    let ratio = |i: usize| {
        let row = program.rows.matrix.line(i);
        let largest = row.clone().filter(|&(j, _)| program.integer[j]).fold(0.0, |most: f64, (_, a)| most.max(a.abs()));
        largest / row.fold(f64::INFINITY, |least, (_, a)| least.min(a.abs()))
    };
    (0..program.rows.len()).map(ratio).fold(0.0, f64::max)
}

fn solve_in_tree(program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
    let mut rounding = Rounding { program, onlooker: settings.onlooker, best: None, lost: f64::INFINITY };
    let start = settings.start.filter(|start| program.is_solution(start));
    let mut outcome = tree::search(program, settings, &mut rounding, start, true)?;
    outcome.bound = outcome.bound.min(rounding.lost);
    Ok(outcome)
}

unsafe extern "C" fn sight(context: *const std::ffi::c_void, seen: *const ffi::BridgeSighting) {
    // SAFETY: the context is the board of the running `bridge_mip`, which owns `seen`.
    let (mut told, seen) = unsafe { ((*context.cast::<Board>()).told(), &*seen) };
    (told.bound, told.nodes) = (seen.bound, seen.nodes);
    if seen.columns > 0 && told.solutions.last().is_none_or(|best| seen.objective < best.0) {
        // SAFETY: the bridge states the length of the solution, which lives until this call returns.
        let point = unsafe { std::slice::from_raw_parts(seen.solution, seen.columns) };
        told.solutions = vec![(seen.objective, point.to_vec())];
    }
}

/// CBC's presolve and its crash for the first LP heed no stop, so this runs in the background.
fn solve_at_full_strength(program: &Program, settings: &MipSettings<'_>, preprocess: bool) -> Result<MipOutcome> {
    let &MipSettings { relative_gap, absolute_gap, cutoff, node_limit, .. } = settings;
    let start = settings.start.filter(|start| start.len() == program.columns()).map(<[f64]>::to_vec);
    let (program, stop, board) = (program.clone(), settings.stop.clone(), Arc::new(Board::new()));
    background::solve(settings, (&board.clone(), false), move || {
        let mip = ffi::BridgeMip {
            relative_gap,
            absolute_gap,
            cutoff: cutoff.unwrap_or(f64::INFINITY),
            start: start.as_ref().map_or(null(), Vec::as_ptr),
            node_limit: node_limit.unwrap_or(u64::MAX),
            preprocess,
            tight_tolerances: largest_big_m(&program) > LARGE_BIG_M,
            sight: Some(sight),
            context: Arc::as_ptr(&board).cast(),
            stop: ffi::stop_view(&stop),
        };
        let mut solution = vec![0.0; program.columns()];
        let mut result = ffi::BridgeSearchResult { bound: f64::NEG_INFINITY, nodes: 0, has_solution: false };
        // SAFETY: every view outlives the call, and the start and the solution hold a value per column.
        let status = unsafe { ffi::bridge_mip(&ffi::program_view(&program), &mip, solution.as_mut_ptr(), &mut result) };
        Ok(MipOutcome {
            finished: ffi::checked(status)? == ffi::BRIDGE_DONE,
            solutions: if result.has_solution { vec![solution] } else { Vec::new() },
            bound: result.bound,
            nodes: result.nodes,
        })
    })
}
