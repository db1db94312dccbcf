//! Covering: stations are built, and each customer is covered, in part or whole, by those near it.

use super::dice::Dice;
use super::sheet::{Sheet, Terms};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let place = |dice: &mut Dice| (dice.rng.f64(), dice.rng.f64());
    let stations: Vec<_> = (0..dice.integers).map(|_| place(dice)).collect();
    let rents: Vec<f64> = stations.iter().map(|_| dice.charge(10.0, 100.0)).collect();
    let radius = (1.2 / stations.len() as f64).sqrt();
    let (has_budget, has_quota, fades) = (dice.chance(0.5), dice.chance(0.6), dice.chance(0.3));
    let built: Vec<usize> = rents.iter().map(|&rent| sheet.binary(if has_budget { 0.0 } else { rent })).collect();

    let (mut covered, mut total) = (Terms::new(), 0.0);
    for _ in 0..dice.columns {
        let ((x, y), people) = (place(dice), dice.amount(1.0, 100.0));
        let mut cover = Terms::new();
        for (&station, &(sx, sy)) in built.iter().zip(&stations) {
            let distance = (x - sx).hypot(y - sy) / radius;
            if distance < 1.0 {
                cover.push((station, if fades { dice.typed(1.2 - distance).min(1.0) } else { 1.0 }));
            }
        }
        if !has_budget && !has_quota {
            // Whoever is not covered costs a fine, and a few must hardly ever be left out.
            let fine = if dice.chance(0.02) { dice.penalty } else { dice.price(0.01 * people, 0.2 * people) };
            let missed = sheet.amount(dice.none, fine);
            sheet.at_least(cover.into_iter().chain([(missed, 1.0)]), 1.0);
            continue;
        }
        total += people * f64::from(!cover.is_empty());
        let share = sheet.amount(1.0, if has_budget { -people } else { 0.0 });
        sheet.at_least(cover.into_iter().chain([(share, -1.0)]), 0.0);
        covered.push((share, people));
    }
    if has_budget {
        let all: f64 = rents.iter().sum();
        sheet.at_most(built.into_iter().zip(rents), dice.number(0.15 * all, 0.5 * all));
    } else if has_quota {
        sheet.at_least(covered, dice.number(0.5 * total, 0.95 * total));
    }
    sheet
}
