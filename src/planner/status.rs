//! Keeps the observer up to date.

use std::sync::{Mutex, PoisonError};

use crate::model::observer::{Observer, Progress, Stage};

/// A cost must fall by this share to be news.
const NEWS: f64 = 1e-4;

pub(super) struct Status<'a> {
    observer: &'a dyn Observer,
    told: Mutex<Progress>,
}

impl<'a> Status<'a> {
    /// Announces the first stage.
    pub fn new(observer: &'a dyn Observer) -> Self {
        let first = Progress { stage: Stage::Workspace, cost: None, lower_bound: None };
        observer.progress(&first);
        Self { observer, told: Mutex::new(first) }
    }

    pub fn enter(&self, stage: Stage) {
        self.tell(|told| Progress { stage, ..told });
    }

    /// `metres` bounds every tour from below.
    pub fn bound(&self, metres: f64) {
        self.tell(|told| Progress { lower_bound: Some(metres), ..told });
    }

    /// A tour of this cost in metres exists.
    pub fn improve(&self, metres: f64) {
        let is_news = |best: f64| metres < best * (1.0 - NEWS);
        self.tell(|told| if told.cost.is_none_or(is_news) { Progress { cost: Some(metres), ..told } } else { told });
    }

    fn tell(&self, change: impl FnOnce(Progress) -> Progress) {
        let mut told = self.told.lock().unwrap_or_else(PoisonError::into_inner);
        let now = change(*told);
        if now != *told {
            *told = now;
            self.observer.progress(&now);
        }
    }
}
