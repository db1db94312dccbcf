//! The ways in which people write one and the same model.

use super::dice::{Dice, rounded};
use super::sheet::{Kind, Sheet};

pub fn rewrite(mut sheet: Sheet, dice: &mut Dice) -> Sheet {
    sheet.rows.retain(|row| !row.terms.is_empty());
    if dice.chance(0.1) {
        add_cost_column(&mut sheet, dice);
    }
    if dice.chance(0.08) {
        add_rounded_share(&mut sheet, dice);
    }
    if dice.chance(0.1) {
        add_slack_columns(&mut sheet, dice);
    }
    if dice.chance(0.15) {
        negate_columns(&mut sheet, dice);
    }
    match dice.rng.usize(..4) {
        0 => {}
        1 => scale_rows(&mut sheet, dice, &[1.0, -1.0]),
        2 => scale_rows(&mut sheet, dice, &[1.0, -1.0, 0.001, -0.2, 1000.0, -1000.0]),
        _ => scale_rows(&mut sheet, dice, &[1.0, -1.0, 1.0 / 3.0, -1.0 / 7.0, 12.0]),
    }
    if dice.chance(0.5) {
        // A file holds only so many digits.
        let digits = dice.pick(&[8, 12, 12]);
        for row in &mut sheet.rows {
            let numbers = row.terms.iter_mut().map(|term| &mut term.1).chain([&mut row.lower, &mut row.upper]);
            numbers.for_each(|number| *number = rounded(*number, digits));
        }
    }
    if dice.chance(0.3) {
        dice.rng.shuffle(&mut sheet.rows);
    }
    sheet.is_maximum = dice.chance(0.3);
    sheet.offset = if dice.chance(0.15) { dice.charge(-500.0, 5000.0) } else { 0.0 };
    sheet
}

/// Minimises one column, which a row ties to the cost.
fn add_cost_column(sheet: &mut Sheet, dice: &mut Dice) {
    let costs = sheet.columns.iter_mut().map(|column| std::mem::take(&mut column.cost));
    let terms: Vec<_> = costs.enumerate().collect();
    let total = sheet.column(Kind::Continuous, f64::NEG_INFINITY, f64::INFINITY, 1.0);
    sheet.between(dice.pick(&[0.0, f64::NEG_INFINITY]), terms.into_iter().chain([(total, -1.0)]), 0.0);
}

/// A share that one row gives to eight digits, and another exactly.
fn add_rounded_share(sheet: &mut Sheet, dice: &mut Dice) {
    let (share, parts) = (sheet.amount(dice.none, dice.price(1.0, 10.0)), dice.pick(&[3.0, 6.0, 7.0]));
    sheet.exactly([(share, 1.0)], rounded(1.0 / parts, 8));
    sheet.exactly([(share, parts)], 1.0);
}

/// Writes some inequalities as equations with a column for what is to spare.
fn add_slack_columns(sheet: &mut Sheet, dice: &mut Dice) {
    for i in 0..sheet.rows.len() {
        let row = &sheet.rows[i];
        if row.lower.is_infinite() && row.terms.len() > 2 && row.waiver.is_none() && dice.chance(0.5) {
            let spare = sheet.amount(f64::INFINITY, 0.0);
            let row = &mut sheet.rows[i];
            row.terms.push((spare, 1.0));
            row.lower = row.upper;
        }
    }
}

/// Counts some continuous columns downwards from zero.
fn negate_columns(sheet: &mut Sheet, dice: &mut Dice) {
    let flips: Vec<bool> =
        sheet.columns.iter().map(|column| column.kind == Kind::Continuous && dice.chance(0.4)).collect();
    for (column, _) in sheet.columns.iter_mut().zip(&flips).filter(|entry| *entry.1) {
        (column.lower, column.upper, column.cost) = (-column.upper, -column.lower + 0.0, -column.cost);
    }
    for term in sheet.rows.iter_mut().flat_map(|row| &mut row.terms).filter(|term| flips[term.0]) {
        term.1 = -term.1;
    }
}

fn scale_rows(sheet: &mut Sheet, dice: &mut Dice, factors: &[f64]) {
    for row in &mut sheet.rows {
        let factor = dice.pick(factors);
        row.terms.iter_mut().for_each(|term| term.1 *= factor);
        let ends = (factor * row.lower, factor * row.upper);
        (row.lower, row.upper) = if factor > 0.0 { ends } else { (ends.1, ends.0) };
    }
}
