//! Blending: raw materials are bought in lots, and mixed into orders whose qualities must stay within limits.

use super::dice::Dice;
use super::sheet::{Kind, Sheet, Terms, each};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let materials = dice.integers + dice.rng.usize(0..4);
    let choices = dice.rng.usize(4..=9);
    let orders = dice.columns.div_ceil(choices + 1);
    let qualities = dice.rng.usize(1..=3);
    let contents: Vec<Vec<f64>> =
        (0..materials).map(|_| (0..qualities).map(|_| dice.number(0.05, 0.95)).collect()).collect();
    let (may_miss, may_sell, has_least_orders) = (dice.chance(0.8), dice.chance(0.3), dice.chance(0.25));

    let (mut uses, mut total) = (vec![Vec::new(); materials], 0.0);
    for _ in 0..orders {
        let (size, mix) = (dice.amount(5.0, 40.0), dice.some(choices, materials));
        total += size;
        let used: Vec<usize> = mix.iter().map(|_| sheet.amount(dice.none, dice.price(0.05, 1.0))).collect();
        mix.iter().zip(&used).for_each(|(&material, &column)| uses[material].push(column));
        let mut weight: Terms = each(&used, 1.0).collect();
        if may_miss {
            weight.push((sheet.amount(dice.none, dice.penalty), 1.0));
        }
        if may_sell {
            weight.push((sheet.amount(size, -dice.price(1.0, 5.0)), -1.0));
        }
        sheet.exactly(weight, size);
        #[allow(clippy::needless_range_loop, reason = "it is the inner index of `contents`")]
        for quality in 0..qualities {
            let content = |&material: &usize| contents[material][quality];
            let mean = mix.iter().map(content).sum::<f64>() / choices as f64;
            // The limit is a little easier than the mean of the mix, from above or from below.
            let way = dice.pick(&[1.0, -1.0]);
            let limit = dice.typed(mean - way * 0.08);
            sheet.at_least(used.iter().zip(&mix).map(|(&j, material)| (j, way * (content(material) - limit))), 0.0);
        }
    }

    let share = total / materials as f64;
    for (material, uses) in uses.iter().enumerate() {
        let lot = dice.number(0.6 * share, 2.5 * share);
        if material >= dice.integers {
            sheet.at_most(each(uses, 1.0), lot);
        } else if has_least_orders {
            let bought = sheet.column(Kind::Semi, dice.typed(0.5 * lot), dice.typed(3.0 * lot), dice.price(1.0, 5.0));
            sheet.at_most(each(uses, 1.0).chain([(bought, -1.0)]), 0.0);
        } else {
            let lots = sheet.column(Kind::Integer, 0.0, dice.pick(&[1.0, 1.0, 3.0]), dice.price(lot, 5.0 * lot));
            sheet.at_most(each(uses, 1.0).chain([(lots, -2.0 * lot)]), 0.0);
        }
    }
    sheet
}
