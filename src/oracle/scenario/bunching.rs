//! Bunching (Wets 1983): a basis that was optimal once is optimal wherever its vertex is feasible, in any scenario.
//!
//! A scenario tries the basis that it had last time, and then those that its neighbours had. A fit needs no solver, and
//! is proved as any optimum is: by a feasible point that costs what the multipliers say it must.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::SecondStage;
use super::factors::{Factors, Scratch};
use crate::backend::Basis;
use crate::block::{CutKind, DualTolerance, Duals, Sides};
use crate::tolerance::{NOISE, ROUNDING, SOLVER, Sum};

// None of these is tuned.
/// The memory, per thread, beyond which scenarios no longer remember their own bases.
const MOST_BYTES: usize = 256 << 20;
/// What a basis takes besides its arrays.
const OVERHEAD_BYTES: usize = 400;
/// How many recent bases are kept, and among how many of them the solver's start is chosen.
const MOST_RECENT: usize = 64;
const MOST_STARTS: usize = 16;
/// What a solve, a factorisation and new duals cost, counted in tries of a basis.
const SOLVE_COST: i64 = 60;
const FACTOR_COST: i64 = 8;
const DUALS_COST: i64 = 3;
/// A try takes about this many steps of a dense factorisation for each nonzero.
const STEPS_PER_NONZERO: usize = 20;
const MOST_CREDIT: i64 = 100 * SOLVE_COST;
/// What each [`Source`] earns when no basis fits, so that one which has stopped paying is still tried now and then.
const ALLOWANCES: [i64; 2] = [3, 1];

/// Counts some memory for as long as it lives.
struct Charge(Arc<AtomicUsize>, usize);

impl Charge {
    fn new(account: &Arc<AtomicUsize>, bytes: usize) -> Self {
        account.fetch_add(bytes, Relaxed);
        Self(account.clone(), bytes)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Relaxed);
    }
}

struct Frame {
    basis: Basis,
    matrix_key: u64,
    factors: OnceLock<Option<(Factors, Charge)>>,
}

/// A basis with its duals for one matrix and one vector of costs.
pub(super) struct CachedBasis {
    frame: Arc<Frame>,
    cost_key: u64,
    pub duals: Duals,
    _charge: Charge,
}

impl CachedBasis {
    pub fn basis(&self) -> &Basis {
        &self.frame.basis
    }

    /// A bound on the cost of the scenario that is loaded, if the duals are for its matrix and costs.
    pub fn bound(&self, second_stage: &SecondStage, sides: &Sides) -> Option<f64> {
        let keys = (self.frame.matrix_key, self.cost_key);
        (keys == (second_stage.keys.matrix, second_stage.keys.costs)).then(|| self.duals.value(sides))
    }
}

/// Where a basis to try comes from. Each source earns what its fits save, and is tried while it is in credit.
#[derive(Clone, Copy)]
enum Source {
    Own,
    Recent,
}

#[derive(Default)]
pub(super) struct Bunching {
    /// The bases that were optimal most recently, the latest first.
    recent: Vec<Arc<CachedBasis>>,
    credits: [i64; 2],
    bytes: Arc<AtomicUsize>,
}

impl Bunching {
    /// A known basis that is optimal for the scenario, with the cost. Its vertex is left in `scratch`.
    pub fn find(
        &mut self,
        own: Option<&Arc<CachedBasis>>,
        second_stage: &SecondStage,
        sides: &Sides,
        scratch: &mut Scratch,
    ) -> Option<(Arc<CachedBasis>, f64)> {
        let mut credits = self.credits;
        let recent = self.recent.iter().filter(|cached| own.is_none_or(|own| !Arc::ptr_eq(own, cached)));
        let candidates =
            own.map(|own| (own, Source::Own)).into_iter().chain(recent.map(|cached| (cached, Source::Recent)));
        let mut found = None;
        for (cached, source) in candidates.filter(|(cached, _)| cached.frame.matrix_key == second_stage.keys.matrix) {
            let credit = &mut credits[source as usize];
            found = (*credit >= 0).then(|| self.fit(cached, second_stage, sides, scratch, credit)).flatten();
            if found.is_some() {
                *credit = (*credit + SOLVE_COST).min(MOST_CREDIT);
                break;
            }
        }
        self.credits = if found.is_some() { credits } else { [credits[0] + ALLOWANCES[0], credits[1] + ALLOWANCES[1]] };
        found.inspect(|(cached, _)| self.promote(cached))
    }

