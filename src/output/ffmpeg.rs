//! MP4 and WebM, through ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use super::job::Audience;
use crate::assets::Format;
use crate::base::{Diagnostic, Image, Result};

type Failure = Box<dyn std::error::Error>;

/// One of ffmpeg's encoders. Builds differ in which they have, for reasons of licence.
struct Encoder {
    name: &'static str,
    options: &'static str,
    holds_alpha: bool,
}

const fn encoder(name: &'static str, options: &'static str, holds_alpha: bool) -> Encoder {
    Encoder { name, options, holds_alpha }
}

/// The best first.
const FOR_MP4: &[Encoder] = &[
    encoder("libx264", "-crf 16", false),
    encoder("libopenh264", "-b:v 20M", false),
    encoder("h264_videotoolbox", "-b:v 20M -allow_sw 1", false),
    encoder("h264_mf", "-b:v 20M", false),
    encoder("mpeg4", "-q:v 2", false),
];
const FOR_WEBM: &[Encoder] = &[
    encoder("libvpx-vp9", "-crf 24 -b:v 0 -cpu-used 2", true),
    encoder("libvpx", "-crf 6 -b:v 20M -auto-alt-ref 0", true),
    encoder("libsvtav1", "-crf 24", false),
    encoder("libaom-av1", "-crf 24 -b:v 0 -cpu-used 6", false),
];

/// Fails if the format needs ffmpeg, and there is none that can write it.
pub(crate) fn require(format: Format, alpha: bool) -> Result<()> {
    if matches!(format, Format::Mp4 | Format::WebM) { choose_encoder(format, alpha).map(drop) } else { Ok(()) }
}

/// With whether it is the best.
fn choose_encoder(format: Format, alpha: bool) -> Result<(&'static Encoder, bool)> {
    static LISTING: OnceLock<std::io::Result<String>> = OnceLock::new();
    let list = || {
        let output = Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output()?;
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    };
    let listing = LISTING.get_or_init(list).as_ref().map_err(|error| {
        Diagnostic::output(format!(
            "{format} needs ffmpeg, which could not be started: {}",
            crate::base::cause_of(error)
        ))
        .hint("install it (on Debian and Ubuntu: apt install ffmpeg), or write a gif or an apng, which need nothing")
    })?;
    // One that will not list its encoders is tried all the same, and says itself what is wrong.
    let has = |name| listing.trim().is_empty() || listing.split_whitespace().any(|word| word == name);
    let known = if format == Format::Mp4 { FOR_MP4 } else { FOR_WEBM };
    let fitting = || known.iter().filter(|encoder| encoder.holds_alpha || !alpha);
    let found = fitting().find(|encoder| has(encoder.name)).ok_or_else(|| {
        let names: Vec<_> = fitting().map(|encoder| encoder.name).collect();
        Diagnostic::output(format!("this ffmpeg has no encoder for {format}: it needs one of {}", names.join(", ")))
            .hint("install a fuller build, or write a gif or an apng, which need nothing")
    })?;
    Ok((found, found.name == known[0].name))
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
        let (Encoder { name, options, .. }, is_best) =
            choose_encoder(format, alpha).map_err(|error| error.message().to_owned())?;
        if !is_best {
            audience.notice(&format!("this ffmpeg lacks the usual encoder for {format}, so {name} is used"));
        }
        let container = if format == Format::Mp4 { "-movflags +faststart -f mp4" } else { "-f webm" };
        // The pixels are sRGB: BT.709's primaries, but another transfer.
        // A fixed number of threads and no version strings, so that the same frames give the same bytes.
        let arguments = format!(
            "-v level+error -y -f rawvideo -pix_fmt rgba -video_size {width}x{height} -framerate {fps} -i - \
             -vf scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int+bitexact,format={pixels},\
             setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv \
             -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv \
             -threads 4 -fflags +bitexact -flags:v +bitexact -c:v {name} {options} {container}"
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
        let said = String::from_utf8_lossy(&said);
        // It reports a full disk and still exits with success. What loaders and drivers say has no level in front.
        let is_failure = ["[error]", "[fatal]", "[panic]", "No space left"].iter().any(|mark| said.contains(mark));
        if status.success() && !is_failure {
            Ok(())
        } else {
            Err(format!("ffmpeg failed ({status}): {}", said.trim()).into())
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
