//! The master's LP relaxation, kept in step with the run's cuts.

use std::sync::Arc;

use super::exit::Searching;
use super::master::{MasterPoint, SCALE_DRIFT};
use super::run::Run;
use super::unbounded;
use crate::Error;
use crate::backend::{Basis, Lp, LpStatus, Refined};
use crate::block::Cut;
use crate::stop::{Flow, Halt};
use crate::tolerance::{CHECK, ROUNDING, SOLVER, VISIBLE};

/// A cut's coefficient this far below its largest is the round-off of a zero.
const NOISE_ENTRY: f64 = 1e-13;

// None of these is tuned.
/// How often the objective scale may change.
const MOST_RELOADS: u32 = 8;
/// How far the scaled objective may be off at a scale much too large for it.
const COARSE_ERROR: f64 = 1e-5;
/// A cut is slack if it is this far from tight, once scaled.
const SLACK: f64 = 1e-6;

pub(super) struct Relaxation {
    lp: Box<dyn Lp>,
    /// For each of the run's cuts, the solves since it last had a dual.
    ages: Vec<u32>,
    reloads: u32,
    is_refined: bool,
}

/// An optimum of the relaxation.
pub(super) struct Vertex {
    pub point: MasterPoint,
    pub cost: f64,
}

impl Relaxation {
    pub fn new(run: &Run<'_>) -> Flow<Self> {
        let lp = run.solver.lp(&run.layout.program(run.separator, &run.cuts), run.stop)?;
        Ok(Self { lp, ages: vec![0; run.cuts.len()], reloads: 0, is_refined: false })
    }

    pub fn add(&mut self, run: &mut Run<'_>, cuts: Vec<Arc<Cut>>) -> Flow<()> {
        self.lp.add_rows(&run.layout.rows(&cuts))?;
        let is_rescaled = run.coarsen_scale(Some(&cuts));
        run.cuts.extend(cuts);
        self.ages.resize(run.cuts.len(), 0);
        if is_rescaled { self.reload(run) } else { Ok(()) }
    }

    /// Solves, cutting off rays until the relaxation is bounded. Returns `None` if it is infeasible.
    pub fn solve(&mut self, run: &mut Run<'_>) -> Searching<Option<Vertex>> {
        loop {
            let status = match self.lp.solve() {
                // A solver may fail to prove a ray that the cone's own LP shows plainly.
                Err(Halt::Failed(_)) if run.separator.blocks() > 0 && unbounded::has_ray(run) => LpStatus::Unbounded,
                status => status?,
            };
            match status {
                LpStatus::Optimal => break,
                LpStatus::Infeasible => {
                    run.raise_bound(f64::INFINITY);
                    return Ok(None);
                }
                LpStatus::Unbounded => match unbounded::cut_off_ray(run)? {
                    Some(cuts) => self.add(run, cuts)?,
                    // A solver can overlook the tiny entry that ends a ray.
                    None if run.coarsen_scale(None) || unbounded::bound_columns(run) => self.reload(run)?,
                    None => {
                        let cause = "the solver calls the master unbounded, but finds no ray; it may be badly scaled";
                        return Err(Error::solver(cause).into());
                    }
                },
            }
        }
        Ok(Some(self.vertex(run, true)))
    }

    /// The optimum with the master's own columns within `radius` of `centre`, and whether that box binds. Returns
    /// `None` if the LP has no optimum there.
    pub fn solve_near(&mut self, run: &mut Run<'_>, centre: &[f64], radius: f64) -> Flow<Option<(Vertex, bool)>> {
        let whole = run.layout.program(run.separator, []);
        let (mut lower, mut upper) = (whole.lower.clone(), whole.upper.clone());
        for (j, x) in centre.iter().enumerate() {
            (lower[j], upper[j]) = (lower[j].max(x - radius), upper[j].min(x + radius));
        }
        self.lp.set_column_bounds(&lower, &upper)?;
        let found = (self.lp.solve()? == LpStatus::Optimal).then(|| {
            let binds = |(j, &slope): (usize, &f64)| {
                (slope > 0.0 && lower[j] > whole.lower[j]) || (slope < 0.0 && upper[j] < whole.upper[j])
            };
            let binds = self.lp.reduced_costs().iter().enumerate().any(binds);
            (self.vertex(run, !binds), binds)
        });
        self.lp.set_column_bounds(&whole.lower, &whole.upper)?;
        Ok(found)
    }

