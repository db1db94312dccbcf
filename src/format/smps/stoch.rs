//! The stoch file: distributions as INDEP, BLOCKS and SCENARIOS.

use hashbrown::HashMap;

use super::time::Periods;
use super::values::{Changes, MODES, Mode, Values};
use super::{Sections, scan};
use crate::format::mps::{Mps, wrong_fields};
use crate::format::text::{Input, Symbols, excerpt, keyword, malformed, number};
use crate::model::stochastic::{Distribution, Fork};
use crate::{Error, Law, Result, StochasticModel};

/// Makes a continuous distribution of the two numbers of its record.
type MakeLaw = fn(f64, f64) -> Law;

const LAWS: &[(&str, MakeLaw)] = &[
    ("UNIFORM", |lower, upper| Law::Uniform { lower, upper }),
    ("NORMAL", |mean, variance| Law::Normal { mean, variance }),
    ("LOGNORM", |mean, variance| Law::LogNormal { mean, variance }),
    ("LOGNORMAL", |mean, variance| Law::LogNormal { mean, variance }),
    ("GAMMA", |scale, shape| Law::Gamma { scale, shape }),
    ("BETA", |alpha, beta| Law::Beta { alpha, beta }),
];
const REFUSED_KINDS: &[&str] = &["SUB", "SUBROUTINE", "LINTR", "LINTRAN", "MVNORMAL", "EXPONENTIAL"];

/// The outcome whose records are being read.
struct Open {
    distribution: usize,
    name: String,
    probability: f64,
    fork: Fork,
    /// In a block, it starts with those of the first outcome.
    changes: Vec<(usize, f64)>,
}

struct Reader<'a> {
    mps: &'a Mps,
    periods: &'a Periods,
    model: StochasticModel,
    section: &'static str,
    mode: Mode,
    law: Option<MakeLaw>,
    /// Whether the records name the periods as the time file does, once one has shown that.
    shares_names: Option<bool>,
    /// A number that is known in an earlier period than its own, to warn of.
    foreseen: Option<String>,
    distributions: Vec<Distribution>,
    /// The place of each distribution, by its section and name.
    known: HashMap<(&'static str, String), usize>,
    scenario_names: Symbols,
    open: Option<Open>,
    /// The outcomes begun so far, and for each entry the last of them that gave it, with the value.
    outcomes: usize,
    given: Vec<(usize, f64)>,
}

/// A fault in the model is one in the file.
fn in_text(error: Error) -> Error {
    malformed(error.to_string())
}

fn probability(word: &str) -> Result<f64> {
    Distribution::check_probability(number::parse(word)?).map_err(in_text)
}

fn unquoted(word: &str) -> &str {
    word.trim_matches(['\'', '"'])
}

