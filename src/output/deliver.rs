//! Takes finished pictures to where they are wanted: files, animations, the sheet, the comparison.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::TrySendError;
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;

use super::animation::Animation;
use super::job::{Audience, Target};
use super::plan::{Plan, Uses};
use super::selection::Combination;
use super::sheet::Sheet;
use crate::assets::{Format, encode_picture};
use crate::base::{Diagnostic, DiagnosticKind, Image, Limit, Result, compare, difference_image};
use crate::scene::Alpha;
use crate::system::atomic::{self, Janitor};
use crate::system::users_files;
use crate::text::Typesetter;

/// Encoders wait for the disk much of the time, so there are more of them than a small machine has cores.
const WRITERS: usize = 4;
/// From this size on, pictures are written one at a time, so that few are held at once.
const LARGE_BYTES: usize = 64 << 20;

/// A file that is whole under its name.
pub(super) struct Written {
    pub path: PathBuf,
    pub frame: Option<u32>,
    pub values: Combination,
    pub skipped: bool,
}

type Order = (Image, Written);

pub(super) struct Delivery<'a> {
    plan: &'a Plan,
    audience: &'a dyn Audience,
    janitor: Janitor,
    orders: mpsc::SyncSender<Order>,
    queue: Arc<Mutex<mpsc::Receiver<Order>>>,
    receipts: (mpsc::Sender<Result<Written>>, mpsc::Receiver<Result<Written>>),
    writers: Vec<JoinHandle<()>>,
    animation: Option<(Animation, Written)>,
    sheet: Sheet,
    written: Vec<Written>,
    mismatches: Vec<Diagnostic>,
}

fn write_still(image: &Image, file: Written, alpha: bool) -> Result<Written> {
    atomic::write(&file.path, &encode_picture(image, Format::of(&file.path)?, alpha)?).map(|()| file)
}

impl<'a> Delivery<'a> {
    pub fn new(plan: &'a Plan, audience: &'a dyn Audience) -> Self {
        let (orders, queue) = mpsc::sync_channel(0);
        Self {
            plan,
            audience,
            janitor: Janitor::default(),
            orders,
            queue: Arc::new(Mutex::new(queue)),
            receipts: mpsc::channel(),
            writers: Vec::new(),
            animation: None,
            sheet: Sheet::default(),
            written: Vec::new(),
            mismatches: Vec::new(),
        }
    }

    fn keeps_alpha(&self) -> bool {
        self.plan.job().alpha != Alpha::Opaque
    }

    pub fn note_kept(&mut self, path: PathBuf, uses: Uses) {
        self.janitor.remove_drafts_of(&path);
        self.written.push(Written {
            path,
            frame: Some(uses.frame).filter(|_| !self.plan.format.is_animation()),
            values: uses.values,
            skipped: true,
        });
    }

    pub fn accept(&mut self, image: Image, uses: Uses) -> Result<()> {
        while let Ok(receipt) = self.receipts.1.try_recv() {
            self.written.push(receipt?);
        }
        let file =
            |path: &Path, frame| Written { path: path.to_owned(), frame, values: uses.values.clone(), skipped: false };
        if let Some(path) = &uses.still {
            self.write_in_background(&image, file(path, Some(uses.frame)))?;
        }
        if self.plan.job().target == Target::Stdout {
            let (bytes, mut stdout) = (encode_picture(&image, Format::Png, self.keeps_alpha())?, std::io::stdout());
            stdout
                .write_all(&bytes)
                .and_then(|()| stdout.flush())
                .map_err(|error| atomic::unwritable("standard output".as_ref(), &error))?;
        }
        if let Some(reel) = &uses.reel {
            let (mut animation, file) = match self.animation.take() {
                Some(begun) => begun,
                None => {
                    self.janitor.remove_drafts_of(&reel.path);
                    (
                        Animation::begin(reel, self.plan.format, image.size(), self.keeps_alpha(), self.audience)?,
                        file(&reel.path, None),
                    )
                }
            };
            match animation.add(&image)? {
                true => self.written.push(animation.finish().map(|()| file)?),
                false => self.animation = Some((animation, file)),
            }
        }
        if uses.on_sheet {
            self.sheet.add(&image, &uses.values, uses.frame, &self.plan.job().options.limits)?;
        }
        if let Some((golden, difference)) = &uses.reference {
            let verdict = self.check(&image, &uses, golden, difference.as_deref());
            self.mismatches.extend(verdict.err());
        }
        Ok(())
    }

