//! Runs jobs one at a time, off the executor.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures::channel::mpsc::UnboundedSender;
use lmp_planner::{Observer, Plan, Progress, Stage};
use r2r::std_msgs::msg::Header;

use crate::answer::{self, Answer};
use crate::refusal::Result;
use crate::task::Task;

/// Within one stage, progress is reported at most this often.
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// What a worker's thread tells the executor.
pub enum News {
    Progress(Progress),
    Done(Box<Result<(Plan, Answer)>>),
}

/// A queue of tasks, each with the client `C` that waits for it.
pub struct Worker<C> {
    waiting: VecDeque<(C, Task, Header)>,
    /// None once the running job is cancelled, though its thread may still be winding down.
    client: Option<C>,
    running: Option<Arc<Watch>>,
    news: UnboundedSender<News>,
}

impl<C> Worker<C> {
    pub fn new(news: UnboundedSender<News>) -> Self {
        Self { waiting: VecDeque::new(), client: None, running: None, news }
    }

    /// How many clients wait for an answer.
    pub fn open_jobs(&self) -> usize {
        self.waiting.len() + usize::from(self.client.is_some())
    }

    /// The client of the job that is running.
    pub fn client(&self) -> Option<&C> {
        self.client.as_ref()
    }

    /// `header` goes on the answer.
    pub fn push(&mut self, client: C, task: Task, header: Header) {
        self.waiting.push_back((client, task, header));
        self.start_next();
    }

    /// Drops the jobs of the chosen clients, and returns those clients at once.
    pub fn cancel(&mut self, chosen: impl Fn(&C) -> bool) -> Vec<C> {
        let running = self.client.take_if(|client| chosen(client));
        if let (Some(_), Some(watch)) = (&running, &self.running) {
            watch.cancelled.store(true, Ordering::Relaxed);
        }
        let (dropped, kept): (VecDeque<_>, _) = self.waiting.drain(..).partition(|(client, ..)| chosen(client));
        self.waiting = kept;
        running.into_iter().chain(dropped.into_iter().map(|(client, ..)| client)).collect()
    }

    /// To be called on [`News::Done`]. Returns the job's client unless it was cancelled.
    pub fn finish(&mut self) -> Option<C> {
        let client = self.client.take();
        self.running = None;
        self.start_next();
        client
    }

    fn start_next(&mut self) {
        if self.running.is_some() {
            return;
        }
        let Some((client, task, header)) = self.waiting.pop_front() else { return };
        let watch = Arc::new(Watch { cancelled: false.into(), reported: None.into(), news: self.news.clone() });
        (self.client, self.running) = (Some(client), Some(watch.clone()));
        tokio::task::spawn_blocking(move || {
            let outcome = task.run(&*watch).map(|(plan, path)| {
                let answer = answer::planned(&plan, &path, header);
                (plan, answer)
            });
            watch.tell(News::Done(Box::new(outcome)));
        });
    }
}

struct Watch {
    cancelled: AtomicBool,
    reported: Mutex<Option<(Stage, Instant)>>,
    news: UnboundedSender<News>,
}

impl Watch {
    fn tell(&self, news: News) {
        // Nobody listens once the node is shutting down.
        let _ = self.news.unbounded_send(news);
    }
}

impl Observer for Watch {
    fn progress(&self, progress: &Progress) {
        let Ok(mut reported) = self.reported.lock() else { return };
        if reported.is_none_or(|(stage, at)| stage != progress.stage || at.elapsed() >= PROGRESS_PERIOD) {
            *reported = Some((progress.stage, Instant::now()));
            self.tell(News::Progress(*progress));
        }
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}