impl Reader<'_> {
    fn values(&self) -> Values<'_> {
        Values { mps: self.mps, core: &self.model.core, periods: self.periods, mode: self.mode }
    }

    /// The period that a record may name. The first is taken for the second, since nothing is random before that.
    ///
    /// PySP has other names than in its time file. With two periods they say nothing anyway.
    fn period(&mut self, words: &[&str]) -> Result<Option<usize>> {
        if words.is_empty() {
            return Ok(None);
        }
        let (name, count) = (words.join(" "), self.periods.names.len());
        let found = self.periods.find(&name);
        if found.is_none() && (count != 2 || words.len() > 1 || self.shares_names == Some(true)) {
            let hint = self.periods.names.names().suggest(&name);
            return Err(malformed(format!("the time file has no period {}{hint}", excerpt(&name))));
        }
        self.shares_names.get_or_insert(found.is_some());
        Ok(found.filter(|_| count > 2).map(|period| period.max(1)))
    }

    /// When the outcome of a block or of a single number becomes known.
    fn revelation(&mut self, period: &[&str]) -> Result<Fork> {
        let is_first = self.periods.find(&period.join(" ")) == Some(0);
        Ok(Fork { parent: None, stage: self.period(period)?.filter(|_| !is_first) })
    }

    fn close(&mut self) -> Result<()> {
        let Some(Open { distribution, name, probability, fork, changes }) = self.open.take() else { return Ok(()) };
        self.distributions[distribution].push(&name, probability, fork, changes)
    }

    /// The place of this section's distribution of that name.
    fn distribution(&mut self, name: String) -> usize {
        *self.known.entry((self.section, name)).or_insert_with_key(|(_, name)| {
            let (number, distribution) = self.model.open_distribution(name);
            self.distributions.push(distribution);
            number
        })
    }

    /// Begins an outcome of the distribution `of`.
    fn begin(&mut self, of: String, name: &str, probability: f64, fork: Fork) -> Result<()> {
        self.close()?;
        let distribution = self.distribution(of);
        let earlier = &self.distributions[distribution];
        if earlier.is_continuous() {
            return Err(malformed("the number has a continuous distribution already"));
        }
        // A block's later outcomes list only what differs from its first.
        let inherits = self.section == "BLOCKS" && earlier.len() > 0;
        let changes = if inherits { earlier.changes.line(0).collect() } else { Vec::new() };
        self.open = Some(Open { distribution, name: name.into(), probability, fork, changes });
        self.outcomes += 1;
        Ok(())
    }

    fn give(&mut self, changes: Changes) -> Result<()> {
        let Some(open) = &mut self.open else {
            let word = if self.section == "BLOCKS" { "BL" } else { "SC" };
            return Err(malformed(format!("a value stands before the first {word} line")));
        };
        for (entry, value) in changes {
            let place = self.model.place(entry, value, open.distribution).map_err(in_text)?;
            self.given.resize(self.model.entries.len(), (0, 0.0));
            let (outcome, old) = std::mem::replace(&mut self.given[place], (self.outcomes, value));
            if outcome == self.outcomes && old != value {
                let what = entry.describe(&self.model.core);
                return Err(Error::model(format!("{what} has two values in one outcome, {old} and {value}")));
            }
            open.changes.push((place, value));
        }
        Ok(())
    }

    fn independent(&mut self, fields: &[&str]) -> Result<()> {
        let expected =
            || wrong_fields("a column or the right-hand side, a row, a value, a period and a probability", fields);
        let (names, rest) = fields.split_at_checked(self.values().width(fields)).ok_or_else(expected)?;
        let [value, period @ .., last] = rest else { return Err(expected()) };
        if period.len() > 1 && self.periods.find(&period.join(" ")).is_none() {
            return Err(expected());
        }
        let mut changes = Vec::new();
        self.values().one(names, value, &mut changes)?;
        let last = if self.law.is_some() { number::parse(last)? } else { probability(last)? };
        let fork = self.revelation(period)?;
        if changes.iter().any(|&(entry, _)| fork.stage.is_some_and(|stage| stage < self.values().period_of(entry))) {
            self.foreseen.get_or_insert_with(|| names.join(" "));
        }
        match self.law {
            Some(make) => self.continuous(names, make(number::parse(value)?, last), fork),
            None => self.begin(names.join(" "), "", last, fork).and_then(|()| self.give(changes)),
        }
    }

    fn continuous(&mut self, names: &[&str], law: Law, fork: Fork) -> Result<()> {
        let entries = self.values().affine(names)?;
        let owner = self.distribution(names.join(" "));
        if self.distributions[owner].len() > 0 {
            return Err(Error::model(format!("{} has a distribution already", excerpt(&names.join(" ")))));
        }
        self.outcomes += 1;
        self.model.give_law((owner, &mut self.distributions[owner]), law, fork, entries.into_iter())
    }

    fn scenario(&mut self, name: &str, parent: &str, chance: &str, period: &[&str]) -> Result<()> {
        let (name, parent, chance) = (unquoted(name), unquoted(parent), probability(chance)?);
        // SCIP may add a lower bound on the scenario's cost. It is only a hint.
        let period = match period {
            [period @ .., bound] if !period.is_empty() && self.is_hint(period, bound) => period,
            _ => period,
        };
        let (stage, known) = (self.period(period)?, self.scenario_names.find(parent));
        if stage.is_none() && self.periods.names.len() > 2 {
            return Err(malformed(format!("the scenario {} needs the period in which it branches", excerpt(name))));
        }
        if known.is_none() && !parent.eq_ignore_ascii_case("ROOT") {
            return Err(malformed(format!("the parent {} is neither ROOT nor an earlier scenario", excerpt(parent))));
        } else if !self.scenario_names.intern(name)?.1 {
            return Err(malformed(format!("the scenario {} is declared twice", excerpt(name))));
        }
        self.begin("SCENARIOS".into(), name, chance, Fork { parent: known, stage })
    }

    /// Whether the last field is a number after a period's name, and no part of that name.
    fn is_hint(&self, period: &[&str], last: &str) -> bool {
        number::parse(last).is_ok() && self.periods.find(&format!("{} {last}", period.join(" "))).is_none()
    }
}

