//! The searches. Each drives the same separator, and ends with an incumbent and a bound.

mod batch;
mod central;
mod classic;
mod continuous;
mod heuristics;
mod master;
mod mir;
mod neighbours;
mod progress;
mod relaxation;
mod root;
mod rounding;
mod run;
mod setting;
mod stabilize;
mod start;
mod tree;
mod trial;
mod unbounded;

pub(crate) use progress::{Monitor, UncheckedSolution, relative_gap};
pub use progress::{Progress, Stage};
pub(crate) use setting::{Counts, Ending, SearchResult, SearchSetting, Seeds};
pub(crate) use trial::Trial;

use crate::Result;
use crate::options::Algorithm;
use crate::separate::Separator;
use crate::stop::{Flow, Halt};
use heuristics::Heuristics;
use relaxation::{Relaxation, Vertex};
use root::RootLimits;
use run::Run;

/// How often a search is run again at a finer objective scale.
const MOST_REFINEMENTS: u32 = 2;
/// The tree's scale is at most this many times finer than the one that suits the root's last vertex. Untuned.
const WIDEST_SCALE_RANGE: f64 = 1e4;

/// Runs a search. The incumbent is left in the separator.
pub(crate) fn run(
    separator: &mut Separator,
    setting: &SearchSetting<'_>,
    seeds: Seeds,
    monitor: &mut dyn Monitor,
) -> SearchResult {
    let mut run = Run::new(separator, setting, monitor);
    let mut ending = conclude(&mut run, |run| first_search(run, setting.algorithm, seeds));
    if matches!(ending, Ok(Ending::Unbounded)) {
        ending = decide_feasibility(&mut run, setting.algorithm);
    }
    let (ending, error) = match ending {
        Ok(ending) => (ending, None),
        Err(error) => (Ending::Stuck, Some(error)),
    };
    if run.seeks_feasibility {
        run.separator.incumbent = None;
    }
    let archive = &run.separator.archive;
    let counts = Counts {
        optimality_cuts: run.counts.optimality_cuts + archive.optimality_cuts,
        feasibility_cuts: run.counts.feasibility_cuts + archive.feasibility_cuts,
        ..run.counts
    };
    SearchResult { ending, bound: run.bound(), counts, failure: run.failure, error }
}

/// Runs `search` and says how it ended.
fn conclude<'a>(run: &mut Run<'a>, search: impl FnOnce(&mut Run<'a>) -> Flow<()>) -> Result<Ending> {
    let ending = match search(run) {
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::Stopped) => run.ending.take().unwrap_or(Ending::Stopped),
        Ok(()) => Ending::Stuck,
    };
    let has_incumbent = run.separator.incumbent.is_some();
    Ok(match ending {
        Ending::Unbounded => ending,
        _ if !run.is_closed() => ending,
        _ if !has_incumbent => Ending::Infeasible,
        Ending::Stuck => Ending::Optimal,
        // A limit that strikes just as the gap closes takes nothing away, unless the scale still had to be refined.
        _ if run.is_scale_fine() => Ending::Optimal,
        _ => ending,
    })
}

/// The model is unbounded if it has a solution, and else infeasible.
fn decide_feasibility(run: &mut Run<'_>, algorithm: Algorithm) -> Result<Ending> {
    run.seek_feasibility();
    let ending = if run.separator.incumbent.is_some() {
        Ending::Optimal
    } else {
        conclude(run, |run| search(run, algorithm, &[]).and_then(|()| finish_tree(run, algorithm)))?
    };
    Ok(if run.separator.incumbent.is_some() { Ending::Unbounded } else { ending })
}

fn first_search(run: &mut Run<'_>, algorithm: Algorithm, seeds: Seeds) -> Flow<()> {
    run.stop.check()?;
    run.separator.derive_floors()?;
    run.floor_size = run.separator.floors.iter().filter(|floor| floor.is_finite()).map(|floor| floor.abs()).sum();
    run.cuts = seeds.implied.into_iter().filter_map(|cut| run.separator.polish(cut)).map(Into::into).collect();
    run.lasting_cuts = run.cuts.len();
    run.cuts.extend(seeds.cuts.into_iter().filter_map(|cut| run.separator.admit(cut)));
    (run.separator.archive.optimality_cuts, run.separator.archive.feasibility_cuts) = (0, 0);
    if run.separator.has_ray == Some(true) {
        return run.end(Ending::Unbounded);
    }
    run.layout.objective_scale = first_scale(run);

    search(run, algorithm, &seeds.starts)?;
    for _ in 0..MOST_REFINEMENTS {
        let Some(objective_scale) = run.incumbent_size().map(|size| run.scale_for(size)) else { break };
        if (run.is_closed() && run.is_scale_fine()) || objective_scale > run.layout.objective_scale / 4.0 {
            break;
        }
        log::debug!(
            "the objective is small beside the scale {:e}; searching again at {objective_scale:e}",
            run.layout.objective_scale
        );
        run.doubt_bound();
        run.layout = master::MasterLayout { objective_scale, ..master::MasterLayout::new(&run.separator.master) };
        search(run, algorithm, &[])?;
    }
    finish_tree(run, algorithm)?;
    if run.separator.incumbent.is_some() && run.is_scale_too_coarse() {
        run.doubt_bound();
    }
    Ok(())
}

