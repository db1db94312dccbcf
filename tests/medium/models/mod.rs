//! Seeded models of medium size that look like people's work: 10 to 40 integer columns and 100 to 2,000 others.
//!
//! Nothing here uses the crate under test. A model is a plain [`Sheet`], which also checks a point.

mod blending;
mod chance;
mod covering;
mod dice;
mod expansion;
mod facility;
mod habits;
mod lot_sizing;
mod network;
mod routing;
mod schedule;
pub mod sheet;
pub mod two_stage;

use dice::Dice;
use sheet::{Kind, Sheet};
use two_stage::TwoStage;

type Family = (&'static str, fn(&mut Dice) -> Sheet);

const DETERMINISTIC: [Family; 7] = [
    ("network", network::build),
    ("facility", facility::build),
    ("schedule", schedule::build),
    ("lot sizing", lot_sizing::build),
    ("covering", covering::build),
    ("blending", blending::build),
    ("chance", chance::build),
];

/// The seeds from here on give models of many small blocks, with columns and rows that link them.
pub const FIRST_LINKED: u64 = 1_000_000;
const LINKED: [Family; 3] =
    [("expansion", expansion::build), ("expansion", expansion::build), ("routing", routing::build)];

pub struct Sample {
    pub family: &'static str,
    /// The whole model. For a two-stage program it is the deterministic equivalent.
    pub sheet: Sheet,
    /// The same model by its scenarios, if it is to be handed over that way.
    pub stages: Option<TwoStage>,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        if (FIRST_LINKED..1 << 32).contains(&seed) {
            let (mut dice, (family, build)) = (Dice::new(seed), LINKED[seed as usize % LINKED.len()]);
            let sheet = build(&mut dice);
            return Self { family, sheet: habits::rewrite(sheet, &mut dice), stages: None };
        }
        let sample = Self::draw(seed);
        let continuous = sample.sheet.columns.iter().filter(|column| column.kind == Kind::Continuous).count();
        // The next seed is of the same family.
        if (100..=2000).contains(&continuous) { sample } else { Self::new(seed + (1 << 32)) }
    }

    fn draw(seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let turn = seed as usize % (DETERMINISTIC.len() + 1);
        if let Some(&(family, build)) = DETERMINISTIC.get(turn) {
            let sheet = build(&mut dice);
            return Self { family, sheet: habits::rewrite(sheet, &mut dice), stages: None };
        }
        let stages = two_stage::build(&mut dice);
        let sheet = stages.equivalent();
        if dice.chance(0.25) {
            Self { family: "two-stage, written out", sheet: habits::rewrite(sheet, &mut dice), stages: None }
        } else {
            Self { family: "two-stage", sheet, stages: Some(stages) }
        }
    }
}