    #[inline]
    fn fit(
        &self,
        cached: &Arc<CachedBasis>,
        second_stage: &SecondStage,
        sides: &Sides,
        scratch: &mut Scratch,
        credit: &mut i64,
    ) -> Option<(Arc<CachedBasis>, f64)> {
        *credit -= 1;
        let frame = &cached.frame;
        let factorize = || {
            *credit -= FACTOR_COST;
            let factors = Factors::new(&frame.basis, second_stage)?;
            *credit -=
                (factors.bump_size().pow(3) / (STEPS_PER_NONZERO * second_stage.by_column.nonzeros() + 1)) as i64;
            let charge = Charge::new(&self.bytes, factors.bytes());
            Some((factors, charge))
        };
        let (factors, _) = frame.factors.get_or_init(factorize).as_ref()?;
        if !factors.vertex(&frame.basis, second_stage, sides, scratch) {
            return None;
        }
        let cached = if cached.cost_key == second_stage.keys.costs {
            cached.clone()
        } else {
            *credit -= DUALS_COST;
            let multipliers = factors.multipliers(second_stage);
            let duals =
                Duals::new(&second_stage.block, CutKind::Optimality, multipliers, DualTolerance::unchecked(SOLVER));
            self.cached(frame.clone(), duals, second_stage)
        };
        let terms = second_stage.block.program.cost.iter().zip(&scratch.values).map(|(d, y)| d * y);
        let Sum { value: cost, size } = Sum::of(terms);
        ((cost - cached.duals.value(sides)).abs() <= 0.1 * NOISE * size + ROUNDING).then_some((cached, cost))
    }

    fn cached(&self, frame: Arc<Frame>, duals: Duals, second_stage: &SecondStage) -> Arc<CachedBasis> {
        let bytes = OVERHEAD_BYTES + frame.basis.columns.len() + frame.basis.rows.len() + duals.bytes();
        Arc::new(CachedBasis {
            frame,
            cost_key: second_stage.keys.costs,
            duals,
            _charge: Charge::new(&self.bytes, bytes),
        })
    }

    /// Takes in a basis that the solver found.
    pub fn add(&mut self, basis: Basis, duals: Duals, second_stage: &SecondStage) -> Arc<CachedBasis> {
        let frame = Frame { basis, matrix_key: second_stage.keys.matrix, factors: OnceLock::new() };
        let cached = self.cached(Arc::new(frame), duals, second_stage);
        self.promote(&cached);
        cached
    }

    #[inline]
    fn promote(&mut self, cached: &Arc<CachedBasis>) {
        let place =
            self.recent.iter().position(|other| Arc::ptr_eq(&other.frame, &cached.frame)).unwrap_or_else(|| {
                self.recent.truncate(MOST_RECENT - 1);
                self.recent.push(cached.clone());
                self.recent.len() - 1
            });
        self.recent[..=place].rotate_right(1);
        if !Arc::ptr_eq(&self.recent[0], cached) {
            self.recent[0] = cached.clone();
        }
    }

    /// The basis to start the solver from: of those at hand, the one whose duals come nearest to the optimum.
    pub fn nearest<'a>(
        &'a self,
        own: Option<&'a Arc<CachedBasis>>,
        second_stage: &SecondStage,
        sides: &Sides,
    ) -> Option<&'a Arc<CachedBasis>> {
        let candidates = self.recent.iter().take(MOST_STARTS).chain(own);
        let bounds = candidates.filter_map(|cached| Some((cached.bound(second_stage, sides)?, cached)));
        bounds.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).or(own).or(self.recent.first())
    }

    pub fn forget(&mut self) {
        self.recent.clear();
    }

    pub fn has_room(&self) -> bool {
        self.bytes.load(Relaxed) < MOST_BYTES
    }
}
