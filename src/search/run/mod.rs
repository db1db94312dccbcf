//! The state that all searches share: the bound, the tolerance, the limits and the counts.

mod events;
mod scale;

use std::sync::Arc;
use std::time::Instant;

use super::master::MasterLayout;
use super::progress::{Monitor, Stage};
use super::trial::Trial;
use super::{Counts, Ending, SearchSetting};
use crate::backend::{MipSettings, Solver};
use crate::block::Cut;
use crate::options::Options;
use crate::separate::Separator;
use crate::stop::{Flow, Halt, Stop};
use crate::tolerance::{INTEGER, NOISE, SOLVER};

/// We aim a little inside the gap, so that rounding cannot put the reported one outside it.
const GAP_MARGIN: f64 = 0.9;
/// Terms count as at most this many times the objective that they add up to.
const MOST_CANCELLATION: f64 = 1e3;

pub(super) struct Run<'a> {
    pub separator: &'a mut Separator,
    pub solver: &'a dyn Solver,
    pub options: &'a Options,
    pub stop: &'a Stop,
    pub layout: MasterLayout,
    /// The cuts in the master.
    pub cuts: Vec<Arc<Cut>>,
    /// How many of `cuts`, from the first on, are never dropped.
    pub lasting_cuts: usize,
    pub counts: Counts,
    pub stage: Stage,
    /// Why a search returned `Halt::Stopped`, if the stop was not due.
    pub ending: Option<Ending>,
    /// Whether the search in hand covers only a part of the master, so that its bound says nothing of the whole.
    pub is_partial: bool,
    /// Whether the model is unbounded unless it is infeasible, so that any solution decides it.
    pub seeks_feasibility: bool,
    /// Why the search failed its trial.
    pub failure: Option<String>,
    trial: Option<Trial>,
    bound: f64,
    /// The least difference between two costs, where all are whole multiples of one, or 0.
    step: f64,
    least_cost: f64,
    /// The sum of the sizes of the finite floors: terms that large are the model's own.
    pub floor_size: f64,
    sign: f64,
    offset: f64,
    started: Instant,
    monitor: &'a mut dyn Monitor,
    last_event: (Instant, f64),
}

fn cost_step(separator: &Separator) -> f64 {
    let master = &separator.master;
    let is_whole = |j: usize| master.cost[j] == 0.0 || (master.integer[j] && master.cost[j].fract() == 0.0);
    if separator.profiles.iter().any(|profile| profile.least_cost.is_finite()) || !(0..master.columns()).all(is_whole) {
        return 0.0;
    }
    master.cost.iter().fold(0.0, |mut divisor: f64, cost| {
        let mut rest = cost.abs();
        while rest > 0.0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        divisor
    })
}

impl<'a> Run<'a> {
    pub fn new(separator: &'a mut Separator, setting: &SearchSetting<'a>, monitor: &'a mut dyn Monitor) -> Self {
        let own = separator.master.cost.iter().map(|cost| cost.abs()).filter(|&cost| cost > 0.0);
        let least_cost =
            own.chain(separator.profiles.iter().map(|profile| profile.least_cost)).fold(f64::INFINITY, f64::min);
        Self {
            solver: setting.solver,
            options: setting.options,
            stop: setting.stop,
            layout: MasterLayout::new(&separator.master),
            cuts: Vec::new(),
            lasting_cuts: 0,
            counts: setting.counts,
            stage: Stage::Root,
            ending: None,
            is_partial: false,
            seeks_feasibility: false,
            failure: None,
            trial: setting.trial,
            bound: setting.bound,
            step: cost_step(separator),
            least_cost: if least_cost.is_finite() { least_cost } else { 1.0 },
            floor_size: 0.0,
            sign: setting.sign,
            offset: setting.offset,
            started: setting.started,
            monitor,
            last_event: (setting.started, f64::INFINITY),
            separator,
        }
    }

    /// Ends the search for a reason of our own.
    pub fn end<T>(&mut self, ending: Ending) -> Flow<T> {
        self.ending = Some(ending);
        Err(Halt::Stopped)
    }

    /// Counts a round of cuts, unless the limit on them has been reached.
    pub fn begin_iteration(&mut self) -> Flow<()> {
        self.stop.check()?;
        if self.options.iteration_limit.is_some_and(|limit| self.counts.iterations >= limit) {
            return self.end(Ending::IterationLimit);
        }
        self.check_trial(Trial::check_progress)?;
        self.counts.iterations += 1;
        Ok(())
    }

