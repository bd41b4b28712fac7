//! How long a person waits: for a save, a keystroke and a completion.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::screen::Screen;
use crate::{PELLUCID, is_wanted, median};

const TRIES: u8 = 40;
const PAUSE: Duration = Duration::from_millis(200);

struct Window {
    process: Child,
    screen: Screen,
}

impl Window {
    fn open(script: &Path) -> Self {
        let folder = script.parent().unwrap();
        let (screen, mut command) = (Screen::start(folder, [1280, 720]), Command::new(PELLUCID));
        command.arg(script).args(["--size", "1280x720"]).env("DISPLAY", &screen.display).env_remove("WAYLAND_DISPLAY");
        Self { process: command.env("XDG_STATE_HOME", folder).stderr(Stdio::null()).spawn().unwrap(), screen }
    }

    fn milliseconds_until(&self, background: [u8; 3]) -> f64 {
        let start = Instant::now();
        while self.screen.pixel([900, 110]) != background {
            assert!(start.elapsed().as_secs() < 20, "the window never showed {background:?}");
            std::thread::sleep(Duration::from_millis(1));
        }
        start.elapsed().as_secs_f64() * 1e3
    }

    fn xdotool(&self, arguments: &str) {
        assert!(
            Command::new("xdotool")
                .args(arguments.split(' '))
                .env("DISPLAY", &self.screen.display)
                .status()
                .unwrap()
                .success()
        );
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn saves(folder: &Path) -> Vec<f64> {
    let (script, tutorial) = (folder.join("live.rhai"), include_str!("../../scripts/blending.rhai"));
    let save = |level: u8| fs::write(&script, format!("{tutorial}\nsetBGColor(Color4ub({level}, 1, 2));")).unwrap();
    save(0);
    let window = Window::open(&script);
    window.milliseconds_until([0, 1, 2]);
    let time = |level: u8| {
        std::thread::sleep(PAUSE);
        save(level);
        window.milliseconds_until([level, 1, 2])
    };
    (1..=TRIES).map(time).collect()
}

/// Lesson 5, whose background goes by a number that is typed at the end of its first line.
fn typed_lesson(folder: &Path) -> PathBuf {
    let (script, lesson) = (folder.join("typed.rhai"), include_str!("../../scripts/course/05-factors.rhai"));
    fs::write(&script, format!("let level = 1\n;{lesson}\nsetBGColor(Color4ub(level, 1, 2));")).unwrap();
    script
}

fn keystrokes(folder: &Path) -> Vec<f64> {
    let window = Window::open(&typed_lesson(folder));
    window.milliseconds_until([1, 1, 2]);
    window.xdotool("search --name Pellucid windowfocus --sync");
    window.xdotool("key ctrl+e sleep 0.5 key ctrl+Home End");
    let time = |(key, level): &(&str, u8)| {
        std::thread::sleep(PAUSE);
        window.xdotool(&format!("key --delay 0 {key}"));
        window.milliseconds_until([*level, 1, 2])
    };
    [("9", 19), ("BackSpace", 1)].iter().cycle().take(TRIES.into()).map(time).collect()
}

/// Through `pellucid lsp`, each time after a change to the text.
fn completions(_: &Path) -> Vec<f64> {
    let mut server = Command::new(PELLUCID).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut send =
        |message: Value| write!(input, "Content-Length: {}\r\n\r\n{message}", message.to_string().len()).unwrap();
    let mut answer = || loop {
        let header = Vec::from_iter(output.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()));
        let length = header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        let message: Value = serde_json::from_reader(output.by_ref().take(length)).unwrap();
        if message["id"] == 1 {
            break message["result"].to_string();
        }
    };
    send(json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }));
    answer();
    let lines = String::from_iter(
        (0..1999).map(|n| format!("let node{n} = GeometryNode(createBox(1)).moveRel([{n}, 0, 0]);\n")),
    );
    let time = |version: u8| {
        std::thread::sleep(PAUSE);
        let document =
            json!({ "uri": "file:///long.rhai", "version": version, "text": format!("{lines}node{}.", 100 + version) });
        send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
        let (start, position) = (Instant::now(), json!({ "line": 1999, "character": 8 }));
        let params = json!({ "textDocument": { "uri": document["uri"] }, "position": position });
        send(json!({ "id": 1, "method": "textDocument/completion", "params": params }));
        assert!(answer().contains("setMesh"));
        start.elapsed().as_secs_f64() * 1e3
    };
    let times = (1..=TRIES).map(time).collect();
    server.kill().and_then(|()| server.wait()).unwrap();
    times
}

fn print_browser(folder: &Path) {
    let run = Command::new("node")
        .arg("web/tests/bench.js")
        .arg(typed_lesson(folder))
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    let measured: Value = serde_json::from_slice(&run.stdout).unwrap();
    let browser = median(measured["times"].as_array().unwrap().iter().filter_map(Value::as_f64));
    let window = median(keystrokes(folder).into_iter());
    println!(
        "| a keystroke in the browser, over the window | {:.2}× ({browser:.0} ms over {window:.0} ms) | 3× |",
        browser / window
    );
    println!(
        "| all that a browser loads for a lesson, gzipped | {:.2} MB | 4 MB |",
        measured["megabytes"].as_f64().unwrap()
    );
}

pub fn print(folder: &Path) {
    let row = |name: &str, aim: u32, measure: fn(&Path) -> Vec<f64>| {
        if is_wanted(name) {
            let times = measure(folder);
            let slowest = times.iter().copied().fold(0.0, f64::max);
            println!("| {name} | {:.0} ms (slowest {slowest:.0} ms) | {aim} ms |", median(times.into_iter()));
        }
    };
    row("waiting from a save to its pixels", 100, saves);
    row("waiting from a keystroke to its pixels", 50, keystrokes);
    row("waiting for completion in 2,000 lines", 20, completions);
    if is_wanted("waiting in the browser") {
        print_browser(folder);
    }
}