    /// Takes in the LP's optimum, which bounds the model if it `is_global`.
    fn vertex(&mut self, run: &mut Run<'_>, is_global: bool) -> Vertex {
        let duals = &self.lp.duals()[run.separator.master.rows.len()..];
        self.ages.iter_mut().zip(duals).for_each(|(age, &dual)| *age = if dual == 0.0 { *age + 1 } else { 0 });
        run.counts.master_work += 50_000 + (3 * self.lp.iterations() + 40) * self.size(run);
        let vertex = Vertex {
            point: run.layout.point(self.lp.values()),
            cost: self.lp.objective() * run.layout.objective_scale,
        };
        // At an objective scale much too large for it, the LP's objective is known only roughly.
        let size = vertex.point.size(&run.separator.master);
        let is_reliable = run.layout.objective_scale <= SCALE_DRIFT * run.scale_for(size);
        if is_global {
            // The whole model's LP is not scaled, and its MIP solve will give the bound that counts.
            let is_whole = run.separator.blocks() == 0 && run.separator.master.has_integers();
            let doubt = if is_whole { CHECK * size } else { 0.0 }
                + if is_reliable { 0.0 } else { COARSE_ERROR * run.layout.objective_scale };
            run.raise_bound(vertex.cost - doubt - self.unclaimed_gain(run));
        }
        vertex
    }

    /// What the master's columns could still gain by their reduced costs. Times a capacity of a million, a slope within the
    /// solver's tolerance is a real cost.
    fn unclaimed_gain(&self, run: &Run<'_>) -> f64 {
        if run.separator.blocks() == 0 {
            return 0.0;
        }
        let (layout, x, reaches) = (&run.layout, self.lp.values(), self.reaches(run));
        let gain = |(j, (&slope, reach)): (usize, (&f64, f64))| {
            let room = if slope > 0.0 { x[j] - layout.lower[j] } else { layout.upper[j] - x[j] };
            slope.abs() * room.clamp(0.0, reach)
        };
        let total: f64 = self.lp.reduced_costs().iter().zip(reaches).enumerate().map(gain).sum();
        if total > SOLVER { total * layout.objective_scale } else { 0.0 }
    }

    /// How far each of the master's columns may have to move: as far as the largest value, or so far that it has made up
    /// the constants of the cuts that price it.
    fn reaches(&self, run: &Run<'_>) -> Vec<f64> {
        let mut slopes: Vec<f64> = run.separator.master.cost.iter().map(|cost| cost.abs()).collect();
        let mut constants = vec![0.0; slopes.len()];
        for (cut, weight) in run.cuts.iter().zip(self.duals(run).1).filter(|entry| entry.1 != 0.0) {
            let noise = NOISE_ENTRY * cut.terms.iter().fold(0.0, |largest: f64, term| largest.max(term.1.abs()));
            for &(j, a) in cut.terms.iter().filter(|term| term.1.abs() > noise) {
                slopes[j as usize] += (weight * a).abs();
                constants[j as usize] += (weight * cut.constant).abs();
            }
        }
        let largest = self.lp.values()[..slopes.len()].iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
        constants.iter().zip(&slopes).map(|(constant, slope)| largest.max(constant / slope)).collect()
    }

