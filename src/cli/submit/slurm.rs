//! Slurm's commands.

use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::base::{Diagnostic, Result, cause_of};

#[derive(Clone)]
pub(super) struct JobId {
    pub number: String,
    /// Where there are several.
    cluster: Option<String>,
}

impl JobId {
    /// Makes another command go to the same cluster.
    pub fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
    }
}

fn slurm(program: &str, arguments: &[OsString], input: &str) -> Result<String> {
    let failed = |error: std::io::Error| {
        Diagnostic::new(format!("cannot run {program}: {}", cause_of(&error)))
            .hint("submit needs a machine with Slurm's commands; --dry-run works anywhere")
    };
    let mut child = Command::new(program)
        .args(arguments)
        // It would make an array of the job that puts the frames together.
        .env_remove("SBATCH_ARRAY_INX")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    // If it has stopped reading, its own message says why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().map_err(failed)?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned()),
        false => Err(Diagnostic::new(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim()))),
    }
}

/// `own` options come last, and so win over those `passed` by the user.
pub(super) fn sbatch(own: &[String], passed: &[OsString], script: &str) -> Result<JobId> {
    let arguments: Vec<OsString> =
        passed.iter().cloned().chain(own.iter().map(Into::into)).chain(["--parsable".into()]).collect();
    let reply = slurm("sbatch", &arguments, script)?;
    // Sites put banners around it.
    let id = |line: &str| {
        let (number, cluster) =
            line.split_once(';').map_or((line, None), |(number, cluster)| (number, Some(cluster.to_owned())));
        number.parse::<u64>().is_ok().then(|| JobId { number: number.to_owned(), cluster })
    };
    reply
        .lines()
        .map(str::trim)
        .rev()
        .find_map(id)
        .ok_or_else(|| Diagnostic::new(format!("sbatch gave no job id: {reply}")))
}

/// Takes `--array` out of sbatch's options, in any of its spellings, and gives its value.
pub(super) fn take_array_option(options: &mut Vec<OsString>) -> Option<String> {
    let mut found = None;
    let mut words = std::mem::take(options).into_iter();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (name, value) = match text.strip_prefix("-a") {
            Some(value) => ("--array", Some(value).filter(|value| !value.is_empty())),
            None => text.split_once('=').map_or((&*text, None), |(name, value)| (name, Some(value))),
        };
        if name.len() >= "--ar".len() && "--array".starts_with(name) {
            found = value.map(str::to_owned).or_else(|| Some(words.next()?.to_string_lossy().into_owned()));
        } else {
            options.push(word);
        }
    }
    found
}

/// Each task's id and state, also of those that have just ended.
pub(super) fn squeue(jobs: &[JobId]) -> Result<Vec<(String, String)>> {
    let numbers: Vec<&str> = jobs.iter().map(|job| job.number.as_str()).collect();
    let options = ["--noheader", "--array", "--states=all", "--format=%i %T"].map(str::to_owned).into_iter();
    let options =
        options.chain([format!("--jobs={}", numbers.join(","))]).chain(jobs.first().and_then(JobId::cluster_option));
    let listing = match slurm("squeue", &options.map(Into::into).collect::<Vec<_>>(), "") {
        Err(error) if error.message().contains("Invalid job id") => String::new(),
        outcome => outcome?,
    };
    let rows = listing.lines().map(str::trim).filter(|row| row.starts_with(|c: char| c.is_ascii_digit()));
    Ok(rows
        .map(|row| row.split_once(' ').unwrap_or((row, "")))
        .map(|(id, state)| (id.to_owned(), state.to_owned()))
        .collect())
}
