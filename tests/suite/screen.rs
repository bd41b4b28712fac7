//! A private Xvfb whose pixels can be read. The benchmarks use it too.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub struct Screen {
    server: Child,
    framebuffer: PathBuf,
    pub display: String,
}

impl Screen {
    /// Keeps its framebuffer in `folder`.
    pub fn start(folder: &Path, [width, height]: [u32; 2]) -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-nocursor",
                "-screen",
                "0",
                &format!("{width}x{height}x24"),
                "-fbdir",
            ])
            .arg(folder);
        let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is not installed");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { server, framebuffer: folder.join("Xvfb_screen0"), display: format!(":{number}") }
    }

    /// The top left pixels. The file is an X window dump: big-endian words, a colour map, then BGRX rows.
    pub fn corner(&self, [width, height]: [u32; 2]) -> image::RgbImage {
        let dump = std::fs::read(&self.framebuffer).unwrap();
        let word = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]);
        let (start, row) = (word(0) + 12 * word(19), word(12));
        image::RgbImage::from_fn(width, height, |x, y| {
            image::Rgb([2, 1, 0].map(|channel| dump[(start + y * row + 4 * x + channel) as usize]))
        })
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // Asked nicely, it removes its socket.
        let _ = Command::new("kill").arg(self.server.id().to_string()).status().and_then(|_| self.server.wait());
    }
}