impl Sections for Reader<'_> {
    const KEYWORDS: &'static [&'static str] = &[
        "STOCH",
        "NAME",
        "INDEP",
        "BLOCKS",
        "SCENARIOS",
        "NODES",
        "DISTRIB",
        "SIMPLE",
        "CHANCE",
        "ICC",
        "ROBUST",
        "PLINQUAD",
        "TIME",
        "PERIODS",
        "ROWS",
    ];

    fn open(&mut self, word: &'static str, rest: &[&str]) -> Result<()> {
        self.close()?;
        (self.section, self.mode, self.law) = (word, Mode::Replace, None);
        match word {
            "STOCH" | "NAME" => return Ok(()),
            "INDEP" | "BLOCKS" | "SCENARIOS" => {}
            "TIME" | "PERIODS" | "ROWS" => {
                return Err(malformed(format!(
                    "expected STOCH, found {word}; the files go in the order core, time, stoch"
                )));
            }
            _ => return Err(Error::unsupported(format!("the section {word} is not supported"))),
        }
        for option in rest {
            match (keyword(option, MODES), keyword(option, LAWS), option.to_ascii_uppercase().as_str()) {
                (Some(mode), ..) => self.mode = mode,
                (.., "DISCRETE") => {}
                (_, Some(law), _) if word == "INDEP" => self.law = Some(law),
                (_, law, kind) if law.is_some() || REFUSED_KINDS.contains(&kind) => {
                    return Err(Error::unsupported(format!(
                        "{word} {kind} is not supported; only DISCRETE is, and for INDEP also UNIFORM, NORMAL, LOGNORM, \
                         GAMMA and BETA"
                    )));
                }
                _ => {
                    return Err(wrong_fields(
                        "a distribution such as DISCRETE, then REPLACE, ADD or MULTIPLY",
                        &[option],
                    ));
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, fields: &[&str]) -> Result<()> {
        // A column may be called BL or SC too.
        let is_value = |row: &str| self.mps.columns.find(fields[0]).is_some() && self.values().is_row(row);
        let opens =
            |word: &str| fields[0].eq_ignore_ascii_case(word) && !fields.get(1).is_some_and(|row| is_value(row));
        match (self.section, fields) {
            ("INDEP", _) => self.independent(fields),
            ("BLOCKS", [_, name, period @ .., chance]) if opens("BL") => {
                let (chance, fork) = (probability(chance)?, self.revelation(period)?);
                self.begin((*name).into(), "", chance, fork)
            }
            ("BLOCKS", _) if opens("BL") => Err(wrong_fields("BL, a block's name, a period and a probability", fields)),
            ("SCENARIOS", [_, name, parent, chance, period @ ..]) if opens("SC") => {
                self.scenario(name, parent, chance, period)
            }
            ("SCENARIOS", _) if opens("SC") => {
                Err(wrong_fields("SC, a scenario's name, its parent, a probability and a period", fields))
            }
            ("BLOCKS" | "SCENARIOS", _) => {
                let mut changes = Vec::new();
                self.values().record(fields, &mut changes)?;
                self.give(changes)
            }
            _ => Err(wrong_fields("a section of a stoch file, such as INDEP, BLOCKS or SCENARIOS", fields)),
        }
    }
}

pub(super) fn read(
    input: &mut Input<'_>,
    mps: &Mps,
    periods: &Periods,
    model: StochasticModel,
) -> Result<StochasticModel> {
    let (distributions, known, scenario_names, given, mode, law, shares_names, foreseen) = Default::default();
    let mut reader = Reader {
        mps,
        periods,
        model,
        section: "",
        mode,
        law,
        shares_names,
        foreseen,
        distributions,
        known,
        scenario_names,
        open: None,
        outcomes: 0,
        given,
    };
    scan(input, &mut reader)?;
    reader.close()?;
    let mut doubts = Vec::new();
    for (owner, distribution) in reader.distributions.into_iter().enumerate() {
        doubts.extend(reader.model.close_distribution(owner, distribution).map_err(in_text)?);
    }
    reader.model.check_forks().map_err(in_text)?;
    if let Some(names) = reader.foreseen {
        input.warn(&format!(
            "{} becomes known in an earlier period than its own; that is taken as written",
            excerpt(&names)
        ));
    }
    match &doubts[..] {
        [] if reader.outcomes == 0 => input.warn("the file holds no distribution, so the core is the one scenario"),
        [] => {}
        [only] => input.warn(only),
        [first, rest @ ..] => input.warn(&format!("{first}, as are those of {} more", rest.len())),
    }
    Ok(reader.model)
}
