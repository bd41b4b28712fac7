//! A private Xvfb whose pixels can be read. The benchmarks use it too.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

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

    /// The top left pixels.
    #[allow(dead_code, reason = "the benchmarks read single pixels")]
    pub fn corner(&self, [width, height]: [u32; 2]) -> image::RgbImage {
        let rows = Vec::from_iter((0..height).map(|y| self.row([0, y], width)));
        image::RgbImage::from_fn(width, height, |x, y| image::Rgb(rows[y as usize][x as usize]))
    }

    pub fn pixel(&self, at: [u32; 2]) -> [u8; 3] {
        self.row(at, 1)[0]
    }

    /// The file is an X window dump: big-endian words, a colour map, then BGRX rows.
    fn row(&self, [x, y]: [u32; 2], width: u32) -> Vec<[u8; 3]> {
        let (mut dump, mut header, mut row) =
            (std::fs::File::open(&self.framebuffer).unwrap(), [0; 80], vec![0; 4 * width as usize]);
        dump.read_exact(&mut header).unwrap();
        let word = |index: usize| u32::from_be_bytes(header.as_chunks().0[index]);
        dump.seek(SeekFrom::Start((word(0) + 12 * word(19) + y * word(12) + 4 * x).into())).unwrap();
        dump.read_exact(&mut row).unwrap();
        row.as_chunks().0.iter().map(|[b, g, r, _]| [*r, *g, *b]).collect()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // Asked nicely, it removes its socket.
        let _ = Command::new("kill").arg(self.server.id().to_string()).status().and_then(|_| self.server.wait());
    }
}
