//! Hub location: each pair of towns takes a route through one or two open hubs. That makes many small LPs, of which some
//! are the same but for their amounts. One limit on fuel may tie them all.

use super::dice::Dice;
use super::sheet::{Sheet, Terms, each};

pub fn build(dice: &mut Dice) -> Sheet {
    let mut sheet = Sheet { is_maximum: dice.chance(0.2), ..Sheet::default() };
    let (pairs, may_miss, has_limit) = (dice.rng.usize(40..=160), dice.chance(0.4), dice.chance(0.5));
    let hubs = Vec::from_iter((0..dice.integers.min(14)).map(|_| sheet.binary(dice.charge(50.0, 400.0))));
    let (mut fuel, mut usual_fuel) = (Terms::new(), 0.0);
    let mut routes: Vec<(Vec<usize>, f64, f64)> = Vec::new();
    for _ in 0..pairs {
        if routes.is_empty() || dice.chance(0.75) {
            let near = dice.some(5, hubs.len());
            let route = |_| {
                let stops = dice.rng.usize(1..=2);
                let stops = dice.some(stops, near.len()).into_iter().map(|place| near[place]).collect();
                (stops, dice.price(1.0, 10.0), dice.number(1.0, 9.0))
            };
            routes = (0..11).map(route).collect();
        }
        let amount = dice.amount(1.0, 9.0);
        let shares = Vec::from_iter(routes.iter().map(|route| sheet.amount(dice.none, amount * route.1)));
        let missed = may_miss.then(|| (sheet.amount(dice.none, amount * dice.penalty), 1.0));
        sheet.exactly(each(&shares, 1.0).chain(missed), 1.0);
        for (place, &hub) in hubs.iter().enumerate() {
            let through = shares.iter().zip(&routes).filter(|(_, route)| route.0.contains(&place));
            let through = Vec::from_iter(through.map(|(&share, _)| share));
            if !through.is_empty() {
                sheet.at_most(each(&through, 1.0).chain([(hub, -1.0)]), 0.0);
            }
        }
        fuel.extend(shares.iter().zip(&routes).map(|(&share, route)| (share, amount * route.2)));
        usual_fuel += 5.0 * amount;
    }
    if has_limit {
        sheet.at_most(fuel, dice.number(0.4 * usual_fuel, usual_fuel));
    }
    sheet
}
