//! Fixed-charge network design: arcs are built, and one or several commodities flow over them.

use super::dice::Dice;
use super::sheet::{Kind, Sheet, Terms, each};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let commodities = if dice.chance(0.4) { 1 } else { (dice.columns / (2 * dice.integers)).clamp(2, 20) };
    let arcs = (dice.columns / commodities).max(dice.integers);
    let nodes = (arcs / dice.pick(&[3, 4, 6])).max(5);
    let (is_modular, has_strong_links, has_losses) = (dice.chance(0.2), dice.chance(0.3), dice.chance(0.15));
    let (may_miss, is_uncapacitated) = (dice.chance(0.6), dice.chance(0.3));

    // For each commodity, the terms of each node's inflow less its outflow.
    let mut balances = vec![vec![Terms::new(); nodes]; commodities];
    let mut demands = vec![vec![0.0; nodes]; commodities];
    let sources: Vec<Vec<usize>> = (0..commodities).map(|_| dice.some(1 + nodes / 12, nodes)).collect();
    for (demand, sources) in demands.iter_mut().zip(&sources) {
        let sinks = dice.some(2 + nodes / (2 * commodities), nodes);
        for sink in sinks.into_iter().filter(|sink| !sources.contains(sink)) {
            demand[sink] = dice.amount(2.0, 30.0);
        }
    }
    let totals: Vec<f64> = demands.iter().map(|demand| demand.iter().sum()).collect();
    let total: f64 = totals.iter().sum::<f64>().max(dice.amount_unit);
    let big_m = dice.big_m(1.5 * total);

    let built = dice.some(dice.integers, arcs);
    for arc in 0..arcs {
        // The first arcs form a ring, so that every node can be reached.
        let tail = if arc < nodes { arc } else { dice.rng.usize(..nodes) };
        let head = (tail + if arc < nodes { 1 } else { dice.rng.usize(1..nodes) }) % nodes;
        let is_built = built.contains(&arc);
        let price = if is_built { dice.price(0.2, 3.0) } else { dice.price(4.0, 15.0) };
        let arrives = if has_losses && dice.chance(0.1) { dice.pick(&[0.98, 0.999999, 0.9]) } else { 1.0 };
        let flows: Vec<usize> = (0..commodities).map(|_| sheet.amount(dice.none, price)).collect();
        for (balance, &flow) in balances.iter_mut().zip(&flows) {
            balance[tail].push((flow, -1.0));
            balance[head].push((flow, arrives));
        }
        let capacity = dice.number(0.1 * total, 0.8 * total);
        if is_built {
            let modules = if is_modular { 3.0 } else { 1.0 };
            let open = sheet.column(Kind::Integer, 0.0, modules, dice.charge(10.0, 150.0));
            let step = if is_uncapacitated { big_m } else { capacity / modules };
            sheet.at_most(each(&flows, 1.0).chain([(open, -step)]), 0.0);
            for (&flow, &most) in flows.iter().zip(&totals).filter(|_| has_strong_links && commodities > 1) {
                sheet.at_most([(flow, 1.0), (open, -1.5 * most)], 0.0);
            }
        } else if arc >= nodes && dice.chance(0.5) {
            sheet.at_most(each(&flows, 1.0), dice.typed(0.3 * capacity));
        }
    }

    let is_exact = dice.chance(0.6);
    for (commodity, balance) in balances.into_iter().enumerate() {
        for (node, mut terms) in balance.into_iter().enumerate() {
            let demand = demands[commodity][node];
            if sources[commodity].contains(&node) {
                let supply = dice.typed(2.0 * totals[commodity] / sources[commodity].len() as f64);
                sheet.at_least(terms, -supply);
                continue;
            }
            if may_miss && demand > 0.0 {
                terms.push((sheet.amount(dice.none, dice.penalty), 1.0));
            }
            sheet.between(demand, terms, if is_exact { demand } else { f64::INFINITY });
        }
    }
    sheet
}
