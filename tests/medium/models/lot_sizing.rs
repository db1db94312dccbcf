//! Lot sizing: a line is set up in some periods, makes several items then, and stock carries them forward.

use super::dice::Dice;
use super::sheet::{Sheet, Terms};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let lines = if dice.integers >= 16 { dice.rng.usize(1..=2) } else { 1 };
    let periods = dice.integers / lines;
    let (has_backlog, may_miss, has_capacity) = (dice.chance(0.3), dice.chance(0.5), dice.chance(0.6));
    let items = dice.columns.div_ceil(periods * (2 + usize::from(has_backlog) + usize::from(may_miss)));
    let keeps = if dice.chance(0.2) { dice.pick(&[0.99, 0.95, 0.9999]) } else { 1.0 };
    let has_item_links = !has_capacity || dice.chance(0.5);

    let charge = 30.0 * items as f64 / lines as f64;
    let setups: Vec<usize> = (0..lines * periods).map(|_| sheet.binary(dice.charge(charge, 3.0 * charge))).collect();
    let mut hours = vec![Terms::new(); setups.len()];
    for item in 0..items {
        let demands: Vec<f64> = (0..periods).map(|_| dice.amount(1.0, 30.0) * f64::from(dice.chance(0.8))).collect();
        let (holding, time) = (dice.price(0.3, 2.0), dice.number(0.5, 1.5));
        let big_m = dice.big_m(2.0 * demands.iter().sum::<f64>().max(dice.amount_unit));
        let mut carried = Terms::new();
        for (period, &demand) in demands.iter().enumerate() {
            let slot = (item % lines) * periods + period;
            let (made, stock) = (sheet.amount(dice.none, dice.price(1.0, 3.0)), sheet.amount(dice.none, holding));
            let mut balance = std::mem::replace(&mut carried, vec![(stock, keeps)]);
            balance.extend([(made, 1.0), (stock, -1.0)]);
            if has_backlog && period + 1 < periods {
                let owed = sheet.amount(dice.none, 4.0 * holding);
                balance.push((owed, 1.0));
                carried.push((owed, -1.0));
            }
            if may_miss {
                balance.push((sheet.amount(dice.none, dice.penalty), 1.0));
            }
            sheet.exactly(balance, demand);
            hours[slot].push((made, time));
            if has_item_links {
                sheet.at_most([(made, 1.0), (setups[slot], -big_m)], 0.0);
            }
        }
    }

    let usual_load = 13.0 * items.div_ceil(lines) as f64;
    let capacity = dice.amount(1.6 * usual_load, 5.0 * usual_load);
    for (hours, &setup) in hours.into_iter().zip(&setups).filter(|_| has_capacity) {
        if has_item_links {
            sheet.at_most(hours.into_iter().chain([(setup, dice.typed(0.05 * capacity))]), capacity);
        } else {
            sheet.at_most(hours.into_iter().chain([(setup, -capacity)]), 0.0);
        }
    }
    sheet
}
