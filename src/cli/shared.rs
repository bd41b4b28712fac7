//! The options of every command that runs a script.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::terminal::Terminal;
use crate::assets::TextOptions;
use crate::base::{
    Backend, ColorSpace, DeviceOptions, Diagnostic, DiagnosticKind, Limit, Limits, Named, PixelFormat, Result,
};
use crate::scene::{Channel, ToneMapping, Transparency};
use crate::script::{InputLog, ScriptOptions, Settings, exhaustion};
use crate::system::{spawn_script_thread, users_files};

/// Lists an enum's names in the help and the completions.
pub(super) fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let values =
        T::ALL.iter().map(|value| PossibleValue::new(value.names()[0]).aliases(value.names()[1..].iter().copied()));
    PossibleValuesParser::new(values).try_map(|name| named(&name))
}

/// Takes every spelling, as scripts do.
pub(super) fn named<T: Named>(name: &str) -> Result<T, String> {
    T::from_name(name).map_err(|error| error.to_string().trim_start_matches("error: ").to_owned())
}

pub(super) fn pair<T: FromStr>(text: &str, separators: &[char]) -> Option<[T; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    pair(text, &['x', 'X', '×', ','])
        .filter(|size| !size.contains(&0))
        .ok_or("write the width and height in pixels, as in 800x600")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.001..=1e9).contains(number)).ok_or("write a number from 0.001 to 1000000000")
}

fn factor(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|number| (0.0..=f32::MAX).contains(number))
        .ok_or("write a factor of 0 or more, such as 0.5 or 2")
}

fn rate(text: &str) -> Result<f64, &'static str> {
    crate::base::rate::parse(text).ok_or("write a number from 0.001 to 1000000000, or a fraction such as 30000/1001")
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned())).ok_or("write name=value")
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, most) = definition(text)?;
    Ok((
        named(&name)?,
        most.parse::<u32>().map_err(|_| format!("`{most}` is not a whole number up to {}", u32::MAX))?.into(),
    ))
}

/// A script's seeds are signed, so these may be too.
fn seed(text: &str) -> Result<u64, &'static str> {
    text.parse().or(text.parse().map(i64::cast_unsigned)).map_err(|_| "write a whole number")
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Script")]
pub(super) struct ScriptArgs {
    /// Set a parameter that the script declares
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    definitions: Vec<(String, String)>,
    /// The picture's size in pixels [default: 800x600]; for a window with panels, the window's
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// Samples per pixel, for anti-aliasing [default: 4]
    #[arg(long, value_name = "N", value_parser = PossibleValuesParser::new(["1", "4"]).try_map(|count| count.parse::<u32>()))]
    samples: Option<u32>,
    /// Blend the stored values, or linear light [default: gamma]
    #[arg(long, value_name = "SPACE", value_parser = choice::<ColorSpace>(), ignore_case = true, alias = "colour-space")]
    color_space: Option<ColorSpace>,
    /// How the framebuffer holds a pixel; floats are not clamped [default: rgba8]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<PixelFormat>(), ignore_case = true)]
    format: Option<PixelFormat>,
    /// The curve that brings bright light into a screen's range [default: none]
    #[arg(long, value_name = "CURVE", value_parser = choice::<ToneMapping>(), ignore_case = true)]
    tone_mapping: Option<ToneMapping>,
    /// Multiply the colours before tone mapping [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = factor, allow_negative_numbers = true)]
    exposure: Option<f32>,
    /// Show numbers in place of the colour; EXR holds them exactly [default: color]
    #[arg(long, value_parser = choice::<Channel>(), ignore_case = true)]
    channel: Option<Channel>,
    /// Override the scene's transparency renderers
    #[arg(long, value_name = "METHOD", value_parser = choice::<Transparency>(), ignore_case = true)]
    transparency: Option<Transparency>,
    /// Frames per second, such as 25 or 30000/1001 [default: 30]
    #[arg(long, value_name = "N", value_parser = rate)]
    fps: Option<f64>,
    /// Seed Rand, random() and noise()
    #[arg(long, value_name = "N", default_value = "0", value_parser = seed, allow_negative_numbers = true)]
    seed: u64,
    /// Play the pointer and the keys from a log that --record has saved
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The graphics API [default: WGPU_BACKEND, else the best there is]
    #[arg(long, value_parser = choice::<Backend>(), ignore_case = true)]
    backend: Option<Backend>,
    /// Part of the adapter's name [default: a real GPU if there is one]
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// For the top level, and for each frame's callbacks
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = positive)]
    time_limit: f64,
    /// For the heap while the script runs
    #[arg(long, value_name = "MIB", default_value = "4096", value_parser = clap::value_parser!(u64).range(1..1 << 32))]
    memory_limit: u64,
    /// Change another limit: call-depth, scene-depth, vertices, nodes, texture-size, image-size, file-size, passes or targets
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(Limit, u64)>,
    /// Let the script read below this folder, beside its own and the working folder
    #[arg(long, value_name = "DIR")]
    allow_read: Vec<PathBuf>,
    /// The folder that the script's save() calls write below
    #[arg(long, value_name = "DIR", default_value = ".")]
    out_dir: PathBuf,
    /// Treat warnings as errors
    #[arg(long)]
    pub deny_warnings: bool,
}