/// Not every solver can branch on a point that it takes for integer. The classic loop has other ways past one.
fn finish_tree(run: &mut Run<'_>, algorithm: Algorithm) -> Flow<()> {
    if run.is_closed() || !algorithm.is_single_tree() {
        return Ok(());
    }
    log::debug!("the tree left a gap; the classic loop takes over");
    classic::search(run, &mut Heuristics::new(run), None)
}

/// The first objective scale, from the costs alone, since there is no point yet.
fn first_scale(run: &Run<'_>) -> f64 {
    let largest = run.separator.master.cost.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
    let is_visible = master::MasterLayout::largest_scale(largest, &run.separator.master) >= 1.0;
    if run.separator.blocks() == 0 && (0.1..=1e7).contains(&largest) && is_visible {
        // A solver does best on the whole model as it was written.
        return 1.0;
    }
    run.scale_for(largest + run.floor_size)
}

fn root_limits(run: &Run<'_>, algorithm: Algorithm) -> RootLimits {
    let chosen = run.options.phase_one;
    let has_own_phase = matches!(algorithm, Algorithm::TwoPhaseSingleTree | Algorithm::TwoPhaseClassic);
    // The classic loop starts at once if it was asked for by name. In place of a single tree it has that one's root.
    let has_root = run.options.stabilization && run.options.algorithm != Algorithm::Classic;
    // Without the blocks' rows, a tree over integer columns with no bounds may never end.
    let master = &run.separator.master;
    let is_open = (0..master.columns()).any(|j| master.integer[j] && (master.upper[j] - master.lower[j]).is_infinite());
    let usual_iterations = if has_own_phase || has_root || is_open { 1000 } else { 0 };
    RootLimits {
        iterations: chosen.iterations.unwrap_or(usual_iterations),
        time: chosen.time,
        gap: chosen.gap.unwrap_or(if has_own_phase { 1e-6 } else { 1e-5 }),
        least_gain: if has_own_phase { 1e-8 } else { 1e-5 },
    }
}

fn search(run: &mut Run<'_>, algorithm: Algorithm, starts: &[Vec<(usize, f64)>]) -> Flow<()> {
    let mut heuristics = Heuristics::new(run);
    let is_tree = algorithm.is_single_tree();
    let stage = match algorithm {
        Algorithm::Direct => Stage::Direct,
        _ if is_tree => Stage::Tree,
        _ => Stage::Loop,
    };
    let master = &run.separator.master;
    let (columns, has_integers) = (master.columns(), master.has_integers());
    let (full, partial): (Vec<_>, Vec<_>) = starts.iter().partition(|start| start.len() == columns);
    for start in &full {
        start::separate(run, start)?;
    }

    // A whole model that is plainly bounded goes to the solver at once, which solves its relaxation anyway.
    let master = &run.separator.master;
    let is_plainly_bounded = (0..columns).all(|j| master.activity_bounds(j, master.cost[j]).0.is_finite());
    if run.separator.blocks() > 0 || !is_plainly_bounded || !has_integers {
        run.stage = Stage::Root;
        let mut relaxation = Relaxation::new(run)?;
        let Some(mut vertex) = relaxation.solve(run)? else { return Ok(()) };
        run.report()?;
        if run.separator.blocks() > 0 && (has_integers || algorithm != Algorithm::Classic) {
            let limits = root_limits(run, algorithm);
            let Some(last) = root::improve(run, &mut relaxation, &mut heuristics, vertex, limits)? else {
                return Ok(());
            };
            vertex = last;
            heuristics.after_root(run, &vertex.point.x)?;
        }
        if !has_integers && !is_tree {
            run.stage = stage;
            return continuous::search(run, &mut relaxation, vertex);
        }
        leave_root(run, &mut relaxation, &vertex)?;
        run.check_trial(Trial::check_root)?;
    }

    run.stage = stage;
    let has_no_incumbent = run.separator.incumbent.is_none();
    for start in partial.into_iter().chain(full.into_iter().filter(|_| has_no_incumbent)) {
        start::complete(run, &mut heuristics, is_tree, start)?;
    }
    // A search that the user asked for by name is run even if the root has left it nothing to do.
    if run.is_closed() && (run.options.algorithm == Algorithm::Auto || !is_tree) {
        return Ok(());
    }
    branch(run, &mut heuristics, is_tree, None)
}

fn branch(run: &mut Run<'_>, heuristics: &mut Heuristics, is_tree: bool, node_limit: Option<u64>) -> Flow<()> {
    let solver = run.solver;
    match solver.lazy().filter(|_| is_tree) {
        Some(lazy) => tree::search(run, lazy, heuristics, node_limit),
        None => classic::search(run, heuristics, node_limit),
    }
}

/// Keeps only the cuts that hold the root's bound, and chooses the objective scale.
fn leave_root(run: &mut Run<'_>, relaxation: &mut Relaxation, vertex: &Vertex) -> Flow<()> {
    if run.separator.blocks() > 0 {
        relaxation.purge(run, &vertex.point, 1)?;
        let size = vertex.point.size(&run.separator.master);
        let incumbent = run.incumbent_size().unwrap_or(size);
        // The optimum lies between the two. Too small a scale costs less than too large a one, which costs a second
        // search.
        let likely = size.max(incumbent / master::SCALE_DRIFT);
        // A vertex may be large only by terms that cancel. The incumbent then limits the scale, as far as a solver can
        // count.
        let largest = incumbent.max(size / WIDEST_SCALE_RANGE);
        run.layout.objective_scale = run.scale_for(likely.min(largest));
    }
    Ok(())
}