    /// Ends a search that is on trial if `check`, given the work and the gap, says why.
    pub fn check_trial(&mut self, check: fn(&mut Trial, u64, f64) -> Option<String>) -> Flow<()> {
        let (work, best, is_open) = (self.work(), self.separator.best_cost(), !self.is_closed());
        let Some(trial) = self.trial.as_mut().filter(|_| is_open) else { return Ok(()) };
        let gap = if best.is_finite() { (best - self.bound) / (best + self.offset).abs() } else { f64::INFINITY };
        self.failure = check(trial, work, gap);
        if self.failure.is_none() {
            return Ok(());
        }
        self.doubt_bound();
        self.end(Ending::GivenUp)
    }

    /// A rough count of all operations so far.
    pub fn work(&self) -> u64 {
        self.separator.work + self.counts.master_work
    }

    /// The sum of the sizes of the incumbent's cost terms, to which round-off is relative. It is capped: an incumbent
    /// that costs 1e9 - 1e9 + 3 must not make a gap of 1 look like round-off, since the optimum may have no such terms.
    pub fn incumbent_size(&self) -> Option<f64> {
        let incumbent = self.separator.incumbent.as_ref()?;
        let objective = (incumbent.cost + self.offset).abs().max(incumbent.cost.abs());
        Some(incumbent.size.min((MOST_CANCELLATION * objective.max(100.0 * self.least_cost)).max(self.floor_size)))
    }

    /// The difference between two costs that we cannot tell from zero.
    fn noise(&self) -> f64 {
        NOISE * self.incumbent_size().unwrap_or(0.0).max(self.least_cost)
    }

    /// How far below the incumbent the bound may stay.
    pub fn tolerance(&self) -> f64 {
        let Some(incumbent) = &self.separator.incumbent else { return self.noise() };
        // Relative to the objective and to the bound, whichever is nearer to zero.
        let gap = self.options.gap / (1.0 + self.options.gap);
        (GAP_MARGIN * gap * (incumbent.cost + self.offset).abs()).max(self.noise())
    }

    /// Only a master point below this can lead to a solution worth having.
    pub fn cutoff(&self) -> f64 {
        let best = self.separator.best_cost();
        best - self.tolerance().max(self.step - 2.0 * self.step_slack(best))
    }

    /// How far a bound may be above a multiple of the step and still be no proof that the multiple is out of reach.
    fn step_slack(&self, cost: f64) -> f64 {
        if cost.is_finite() { 1e3 * INTEGER * self.step + NOISE * cost.abs() } else { 0.0 }
    }

    pub fn is_closed(&self) -> bool {
        self.bound >= self.cutoff()
    }

    pub fn raise_bound(&mut self, bound: f64) {
        if !self.is_partial {
            // What lies above the cutoff may have been pruned, so nothing is known of it. With no incumbent the
            // cutoff is infinite, and so is the bound of an infeasible master.
            self.bound = self.bound.max(if self.has_pruned() { bound.min(self.cutoff()) } else { bound });
        }
    }

    fn has_pruned(&self) -> bool {
        self.layout.lower != self.separator.master.lower || self.layout.upper != self.separator.master.upper
    }

    /// Takes back what a solver may have got wrong at the present objective scale.
    pub fn doubt_bound(&mut self) {
        self.bound = self.bound.min(self.separator.best_cost()) - 100.0 * SOLVER * self.layout.objective_scale;
    }

    pub fn seek_feasibility(&mut self) {
        self.seeks_feasibility = true;
        self.separator.ignore_costs();
        self.cuts.retain(|cut| self.separator.applies(cut));
        (self.bound, self.step, self.least_cost, self.layout.objective_scale) = (f64::NEG_INFINITY, 1.0, 1.0, 1.0);
    }

    /// The bound to tell others, without the objective's constant.
    pub fn bound(&self) -> f64 {
        let best = self.separator.best_cost();
        let mut bound = self.bound;
        if self.step > 0.0 && bound.is_finite() {
            bound = bound.max(self.step * ((bound - self.step_slack(bound)) / self.step).ceil());
        }
        match bound {
            _ if self.seeks_feasibility => f64::NEG_INFINITY,
            _ if bound >= best - 1.01 * self.noise() => best,
            _ => bound,
        }
    }

    /// A difference in scaled cost that cannot matter whatever the optimum is.
    pub fn least_gap(&self) -> f64 {
        (0.5 * NOISE * self.least_cost).max(0.99 * self.step) / self.layout.objective_scale
    }

    /// The settings of a master solve that need only close the gap.
    pub fn mip_settings(&self) -> MipSettings<'a> {
        let slack =
            if self.separator.incumbent.is_some() { self.separator.best_cost() - self.cutoff() } else { self.noise() };
        // Half is left for the difference between the estimates and the true costs.
        let share = if self.step > 0.0 && slack > 0.5 * self.step { 0.999 } else { 0.5 };
        MipSettings {
            absolute_gap: share * slack / self.layout.objective_scale,
            threads: self.options.threads,
            stop: self.stop.clone(),
            ..MipSettings::default()
        }
    }
}
