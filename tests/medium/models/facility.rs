//! Facility location, in the shapes of the knapsack and the network solver and in shapes just beside them.

use super::dice::Dice;
use super::sheet::{Kind, Sheet, Terms, each};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let sites = dice.integers;
    let reach = dice.rng.usize(3..=sites.min(12));
    let customers = dice.columns.div_ceil(reach);
    let (has_capacities, in_shares, may_miss) = (dice.chance(0.6), dice.chance(0.4), dice.chance(0.6));
    let has_strong_links = !has_capacities || dice.chance(0.4);
    let (is_exact, has_odd_entry, has_contracts) = (dice.chance(0.5), dice.chance(0.2), dice.chance(0.15));

    let rent = 20.0 * customers as f64 / sites as f64;
    let open: Vec<usize> = (0..sites).map(|_| sheet.binary(dice.charge(0.5 * rent, 3.0 * rent))).collect();
    let (mut loads, mut emissions) = (vec![Terms::new(); sites], Terms::new());
    let mut total = 0.0;
    for _ in 0..customers {
        let demand = dice.amount(1.0, 30.0);
        total += demand;
        // A column is a share of the demand, or an amount.
        let (unit, need) = if in_shares { (demand, 1.0) } else { (1.0, demand) };
        let mut served = Terms::new();
        for site in dice.some(reach, sites) {
            let sent = sheet.amount(dice.none, dice.price(unit, 10.0 * unit));
            let counts = if has_odd_entry && dice.chance(0.02) { dice.pick(&[0.95, 1.00000001, 2.0]) } else { 1.0 };
            served.push((sent, counts));
            loads[site].push((sent, unit));
            emissions.push((sent, dice.number(0.5 * unit, 2.0 * unit)));
            if has_strong_links {
                let most = if dice.chance(0.8) { need } else { dice.big_m(need) };
                sheet.at_most([(sent, 1.0), (open[site], -most)], 0.0);
            }
            if has_contracts && dice.chance(0.02) {
                sheet.at_least([(sent, 1.0), (open[site], -dice.typed(0.1 * need))], 0.0);
            }
        }
        if may_miss {
            served.push((sheet.amount(dice.none, dice.penalty), 1.0));
        }
        if dice.chance(0.03) {
            // Stock that can be drawn on, or added to.
            served.push((sheet.column(Kind::Continuous, -dice.none, 0.2 * need, 0.0), 1.0));
        }
        sheet.between(need, served, if is_exact { need } else { f64::INFINITY });
    }

    let (has_least_loads, is_loose) = (dice.chance(0.15), dice.chance(0.25));
    for (load, &open) in loads.iter().zip(&open).filter(|_| has_capacities) {
        let share = total / sites as f64;
        let capacity = if is_loose { dice.big_m(total) } else { dice.number(1.2 * share, 5.0 * share) };
        sheet.at_most(load.iter().copied().chain([(open, -capacity)]), 0.0);
        if has_least_loads {
            sheet.at_least(load.iter().copied().chain([(open, -dice.typed(0.6 * share))]), 0.0);
        }
    }
    if dice.chance(0.12) {
        sheet.at_most(emissions, dice.number(0.9 * total, 1.3 * total));
    }
    if dice.chance(0.3) {
        sheet.at_most(each(&open, 1.0), dice.rng.usize(sites / 2..sites) as f64);
    }
    sheet
}
