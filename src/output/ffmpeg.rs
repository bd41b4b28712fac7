//! MP4 and WebM, through ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::job::Audience;
use super::still::Format;
use crate::diagnostic::{Diagnostic, Result};
use crate::image::Image;

type Failure = Box<dyn std::error::Error>;

/// Fails if the format needs ffmpeg and there is none, unless this run makes only the frames.
pub(super) fn require(format: Format, only_frames: bool) -> Result<()> {
    if only_frames || !matches!(format, Format::Mp4 | Format::WebM) {
        return Ok(());
    }
    let probe = Command::new("ffmpeg")
        .arg("-version")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
    probe.map(drop).map_err(|error| {
        Diagnostic::output(format!(
            "{format} needs ffmpeg, which could not be started: {}",
            crate::assets::cause_of(&error)
        ))
        .hint("install it (on Debian and Ubuntu: apt install ffmpeg), or write a gif or an apng, which need nothing")
    })
}

pub(super) struct Ffmpeg {
    child: Child,
    /// A file and not a pipe, which ffmpeg could fill while frames are written to it.
    complaints: File,
    size: [u32; 2],
}

impl Ffmpeg {
    pub fn start(
        path: &Path,
        format: Format,
        given: [u32; 2],
        fps: f64,
        alpha: bool,
        audience: &dyn Audience,
    ) -> Result<Self, Failure> {
        let [width, height] = given.map(|length| length.next_multiple_of(2));
        if [width, height] != given {
            audience
                .notice(&format!("video needs even sizes, so {}x{} is padded to {width}x{height}", given[0], given[1]));
        }
        let pixels = if alpha { "yuva420p" } else { "yuv420p" };
        let codec = match format {
            Format::Mp4 => "-c:v libx264 -crf 16 -movflags +faststart -f mp4",
            _ => "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 2 -f webm",
        };
        // A fixed number of threads and no version strings, so that the same frames give the same bytes.
        let arguments = format!(
            "-v error -y -f rawvideo -pix_fmt rgba -video_size {width}x{height} -framerate {fps} -i - \
             -vf scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int+bitexact,format={pixels},\
             setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv \
             -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv \
             -threads 4 -fflags +bitexact -flags:v +bitexact {codec}"
        );
        // Without the protocol, a colon or a leading dash in the name would mean something.
        let mut target = OsString::from("file:");
        target.push(path);
        let complaints = tempfile::tempfile()?;
        let mut command = Command::new("ffmpeg");
        command
            .args(arguments.split_whitespace())
            .arg(target)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone()?);
        Ok(Self { child: command.spawn()?, complaints, size: [width, height] })
    }

    pub fn add(&mut self, image: &Image) -> Result<(), Failure> {
        let repeat_edge =
            |x: u32, y: u32| image.pixel(x.min(image.width() - 1), y.min(image.height() - 1)).unwrap_or_default();
        let padded = if image.size() == self.size {
            image.clone()
        } else {
            Image::from_fn(self.size[0], self.size[1], repeat_edge)
        };
        match self.child.stdin.as_mut().map(|input| input.write_all(padded.as_bytes())) {
            Some(Ok(())) => Ok(()),
            _ => self.finish().and(Err("ffmpeg stopped before the last frame".into())),
        }
    }

    pub fn finish(&mut self) -> Result<(), Failure> {
        let (status, mut said) = (self.child.wait()?, Vec::new());
        self.complaints.rewind().and_then(|()| self.complaints.read_to_end(&mut said))?;
        // It reports a full disk and still exits with success.
        if status.success() && said.is_empty() {
            Ok(())
        } else {
            Err(format!("ffmpeg failed ({status}): {}", String::from_utf8_lossy(&said).trim()).into())
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
