//! Bunching: a basis that was optimal once is optimal for every scenario and point at which its vertex is feasible.
//!
//! A scenario tries the basis that it had last time, and then those that its neighbours had. A fit needs no solver, and
//! is proved as any optimum is: by a feasible point that costs what the multipliers say it must.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::Skeleton;
use super::factors::{Factors, Scratch};
use super::prices::Prices;
use crate::backend::Basis;
use crate::decompose::{CutKind, Leeway, Sides};
use crate::tolerance::{NOISE, ROUNDING, Sum};

/// The memory, per thread, beyond which scenarios no longer remember their own bases.
const MOST_BYTES: usize = 256 << 20;
const MOST_RECENT: usize = 64;
/// What a solve and a factorisation cost, counted in tries of a basis.
const SOLVE_COST: i64 = 60;
const FACTOR_COST: i64 = 8;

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

/// A basis with its prices for one matrix and one vector of costs.
pub(super) struct Corner {
    frame: Arc<Frame>,
    cost_key: u64,
    pub prices: Prices,
    _charge: Charge,
}

impl Corner {
    pub fn basis(&self) -> &Basis {
        &self.frame.basis
    }

    /// A bound on the cost of the scenario that is loaded, if the prices are for its matrix and costs.
    pub fn bound(&self, skeleton: &Skeleton, sides: &Sides) -> Option<f64> {
        let keys = (self.frame.matrix_key, self.cost_key);
        (keys == (skeleton.matrix_key, skeleton.cost_key)).then(|| self.prices.value(sides))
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
    recent: Vec<Arc<Corner>>,
    credits: [i64; 2],
    bytes: Arc<AtomicUsize>,
}

impl Bunching {
    /// A known basis that is optimal for the scenario, with the cost. Its vertex is left in `scratch`.
    pub fn find(
        &mut self,
        own: Option<&Arc<Corner>>,
        skeleton: &Skeleton,
        sides: &Sides,
        scratch: &mut Scratch,
    ) -> Option<(Arc<Corner>, f64)> {
        let mut credits = self.credits;
        let recent = self.recent.iter().filter(|corner| own.is_none_or(|own| !Arc::ptr_eq(own, corner)));
        let candidates =
            own.map(|own| (own, Source::Own)).into_iter().chain(recent.map(|corner| (corner, Source::Recent)));
        let mut found = None;
        for (corner, source) in candidates.filter(|(corner, _)| corner.frame.matrix_key == skeleton.matrix_key) {
            let credit = &mut credits[source as usize];
            found = (*credit >= 0).then(|| self.fit(corner, skeleton, sides, scratch, credit)).flatten();
            if found.is_some() {
                *credit = (*credit + SOLVE_COST).min(100 * SOLVE_COST);
                break;
            }
        }
        // A source that has stopped paying is still tried now and then.
        self.credits = if found.is_some() { credits } else { [credits[0] + 3, credits[1] + 1] };
        found.inspect(|(corner, _)| self.promote(corner))
    }

    #[inline]
    fn fit(
        &self,
        corner: &Arc<Corner>,
        skeleton: &Skeleton,
        sides: &Sides,
        scratch: &mut Scratch,
        credit: &mut i64,
    ) -> Option<(Arc<Corner>, f64)> {
        *credit -= 1;
        let frame = &corner.frame;
        let factorize = || {
            *credit -= FACTOR_COST;
            let factors = Factors::new(&frame.basis, skeleton)?;
            *credit -= (factors.bump_size().pow(3) / (20 * skeleton.by_column.nonzeros() + 1)) as i64;
            let charge = Charge::new(&self.bytes, factors.bytes());
            Some((factors, charge))
        };
        let (factors, _) = frame.factors.get_or_init(factorize).as_ref()?;
        if !factors.vertex(&frame.basis, skeleton, sides, scratch) {
            return None;
        }
        let corner = if corner.cost_key == skeleton.cost_key {
            corner.clone()
        } else {
            *credit -= 3;
            let prices =
                Prices::new(CutKind::Optimality, factors.multipliers(skeleton), Leeway::unchecked, skeleton, sides)?;
            self.corner(frame.clone(), prices, skeleton)
        };
        let terms = skeleton.program.cost.iter().zip(&scratch.values).map(|(d, y)| d * y);
        let Sum { value: cost, size } = Sum::of(terms);
        ((cost - corner.prices.value(sides)).abs() <= 0.1 * NOISE * size + ROUNDING).then_some((corner, cost))
    }

    fn corner(&self, frame: Arc<Frame>, prices: Prices, skeleton: &Skeleton) -> Arc<Corner> {
        let bytes = 400 + frame.basis.columns.len() + frame.basis.rows.len() + prices.bytes();
        Arc::new(Corner { frame, cost_key: skeleton.cost_key, prices, _charge: Charge::new(&self.bytes, bytes) })
    }

    /// Takes in a basis that the solver found.
    pub fn add(&mut self, basis: Basis, prices: Prices, skeleton: &Skeleton) -> Arc<Corner> {
        let frame = Frame { basis, matrix_key: skeleton.matrix_key, factors: OnceLock::new() };
        let corner = self.corner(Arc::new(frame), prices, skeleton);
        self.promote(&corner);
        corner
    }

    #[inline]
    fn promote(&mut self, corner: &Arc<Corner>) {
        let place =
            self.recent.iter().position(|other| Arc::ptr_eq(&other.frame, &corner.frame)).unwrap_or_else(|| {
                self.recent.truncate(MOST_RECENT - 1);
                self.recent.push(corner.clone());
                self.recent.len() - 1
            });
        self.recent[..=place].rotate_right(1);
        if !Arc::ptr_eq(&self.recent[0], corner) {
            self.recent[0] = corner.clone();
        }
    }

    /// The basis to start the solver from: of those at hand, the one whose prices come nearest to the optimum.
    pub fn nearest<'a>(
        &'a self,
        own: Option<&'a Arc<Corner>>,
        skeleton: &Skeleton,
        sides: &Sides,
    ) -> Option<&'a Arc<Corner>> {
        let candidates = self.recent.iter().take(16).chain(own);
        let bounds = candidates.filter_map(|corner| Some((corner.bound(skeleton, sides)?, corner)));
        bounds.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).or(own).or(self.recent.first())
    }

    pub fn has_room(&self) -> bool {
        self.bytes.load(Relaxed) < MOST_BYTES
    }
}
