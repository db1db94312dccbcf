//! The warnings that a thread logs. They show where `auto` had to fall back.

use std::cell::RefCell;

use log::{Level, LevelFilter, Log, Metadata, Record};

thread_local!(static HEARD: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

struct Listener;

impl Log for Listener {
    fn enabled(&self, _metadata: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        if record.level() <= Level::Warn {
            HEARD.with_borrow_mut(|heard| heard.push(record.args().to_string()));
        } else {
            println!("{}", record.args());
        }
    }

    fn flush(&self) {}
}

pub fn during<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    // Only the first call installs it.
    log::set_logger(&Listener).ok();
    log::set_max_level(if std::env::var_os("BENDERS_LOG").is_some() { LevelFilter::Debug } else { LevelFilter::Warn });
    HEARD.take();
    (work(), HEARD.take())
}
