//! The simplex method for small LPs, against the backend's.

use fastrand::Rng;

use super::*;
use crate::Engine;
use crate::backend::LpStatus;
use crate::block::{BlockBuilder, CutKind, DualTolerance, Duals};
use crate::model::Program;
use crate::stop::Stop;

const LINKS: usize = 3;

/// Some pieces with free, fixed and boxed columns, equations, ranges and many ties.
fn random_block(rng: &mut Rng, master: &Program) -> Block {
    let mut builder = BlockBuilder::default();
    let whole = |rng: &mut Rng, least: i32, most: i32| f64::from(rng.i32(least..=most));
    for _ in 0..rng.usize(1..4) {
        let first = builder.0.program.columns();
        for _ in 0..rng.usize(2..30) {
            let lower = if rng.u8(0..12) == 0 { f64::NEG_INFINITY } else { whole(rng, -3, 0) };
            let upper = if rng.u8(0..4) == 0 { f64::INFINITY } else { whole(rng, 0, 9) };
            let j = builder.0.program.push_column(lower, upper, whole(rng, -2, 6), false);
            if rng.bool() {
                builder.push_row(f64::NEG_INFINITY, &[(j, 1.0)], &[(rng.usize(..LINKS), -whole(rng, 1, 9))], 0.0);
            }
        }
        let columns = first..builder.0.program.columns();
        for _ in 0..rng.usize(..columns.len()) {
            let mut own = Vec::new();
            for j in columns.clone() {
                if rng.u8(0..3) == 0 || own.len() + columns.end - j <= 2 {
                    own.push((j, whole(rng, 1, 8) / if rng.bool() { 3.0 } else { -2.0 }));
                }
            }
            let linked = Vec::from_iter(rng.bool().then(|| (rng.usize(..LINKS), whole(rng, -2, 2))));
            let (lower, upper) = match (whole(rng, -3, 3), rng.u8(0..6)) {
                (side, 0) => (side, side),
                (side, 1) => (side - 2.0, side + 2.0),
                (side, 2 | 3) => (side - 1.0, f64::INFINITY),
                (side, _) => (f64::NEG_INFINITY, side + 1.0),
            };
            builder.push_row(lower, &own, &linked, upper);
        }
    }
    builder.finish(master)
}

#[test]
fn small_lps_get_the_backends_answers_with_multipliers_that_prove_them() {
    let (mut rng, mut master) = (Rng::with_seed(1), Program::default());
    (0..LINKS).for_each(|_| _ = master.push_column(0.0, 1.0, 0.0, true));
    let workspace = Workspace::new(Engine::default().open().unwrap(), Stop::default());
    let (mut optimal, mut infeasible, mut declined) = (0, 0, 0);
    for _ in 0..500 {
        let mut block = random_block(&mut rng, &master);
        let mut solver = SmallLps::new(&block).unwrap();
        for _ in 0..6 {
            let point: Vec<f64> = (0..LINKS).map(|_| f64::from(rng.u8(0..3)) / 2.0).collect();
            let changed = rng.usize(..block.program.columns());
            block.program.cost[changed] += f64::from(rng.i8(-2..=2));
            let (at, mut sides) = (At::Point(&point), Sides::default());
            block.sides(at, &mut sides);
            let mut lp = workspace.solver.lp(&block.program_at(at), &workspace.stop).unwrap();
            let (status, answer) = (lp.solve().unwrap(), solver.solve(&block, at, None, &workspace).unwrap());
            let proven =
                |kind| Duals::new(&block, kind, solver.multipliers.clone(), DualTolerance::solved(1e-8)).value(&sides);
            match (status, answer) {
                (LpStatus::Optimal, LpAnswer::Optimal(cost)) => {
                    assert!((cost - lp.objective()).abs() < 1e-6, "{cost} for {}", lp.objective());
                    assert!((cost - proven(CutKind::Optimality)).abs() < 1e-6);
                    optimal += 1;
                }
                (LpStatus::Infeasible, LpAnswer::Infeasible) => {
                    assert!(proven(CutKind::Feasibility) > 0.0);
                    infeasible += 1;
                }
                (_, LpAnswer::NoOptimum) => declined += usize::from(status == LpStatus::Optimal),
                _ => panic!("{answer:?} for {status:?}"),
            }
        }
    }
    assert!(optimal > 500 && infeasible > 200 && declined < 10, "{optimal} {infeasible} {declined}");
}
