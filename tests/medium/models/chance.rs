//! A chance constraint: one plan of supplies must meet the demands of all cases but a few, which binaries waive.

use super::dice::Dice;
use super::sheet::{Sheet, Terms, each};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let reach = dice.rng.usize(2..=5);
    let regions = dice.columns.div_ceil(reach);
    let depots = (regions / dice.pick(&[1, 2, 4])).max(reach);
    // With no costs but those of the waivers, the continuous columns only decide what is feasible.
    let (is_costless, by_indicators) = (dice.chance(0.4), dice.chance(0.3));

    let (mut shipped, mut arrivals) = (vec![Vec::new(); depots], Vec::new());
    for _ in 0..regions {
        let mut arrival = Terms::new();
        for depot in dice.some(reach, depots) {
            let sent = sheet.amount(dice.none, if is_costless { 0.0 } else { dice.price(1.0, 10.0) });
            shipped[depot].push(sent);
            arrival.push((sent, dice.pick(&[1.0, 1.0, 0.8, 0.7, 0.6])));
        }
        arrivals.push(arrival);
    }
    let load = 20.0 * regions as f64 / depots as f64;
    let plenty = if is_costless { dice.pick(&[0.9, 1.1, 1.3]) } else { 2.0 };
    for shipped in shipped.iter().filter(|shipped| !shipped.is_empty()) {
        sheet.at_most(each(shipped, 1.0), dice.amount(0.6 * plenty * load, 1.4 * plenty * load));
    }

    let (hit, big_m) = (dice.rng.usize(4..=16) + regions / dice.pick(&[4, 20]), dice.big_m(40.0 * dice.amount_unit));
    let is_tight = dice.chance(0.5);
    let mut waivers = Vec::new();
    for _ in 0..dice.integers {
        let waiver = sheet.binary(if is_costless || dice.chance(0.3) { dice.charge(1.0, 10.0) } else { 0.0 });
        waivers.push(waiver);
        for region in dice.some(hit, regions) {
            let demand = dice.amount(2.0, 30.0);
            let waived = (waiver, if is_tight { demand } else { big_m });
            let row = sheet.at_least(arrivals[region].iter().copied().chain([waived]), demand);
            sheet.rows[row].waiver = by_indicators.then_some(waiver);
        }
    }
    let most = if is_costless { dice.integers * 3 / 4 } else { dice.rng.usize(1..=3) };
    sheet.at_most(each(&waivers, 1.0), most as f64);
    sheet
}
