//! Reading the values of options.

use std::fmt::Display;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Takes the name of one of these choices.
pub fn one_of<T: Copy + Display + Send + Sync>(choices: &'static [T]) -> impl TypedValueParser<Value = T> {
    let named =
        |name: String| choices.iter().copied().find(|choice| choice.to_string() == name).ok_or("no such choice");
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(named)
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("it must be a number of seconds that is at least 0".into()),
    }
}

/// Splits a list at its commas, but not at those within the brackets of a name such as `open[1,2]`.
pub fn names(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    let is_separator = move |character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim)
}
