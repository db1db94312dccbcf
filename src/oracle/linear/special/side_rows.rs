//! A special block with a few side rows, by Lagrangian relaxation (Geoffrion 1974).
//!
//! With a price `u >= 0` on each side of those rows, the rest of the block keeps its special solver:
//!
//! ```text
//! L(u) = min d'y + u'(by how much y breaks each side)     over the rest of the block
//! ```
//!
//! Any `u` gives a valid cut. The best is found by Kelley's cutting planes within a box (Marsten, Hogan and Blankenship
//! 1975). The duals of that small LP mix the solutions found so far into one that meets the side rows (Dantzig and
//! Wolfe 1960).

use super::{LpAnswer, Recognise, SpecialSolver, SumSizes};
use crate::backend::{Lp, LpStatus};
use crate::block::{At, Block, Side};
use crate::model::{Program, Rows};
use crate::oracle::Workspace;
use crate::presolve::scale;
use crate::stop::{Flow, Halt};
use crate::structure::linking;
use crate::tolerance::{FEASIBLE, NOISE, ROUNDING, SOLVER, Sum};

// None of these is tuned.
const MOST_SIDE_ROWS: usize = 12;
/// The LP solver is as quick on a block with fewer columns than this for each side row.
const LEAST_COLUMNS_PER_ROW: usize = 400;
/// It is quicker on small LPs that have fewer nonzeros than this together. An exact answer takes more prices than a cut
/// at a fractional point does, so the second figure holds where every answer must be exact.
const LEAST_NONZEROS_OF_PIECES: [usize; 2] = [7000, 25_000];
/// The LP solver takes over after this many prices for each side.
const MOST_STEPS_PER_SIDE: usize = 40;
/// The first box reaches this share beyond the last prices, and grows by this factor while it binds.
const FIRST_RADIUS: f64 = 0.1;
const GROWTH: f64 = 4.0;
/// A box that has grown this often suggests that the side rows cannot be met.
const GROWTHS_BEFORE_DOUBT: usize = 3;
/// A cut at a fractional point may fall short by this share of its violation, or by this share of the cost.
const SHORTFALL: f64 = 0.1;
const LEAST_SHORTFALL: f64 = 1e-6;
/// About how many prices one answer takes.
const USUAL_STEPS: usize = 5;

/// One side of a side row.
#[derive(Clone, Copy)]
struct Limit {
    row: usize,
    side: Side,
    /// The row times this is at most its side times this. Its typical entry is then about 1.
    factor: f64,
}

/// A solution of the rest of the block.
struct Plan {
    values: Vec<(u32, f64)>,
    cost: Sum,
    /// By how much it breaks each limit. It is negative where it does not.
    excesses: Vec<f64>,
}

pub(super) struct SideRows {
    /// The block without its side rows, at the last prices.
    rest: Block,
    solver: Box<dyn SpecialSolver>,
    recognise: Recognise,
    /// The block's index of each row of the rest.
    rest_rows: Vec<usize>,
    limits: Vec<Limit>,
    /// Prices are counted in this, a typical cost.
    unit: f64,
    /// The best prices of the last solve.
    prices: Vec<f64>,
    multipliers: Vec<f64>,
    sizes: SumSizes,
    /// The solutions of the last solve, and their shares in the best mix.
    plans: Vec<Plan>,
    shares: Vec<f64>,
    is_exact: bool,
}

fn most_side_rows(block: &Block) -> usize {
    MOST_SIDE_ROWS.min(block.program.columns() / LEAST_COLUMNS_PER_ROW)
}

impl SideRows {
    /// Returns `None` unless a special solver takes the block without a few of its longest rows.
    pub fn new(block: &Block, recognise: Recognise) -> Option<Self> {
        let (program, matrix) = (&block.program, &block.program.rows.matrix);
        let most = most_side_rows(block);
        if most == 0 {
            return None;
        }
        let mut longest: Vec<usize> = (0..matrix.lines()).collect();
        longest.sort_by_key(|&i| std::cmp::Reverse(matrix.line(i).len()));
        let mut degrees = vec![0u32; program.columns()];
        matrix.indices.iter().for_each(|&j| degrees[j as usize] += 1);
        (1..=most.min(longest.len())).find_map(|count| {
            matrix.line(longest[count - 1]).for_each(|(j, _)| degrees[j] -= 1);
            // A quick test, which every network and every set of knapsacks passes.
            degrees.iter().all(|&degree| degree <= 2).then(|| Self::without(block, &longest[..count], recognise))?
        })
    }

