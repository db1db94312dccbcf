//! Capacity expansion: plants are sized once, and run for every hour. A cap on emissions and a store may tie the hours.

use super::dice::Dice;
use super::sheet::{Kind, Sheet, Terms};

/// A column that says how much is built, and the capacity that a unit of it gives.
type Capacity = (usize, f64);

fn capacity(sheet: &mut Sheet, dice: &mut Dice, hours: usize, may_be_whole: bool) -> Capacity {
    let price = dice.price(0.3 * hours as f64, 2.0 * hours as f64);
    let size = dice.amount(4.0, 15.0);
    match dice.rng.u8(..if may_be_whole { 4 } else { 1 }) {
        0 => (sheet.amount(dice.none, price), 1.0),
        1 => {
            let (built, site) = (sheet.amount(dice.none, price), sheet.binary(price * size));
            sheet.at_most([(built, 1.0), (site, -dice.big_m(20.0 * size))], 0.0);
            (built, 1.0)
        }
        _ => (sheet.column(Kind::Integer, 0.0, dice.pick(&[20.0, f64::INFINITY]), price * size), size),
    }
}

fn limited(sheet: &mut Sheet, dice: &Dice, cost: f64, share: f64, (column, size): Capacity) -> usize {
    let output = sheet.amount(dice.none, cost);
    sheet.at_most([(output, 1.0), (column, -share * size)], 0.0);
    output
}

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet { is_maximum: dice.chance(0.2), ..Sheet::default() };
    let (buses, hours, years) = (dice.rng.usize(2..=3), dice.rng.usize(60..=130), dice.pick(&[1, 1, 1, 5]));
    let (may_be_whole, may_shed, has_store) = (dice.chance(0.4), dice.chance(0.6), dice.chance(0.4));
    let (cap_kind, is_ring, line_limit) = (dice.rng.u8(..6), dice.chance(0.5), dice.amount(2.0, 12.0));
    let mut sized =
        |dice: &mut Dice| Vec::from_iter((0..buses).map(|_| capacity(&mut sheet, dice, hours, may_be_whole)));
    let (wind, gas) = (sized(dice), sized(dice));
    let store = has_store.then(|| capacity(&mut sheet, dice, hours / 8, false));
    let fuel = Vec::from_iter((0..buses).map(|_| (dice.price(1.0, 4.0), dice.number(0.3, 0.9))));

    for _ in 0..years {
        let (mut emissions, mut load, mut levels) = (Terms::new(), 0.0, Vec::new());
        for _ in 0..hours / years {
            let mut supply = vec![Terms::new(); buses];
            for (bus, terms) in supply.iter_mut().enumerate() {
                let breeze = if dice.chance(0.1) { 0.0 } else { dice.number(0.05, 1.0) };
                let burnt = limited(&mut sheet, dice, fuel[bus].0, 1.0, gas[bus]);
                terms.extend([(burnt, 1.0), (limited(&mut sheet, dice, 0.0, breeze, wind[bus]), 1.0)]);
                terms.extend(may_shed.then(|| (sheet.amount(dice.none, dice.penalty), 1.0)));
                emissions.push((burnt, fuel[bus].1));
            }
            let mut drops = Terms::new();
            for from in 0..buses {
                let flow = sheet.column(Kind::Continuous, -line_limit, line_limit, 0.0);
                supply[from].push((flow, -1.0));
                supply[(from + 1) % buses].push((flow, 1.0));
                drops.push((flow, 1.0 + from as f64));
            }
            sheet.exactly(drops, 0.0);
            if let Some(store) = store {
                let [out, into, level] = [0.25, 0.25, 1.0].map(|share| limited(&mut sheet, dice, 0.0, share, store));
                supply[0].extend([(out, 1.0), (into, -1.0)]);
                levels.push((level, [(out, -1.0), (into, 0.9), (level, -1.0)]));
            }
            for terms in supply {
                let demand = dice.amount(5.0, 25.0);
                sheet.exactly(terms, demand);
                load += demand;
            }
        }
        for (hour, (_, change)) in levels.iter().enumerate() {
            let before = levels[(hour + levels.len() - 1) % levels.len()].0;
            sheet.exactly(change.iter().copied().chain((is_ring || hour > 0).then_some((before, 1.0))), 0.0);
        }
        let cap = dice.number(0.02 * load, 0.3 * load);
        match cap_kind {
            0 | 1 => {}
            2 => _ = sheet.between(dice.pick(&[0.8, 1.0]) * cap, emissions, cap),
            _ => _ = sheet.at_most(emissions, cap),
        }
    }
    sheet
}
