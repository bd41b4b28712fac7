//! Times whole runs of the program against each other, and a save against its pixels: `make bench`.
//!
//! Needs GNU time and Xvfb. The two sides of a ratio take turns, so that both meet the same load.

mod live;
mod opengl;
mod preparing;
#[path = "../../tests/suite/screen.rs"]
mod screen;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const PELLUCID: &str = env!("CARGO_BIN_EXE_pellucid");
const ROUNDS: usize = 5;

const CROWD: &str = "crowd.rhai --frames 0-9";
const PANES: &str = "panes.rhai --frames 0-9";
const TRAILS: &str = "trails.rhai --frames 99";

/// A name, the run that is measured, the run that it is measured against, and the most that the ratio should be.
const RATIOS: &[[&str; 4]] = &[
    ["ten times the nodes", "crowd.rhai --frames 0-9 -D count=270000", CROWD, "12"],
    ["ten times the vertices", "ripples.rhai -D side=1581", "ripples.rhai -D side=500", "12"],
    ["ten times the frames", "crowd.rhai --frames 0-99", CROWD, "12"],
    ["a mesh for each node", "crowd.rhai --frames 0-9 -D separate=true", CROWD, "1.5"],
    ["100 nodes moving", "crowd.rhai --frames 0-9 -D moving=100", CROWD, "1.2"],
    ["weighted over sorted", "panes.rhai --frames 0-9 --transparency weighted", PANES, "2"],
    ["exact over sorted", "panes.rhai --frames 0-9 --transparency exact", PANES, "2.5"],
    [
        "exact over sorted, with four samples",
        "panes.rhai --frames 0-9 --transparency exact --samples 4",
        "panes.rhai --frames 0-9 --samples 4",
        "3.5",
    ],
    ["ten times the passes", "trails.rhai --frames 99 -D passes=40", TRAILS, "12"],
    ["ten times the labels", "labels.rhai --frames 0-9 -D count=10000", "labels.rhai --frames 0-9", "12"],
    ["ten times the instances", "swarm.rhai --frames 0-9 -D count=100000", "swarm.rhai --frames 0-9", "12"],
    ["ten times the lights", "lamps.rhai --frames 0-9 -D count=2000", "lamps.rhai --frames 0-9", "12"],
    ["passes over reading each step back", TRAILS, "trails-read-back.rhai --frames 99", "1"],
    ["ten times the frames of feedback", "trails.rhai --frames 999", TRAILS, "12"],
    [
        "changing labels over textured squares",
        "labels.rhai --frames 0-99",
        "labels.rhai --frames 0-99 -D squares=true",
        "3",
    ],
    ["moving instances over moving nodes", "swarm.rhai --frames 499", "swarm.rhai --frames 499 -D asNodes=true", "0.5"],
    ["the same, drawing every frame", "swarm.rhai --frames 0-99", "swarm.rhai --frames 0-99 -D asNodes=true", "1"],
];

struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn render(folder: &Path, arguments: &str) -> Cost {
    let report = folder.join("kibibytes");
    let mut command = Command::new("time");
    command.args(["-f", "%M", "-o"]).arg(&report).args([PELLUCID, "render", "--size", "1280x720", "--samples", "1"]);
    command.args(arguments.split(' ')).arg("-o").arg(folder.join("####.png"));
    let start = Instant::now();
    let run = command.current_dir("benches/scenes").output().expect("GNU time is not installed");
    let seconds = start.elapsed().as_secs_f64();
    assert!(run.status.success(), "{arguments}: {}", String::from_utf8_lossy(&run.stderr));
    let kibibytes: f64 = fs::read_to_string(report).unwrap().trim().parse().unwrap();
    Cost { seconds, megabytes: kibibytes * 1024.0 / 1e6 }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn peak(folder: &Path, arguments: &str) -> f64 {
    median((0..ROUNDS).map(|_| render(folder, arguments).megabytes))
}

/// The medians of two times that take turns.
fn print_ratio(name: &str, aim: &str, mut round: impl FnMut() -> [f64; 2]) {
    if is_wanted(name) {
        let rounds = [(); ROUNDS].map(|()| round());
        let [run, baseline] = [0, 1].map(|side| median(rounds.iter().map(|round| round[side])));
        println!("| {name} | {:.2}× ({run:.3} s over {baseline:.3} s) | {aim}× |", run / baseline);
    }
}

/// `make bench ONLY=word` measures the rows that have that word.
fn is_wanted(name: &str) -> bool {
    name.contains(&std::env::var("ONLY").unwrap_or_default())
}

/// Of a whole run, in which the driver has no compiled shaders to fall back on.
fn cold_seconds(folder: &Path, arguments: &str) -> f64 {
    let (start, mut command) = (Instant::now(), Command::new(PELLUCID));
    assert!(
        command
            .args(arguments.split(' '))
            .current_dir(folder)
            .env("MESA_SHADER_CACHE_DISABLE", "true")
            .status()
            .unwrap()
            .success()
    );
    start.elapsed().as_secs_f64()
}

fn print_shaders(folder: &Path) {
    let step = |n: usize| {
        format!(
            "vec3 step{n}(vec3 p) {{\n    vec3 q = fract(p * 1.{n}) - 0.5;\n    return mix(p, q.yzx, smoothstep(0.0, 0.7, length(q)));\n}}\n"
        )
    };
    let calls: String = (0..200).map(|n| format!("    p = step{n}(p);\n")).collect();
    let steps: String = (0..200).map(step).collect();
    fs::write(
        folder.join("long.frag"),
        format!("{steps}void main() {{\n    vec3 p = gl_FragCoord.xyz;\n{calls}    gl_FragColor = vec4(p, 1);\n}}"),
    )
    .unwrap();
    print_ratio("translating 1,000 lines of GLSL, over compiling and drawing them", "1", || {
        let [checked, drawn] =
            ["check long.frag -q", "render long.frag -q --size 1x1 -o long.png"].map(|run| cold_seconds(folder, run));
        [checked, drawn - checked]
    });
    print_ratio("ray marching in GLSL, over OpenGL", "1.15", || {
        let [many, one] = ["0-4", "0"]
            .map(|frames| render(folder, &format!("../../scripts/gallery/pillars.frag --frames {frames}")).seconds);
        [many - one, opengl::seconds(include_str!("../../scripts/gallery/pillars.frag"), [1280, 720], 4)]
    });
}

/// `make bench` installs F3D for that Python.
fn print_models(folder: &Path) {
    const F3D: &str = "import f3d; engine = f3d.Engine.create_egl(); engine.options['render.hdri.ambient'] = True
engine.window.size = 800, 600; engine.scene.add('a.glb'); engine.window.render_to_image().save('f3d.png')";
    let seconds = |program: &Path, arguments: &[&str]| {
        let start = Instant::now();
        assert!(
            Command::new(program).args(arguments).current_dir(folder).output().unwrap().status.success(),
            "{}",
            program.display()
        );
        start.elapsed().as_secs_f64()
    };
    fs::write(folder.join("a.rhai"), include_str!("../scenes/ornament.rhai")).unwrap();
    seconds(PELLUCID.as_ref(), &["export", "a.rhai", "-o", "a.glb"]);
    let python = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/python/bin/python");
    print_ratio("a textured model in an environment, over F3D", "0.5", || {
        [seconds(PELLUCID.as_ref(), &["render", "a.glb", "-o", "a.png"]), seconds(&python, &["-c", F3D])]
    });
}

fn print_grading(folder: &Path) {
    let names: Vec<_> = (0..100).map(|number| format!("{number}.rhai")).collect();
    names.iter().for_each(|name| {
        fs::write(folder.join(name), include_str!("../../scripts/course/01-first-quad.rhai")).unwrap()
    });
    let run = |arguments: &[&str]| {
        assert!(Command::new(PELLUCID).args(arguments).current_dir(folder).output().unwrap().status.success())
    };
    let timed = |work: &dyn Fn()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let all = Vec::from_iter(["grade", "0.rhai"].into_iter().chain(names.iter().map(String::as_str)));
    print_ratio("grading 100 scripts, over rendering one after another", "0.7", || {
        [timed(&|| run(&all)), timed(&|| names.iter().for_each(|name| run(&["render", name, "-o", "a.png"])))]
    });
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    println!("| What | Measured | Aim, at most |\n|---|---|---|");
    for [name, run, baseline, aim] in RATIOS {
        print_ratio(name, aim, || [run, baseline].map(|arguments| render(folder, arguments).seconds));
    }
    print_ratio("preparing a frame with 100 of 270,000 nodes moving, over the first", "0.1", preparing::seconds);
    print_shaders(folder);
    print_models(folder);
    print_grading(folder);
    if is_wanted("peak memory") {
        for (name, run) in [("27,000 boxes", CROWD), ("10,000 panes", PANES)] {
            println!("| peak memory, {name} | {:.0} MB | 200 MB |", peak(folder, run));
        }
        let [long, short] = ["trails.rhai --frames 999", TRAILS].map(|run| peak(folder, run));
        println!("| peak memory, 1,000 frames of feedback over 100 | {:.2}× ({long:.0} MB) | 1.1× |", long / short);
    }
    live::print(folder);
}
