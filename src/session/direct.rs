//! A driver that runs scripts on the calling thread, and returns when there is nothing left to do.

use std::collections::BTreeMap;

use super::{Command, News, Order, Run, RunId, Session};
use crate::base::Diagnostic;
use crate::script::Script;

pub(crate) struct Direct {
    pub session: Session,
    runs: BTreeMap<RunId, Run>,
    /// Serves as the first run.
    loaded: Option<Script>,
    pub before_run: Box<dyn Fn()>,
}

impl Direct {
    pub fn new(session: Session, loaded: Option<Script>) -> Self {
        Self { session, runs: BTreeMap::new(), loaded, before_run: Box::new(|| {}) }
    }

    /// Gives the warnings and errors on the way.
    pub fn settle(&mut self) -> Vec<Diagnostic> {
        let mut reports = Vec::new();
        while let Some(orders) = Some(self.session.take_orders()).filter(|orders| !orders.is_empty()) {
            let stopped = Vec::from_iter(
                orders.iter().filter_map(|order| if let Order::Stop(id) = order { Some(*id) } else { None }),
            );
            for order in orders {
                match order {
                    Order::Start(id, ..) if stopped.contains(&id) => {}
                    Order::Start(id, launch, first) => {
                        (self.before_run)();
                        match self.loaded.take().map_or_else(|| Script::load(&launch.script, &launch.options), Ok) {
                            Ok(script) => {
                                self.runs.insert(id, Run::new(script));
                                self.step(id, first);
                            }
                            Err(error) => self.session.hear(id, News::Failed(error)),
                        }
                    }
                    Order::Send(id, command) => self.step(id, vec![command]),
                    Order::Stop(id) => drop(self.runs.remove(&id)),
                    Order::Report(diagnostic) => reports.push(diagnostic),
                    Order::Loaded(_) => {}
                }
            }
        }
        reports
    }

    fn step(&mut self, id: RunId, commands: Vec<Command>) {
        let mut tell = |news| self.session.hear(id, news);
        if let Some(Err(error)) = self.runs.get_mut(&id).map(|run| run.step(commands, &mut tell)) {
            tell(News::Failed(error));
        }
    }
}
