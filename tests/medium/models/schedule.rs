//! Schedules: chains of tasks, of which some pairs share a machine and are put in order by a binary and a big-M.

use super::dice::Dice;
use super::sheet::{Kind, Sheet};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet::default();
    let length = dice.rng.usize(4..=12);
    let jobs = dice.columns.div_ceil(length + 1);
    let (has_earliness, has_deadlines, has_makespan) = (dice.chance(0.25), dice.chance(0.2), dice.chance(0.5));
    let (has_drift, has_penalty) = (dice.chance(0.1), dice.chance(0.4));
    let makespan = sheet.amount(dice.none, if has_makespan { dice.price(1.0, 10.0) } else { 0.0 });

    // Each task's start and duration, job by job.
    let mut tasks = Vec::new();
    for _ in 0..jobs {
        let release = dice.amount(0.0, 10.0);
        let mut end = release;
        for step in 0..length {
            let start = sheet.column(Kind::Continuous, if step == 0 { release } else { 0.0 }, dice.none, 0.0);
            if let Some(&(before, duration)) = tasks.last().filter(|_| step > 0) {
                let drift = if has_drift && dice.chance(0.1) { 1.01 } else { 1.0 };
                sheet.at_least([(start, 1.0), (before, -drift)], duration);
            }
            let duration = dice.amount(2.0, 15.0);
            end += duration;
            tasks.push((start, duration));
        }
        let (last, duration) = tasks[tasks.len() - 1];
        let due = dice.number(0.95 * end, 1.15 * end);
        let lateness = if has_penalty && dice.chance(0.2) { dice.penalty } else { dice.price(1.0, 20.0) };
        let late = sheet.amount(dice.none, lateness);
        if has_earliness {
            let early = sheet.amount(dice.none, dice.price(0.1, 2.0));
            sheet.exactly([(last, 1.0), (late, -1.0), (early, 1.0)], due - duration);
        } else {
            sheet.at_most([(last, 1.0), (late, -1.0)], due - duration);
        }
        if has_deadlines {
            sheet.at_most([(last, 1.0)], dice.typed(2.0 * end));
        }
        if has_makespan {
            sheet.at_least([(makespan, 1.0), (last, -1.0)], duration);
        }
    }

    let big_m = dice.big_m(30.0 * (length + 8) as f64 * dice.amount_unit);
    let busy_jobs = jobs.min(dice.pick(&[6, 10, 30]));
    let mut orders = 0;
    while orders < dice.integers {
        // One machine serves the same step of a few jobs.
        let (step, count) = (dice.rng.usize(..length), dice.rng.usize(2..=4));
        let queue: Vec<_> = dice.some(count, busy_jobs).into_iter().map(|job| tasks[job * length + step]).collect();
        let pairs = (0..queue.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        for (a, b) in pairs.take(dice.integers - orders) {
            let ((first, first_takes), (second, second_takes)) = (queue[a], queue[b]);
            let is_swapped = sheet.binary(0.0);
            sheet.at_least([(second, 1.0), (first, -1.0), (is_swapped, big_m)], first_takes);
            sheet.at_least([(first, 1.0), (second, -1.0), (is_swapped, -big_m)], second_takes - big_m);
            orders += 1;
        }
    }
    sheet
}
