//! What the tests share: a stage to draw on, a folder to work in, and one device.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use pellucid::{Alpha, Backend, DeviceOptions, Diagnostic, Image, RenderOptions, Renderer, Script, ScriptOptions};

/// One line, so that a test's own lines count from 2. The view is x and y from −1 to 1, looking down −Z, on black.
pub const STAGE: &str = "fn poly(points, color) { let mb = MeshBuilder().color(color); let uv = [[0, 0], [1, 0], [1, 1], [0, 1]]; \
    for (p, i) in points { mb.position(p).texCoord0(uv[i]).addVertex(); } \
    if points.len() == 4 { mb.addQuad(0, 1, 2, 3); } GeometryNode(mb.buildMesh()) } \
    fn rect(x0, y0, x1, y1, z, color) { poly([[x0, y0, z], [x1, y0, z], [x1, y1, z], [x0, y1, z]], color) } \
    fn pane(z, color) { rect(-1, -1, 1, 1, z, color) } \
    let camera = CameraNodeOrtho().setNearFar(1, 20).moveRel([0, 0, 10]); setActiveCamera(camera); setBGColor(0, 0, 0); \
    let scene = ListNode(); selectScene(scene);\n";

/// Red in front on the left, blue in front on the right.
pub const CROSSED: &str = "scene += poly([[-1, -1, 1], [1, -1, -1], [1, 1, -1], [-1, 1, 1]], [1, 0, 0, 0.5]);
    scene += poly([[-1, -1, -1], [1, -1, 1], [1, 1, 1], [-1, 1, -1]], [0, 0, 1, 0.5]);";

/// Those that every machine of this system has.
pub const BACKENDS: &[Backend] = cfg_select! {
    target_os = "macos" => &[Backend::Metal],
    windows => &[Backend::Dx12],
    _ => &[Backend::Vulkan, Backend::Gl],
};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder, sorted.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    paths.sort();
    paths
}

pub fn renderer_on(backend: Backend) -> Renderer {
    let mut options = DeviceOptions::default();
    options.backend = Some(backend);
    Renderer::new(&options).unwrap()
}

pub fn renderer() -> MutexGuard<'static, Renderer> {
    static SHARED: LazyLock<Mutex<Renderer>> =
        LazyLock::new(|| Mutex::new(Renderer::new(&DeviceOptions::default()).unwrap()));
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One sample, and the framebuffer's own alpha.
pub fn raw(width: u32, height: u32) -> RenderOptions {
    let mut options = RenderOptions::new(width, height);
    (options.samples, options.alpha) = (1, Alpha::Raw);
    options
}

pub fn draw(body: &str) -> Image {
    Folder::new().draw(body, &raw(16, 16))
}

pub fn centre(image: &Image) -> [u8; 4] {
    image.pixel(image.width() / 2, image.height() / 2).unwrap()
}

pub fn pixels(image: &Image) -> &[[u8; 4]] {
    image.as_bytes().as_chunks().0
}

pub fn is_near(got: [u8; 4], want: &[f64], tolerance: f64) -> bool {
    got.iter().zip(want).all(|(got, want)| (f64::from(*got) - want).abs() <= tolerance)
}

/// Compares as many channels as `want` has, within 1.
#[track_caller]
pub fn assert_near<const N: usize>(got: [u8; 4], want: [impl Into<f64>; N]) {
    let want = want.map(Into::into);
    assert!(is_near(got, &want, 1.0), "got {got:?}, want {want:?}");
}

/// Drivers differ along edges and lines, so one pixel in 200 may. A failure leaves the picture to look at.
#[track_caller]
pub fn assert_looks_like(rgba: &[u8], golden: &Path) {
    let want = image::open(golden).unwrap().into_rgba8();
    assert_eq!(rgba.len(), want.len(), "the size of {}", golden.display());
    let pairs = rgba.as_chunks().0.iter().zip(want.pixels());
    let differing = pairs.filter(|(got, want)| !is_near(**got, &want.0.map(f64::from), 3.0)).count();
    if differing > want.pixels().len() / 200 {
        let actual = Path::new(env!("CARGO_TARGET_TMPDIR")).join(golden.file_name().unwrap());
        image::save_buffer(&actual, rgba, want.width(), want.height(), image::ColorType::Rgba8).unwrap();
        panic!("{differing} pixels of {} differ from {}", actual.display(), golden.display());
    }
}

