//! Blocks of a special structure, and blocks that only nearly have one, against the solver on the whole model.

use benders::{Algorithm, Benders, Expr, Model, Progress, Stage, Status, Var};
use fastrand::Rng;

use crate::common::{assert_optimal, backends, seeds};
use crate::facility::Region;

/// Builds a model in disguise: each row and continuous column has a factor of its own, of either sign for a row.
struct Disguise {
    rng: Rng,
    model: Model,
    cost: Expr,
    switches: Vec<Var>,
}

impl Disguise {
    fn new(seed: u64) -> Self {
        let mut own =
            Self { rng: Rng::with_seed(seed), model: Model::new(), cost: Expr::default(), switches: Vec::new() };
        for k in 0..own.rng.usize(3..8) {
            let switch = own.model.add_binary(format!("x{k}"));
            let price = own.whole(1, 60);
            own.cost += price * switch;
            own.switches.push(switch);
        }
        own
    }

    fn whole(&mut self, least: i32, most: i32) -> f64 {
        f64::from(self.rng.i32(least..=most))
    }

    fn factor(&mut self) -> f64 {
        10f64.powf(3.0 * self.rng.f64() - 1.5)
    }

    fn switch(&mut self) -> Var {
        self.switches[self.rng.usize(..self.switches.len())]
    }

    fn column(&mut self, lower: f64, upper: f64, cost: f64) -> Expr {
        let factor = self.factor();
        let var = self.model.add_continuous(format!("y{}", self.model.vars().len()), lower / factor..=upper / factor);
        self.cost += cost * factor * var;
        factor * var
    }

    fn row(&mut self, lower: f64, row: Expr, upper: f64) {
        let factor = self.factor() * if self.rng.bool() { 1.0 } else { -1.0 };
        let (a, b) = (factor * lower, factor * upper);
        self.model.add_row(format!("r{}", self.model.rows().len()), (factor * row).between(a.min(b), a.max(b)));
    }

    fn finish(mut self) -> Model {
        if self.rng.bool() {
            self.model.minimize(self.cost)
        } else {
            self.model.maximize(-1.0 * self.cost)
        };
        self.model
    }
}

const INF: f64 = f64::INFINITY;

/// Any directed graph, with switched arcs and supplies, ranges, lower bounds and negative costs. One arc of a near
/// network loses a thousandth of its flow.
fn network(seed: u64, is_near: bool) -> Model {
    let mut own = Disguise::new(seed);
    let nodes = own.rng.usize(4..12);
    let mut balances = vec![Expr::default(); nodes];
    for arc in 0..4 * nodes {
        let tail = if arc < 2 * nodes { arc % nodes } else { own.rng.usize(..nodes) };
        let head = (tail + if arc < 2 * nodes { 1 } else { own.rng.usize(1..nodes) }) % nodes;
        let (lower, cost, capacity) = (own.whole(-6, 1).max(0.0), own.whole(-2, 12), own.whole(1, 15));
        let is_switched = own.rng.bool();
        let upper = if is_switched || own.rng.u32(..4) == 0 { INF } else { capacity };
        let flow = own.column(if is_switched { 0.0 } else { lower }, upper, cost);
        if is_switched {
            let switch = own.switch();
            own.row(-INF, flow.clone() - capacity * switch, 0.0);
        }
        balances[head] -= if is_near && arc == 0 { 0.999 } else { 1.0 } * flow.clone();
        balances[tail] += flow;
    }
    for balance in balances {
        let (supply, switched, switch) = (own.whole(-9, 7), own.whole(-3, 6).max(0.0), own.switch());
        let (below, above) = [(0.0, 0.0), (INF, 0.0), (0.0, INF), (INF, 0.0), (2.0, 3.0)][own.rng.usize(..5)];
        own.row(supply - below, balance - switched * switch, supply + above);
    }
    own.finish()
}