    fn write_in_background(&mut self, image: &Image, file: Written) -> Result<()> {
        self.janitor.remove_drafts_of(&file.path);
        let alpha = self.keeps_alpha();
        if image.as_bytes().len() > LARGE_BYTES {
            return write_still(image, file, alpha).map(|file| self.written.push(file));
        }
        let order = match self.orders.try_send((image.clone(), file)) {
            Ok(()) => return Ok(()),
            Err(TrySendError::Full(order) | TrySendError::Disconnected(order)) => order,
        };
        if self.writers.len() < WRITERS {
            let (queue, receipts) = (self.queue.clone(), self.receipts.0.clone());
            self.writers.push(std::thread::spawn(move || {
                let next = || queue.lock().ok()?.recv().ok();
                while let Some((image, file)) = next() {
                    let _ = receipts.send(write_still(&image, file, alpha));
                }
            }));
        }
        self.orders.send(order).map_err(|_| Diagnostic::output("the threads that write files have stopped"))
    }

    fn check(&self, image: &Image, uses: &Uses, golden: &Path, difference: Option<&Path>) -> Result<()> {
        let job = self.plan.job();
        let wanted = users_files(job.options.limits).picture(golden, Limit::ImageSize)?.image;
        let unlike = format!(
            "{} differs from `{}`",
            uses.still.as_ref().map_or(format!("frame {}", uses.frame), |path| format!("`{}`", path.display())),
            golden.display()
        );
        // A golden JPEG has been through the encoder, so the picture must go through it too.
        let image = &match self.plan.format {
            Format::Jpeg => {
                crate::assets::decode_picture(
                    &encode_picture(image, Format::Jpeg, false)?,
                    golden,
                    &job.options.limits,
                    Limit::ImageSize,
                )?
                .image
            }
            _ => image.clone(),
        };
        let found = compare(image, &wanted, job.tolerance).map_err(|error| error.within(&unlike))?;
        if found.differing == 0 {
            self.audience.detail(&format!("matches `{}`: {found}", golden.display()));
            return Ok(());
        }
        difference.map(|path| difference_image(&wanted, image, job.tolerance).save(path)).transpose()?;
        Err(Diagnostic::new(format!("{unlike}: {found}")).of_kind(DiagnosticKind::Mismatch))
    }

    /// Waits for the files under way. The sheet is made only if the job's `outcome` so far is good.
    pub fn finish(self, mut outcome: Result<()>) -> (Vec<Written>, Result<()>) {
        let Self {
            plan, audience, orders, receipts: (_, receipts), writers, sheet, mut written, mut mismatches, ..
        } = self;
        drop(orders);
        writers.into_iter().for_each(|writer| drop(writer.join()));
        for receipt in receipts.try_iter() {
            outcome = outcome.and(receipt.map(|file| written.push(file)));
        }
        written.sort_by(|a, b| a.path.cmp(&b.path));
        if let Some(path) = plan.job().sheet.as_ref().filter(|_| outcome.is_ok() && plan.job().shard.is_none()) {
            let mut typesetter = Typesetter::new(plan.job().options.world.clone());
            let composed = sheet.compose(&plan.job().sweeps, &mut typesetter);
            outcome = audience
                .warnings(typesetter.take_warning().as_slice())
                .and(composed)
                .and_then(|sheet| sheet.save(path));
            written.extend(outcome.is_ok().then(|| Written {
                path: path.clone(),
                frame: None,
                values: Vec::new(),
                skipped: false,
            }));
        }
        let first = (!mismatches.is_empty()).then(|| mismatches.remove(0));
        let mismatch =
            first.map(|first| mismatches.iter().take(20).fold(first, |all, other| all.note(other.message())));
        (written, outcome.and(mismatch.map_or(Ok(()), Err)))
    }
}
