//! A headless render. The script, the device and the encoders each have their own threads, and overlap.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use serde_json::json;

use super::deliver::{Delivery, Written};
use super::job::{Audience, Job};
use super::plan::{Message, Picture, Plan, Uses};
use crate::assets::Format;
use crate::base::{DeviceOptions, Diagnostic, Limit, Result};
use crate::render::{Detail, Pending, Renderer, with_room};
use crate::scene::{Alpha, Channel, Label};
use crate::script::Param;
use crate::system::{atomic, spawn_script_thread, users_files};

/// What `submit` needs to know.
pub(crate) struct Survey {
    /// Frames that are still to be drawn.
    pub missing: usize,
    pub needs_assembly: bool,
}

#[derive(Default)]
struct Record {
    adapter: Option<String>,
    params: Option<Vec<Param>>,
    files_read: BTreeSet<PathBuf>,
    warnings: Vec<Diagnostic>,
    /// Spent waiting for the script, for the device to open, and for it to draw.
    waits: [Duration; 3],
    frames: usize,
    /// The nodes of the id channel.
    ids: BTreeMap<u64, Arc<Label>>,
}

impl Job {
    /// Runs the script's top level to find mistakes and missing frames. Draws nothing.
    pub fn survey(self) -> Result<Survey> {
        let plan = Plan::new(self)?;
        Ok(Survey { missing: plan.produce(false, &mut |_| true)?, needs_assembly: plan.needs_assembly() })
    }

    pub fn run(self, audience: Arc<dyn Audience>) -> Result<()> {
        let started = Instant::now();
        let plan = Arc::new(Plan::new(self)?);
        if plan.job().shard.is_none() || plan.job().frame_folder.is_none() {
            super::ffmpeg::require(plan.format, plan.job().alpha != Alpha::Opaque)?;
        }
        let (prepared, until_prepared) = mpsc::channel::<()>();
        // The script stays one frame ahead; each further one would be another copy of the scene.
        let (sender, inbox) = mpsc::sync_channel(0);
        let (producing, listening) = (plan.clone(), audience.clone());
        let producer = spawn_script_thread(move || {
            listening.adopt_script_thread();
            crate::script::prepare_thread();
            drop(prepared);
            producing.produce(true, &mut |message| sender.send(message).is_ok())
        })?;
        let _ = until_prepared.recv();
        let mut device = open_in_background(plan.job().options.device.clone());
        let (mut record, mut delivery) = (Record::default(), Delivery::new(&plan, &*audience));
        let drawn = with_room(|| consume(inbox, &plan, &mut device, &mut delivery, &mut record, &*audience));
        // A driver that is still starting does not survive the process's exit.
        record.adapter = renderer(&mut device).ok().map(|renderer| renderer.adapter());
        // Closing takes about as long as the last file does.
        drop(device);
        let produced = producer.join().unwrap_or_else(|_| Err(Diagnostic::new("the script's thread failed")));
        let (written, outcome) = delivery.finish(drawn.and(produced).map(drop));
        audience.detail(&format!(
            "{} frames on {} in {:.3} s",
            record.frames,
            record.adapter.as_deref().unwrap_or("no device"),
            started.elapsed().as_secs_f64()
        ));
        let report = plan.job().report.as_ref().map(|path| {
            let report = record.report(plan.job(), &written, &outcome, started.elapsed());
            atomic::write(path, format!("{report:#}\n").as_bytes())
        });
        outcome.and(report.unwrap_or(Ok(())))
    }
}

/// A device that opens while the script runs.
type Device = LazyCell<Result<Renderer>, Box<dyn FnOnce() -> Result<Renderer>>>;

fn open_in_background(options: DeviceOptions) -> Device {
    let thread = std::thread::spawn(move || Renderer::new(&options));
    LazyCell::new(Box::new(|| {
        thread.join().unwrap_or_else(|_| Err(Diagnostic::device("the graphics driver failed to start")))
    }))
}

fn renderer(device: &mut Device) -> Result<&mut Renderer> {
    (**device).as_mut().map_err(|error| error.clone())
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let value = work();
    *total += start.elapsed();
    value
}

