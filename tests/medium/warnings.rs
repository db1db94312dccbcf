//! The warnings that a thread logs. They show where `auto` had to fall back.

use std::cell::RefCell;

use log::{Level, LevelFilter, Log, Metadata, Record};

thread_local!(static HEARD: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

struct Listener;

impl Log for Listener {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= Level::Warn
    }

    fn log(&self, record: &Record<'_>) {
        HEARD.with_borrow_mut(|heard| heard.push(record.args().to_string()));
    }

    fn flush(&self) {}
}

pub fn during<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    // Only the first call installs it.
    log::set_logger(&Listener).ok();
    log::set_max_level(LevelFilter::Warn);
    HEARD.take();
    (work(), HEARD.take())
}