impl ScriptArgs {
    pub fn options(&self) -> Result<ScriptOptions> {
        let mut limits = self.limits.iter().fold(Limits::default(), |limits, (limit, most)| limits.with(*limit, *most));
        (limits.time, limits.memory_mib) = (Duration::from_secs_f64(self.time_limit), self.memory_limit);
        if let Some([width, height]) = self.size {
            let check = limits.check_pixels(Limit::ImageSize, width.into(), height.into());
            check.map_err(|error| error.within("--size").of_kind(DiagnosticKind::Usage))?;
        }
        let &Self {
            size,
            samples,
            color_space,
            transparency,
            format,
            tone_mapping,
            exposure,
            channel,
            fps,
            seed,
            backend,
            ..
        } = self;
        let read = |path| {
            InputLog::read(&users_files(limits).text(path, TextOptions { encoding: None, comment: None })?.source)
        };
        Ok(ScriptOptions {
            input: self.input.as_deref().map(read).transpose()?.unwrap_or_default().into(),
            definitions: self.definitions.clone(),
            seed,
            limits,
            read_folders: self.allow_read.clone(),
            out_folder: self.out_dir.clone(),
            overrides: Settings {
                size,
                samples,
                color_space,
                transparency,
                format,
                tone_mapping,
                exposure,
                channel,
                fps,
                ..Settings::default()
            },
            device: DeviceOptions { backend, adapter: self.adapter.clone() },
            ..ScriptOptions::default()
        })
    }
}

/// For commands whose standard output is their result.
pub(super) fn print_to_stderr(text: &str) {
    let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
}

/// Makes this thread end the process with a clear error if its script takes too much in a single step.
pub(super) fn exit_at_the_brink(script: &Path, limits: Limits, terminal: &Terminal) {
    let (name, terminal) = (script.display().to_string(), terminal.clone());
    crate::base::memory::set_last_resort(move |what| {
        terminal.report(&exhaustion(what, &limits).within(name));
        std::process::exit(1);
    });
}

/// Runs `work` on a thread that is fit for scripts.
pub(super) fn on_script_thread<T: Send + 'static>(
    script: &Path,
    options: ScriptOptions,
    terminal: &Terminal,
    work: impl FnOnce(&Path, &ScriptOptions, &Terminal) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (script, terminal) = (script.to_owned(), terminal.clone());
    let thread = spawn_script_thread(move || {
        exit_at_the_brink(&script, options.limits, &terminal);
        work(&script, &options, &terminal)
    });
    thread?.join().unwrap_or_else(|_| Err(Diagnostic::new("the script's thread failed")))
}