/// One picture stays with the device while the one before it is fetched and handed on.
fn consume(
    inbox: mpsc::Receiver<Message>,
    plan: &Plan,
    device: &mut Device,
    delivery: &mut Delivery,
    record: &mut Record,
    audience: &dyn Audience,
) -> Result<()> {
    let (mut in_flight, mut total, mut done) = (None::<(Pending, Uses)>, 0, 0);
    let land =
        |flight: Option<(Pending, Uses)>, device: &mut Device, delivery: &mut Delivery, waited: &mut Duration| {
            flight.map_or(Ok(()), |(pending, uses)| {
                delivery.accept(timed(waited, || renderer(device)?.gpu.block_on(pending.finish()))?, uses)
            })
        };
    let detail = if plan.format == Format::Exr { Detail::Floats } else { Detail::Bytes };
    let [script_wait, device_wait, draw_wait] = &mut record.waits;
    while let Ok(message) = timed(script_wait, || inbox.recv()) {
        match message {
            Message::Expect(count) => total = count,
            Message::Kept(path, uses) => {
                total = total.saturating_sub(1);
                delivery.note_kept(path, uses);
            }
            Message::Skipped(frame, options) => {
                let renderer = timed(device_wait, || renderer(device))?;
                timed(draw_wait, || {
                    renderer.wait(async |renderer| renderer.draw_earlier_frames(&frame, &options).await)
                })?;
            }
            Message::Warnings(warnings) => {
                record.warnings.extend(warnings.iter().cloned());
                audience.warnings(&warnings)?;
            }
            Message::Ran(params, paths) => {
                record.params.get_or_insert(params);
                record.files_read.extend(paths);
            }
            Message::Task(picture, uses) => {
                let next = match picture {
                    Picture::Draw(snapshot, options) => {
                        let renderer = timed(device_wait, || renderer(device))?;
                        record.frames += 1;
                        if options.channel == Channel::Id && plan.job().report.is_some() {
                            let labels =
                                snapshot.views.iter().flat_map(|pass| pass.placed_items()).map(|item| &item.label);
                            record.ids.extend(labels.map(|label| (snapshot.node_number(label), label.clone())));
                        }
                        timed(draw_wait, || {
                            renderer.wait(async |renderer| renderer.start(&snapshot, &options, detail).await)
                        })
                    }
                    Picture::Load(path) => users_files(plan.job().options.limits)
                        .picture(&path, Limit::ImageSize)
                        .map(|picture| Pending::Done(picture.image)),
                };
                land(in_flight.take(), device, delivery, draw_wait)?;
                in_flight = Some((next?, uses));
                audience.progress(done, total.max(done + 1));
                done += 1;
            }
        }
    }
    land(in_flight, device, delivery, draw_wait)
}

impl Record {
    fn report(&self, job: &Job, written: &[Written], outcome: &Result<()>, total: Duration) -> serde_json::Value {
        let diagnostic = |entry: &Diagnostic| {
            let (file, line, column) = entry
                .location()
                .map_or((None, None, None), |(file, line, column)| (Some(file), Some(line), Some(column)));
            json!({ "name": entry.code(), "message": entry.message(), "file": file, "line": line, "column": column })
        };
        let value =
            |param: &Param, text: &String| param.parse(text).map_or_else(|_| json!(text), |value| value.to_json());
        let params = self.params.as_deref().unwrap_or_default();
        let parameter = |param: &Param| match job.sweeps.iter().find(|sweep| sweep.name == param.name) {
            Some(sweep) => (param.name.clone(), sweep.values.iter().map(|text| value(param, text)).collect()),
            None => (param.name.clone(), param.value.to_json()),
        };
        let output = |file: &Written| {
            let swept = file.values.iter().filter_map(|(name, text)| {
                Some((name.clone(), value(params.iter().find(|param| param.name == *name)?, text)))
            });
            json!({ "path": file.path.to_string_lossy(), "frame": file.frame, "parameters": swept.collect::<serde_json::Map<_, _>>(), "skipped": file.skipped })
        };
        let node = |(id, label): (&u64, &Arc<Label>)| {
            let place = || {
                label.place().map_or("node".to_owned(), |span| format!("node at {}:{}", span.source.name, span.line()))
            };
            (id.to_string(), json!(if label.name.is_empty() { place() } else { label.name.clone() }))
        };
        let [script, device, draw] = self.waits.map(|wait| wait.as_secs_f64());
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "script": job.script.to_string_lossy(),
            "seed": job.options.seed,
            "parameters": params.iter().map(parameter).collect::<serde_json::Map<_, _>>(),
            "adapter": self.adapter,
            "outputs": written.iter().map(output).collect::<Vec<_>>(),
            "files_read": self.files_read.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
            "ids": self.ids.iter().map(node).collect::<serde_json::Map<_, _>>(),
            "frames_drawn": self.frames,
            "timings": { "total": total.as_secs_f64(), "script": script, "device": device, "draw": draw },
            "warnings": self.warnings.iter().map(diagnostic).collect::<Vec<_>>(),
            "error": outcome.as_ref().err().map(diagnostic),
        })
    }
}