    /// Returns `None` unless a few rows tie together pieces that a special solver takes.
    pub fn over_pieces(block: &Block, master: &Program, recognise: Recognise) -> Option<Self> {
        let least_nonzeros = LEAST_NONZEROS_OF_PIECES[usize::from(!master.has_integers())];
        let matrix = Some(&block.program.rows.matrix).filter(|matrix| matrix.nonzeros() >= least_nonzeros)?;
        let linking = linking::find(matrix, block.program.columns())?;
        (linking.lines.len() <= most_side_rows(block)).then(|| Self::without(block, &linking.lines, recognise))?
    }

    fn without(block: &Block, side_rows: &[usize], recognise: Recognise) -> Option<Self> {
        let rest_rows: Vec<usize> = (0..block.program.rows.len()).filter(|i| !side_rows.contains(i)).collect();
        let rest = block.with_only_rows(&rest_rows);
        let solver = recognise(&rest)?;
        let mut limits = Vec::new();
        for &row in side_rows {
            let size = scale::typical_size(block.program.rows.matrix.line(row).map(|(_, a)| a));
            let sides = [(Side::Lower, -1.0), (Side::Upper, 1.0)].into_iter();
            let finite = sides.filter(|&(side, _)| block.row_side(row, side).is_finite());
            limits.extend(finite.map(|(side, sign)| Limit { row, side, factor: sign / size }));
        }
        Some(Self {
            unit: scale::cost_scale(block.program.cost.iter().copied()),
            prices: vec![0.0; limits.len()],
            multipliers: vec![0.0; block.program.rows.len()],
            sizes: SumSizes::default(),
            plans: Vec::new(),
            shares: Vec::new(),
            is_exact: false,
            rest,
            solver,
            recognise,
            rest_rows,
            limits,
        })
    }

    /// Solves the rest at these prices, with the block's own costs times `weight`. An optimum becomes a plan.
    fn solve_rest(
        &mut self,
        block: &Block,
        at: At<'_>,
        (weight, prices): (f64, &[f64]),
        workspace: &Workspace,
    ) -> Flow<LpAnswer> {
        let Program { cost, rows, .. } = &block.program;
        let priced = &mut self.rest.program.cost;
        priced.iter_mut().zip(cost).for_each(|(priced, cost)| *priced = weight * cost);
        for (limit, price) in self.limits.iter().zip(prices).filter(|entry| *entry.1 != 0.0) {
            let factor = self.unit * price * limit.factor;
            rows.matrix.line(limit.row).for_each(|(j, a)| priced[j] += factor * a);
        }
        if !self.solver.take_costs(&self.rest) {
            let Some(solver) = (self.recognise)(&self.rest) else { return Ok(LpAnswer::NoOptimum) };
            self.solver = solver;
        }
        let answer = self.solver.solve(&self.rest, at, None, workspace)?;
        if matches!(answer, LpAnswer::Optimal(_)) {
            let values = self.solver.values(&self.rest, at);
            let sparse: Vec<_> = (0..).zip(values.iter().copied()).filter(|entry| entry.1 != 0.0).collect();
            let excess = |&Limit { row, side, factor }: &Limit| {
                factor * (rows.matrix.dot(row, &values) - block.row_limit(row, side, at))
            };
            let cost = Sum::of(sparse.iter().map(|&(j, value)| cost[j as usize] * value));
            self.plans.push(Plan { values: sparse, cost, excesses: self.limits.iter().map(excess).collect() });
        }
        Ok(answer)
    }

    /// What these prices charge for the last plan's excesses.
    fn charge(&self, prices: &[f64]) -> f64 {
        let excesses = self.plans.last().into_iter().flat_map(|plan| &plan.excesses);
        self.unit * excesses.zip(prices).map(|(excess, price)| excess * price).sum::<f64>()
    }