    /// After a solve, the duals of the master's own rows and those of the cuts, in true costs.
    pub fn duals(&self, run: &Run<'_>) -> (Vec<f64>, Vec<f64>) {
        let (own, of_cuts) = self.lp.duals().split_at(run.separator.master.rows.len());
        let scale = run.layout.objective_scale;
        let weights = of_cuts.iter().zip(&run.cuts).map(|(dual, cut)| scale * dual / run.layout.divisor(cut));
        (own.iter().map(|dual| scale * dual).collect(), weights.collect())
    }

    /// An optimal one, also after a purge.
    pub fn basis(&mut self) -> Option<Basis> {
        self.lp.solve().ok().filter(|status| *status == LpStatus::Optimal).and_then(|_| self.lp.basis())
    }

    fn size(&self, run: &Run<'_>) -> u64 {
        (run.separator.master.rows.matrix.nonzeros() + run.cuts.iter().map(|cut| cut.terms.len() + 1).sum::<usize>())
            as u64
    }

    /// Changes the objective scale if an objective of this size calls for a very different one.
    pub fn fit_scale(&mut self, run: &mut Run<'_>, size: f64) -> Flow<bool> {
        let objective_scale = run.scale_for(size);
        let drift = objective_scale / run.layout.objective_scale;
        if (1.0 / SCALE_DRIFT..=SCALE_DRIFT).contains(&drift) || self.reloads >= MOST_RELOADS {
            return Ok(false);
        }
        run.layout.objective_scale = objective_scale;
        self.reloads += 1;
        self.reload(run)?;
        Ok(true)
    }

    /// From now on the LP's solutions are refined, so that they lean on no tolerance.
    pub fn refine(&mut self, run: &Run<'_>) -> Flow<()> {
        self.is_refined = true;
        self.reload(run)
    }

    /// The least violation of a cut that makes the LP move.
    pub fn visible(&self) -> f64 {
        if self.is_refined { ROUNDING } else { VISIBLE }
    }

    /// Loads the LP again after a change to the run's layout, and keeps the basis.
    pub fn reload(&mut self, run: &Run<'_>) -> Flow<()> {
        let basis = self.lp.basis();
        let program = run.layout.program(run.separator, &run.cuts);
        let lp = run.solver.lp(&program, run.stop)?;
        self.lp = if self.is_refined { Refined::strict(lp, program) } else { lp };
        let fits = |basis: &&Basis| basis.rows.len() == run.separator.master.rows.len() + run.cuts.len();
        Ok(self.lp.set_basis(basis.as_ref().filter(fits))?)
    }

    /// Counts the cuts that `is_used` picks as if they had just had a dual.
    pub fn refresh(&mut self, run: &Run<'_>, is_used: impl Fn(&Cut) -> bool) {
        self.ages.iter_mut().zip(&run.cuts).filter(|(_, cut)| is_used(cut)).for_each(|(age, _)| *age = 0);
    }

    /// Drops the cuts that have had no dual for `age` solves and are slack at `point`.
    pub fn purge(&mut self, run: &mut Run<'_>, point: &MasterPoint, age: u32) -> Flow<()> {
        let is_slack =
            |cut: &Cut| cut.value(&point.x) < cut.estimate(&point.estimates) - SLACK * run.layout.objective_scale;
        let stays: Vec<bool> = (0..run.cuts.len())
            .map(|k| k < run.lasting_cuts || self.ages[k] < age || !is_slack(&run.cuts[k]))
            .collect();
        let first = run.separator.master.rows.len();
        let rows: Vec<usize> = (0..stays.len()).filter(|&k| !stays[k]).map(|k| first + k).collect();
        if !rows.is_empty() {
            self.lp.delete_rows(&rows)?;
            run.cuts = run.cuts.drain(..).zip(&stays).filter(|entry| *entry.1).map(|entry| entry.0).collect();
            self.ages = self.ages.drain(..).zip(&stays).filter(|entry| *entry.1).map(|entry| entry.0).collect();
        }
        Ok(())
    }
}