#[track_caller]
pub fn assert_centre<const N: usize>(body: &str, want: [impl Into<f64>; N]) {
    assert_near(centre(&draw(body)), want);
}

/// Runs a script whose own `assert`s do the testing.
#[track_caller]
pub fn holds(body: &str) {
    let helpers = "fn near(a, b) { assert(if type_of(a) == \"Vec3\" { a.distance(b) } else { abs(a - b) } < 0.0001, `${a} is not ${b}`); }";
    Folder::new().load(&format!("{body}\n{helpers}")).unwrap();
}

/// The script is at fault, and the report has all these words.
#[track_caller]
pub fn assert_refused(body: &str, words: &[&str]) {
    Folder::new().assert_refused(body, words);
}

#[track_caller]
pub fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "`{word}` is not in:\n{text}");
    }
}

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { code: output.status.code(), stdout: output.stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        assert_mentions(&self.stderr, words);
        self
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

/// A temporary working folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `scene.rhai`: the stage, then `body`.
    pub fn with_scene(body: &str) -> Self {
        let folder = Self::new();
        folder.write_scene(body);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn write_scene(&self, body: &str) -> PathBuf {
        self.write("scene.rhai", format!("{STAGE}{body}"))
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn image(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// The names in a folder, hidden ones too, sorted.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn load(&self, body: &str) -> Result<Script, Diagnostic> {
        Script::load(self.write_scene(body), &ScriptOptions::new().out_dir(self.path("")))
    }

    #[track_caller]
    pub fn draw(&self, body: &str, options: &RenderOptions) -> Image {
        let snapshot = self.load(body).unwrap().frame(0).unwrap();
        renderer().render(&snapshot, options).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, body: &str, words: &[&str]) {
        let Err(error) = self.load(body).and_then(|mut script| script.frame(0)) else { panic!("no error for: {body}") };
        let report = error.to_string();
        assert_mentions(&report, words);
        assert!(error.location().is_some(), "no place in:\n{report}");
        assert!(
            !["pellucid::", "glam::", "rhai::", "alloc::"].iter().any(|path| report.contains(path)),
            "a Rust path in:\n{report}"
        );
    }

    /// The reports of the warnings that the script's first frame raises.
    #[track_caller]
    pub fn warnings(&self, body: &str) -> String {
        let mut script = self.load(body).unwrap();
        script.frame(0).unwrap();
        script.take_warnings().iter().map(Diagnostic::to_string).collect()
    }

    /// The binary, with no display.
    pub fn command(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pellucid"));
        command
            .args(arguments)
            .current_dir(self.path(""))
            .env("NO_COLOR", "1")
            .env("XDG_STATE_HOME", self.path("state"))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .stdin(Stdio::null());
        if self.path("stand-ins").exists() {
            command.env("PATH", format!("{}:{}", self.path("stand-ins").display(), std::env::var("PATH").unwrap()));
        }
        command
    }

    /// Puts a shell script before the program of that name, for [`Self::run`]. It can `exec` the real one.
    #[cfg(target_os = "linux")]
    pub fn stand_in(&self, program: &str, script: &str) {
        // Written by another process: a file that a thread here has open while another forks cannot be run.
        let text = self.write(&format!("stand-ins/{program}.sh"), format!("#!/bin/sh\nPATH=${{PATH#*:}}\n{script}\n"));
        Outcome::of(Command::new("install").arg(&text).arg(text.with_extension(""))).exits(0);
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments.split(' ')))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Outcome {
        self.run(arguments).exits(0)
    }
}

/// The text as people's editors save it.
pub fn as_people_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into_bytes()),
        ("UTF-16 LE", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
    ]
}

/// Polls until `condition` holds. The deadline only ends a test that has already failed.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !condition() {
        assert!(start.elapsed().as_secs() < 90, "never happened: {what}");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
}