    /// Takes the multipliers of the rest's last answer, which was at these prices.
    fn keep_multipliers(&mut self, prices: &[f64]) {
        self.multipliers.fill(0.0);
        self.rest_rows.iter().zip(self.solver.multipliers()).for_each(|(&i, &u)| self.multipliers[i] = u);
        for (limit, price) in self.limits.iter().zip(prices) {
            self.multipliers[limit.row] -= self.unit * price * limit.factor;
        }
        self.sizes = self.solver.sizes();
    }

    /// Whether these prices, with no costs beside them, show that no plan meets the side rows.
    fn proves_infeasible(&mut self, block: &Block, at: At<'_>, prices: &[f64], workspace: &Workspace) -> Flow<bool> {
        let total: f64 = prices.iter().sum();
        let direction: Vec<f64> = prices.iter().map(|price| price / total).collect();
        let is_solved =
            total > 0.0 && matches!(self.solve_rest(block, at, (0.0, &direction), workspace)?, LpAnswer::Optimal(_));
        let is_proven = is_solved && self.charge(&direction) > SOLVER * self.unit;
        if is_proven {
            self.keep_multipliers(&direction);
        }
        Ok(is_proven)
    }

    /// The cost of the mix of plans in these shares, or infinity if it breaks a limit.
    fn cost_of_mix(&self, shares: &[f64]) -> f64 {
        let mix =
            |of: &dyn Fn(&Plan) -> f64| Sum::of(self.plans.iter().zip(shares).map(|(plan, share)| share * of(plan)));
        let is_met = |k: usize| {
            let excess = mix(&|plan| plan.excesses[k]);
            excess.value <= 0.1 * FEASIBLE + 0.01 * ROUNDING * excess.size
        };
        if (0..self.limits.len()).all(is_met) { mix(&|plan| plan.cost.value).value } else { f64::INFINITY }
    }
}

/// The LP `max z` over the prices, with a row `z <= cost + u'excesses` for each plan. Costs count from the first plan's.
struct PriceLp {
    lp: Box<dyn Lp>,
    plans: usize,
}

impl PriceLp {
    fn new(limits: usize, workspace: &Workspace) -> crate::Result<Self> {
        let mut program = Program::default();
        (0..limits).for_each(|_| _ = program.push_column(0.0, 0.0, 0.0, false));
        program.push_column(f64::NEG_INFINITY, f64::INFINITY, -1.0, false);
        Ok(Self { lp: workspace.solver.lp(&program, &workspace.stop)?, plans: 0 })
    }

    /// The best prices within `radii` of `centre`, and each plan's share. Returns `None` if the LP has no optimum.
    fn solve(&mut self, plans: &[Plan], unit: f64, centre: &[f64], radii: &[f64]) -> Flow<Option<[Vec<f64>; 2]>> {
        let mut rows = Rows::default();
        for plan in &plans[std::mem::replace(&mut self.plans, plans.len())..] {
            let entries = plan.excesses.iter().map(|excess| -excess).chain([1.0]).enumerate();
            let entries = entries.filter(|entry| entry.1.abs() > ROUNDING);
            rows.push(f64::NEG_INFINITY, entries, (plan.cost.value - plans[0].cost.value) / unit);
        }
        self.lp.add_rows(&rows)?;
        let edge = |sign: f64| centre.iter().zip(radii).map(move |(centre, radius)| (centre + sign * radius).max(0.0));
        let (lower, upper): (Vec<_>, Vec<_>) =
            (edge(-1.0).chain([f64::NEG_INFINITY]).collect(), edge(1.0).chain([f64::INFINITY]).collect());
        self.lp.set_column_bounds(&lower, &upper)?;
        match self.lp.solve() {
            Ok(LpStatus::Optimal) => {}
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            _ => return Ok(None),
        }
        let weights = self.lp.duals().iter().map(|dual| (-dual).max(0.0));
        let total: f64 = weights.clone().sum();
        let prices = (0..centre.len()).map(|k| self.lp.values()[k].clamp(lower[k], upper[k])).collect();
        Ok(Some([prices, weights.map(|weight| weight / total).collect()]))
    }
}

