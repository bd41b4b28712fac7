//! Animation files, written frame by frame.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::ffmpeg::Ffmpeg;
use super::job::Audience;
use super::plan::Reel;
use crate::assets::{Format, png_encoder, rgb_bytes};
use crate::base::{Diagnostic, Image, Result};
use crate::system::atomic::Draft;

/// Players show a shorter delay as a tenth of a second.
const LEAST_GIF_DELAY: f64 = 2.0;
/// From 1, the best palette, to 30, the quickest.
const GIF_SPEED: i32 = 10;

type Failure = Box<dyn std::error::Error>;

enum Encoder {
    Gif(gif::Encoder<BufWriter<File>>),
    Apng(png::Writer<BufWriter<File>>),
    Video(Ffmpeg),
}

pub(super) struct Animation {
    // Before the draft, so that an encoder that is dropped has let go of the file when that is removed.
    encoder: Encoder,
    draft: Draft,
    reel: Reel,
    alpha: bool,
    added: usize,
}

fn failed(path: &Path) -> impl Fn(Failure) -> Diagnostic {
    move |error| Diagnostic::output(format!("cannot write `{}`: {error}", path.display()))
}

impl Animation {
    pub fn begin(reel: &Reel, format: Format, size: [u32; 2], alpha: bool, audience: &dyn Audience) -> Result<Self> {
        let draft = Draft::new(&reel.path)?;
        let file = BufWriter::new(draft.file()?);
        let start = || -> Result<Encoder, Failure> {
            Ok(match format {
                Format::Gif => {
                    if reel.fps * LEAST_GIF_DELAY > 100.0 {
                        audience.notice(
                            "a GIF shows at most 50 frames a second, so this one plays slower than the script's fps",
                        );
                    }
                    let mut encoder = gif::Encoder::new(file, size[0].try_into()?, size[1].try_into()?, &[])?;
                    encoder.set_repeat(gif::Repeat::Infinite)?;
                    Encoder::Gif(encoder)
                }
                Format::Apng => {
                    let mut encoder = png_encoder(file, size, alpha);
                    encoder.set_animated(reel.length.try_into()?, 0)?;
                    let (frames, seconds) = crate::base::rate::as_fraction(reel.fps);
                    encoder.set_frame_delay(seconds, frames)?;
                    Encoder::Apng(encoder.write_header()?)
                }
                _ => Encoder::Video(Ffmpeg::start(draft.path(), format, size, reel.fps, alpha, audience)?),
            })
        };
        Ok(Self { encoder: start().map_err(failed(&reel.path))?, draft, reel: reel.clone(), alpha, added: 0 })
    }

    /// Says whether that was the last frame.
    pub fn add(&mut self, image: &Image) -> Result<bool> {
        let outcome: Result<(), Failure> = match &mut self.encoder {
            Encoder::Gif(encoder) => {
                encoder.write_frame(&gif_frame(image, self.alpha, self.added, self.reel.fps)).map_err(Into::into)
            }
            Encoder::Apng(writer) if self.alpha => writer.write_image_data(image.as_bytes()).map_err(Into::into),
            Encoder::Apng(writer) => writer.write_image_data(&rgb_bytes(image)).map_err(Into::into),
            Encoder::Video(ffmpeg) => ffmpeg.add(image),
        };
        self.added += 1;
        outcome.map(|()| self.added == self.reel.length).map_err(failed(&self.reel.path))
    }

    pub fn finish(self) -> Result<()> {
        let outcome: Result<(), Failure> = match self.encoder {
            Encoder::Gif(encoder) => encoder.into_inner().map_err(Failure::from).and_then(|mut file| Ok(file.flush()?)),
            Encoder::Apng(writer) => writer.finish().map_err(Into::into),
            Encoder::Video(mut ffmpeg) => ffmpeg.finish(),
        };
        outcome.map_err(failed(&self.reel.path)).and_then(|()| self.draft.finish())
    }
}

fn gif_frame(image: &Image, alpha: bool, index: usize, fps: f64) -> gif::Frame<'static> {
    // A GIF pixel is there or not.
    let mut pixels: Vec<u8> = image
        .pixels()
        .iter()
        .flat_map(|&[r, g, b, a]| if alpha && a < 128 { [0; 4] } else { [r, g, b, 255] })
        .collect();
    let mut frame = gif::Frame::from_rgba_speed(image.width() as u16, image.height() as u16, &mut pixels, GIF_SPEED);
    // Delays are whole hundredths of a second; rounding the running time keeps the pace.
    let start = |index: usize| (index as f64 * 100.0 / fps).round();
    frame.delay = (start(index + 1) - start(index)).max(LEAST_GIF_DELAY) as u16;
    frame.dispose = gif::DisposalMethod::Background;
    frame
}
