//! Turns a job into tasks: runs the script for each combination, and says where each picture comes from and goes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::job::{Job, Target};
use super::same_file::FileSet;
use super::selection::{Combination, MOST_PICTURES, combinations};
use super::template::{Template, harmless};
use crate::assets::Format;
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::scene::{Alpha, Frame, RenderOptions};
use crate::script::{Param, Script};

pub(super) enum Picture {
    Draw(Arc<Frame>, RenderOptions),
    /// It was made before, and something else needs it.
    Load(PathBuf),
}

/// One frame of an animation file.
#[derive(Clone)]
pub(super) struct Reel {
    pub path: PathBuf,
    pub length: usize,
    pub fps: f64,
}

/// What is to become of one picture.
#[derive(Clone, Default)]
pub(super) struct Uses {
    pub values: Combination,
    pub frame: u32,
    pub still: Option<PathBuf>,
    pub reel: Option<Reel>,
    pub on_sheet: bool,
    /// The golden image, and where to put the difference.
    pub reference: Option<(PathBuf, Option<PathBuf>)>,
}

pub(super) enum Message {
    Task(Picture, Uses),
    /// One that is skipped, whose passes a later frame builds on.
    Skipped(Box<Frame>, RenderOptions),
    /// This file is there already.
    Kept(PathBuf, Uses),
    /// How many frames the job will go through.
    Expect(usize),
    Warnings(Vec<Diagnostic>),
    /// After each run of the script.
    Ran(Vec<Param>, Vec<PathBuf>),
}

pub(super) struct Plan {
    job: Job,
    pub format: Format,
    combinations: Vec<Combination>,
    output: Option<Template>,
    reference: Option<Template>,
    difference: Option<Template>,
}

impl Plan {
    /// Refuses what cannot work, before anything runs.
    pub fn new(job: Job) -> Result<Self> {
        let mut names: Vec<&str> = Vec::new();
        for sweep in &job.sweeps {
            if names.contains(&sweep.name.as_str())
                || job.options.definitions.iter().any(|(name, _)| *name == sweep.name)
            {
                return Err(Diagnostic::usage(format!(
                    "the parameter `{}` is swept, and set or swept again",
                    sweep.name
                )));
            }
            names.push(&sweep.name);
        }
        if job.sweeps.iter().fold(1, |count: usize, sweep| count.saturating_mul(sweep.values.len()))
            > MOST_PICTURES / 10
        {
            return Err(Diagnostic::usage(format!("a sweep can have at most {} combinations", MOST_PICTURES / 10)));
        }
        let format_of = |path: &Path| Format::of(path).map_err(|error| error.of_kind(DiagnosticKind::Usage));
        let template = |path: &Path| Template::new(path, &names, &job.options.definitions);
        let (format, output) = match &job.target {
            Target::Files(path) => (format_of(path)?, Some(template(path))),
            Target::Stdout | Target::None => (Format::Png, None),
        };
        for path in job.sheet.iter().chain(&job.difference) {
            Format::of_still(path).map_err(|error| error.of_kind(DiagnosticKind::Usage))?;
        }
        if let Some(name) = output.as_ref().and_then(Template::unknown_name).filter(|_| !names.is_empty()) {
            return Err(crate::base::unknown("swept parameter", &name, &names).of_kind(DiagnosticKind::Usage));
        } else if job.reference.is_some() && (format.is_animation() || job.target == Target::None) {
            return Err(Diagnostic::usage("--ref compares the single pictures that -o names")
                .hint("for an animation or a sheet, render it and use `pellucid compare`"));
        } else if job.shard.is_some() && job.target == Target::None && job.frame_folder.is_none() {
            return Err(Diagnostic::usage("a shard makes no sheet, so this would keep nothing")
                .hint("give -o, or --keep-frames DIR"));
        }
        if job.alpha != Alpha::Opaque && !format.holds_alpha() {
            return Err(Diagnostic::usage(format!("{format} has no alpha channel for --transparent or --raw"))
                .hint("use png, webp or exr; or apng or webm"));
        }
        let (reference, difference) = (job.reference.as_deref().map(template), job.difference.as_deref().map(template));
        let plan = Self { format, combinations: combinations(&job.sweeps), output, reference, difference, job };
        plan.check_names(plan.job.frames.as_ref().map_or(&[0], |frames| &frames.0))?;
        Ok(plan)
    }