impl SpecialSolver for SideRows {
    fn kind(&self) -> &'static str {
        "with priced side rows"
    }

    fn is_general(&self) -> bool {
        self.solver.is_general()
    }

    fn is_cheap(&self) -> bool {
        false
    }

    fn work(&self, block: &Block) -> usize {
        USUAL_STEPS * (self.solver.work(&self.rest) + 2 * block.nonzeros())
    }

    fn solve(&mut self, block: &Block, at: At<'_>, estimate: Option<f64>, workspace: &Workspace) -> Flow<LpAnswer> {
        self.plans.clear();
        let no_prices = vec![0.0; self.limits.len()];
        match at {
            At::Point(_) | At::Widened(_) => {}
            // Any relaxation gives a floor.
            At::Loosest(_) => {
                let floor = self.solve_rest(block, at, (1.0, &no_prices), workspace)?;
                self.sizes = self.solver.sizes();
                return Ok(floor);
            }
            At::Ray(_) => return Ok(LpAnswer::NoOptimum),
        }
        let (mut prices, mut lp) = (self.prices.clone(), PriceLp::new(self.limits.len(), workspace)?);
        let first_prices = prices.clone();
        let usual = prices.iter().copied().reduce(f64::max).filter(|&most| most > 0.0).unwrap_or(1.0);
        let mut radii: Vec<f64> = prices.iter().map(|price| FIRST_RADIUS * price.max(FIRST_RADIUS * usual)).collect();
        let (mut lower, mut growths) = (f64::NEG_INFINITY, 0);
        for _ in 0..MOST_STEPS_PER_SIDE * self.limits.len() {
            match self.solve_rest(block, at, (1.0, &prices), workspace)? {
                LpAnswer::Optimal(_) => {}
                LpAnswer::Infeasible => {
                    self.keep_multipliers(&no_prices);
                    return Ok(LpAnswer::Infeasible);
                }
                LpAnswer::Unbounded | LpAnswer::NoOptimum => break,
            }
            let cost = self.plans.last().map(|plan| plan.cost).unwrap_or_default();
            if cost.value + self.charge(&prices) > lower {
                lower = cost.value + self.charge(&prices);
                self.keep_multipliers(&prices);
                self.prices.clone_from(&prices);
            }

            let Some([next, shares]) = lp.solve(&self.plans, self.unit, &self.prices, &radii)? else { break };
            let upper = self.cost_of_mix(&shares);
            self.is_exact = upper - lower <= 0.1 * NOISE * (cost.size + self.unit);
            let shortfall = |estimate: f64| (SHORTFALL * (lower - estimate)).max(LEAST_SHORTFALL * lower.abs());
            let is_enough = estimate.is_some_and(|estimate| upper <= estimate || upper - lower <= shortfall(estimate));
            if self.is_exact || is_enough {
                self.shares = shares;
                return Ok(LpAnswer::Optimal(if self.is_exact { upper } else { lower }));
            }

            let mut has_grown = false;
            for ((radius, centre), price) in radii.iter_mut().zip(&self.prices).zip(&next) {
                if (price - centre).abs() >= (1.0 - SOLVER) * *radius {
                    (*radius, has_grown) = (GROWTH * *radius, true);
                }
            }
            growths += usize::from(has_grown);
            let is_in_doubt = has_grown && growths > GROWTHS_BEFORE_DOUBT && upper.is_infinite();
            if is_in_doubt && self.proves_infeasible(block, at, &next, workspace)? {
                // Prices that ran away are no start for the next point.
                self.prices = first_prices;
                return Ok(LpAnswer::Infeasible);
            }
            prices = next;
        }
        self.prices = first_prices;
        Ok(LpAnswer::NoOptimum)
    }

    fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn sizes(&self) -> SumSizes {
        self.sizes
    }

    fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    fn values(&self, block: &Block, _at: At<'_>) -> Vec<f64> {
        let mut values = vec![0.0; block.program.columns()];
        for (plan, share) in self.plans.iter().zip(&self.shares) {
            plan.values.iter().for_each(|&(j, value)| values[j as usize] += share * value);
        }
        values
    }
}