/// A child process that ends with the test.
pub struct Running(pub std::process::Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Resident memory in KiB, and open files.
#[cfg(target_os = "linux")]
pub fn footprint(process: &Running) -> (u64, usize) {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.0.id())).unwrap();
    let resident = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))
        .unwrap()
        .trim()
        .trim_end_matches(" kB")
        .parse()
        .unwrap();
    (resident, std::fs::read_dir(format!("/proc/{}/fd", process.0.id())).unwrap().count())
}

/// OpenGL's blend formula, written from its specification and sharing nothing with the product.
#[derive(Clone, Copy, Debug)]
pub struct Formula {
    /// Source and destination for RGB, then for alpha.
    pub factors: [&'static str; 4],
    pub equations: [&'static str; 2],
    pub constant: [f64; 4],
}

impl Formula {
    pub const FACTORS: [&str; 15] = [
        "ZERO",
        "ONE",
        "SRC_COLOR",
        "ONE_MINUS_SRC_COLOR",
        "SRC_ALPHA",
        "ONE_MINUS_SRC_ALPHA",
        "DST_ALPHA",
        "ONE_MINUS_DST_ALPHA",
        "DST_COLOR",
        "ONE_MINUS_DST_COLOR",
        "SRC_ALPHA_SATURATE",
        "CONSTANT_COLOR",
        "ONE_MINUS_CONSTANT_COLOR",
        "CONSTANT_ALPHA",
        "ONE_MINUS_CONSTANT_ALPHA",
    ];
    pub const EQUATIONS: [&str; 5] = ["FUNC_ADD", "FUNC_SUBTRACT", "FUNC_REVERSE_SUBTRACT", "MIN", "MAX"];
    pub const ALPHA: Self = Self {
        factors: ["SRC_ALPHA", "ONE_MINUS_SRC_ALPHA", "ONE", "ONE_MINUS_SRC_ALPHA"],
        equations: ["FUNC_ADD"; 2],
        constant: [0.0; 4],
    };

    pub fn random(rng: &mut fastrand::Rng) -> Self {
        Self {
            factors: [(); 4].map(|()| Self::FACTORS[rng.usize(..15)]),
            equations: [(); 2].map(|()| Self::EQUATIONS[rng.usize(..5)]),
            constant: random_color(rng),
        }
    }

    pub fn in_rhai(&self) -> String {
        let ([a, b, c, d], [rgb, alpha]) = (self.factors, self.equations);
        format!(
            "BlendingState().setBlendFuncSeparate({a:?}, {b:?}, {c:?}, {d:?}).setBlendEquationSeparate({rgb:?}, {alpha:?}).setBlendColor({:?})",
            self.constant
        )
    }

    pub fn apply(&self, source: [f64; 4], destination: [f64; 4]) -> [f64; 4] {
        std::array::from_fn(|channel| {
            let factor = |name: &str| {
                let value = match name.trim_start_matches("ONE_MINUS_") {
                    "ZERO" => 0.0,
                    "SRC_COLOR" => source[channel],
                    "SRC_ALPHA" => source[3],
                    "DST_COLOR" => destination[channel],
                    "DST_ALPHA" => destination[3],
                    "CONSTANT_COLOR" => self.constant[channel],
                    "CONSTANT_ALPHA" => self.constant[3],
                    "SRC_ALPHA_SATURATE" if channel < 3 => source[3].min(1.0 - destination[3]),
                    _ => 1.0,
                };
                if name.starts_with("ONE_MINUS_") { 1.0 - value } else { value }
            };
            let (group, s, d) = (channel / 3, source[channel], destination[channel]);
            let (weighted_s, weighted_d) =
                (s * factor(self.factors[2 * group]), d * factor(self.factors[2 * group + 1]));
            let result = match self.equations[group] {
                "FUNC_ADD" => weighted_s + weighted_d,
                "FUNC_SUBTRACT" => weighted_s - weighted_d,
                "FUNC_REVERSE_SUBTRACT" => weighted_d - weighted_s,
                "MIN" => s.min(d),
                _ => s.max(d),
            };
            result.clamp(0.0, 1.0)
        })
    }
}

/// One that eight bits hold exactly.
pub fn random_color(rng: &mut fastrand::Rng) -> [f64; 4] {
    [(); 4].map(|()| f64::from(rng.u8(..)) / 255.0)
}