    fn check_names(&self, frames: &[u32]) -> Result<()> {
        let clash = |what: &str| Diagnostic::usage(format!("several {what} are aimed at one name"));
        let files_each = if self.format.is_animation() { &frames[..1] } else { frames };
        if self.combinations.len() * frames.len() > MOST_PICTURES {
            return Err(Diagnostic::usage(format!("a job can have at most {MOST_PICTURES} pictures")));
        } else if self.job.target == Target::Stdout && self.combinations.len() * frames.len() > 1 {
            return Err(clash("images").hint("standard output takes one image; give -o a file name with ####"));
        }
        if files_each.len() > 1 && self.output.as_ref().is_some_and(|output| !output.has_frame()) {
            return Err(
                clash("frames").hint("put #### in the name for the frame number, or write a gif, apng, mp4 or webm")
            );
        }
        let filled = |template: &Template| -> Vec<PathBuf> {
            self.combinations
                .iter()
                .flat_map(|values| files_each.iter().map(|frame| template.fill(values, *frame)))
                .collect()
        };
        let (mut inputs, mut seen) = (FileSet::new(), FileSet::new());
        self.reference
            .iter()
            .flat_map(filled)
            .chain([self.job.script.clone()])
            .for_each(|path| _ = inputs.insert(&path));
        let keeps_frames = self.format.is_animation() || self.output.is_none();
        let kept_frames =
            self.combinations.iter().filter_map(|values| self.still(values, frames[0]).filter(|_| keeps_frames));
        for path in self
            .output
            .iter()
            .chain(&self.difference)
            .flat_map(filled)
            .chain(self.job.sheet.iter().chain(&self.job.report).cloned())
            .chain(kept_frames)
        {
            if inputs.contains(&path) {
                return Err(Diagnostic::usage(format!(
                    "`{}` is an output, and also the script or a golden image, which would be lost",
                    path.display()
                )));
            } else if !seen.insert(&path) {
                let places: Vec<_> = self.job.sweeps.iter().map(|sweep| format!("{{{}}}", sweep.name)).collect();
                let hint = (!places.is_empty())
                    .then(|| format!("put {} in the name, and give each value once", places.join("_")));
                return Err(clash("outputs").note(format!("that name is `{}`", path.display())).maybe_hint(hint));
            }
        }
        Ok(())
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Whether shards make only single pictures, which a run without `--shard` must then put together.
    pub fn needs_assembly(&self) -> bool {
        self.format.is_animation() || self.job.sheet.is_some()
    }

    fn load(&self, values: &Combination) -> Result<Script> {
        let options =
            values.iter().fold(self.job.options.clone(), |options, (name, value)| options.define(name, value));
        Script::load(
            &self.job.script,
            &crate::script::ScriptOptions { is_for_animation: self.format.is_animation(), ..options },
        )
    }

    fn frames(&self, script: &Script, is_first: bool) -> Result<Vec<u32>> {
        let holds_many = self.format.is_animation() || self.output.as_ref().is_some_and(Template::has_frame);
        let count = script.settings().frames.filter(|_| holds_many).unwrap_or(1).min(MOST_PICTURES as u32 + 1);
        let frames = self.job.frames.clone().map_or_else(|| (0..count).collect(), |frames| frames.0);
        if self.job.frames.is_none() && count > 1 && is_first {
            self.check_names(&frames)?;
        }
        Ok(frames)
    }

    /// Where one frame is written as a picture of its own, if anywhere.
    fn still(&self, values: &Combination, frame: u32) -> Option<PathBuf> {
        match (&self.output, &self.job.frame_folder) {
            (Some(output), _) if !self.format.is_animation() => Some(output.fill(values, frame)),
            (_, Some(folder)) => {
                let parts: String =
                    values.iter().map(|(_, value)| format!("{}_", harmless(value).replace('_', "%5F"))).collect();
                Some(folder.join(format!("{parts}{frame:06}.png")))
            }
            _ => None,
        }
    }

    fn uses(&self, values: &Combination, frames: &[u32], at: usize, fps: f64) -> Uses {
        let frame = frames[at];
        let assembles = self.job.shard.is_none() || self.job.frame_folder.is_none();
        let reel = self.output.as_ref().filter(|_| self.format.is_animation() && assembles);
        Uses {
            values: values.clone(),
            frame,
            still: self.still(values, frame),
            reel: reel.map(|output| Reel { path: output.fill(values, frames[0]), length: frames.len(), fps }),
            on_sheet: self.job.sheet.is_some() && self.job.shard.is_none() && (at == 0 || !self.format.is_animation()),
            reference: (self.reference.as_ref()).map(|golden| {
                (golden.fill(values, frame), self.difference.as_ref().map(|path| path.fill(values, frame)))
            }),
        }
    }

    /// Sends the job's tasks in order, until `send` declines. With `draw` off, no frame is computed, and each task
    /// that would draw one is counted instead.
    pub fn produce(&self, draw: bool, send: &mut dyn FnMut(Message) -> bool) -> Result<usize> {
        let (job, mut unit, mut to_draw) = (&self.job, 0, 0);
        let is_kept =
            |path: &Path| job.skip_existing && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        for (index, values) in self.combinations.iter().enumerate() {
            let mut script = self.load(values)?;
            let (frames, fps) = (self.frames(&script, index == 0)?, script.settings().fps());
            if index == 0 {
                self.check_sweeps(&script.params())?;
                send(Message::Expect(
                    (self.combinations.len() * frames.len()).div_ceil(job.shard.map_or(1, |shard| shard.count)),
                ));
            }
            let options = RenderOptions { alpha: job.alpha, ..script.render_options() };
            self.format.check_size(options.size).map_err(|error| error.of_kind(DiagnosticKind::Usage))?;
            script.expect(job.alpha);
            script.promise_one_renderer();
            for at in 0..frames.len() {
                let mut uses = self.uses(values, &frames, at, fps);
                // An animation is one file, and so belongs to one shard.
                unit += usize::from(uses.reel.is_none() || at == 0);
                if job.shard.is_some_and(|shard| !shard.owns(unit - 1)) {
                    continue;
                }
                let kept_reel = uses.reel.take_if(|reel| is_kept(&reel.path)).map(|reel| reel.path);
                // A frame that is kept for an animation is no use at another size.
                let fits = |path: &Path| {
                    !self.format.is_animation()
                        || image::image_dimensions(path).is_ok_and(|size| <[u32; 2]>::from(size) == options.size)
                };
                let kept_still = uses.still.take_if(|path| is_kept(path) && fits(path));
                uses.still = uses.still.take().filter(|_| kept_reel.is_none());
                let reported =
                    if self.format.is_animation() { kept_reel.filter(|_| at == 0) } else { kept_still.clone() };
                reported.map(|path| send(Message::Kept(path, uses.clone())));
                if uses.still.is_none()
                    && uses.reel.is_none()
                    && !uses.on_sheet
                    && uses.reference.is_none()
                    && job.target != Target::Stdout
                {
                    continue;
                }
                let picture = match kept_still.filter(|path| matches!(Format::of(path), Ok(Format::Png | Format::WebP)))
                {
                    Some(path) => Picture::Load(path),
                    None if draw => {
                        while let Some(skipped) = script.skip_towards(frames[at])? {
                            if !send(Message::Skipped(Box::new(skipped), options)) {
                                return Ok(to_draw);
                            }
                        }
                        Picture::Draw(Arc::new(script.unreviewed_frame(frames[at])?), options)
                    }
                    None => {
                        to_draw += 1;
                        continue;
                    }
                };
                let mut unreviewed = if let Picture::Draw(frame, _) = &picture { Some(frame.clone()) } else { None };
                unreviewed.take_if(|_| job.denies_warnings).inspect(|frame| script.review(frame, frames[at]));
                if !send_warnings(&mut script, send) || !send(Message::Task(picture, uses)) {
                    return Ok(to_draw);
                }
                unreviewed.inspect(|frame| script.review(frame, frames[at]));
                if !send_warnings(&mut script, send) {
                    return Ok(to_draw);
                }
            }
            send_warnings(&mut script, send);
            send(Message::Ran(script.params(), script.paths_read()));
        }
        Ok(to_draw)
    }

    /// A bad value is found now, and not when its turn comes.
    fn check_sweeps(&self, params: &[Param]) -> Result<()> {
        let pairs = params.iter().flat_map(|param| {
            self.job.sweeps.iter().filter(|sweep| sweep.name == param.name).map(move |sweep| (param, sweep))
        });
        pairs
            .into_iter()
            .try_for_each(|(param, sweep)| sweep.values.iter().try_for_each(|value| param.parse(value).map(drop)))
    }
}

/// Only if there are any, because each message waits until the picture before it is under way.
fn send_warnings(script: &mut Script, send: &mut dyn FnMut(Message) -> bool) -> bool {
    let warnings = script.take_warnings();
    warnings.is_empty() || send(Message::Warnings(warnings))
}