/// Sites and customers, at times so many that the flow starts from a sample of them. In a near network one delivery
/// takes a little more room than the customer's others.
fn transport(seed: u64, is_near: bool) -> Model {
    let mut own = Disguise::new(seed);
    let mut loads = vec![Expr::default(); own.switches.len()];
    let customers = own.rng.usize(if seed.is_multiple_of(7) { 300..400 } else { 3..14 });
    for customer in 0..customers {
        let (demand, mut served) = (own.whole(1, 9), Expr::default());
        for (site, load) in loads.iter_mut().enumerate() {
            let cost = own.whole(0, 30);
            let share = own.column(0.0, INF, cost);
            *load += if is_near && customer + site == 0 { 1.001 } else { 1.0 } * demand * share.clone();
            served += share;
        }
        own.row(1.0, served, if seed.is_multiple_of(2) { 1.0 } else { INF });
    }
    for (site, load) in loads.into_iter().enumerate() {
        let capacity = own.whole(2, 4 * customers as i32) * own.switches[site];
        own.row(-INF, load - capacity, 0.0);
    }
    own.finish()
}

/// Rows `head >= gain * tail + constant`, on cycles too. In near ones, one column has a negative cost.
fn paths(seed: u64, is_near: bool) -> Model {
    let mut own = Disguise::new(seed);
    let sign = if own.rng.bool() { 1.0 } else { -1.0 };
    let label = |j: usize| {
        let (lower, upper) = (own.whole(-3, 3), if own.rng.bool() { own.whole(15, 60) } else { INF });
        let cost = if is_near && j == 0 { -0.5 } else { own.whole(0, 4) + f64::from(j == 1) };
        sign * own.column((sign * lower).min(sign * upper), (sign * lower).max(sign * upper), sign * cost)
    };
    let labels: Vec<Expr> = (0..8).map(label).collect();
    for k in 0..20 {
        let (a, b) =
            if k < 14 { (k % 7, k % 7 + 1 + (k / 7) * own.rng.usize(..7 - k % 7)) } else { (0, own.rng.usize(1..8)) };
        let (tail, head, gain) = if k == 19 { (b, a, 0.25) } else { (a, b, [1.0, 1.0, 0.5, 1.25][own.rng.usize(..4)]) };
        let (length, saving, switch) = (own.whole(-2, 9), own.whole(-2, 8), own.switch());
        own.row(length, labels[head].clone() - gain * labels[tail].clone() + saving * switch, INF);
    }
    own.finish()
}

/// Enough blocks of one row to be aggregated. In near ones, a row joins the first two.
fn knapsacks(seed: u64, is_near: bool) -> Model {
    let mut own = Disguise::new(seed);
    let mut firsts = Vec::new();
    for _ in 0..70 {
        let mut filled = Expr::default();
        for item in 0..4 {
            let (cost, room, switch) = (own.whole(-1, 6) / 4.0, own.whole(1, 4), own.switch());
            let amount = own.column(0.0, if item == 0 { 3.0 } else { INF }, cost);
            if item == 0 {
                firsts.push(amount.clone());
            } else {
                own.row(-INF, amount.clone() - room * switch, 0.0);
            }
            filled += amount;
        }
        let (need, spare) = (own.whole(1, 4), [0.0, 2.0, INF][own.rng.usize(..3)]);
        own.row(need, filled, need + spare);
    }
    if is_near {
        own.row(-INF, firsts[0].clone() + firsts[1].clone(), 2.0);
        own.row(-INF, firsts[0].clone() + 2.0 * firsts[1].clone(), 3.0);
    }
    own.finish()
}

#[test]
fn every_special_solver_agrees_with_a_direct_solve_and_a_near_miss_takes_the_lp() {
    type Family = fn(u64, bool) -> Model;
    let families: [(Family, &str); 4] =
        [(network, "1 network"), (transport, "1 network"), (paths, "1 longest paths"), (knapsacks, "(32 knapsack)")];
    for (family, kind) in families {
        let mut optimal = 0;
        for seed in seeds(0..150) {
            let is_near = seed % 5 == 4;
            let model = family(seed, is_near);
            let benders = |algorithm| Benders::new(&model).backend(backends()[0]).algorithm(algorithm).threads(1);
            let split = benders(Algorithm::SingleTree).presolve(false).inspect().unwrap().to_string();
            let is_general = ["1 LP", "1 small LP", "1 with priced side rows"].iter().any(|kind| split.contains(kind));
            assert_eq!((split.contains(kind), is_general), (!is_near, is_near), "seed {seed}: {split}");

            let whole = benders(Algorithm::Direct).solve().unwrap();
            for algorithm in [Algorithm::SingleTree, Algorithm::TwoPhaseClassic] {
                let what = format!("{kind}, seed {seed}, {algorithm}");
                let solution = benders(algorithm)
                    .tightening(seed % 3 > 0)
                    .presolve(seed % 4 == 0)
                    .solve()
                    .unwrap_or_else(|error| panic!("{what}: {error}"));
                assert_eq!(solution.status(), whole.status(), "{what}");
                let error = solution.objective().zip(whole.objective()).map(|(a, b)| (a - b).abs() / b.abs().max(1.0));
                assert!(
                    error.is_none_or(|error| error < 2e-6),
                    "{what}: {:?} for {:?}",
                    solution.objective(),
                    whole.objective()
                );
            }
            optimal += u32::from(whole.status() == Status::Optimal);
        }
        assert!(optimal > 40, "{kind}: only {optimal} had an optimum");
    }
}

