//! `--wait`. Exit codes come from the tasks' own files, because Slurm forgets finished jobs unless it keeps accounts.

use std::collections::HashMap;
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::LOGS;
use super::slurm::{JobId, squeue};
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::cli::terminal::Terminal;

/// NFS may go on saying for a minute that a file is not there.
const LATEST_FILE: Duration = Duration::from_secs(75);
/// A busy controller may not answer for some time, while the jobs run on.
const LONGEST_SILENCE: Duration = Duration::from_secs(30 * 60);
const LOOK_INTERVAL: Duration = Duration::from_millis(250);
/// The states of a task that ran to its end, and so wrote its file.
const ENDED: [&str; 2] = ["COMPLETED", "FAILED"];
const STOPPED: [&str; 7] = ["CANCELLED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "DEADLINE", "BOOT_FAIL"];

type Queue = Vec<(String, String)>;

/// Asks ever more seldom, on a thread of its own, so that a slow answer holds nothing up.
fn follow_queue(jobs: Vec<JobId>) -> mpsc::Receiver<Result<Queue>> {
    let (sender, answers) = mpsc::channel();
    std::thread::spawn(move || {
        let mut pause = LOOK_INTERVAL;
        while sender.send(squeue(&jobs)).is_ok() {
            std::thread::sleep(pause);
            pause = pause.mul_f32(1.1).min(Duration::from_secs(15));
        }
    });
    answers
}

/// The folder is listed, because asking for a name that is not there yet is what NFS would remember.
fn read_codes(tasks: &[String], codes: &mut HashMap<String, u8>) {
    for path in std::fs::read_dir(LOGS).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".exit"));
        if let Some(task) = name.filter(|task| !codes.contains_key(*task) && tasks.iter().any(|own| own == task)) {
            let code = std::fs::read_to_string(&path).ok().and_then(|text| text.trim().parse().ok());
            codes.extend(code.map(|code| (task.to_owned(), code)));
        }
    }
}

fn was_stopped(task: &str, queue: &Queue) -> bool {
    // Tasks that never started may be listed together, as in `7_[3-4]`.
    let job = task.split('_').next();
    let of_several = |(id, _): &&(String, String)| id.split("_[").next() == job;
    let row = queue.iter().find(|(id, _)| id == task).or_else(|| queue.iter().find(of_several));
    row.is_some_and(|(_, state)| STOPPED.contains(&state.as_str()))
}

pub(super) fn wait(jobs: Vec<JobId>, tasks: &[String], terminal: &Terminal) -> Result<()> {
    let (answers, mut codes, mut queue) = (follow_queue(jobs), HashMap::new(), Queue::new());
    let (mut answered_at, mut over_since, mut has_complained) = (Instant::now(), None::<Instant>, false);
    let failed = loop {
        match answers.recv_timeout(LOOK_INTERVAL) {
            Ok(Ok(answer)) => {
                let is_over = answer.iter().all(|(_, state)| ENDED.iter().chain(&STOPPED).any(|end| end == state));
                (queue, answered_at) = (answer, Instant::now());
                over_since = over_since.or(Some(answered_at)).filter(|_| is_over);
            }
            Ok(Err(error)) if !std::mem::replace(&mut has_complained, true) => {
                terminal.notice(&format!("notice: {}; still waiting", error.message()));
            }
            _ => {}
        }
        read_codes(tasks, &mut codes);
        terminal.progress(codes.len(), tasks.len());
        let Some(task) = tasks.iter().find(|task| codes.get(*task) != Some(&0)) else { break None };
        let is_settled =
            |since: Instant| codes.contains_key(task) || was_stopped(task, &queue) || since.elapsed() > LATEST_FILE;
        if codes.len() == tasks.len() || over_since.is_some_and(is_settled) {
            break Some(task);
        } else if answered_at.elapsed() > LONGEST_SILENCE {
            return Err(
                Diagnostic::new("squeue has not answered for half an hour").note("the jobs may still be running")
            );
        }
    };
    terminal.end_progress();
    failed.map_or(Ok(()), |task| Err(failure(task, codes.get(task).copied())))
}

fn failure(task: &str, code: Option<u8>) -> Diagnostic {
    let kinds = [DiagnosticKind::Usage, DiagnosticKind::Device, DiagnosticKind::Output, DiagnosticKind::Mismatch];
    let kind =
        kinds.into_iter().find(|kind| Some(crate::cli::exit_code(*kind)) == code).unwrap_or(DiagnosticKind::Input);
    let fate =
        code.map_or("was cancelled, or ran out of time".to_owned(), |code| format!("failed with exit code {code}"));
    let log =
        std::fs::read_to_string(Path::new(LOGS).join(format!("{task}.log"))).ok().filter(|log| !log.trim().is_empty());
    let error =
        log.into_iter().fold(Diagnostic::new(format!("Slurm job {task} {fate}")), |error, log| error.note(log.trim()));
    error.of_kind(kind).hint("send the same command again to render only what is missing")
}
