//! Branch and cut with lazy rows: the Rust side of the single tree in `vendor/tree.cpp`.
//!
//! CBC accepts no solution, so the incumbent and the cutoff are kept here.

use std::ffi::c_void;

use super::ffi;
use crate::backend::{Basis, Callback, MipOutcome, MipSettings, Node, NodeAction};
use crate::error::catch_panic;
use crate::model::{Program, Rows};
use crate::stop::{Flow, Halt};
use crate::{Error, Result};

/// How many of the improving solutions an outcome carries. Untuned.
const KEPT_SOLUTIONS: usize = 10;

struct Search<'a> {
    callback: &'a mut dyn Callback,
    settings: &'a MipSettings<'a>,
    columns: usize,
    cutoff: f64,
    /// Worst first.
    solutions: Vec<Vec<f64>>,
    /// The rows of the last reply, which the bridge reads after the visit.
    rows: Rows,
    failure: Option<Error>,
}

impl Search<'_> {
    fn answer(&mut self, node: &Node<'_>, is_fixed: bool) -> Flow<ffi::BridgeAction> {
        self.settings.stop.check()?;
        if node.objective >= self.cutoff {
            return Ok(ffi::BRIDGE_CLOSE);
        }
        let verdict = self.callback.visit(node)?;
        self.cutoff = self.cutoff.min(self.callback.cutoff());
        Ok(match verdict {
            _ if node.objective >= self.cutoff => ffi::BRIDGE_CLOSE,
            NodeAction::Add(rows) => self.add(&rows)?,
            NodeAction::Pass if node.is_integer => {
                self.accept(node.point, node.objective);
                ffi::BRIDGE_CLOSE
            }
            NodeAction::Unresolved if is_fixed => {
                self.callback.give_up(node.objective, true);
                ffi::BRIDGE_CLOSE
            }
            NodeAction::Pass | NodeAction::Unresolved | NodeAction::Later => ffi::BRIDGE_BRANCH,
        })
    }

    fn accept(&mut self, point: &[f64], objective: f64) {
        self.cutoff = objective - self.settings.absolute_gap.max(self.settings.relative_gap * objective.abs());
        if self.solutions.len() == KEPT_SOLUTIONS {
            self.solutions.remove(0);
        }
        self.solutions.push(point.to_vec());
    }

    /// Keeps the rows that CBC can take. It fails on a row with no entries, which is either void or impossible.
    fn add(&mut self, rows: &Rows) -> Result<ffi::BridgeAction> {
        if rows.matrix.indices.iter().any(|&j| j as usize >= self.columns) {
            return Err(Error::solver("a lazy row names a column that does not exist"));
        }
        self.rows = Rows::default();
        for i in 0..rows.len() {
            let (lower, upper, entries) = (rows.lower[i], rows.upper[i], rows.matrix.line(i));
            if lower > upper || (entries.len() == 0 && (lower > 0.0 || upper < 0.0)) {
                return Ok(ffi::BRIDGE_CLOSE);
            } else if entries.len() > 0 {
                self.rows.push(lower, entries, upper);
            }
        }
        Ok(if self.rows.is_empty() { ffi::BRIDGE_BRANCH } else { ffi::BRIDGE_ADD })
    }
}

unsafe extern "C" fn visit(context: *mut c_void, node: *const ffi::BridgeNode, reply: *mut ffi::BridgeReply) {
    // SAFETY: the context is the `Search` of the running `bridge_tree`, which calls us one at a time with a live
    // node, whose point has a value per column, and a live reply.
    let (search, node, reply) = unsafe { (&mut *context.cast::<Search<'_>>(), &*node, &mut *reply) };
    let point = match search.columns {
        0 => &[],
        // SAFETY: as above. Only a program with no columns may have no array.
        columns => unsafe { std::slice::from_raw_parts(node.point, columns) },
    };
    let ffi::BridgeNode { objective, bound, nodes, pass, is_integer, is_fixed, .. } = *node;
    let node = Node { point, objective, is_integer, pass, nodes, bound, can_wait: true };
    let answer = catch_panic("the callback", || search.answer(&node, is_fixed));
    let action = answer.map_err(Halt::Failed).and_then(|action| action).unwrap_or_else(|halt| {
        if let Halt::Failed(error) = halt {
            search.failure = Some(error);
        }
        ffi::BRIDGE_HALT
    });
    *reply = ffi::BridgeReply { action, cutoff: search.cutoff, rows: ffi::rows_view(&search.rows) };
}

unsafe extern "C" fn lose(context: *mut c_void, bound: f64) {
    // SAFETY: the context is the `Search` of the running `bridge_tree`, which is not inside `visit`.
    let search = unsafe { &mut *context.cast::<Search<'_>>() };
    if let Err(error) = catch_panic("the callback", || search.callback.give_up(bound, false)) {
        search.failure = Some(error);
    }
}

/// Searches for something better than `solution`, which is known to meet every row, lazy ones included.
pub(super) fn search(
    program: &Program,
    settings: &MipSettings<'_>,
    callback: &mut dyn Callback,
    solution: Option<&[f64]>,
    knows_all_rows: bool,
) -> Result<MipOutcome> {
    let cutoff = settings.cutoff.unwrap_or(f64::INFINITY).min(callback.cutoff());
    let (columns, rows) = (program.columns(), Rows::default());
    let mut search = Search { callback, settings, columns, cutoff, solutions: Vec::new(), rows, failure: None };
    if let Some(solution) = solution.filter(|solution| program.objective(solution) < cutoff) {
        search.accept(solution, program.objective(solution));
    }
    let fits = |basis: &&Basis| basis.columns.len() == columns && basis.rows.len() == program.rows.len();
    let basis = settings.basis.filter(fits).map(ffi::basis_codes);
    let tree = ffi::BridgeTree {
        visit: Some(visit),
        lose: Some(lose),
        context: (&raw mut search).cast(),
        stop: ffi::stop_view(&settings.stop),
        node_limit: settings.node_limit.unwrap_or(u64::MAX),
        knows_all_rows,
        basis: basis.as_ref().map_or(std::ptr::null(), |codes| codes.as_ptr()),
    };
    let mut result = ffi::BridgeSearchResult { bound: f64::NEG_INFINITY, nodes: 0, has_solution: false };
    // SAFETY: every view and the context outlive the call, and `search` is not touched until it returns.
    let status = unsafe { ffi::bridge_tree(&ffi::program_view(program), &tree, &mut result) };
    if let Some(error) = search.failure {
        return Err(error);
    }
    let finished = ffi::checked(status)? == ffi::BRIDGE_DONE;
    search.solutions.reverse();
    Ok(MipOutcome {
        finished,
        solutions: search.solutions,
        bound: result.bound.min(search.cutoff),
        nodes: result.nodes,
    })
}