#[test]
fn auto_keeps_a_split_that_pays_and_counts_every_block() {
    let mut region = Region::random(41, 10, 200);
    region.capacities.fill(1e9);
    let mut model = Model::new();
    let open: Vec<Var> = (0..10).map(|i| model.add_binary(format!("open{i}"))).collect();
    let mut cost: Expr = open.iter().zip(&region.opening_costs).map(|(&open, &cost)| cost * open).sum();
    for (j, costs) in region.costs.iter().enumerate() {
        let shares: Vec<Var> = (0..10).map(|i| model.add_continuous(format!("share{i}_{j}"), 0.0..)).collect();
        for (i, &share) in shares.iter().enumerate() {
            model.add_row(format!("link{i}_{j}"), share.leq(open[i]));
            cost += costs[i] * share;
        }
        model.add_row(format!("served{j}"), shares.iter().sum::<Expr>().equals(1.0));
    }
    model.minimize(cost);
    let solution = Benders::new(&model).backend(backends()[0]).solve().unwrap();
    assert_optimal(&solution, region.optimum(), "aggregated");
    assert_ne!(solution.statistics().algorithm, Algorithm::Direct);
    assert_eq!(solution.statistics().blocks, 200);
}

#[test]
fn auto_gives_up_a_split_that_does_not_pay_and_keeps_its_incumbent() {
    // A generated fixed-charge network, with its optimum from `expected.tsv` beside it.
    let model = Model::read(crate::common::fault_path("answers/flow-cover-auto.lp")).unwrap();
    let mut events: Vec<Progress> = Vec::new();
    let solution =
        Benders::new(&model).backend(backends()[0]).observer(|event| events.push(event.clone())).solve().unwrap();
    assert_optimal(&solution, 194.8074, "network");
    assert_eq!(solution.statistics().algorithm, Algorithm::Direct);
    assert!(events.iter().any(|event| event.stage == Stage::Root && event.objective.is_some()));
    for pair in events.windows(2) {
        assert!(pair[1].objective.unwrap_or(INF) <= pair[0].objective.unwrap_or(INF) + 1e-9, "{pair:?}");
    }
}

#[test]
fn with_no_backend_named_a_whole_mip_goes_to_highs_and_a_tree_to_cbc() {
    let built_in = benders::Backend::available();
    let has_both = [benders::Backend::Cbc, benders::Backend::Highs].iter().all(|backend| built_in.contains(backend));
    let (region, first) = (Region::random(3, 6, 20), built_in[0]);
    let (model, optimum) = (region.build().model, region.optimum());
    if backends() != built_in {
        return;
    }
    let for_whole = if has_both { benders::Backend::Highs } else { first };
    for (algorithm, backend) in [(Algorithm::Direct, for_whole), (Algorithm::SingleTree, first)] {
        let solution = Benders::new(&model).algorithm(algorithm).solve().unwrap();
        assert_optimal(&solution, optimum, "chosen");
        assert_eq!(solution.statistics().backend, backend);
        assert_eq!(Benders::new(&model).algorithm(algorithm).inspect().unwrap().backend(), backend);
        assert_eq!(
            Benders::new(&model).algorithm(algorithm).backend(first).solve().unwrap().statistics().backend,
            first
        );
    }
}
