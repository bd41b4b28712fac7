//! The real window under Xvfb, with real saves and real input.

use std::fs;
use std::process::Command;
use std::time::Duration;

use crate::screen::Screen;
use crate::support::*;

struct Window {
    process: Running,
    screen: Screen,
    size: [u32; 2],
    folder: Folder,
    scratch: Folder,
}

impl Window {
    fn open(folder: Folder, size: [u32; 2], flags: &str) -> Self {
        let command = folder.command(format!("scene.rhai --size {}x{} {flags}", size[0], size[1]).split_whitespace());
        Self::run(folder, size, command)
    }

    /// On a screen of that size.
    fn run(folder: Folder, size: [u32; 2], mut command: Command) -> Self {
        let scratch = Folder::new();
        let screen = Screen::start(&scratch.path(""), size);
        command.env("DISPLAY", &screen.display).stderr(fs::File::create(folder.path("log")).unwrap());
        Self { process: Running(command.spawn().unwrap()), screen, size, folder, scratch }
    }

    fn plain(body: &str) -> Self {
        Self::open(Folder::with_scene(body), [160, 120], "--no-ui")
    }

    fn capture(&self) -> image::RgbImage {
        self.screen.corner(self.size)
    }

    fn log(&self) -> String {
        String::from_utf8_lossy(&self.folder.read("log")).into_owned()
    }

    /// Waits until the pixel has this colour.
    #[track_caller]
    fn shows_at(&mut self, [x, y]: [u32; 2], want: [u8; 3]) {
        eventually(&format!("{want:?} at {x},{y}"), || {
            assert!(self.process.0.try_wait().unwrap().is_none(), "the window closed: {}", self.log());
            self.screen.pixel([x, y]).iter().zip(want).all(|(got, want)| got.abs_diff(want) <= 1)
        });
    }

    /// Looks below where an error would be.
    #[track_caller]
    fn shows(&mut self, want: [u8; 3]) {
        self.shows_at([80, 100], want);
    }

    fn xdotool(&self, arguments: &str) -> String {
        Outcome::of(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.screen.display))
            .exits(0)
            .text()
    }
}

fn flat(level: u8) -> String {
    format!("scene += pane(0, Color4ub({level}, 200, 0));")
}

#[test]
#[ignore = "needs Xvfb"]
fn the_window_has_the_same_pixels_as_the_file() {
    for flags in [
        "--backend vulkan",
        "--backend gl",
        "--backend vulkan --color-space linear",
        "--backend gl --color-space linear --transparency exact",
    ] {
        let folder = Folder::new();
        folder.write("scene.rhai", include_str!("../../scripts/starter.rhai"));
        folder.ok(&format!("render scene.rhai --size 161x121 -o out.png {flags}"));
        let want = image::open(folder.path("out.png")).unwrap().into_rgb8();
        let window = Window::open(folder, [161, 121], &format!("--no-ui --paused {flags}"));
        eventually(flags, || window.capture() == want);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn it_reloads_however_the_editor_saves_and_keeps_the_last_good_scene() {
    let mut window = Window::plain(&flat(0));
    window.shows([0, 200, 0]);
    let path = window.folder.path("scene.rhai");
    for level in (10..100).step_by(10) {
        let text = format!("{STAGE}{}", flat(level));
        let errors = window.log().matches("error").count();
        match level / 10 % 3 {
            0 => fs::rename(window.folder.write("scene.tmp", &text), &path).unwrap(),
            1 => fs::remove_file(&path).unwrap(),
            _ => fs::write(&path, "").unwrap(),
        }
        if level / 10 % 3 != 0 {
            eventually("an error", || window.log().matches("error").count() > errors);
            window.shows([level - 10, 200, 0]);
            fs::write(&path, &text).unwrap();
        }
        window.shows([level, 200, 0]);
    }
    window.folder.write_scene("let = ;");
    eventually("the error on screen", || {
        window.capture().get_pixel(2, 2)[1] < 50 && window.log().contains("scene.rhai:2:5")
    });
    window.shows([90, 200, 0]);
    window.folder.write_scene(&flat(255));
    window.shows_at([2, 2], [255, 200, 0]);
}

#[test]
#[ignore = "needs Xvfb"]
fn everything_that_was_read_or_missed_is_watched() {
    let folder = Folder::with_scene(
        r#"import "lib/tone" as tone; scene += loadModel("m.obj"); scene += TextureState(createTextureFromFile("maps/new/t.png"));
        scene += ShaderState(Shader::loadShader("s.wgsl")).setUniform("red", tone::red());"#,
    );
    let shader = |alpha: &str| {
        format!(
            "struct Uniforms {{ red: f32 }} fn fragment(in: Fragment) -> vec4f {{ return vec4f(uniforms.red, in.color.g * {alpha}, sample_texture(0, in.uv).b, 1); }}"
        )
    };
    let texture = |blue| {
        crate::textures::encoded(
            &image::RgbaImage::from_pixel(1, 1, image::Rgba([0, 0, blue, 255])),
            image::ImageFormat::Png,
        )
    };
    folder.write("lib/tone.rhai", "fn red() { 1 }");
    folder.write("s.wgsl", shader("1.0"));
    folder.write("m.obj", crate::models::OBJ);
    folder.write("m.mtl", "newmtl matière\nKd 0 1 0\n");
    let mut window = Window::open(folder, [160, 120], "--no-ui");
    eventually("the missing texture", || window.log().contains("t.png"));
    let saves: [(&str, Vec<u8>, [u8; 3]); 5] = [
        ("maps/new/t.png", texture(255), [255, 255, 255]),
        ("maps/new/t.png", texture(51), [255, 255, 51]),
        ("lib/tone.rhai", "fn red() { 0 }".into(), [0, 255, 51]),
        ("m.mtl", "newmtl matière\nKd 0 0.8 0\n".into(), [0, 204, 51]),
        ("s.wgsl", shader("0.5").into(), [0, 102, 51]),
    ];
    for (name, bytes, want) in saves {
        window.folder.write(name, bytes);
        window.shows_at([2, 2], want);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_runaway_script_yields_to_the_next_save() {
    let mut window = Window::open(Folder::with_scene(&flat(0)), [160, 120], "--no-ui --time-limit 1000");
    window.shows([0, 200, 0]);
    for (level, runaway) in [
        (50, "loop {}"),
        (100, "onFrame(|| { loop {} });"),
        (150, "scene += pane(0, [0, 0, 1]); onFrame(|f| while f.index > 0 {});"),
    ] {
        window.folder.write_scene(runaway);
        std::thread::sleep(Duration::from_millis(300));
        window.folder.write_scene(&flat(level));
        window.shows([level, 200, 0]);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn the_camera_survives_a_reload_and_the_picture_follows_a_resize() {
    let mut window = Window::plain(&flat(0));
    window.shows([0, 200, 0]);
    window.xdotool(
        "mousemove 20 60 mousedown 3 sleep 0.1 mousemove 40 60 sleep 0.1 mousemove 100 60 sleep 0.1 mouseup 3",
    );
    window.shows_at([30, 100], [0, 0, 0]);
    window.folder.write_scene(&flat(255));
    window.shows_at([140, 100], [255, 200, 0]);
    window.shows_at([30, 100], [0, 0, 0]);
    window.xdotool("search --name Pellucid windowsize 40 120");
    window.shows_at([35, 100], [255, 200, 0]);
}

#[test]
#[ignore = "needs Xvfb"]
fn an_idle_window_is_never_scheduled() {
    let mut window = Window::open(Folder::with_scene(&flat(0)), [800, 600], "");
    window.shows_at([560, 300], [0, 200, 0]);
    let ticks = || {
        fs::read_to_string(format!("/proc/{}/stat", window.process.0.id()))
            .unwrap()
            .split(' ')
            .skip(13)
            .take(2)
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    eventually("a second without any processor time", || {
        let before = ticks();
        std::thread::sleep(Duration::from_secs(1));
        ticks() == before
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn memory_and_handles_are_flat_over_500_reloads() {
    let heavy = "let node = GeometryNode(createSphere(60, 60)).deactivate(); scene += node; node += ScriptedState(|| node.isActive()); node.setNodeAttribute(\"me\", node);
        let again = (); again = || [again, node]; let lamp = LightNode(); lamp += LightingState(lamp); lamp.setNodeAttribute(\"mesh\", node);";
    let mut window = Window::plain(&flat(0));
    let mut footprints = Vec::new();
    for reload in 1..=550u32 {
        let level = (reload % 50 * 5) as u8;
        fs::rename(
            window.folder.write("next", format!("{STAGE}{heavy}{}", flat(level))),
            window.folder.path("scene.rhai"),
        )
        .unwrap();
        window.shows([level, 200, 0]);
        footprints.extend([50, 550].contains(&reload).then(|| footprint(&window.process)));
    }
    // Each run's sphere is 260 KiB, so keeping them would add 130 MiB.
    assert!(footprints[1].0 < footprints[0].0 + 25_000 && footprints[1].1 <= footprints[0].1 + 2, "{footprints:?}");
}

#[test]
#[ignore = "needs Xvfb"]
fn select_a_node_change_a_factor_and_see_the_pixel_change() {
    let body = "setBGColor(0, 0, 1); scene += pane(0, [1, 0, 0]).addState(BlendingState(\"ONE\", \"ZERO\"));";
    let mut window = Window::open(Folder::with_scene(body), [1280, 800], "");
    window.shows_at([800, 300], [255, 0, 0]);
    for [x, y] in [SCENE_TAB, [900, 400], NODE_HEADING, DESTINATION, DESTINATION_ONE] {
        let before = window.capture();
        window.xdotool(&format!("mousemove {x} {y} sleep 0.2 click 1"));
        eventually("the click's effect", || {
            window.capture().pixels().zip(before.pixels()).filter(|(now, before)| now != before).count() > 1000
        });
    }
    window.shows_at([800, 300], [255, 0, 255]);
}

/// Places in a window of 1280x800: a tab, the heading that folds the node's fields away, the destination factor's box, and `ONE` in the list that it opens.
const SCENE_TAB: [u32; 2] = [145, 54];
const DESTINATION: [u32; 2] = [330, 355];
const NODE_HEADING: [u32; 2] = [300, 119];
const DESTINATION_ONE: [u32; 2] = [330, 409];

#[test]
#[ignore = "needs Xvfb"]
fn it_follows_a_replaced_link_and_a_save_that_the_system_does_not_report() {
    let folder = Folder::new();
    for (name, level) in [("a", 0), ("b", 100)] {
        folder.write(&format!("{name}/scene.rhai"), format!("{STAGE}{}", flat(level)));
    }
    let link = |folder: &Folder, target: &str| {
        std::os::unix::fs::symlink(target, folder.path("next")).unwrap();
        fs::rename(folder.path("next"), folder.path("current")).unwrap();
    };
    link(&folder, "a");
    let command = folder.command("current/scene.rhai --size 160x120 --no-ui".split(' '));
    let mut window = Window::run(folder, [160, 120], command);
    window.shows([0, 200, 0]);
    link(&window.folder, "b");
    window.shows([100, 200, 0]);
    window.folder.write("b/scene.rhai", format!("{STAGE}{}", flat(150)));
    window.shows([150, 200, 0]);
    // A write through another name is reported to no folder that is watched, as on a network mount.
    fs::hard_link(window.folder.path("b/scene.rhai"), window.scratch.path("elsewhere")).unwrap();
    window.scratch.write("elsewhere", format!("{STAGE}{}", flat(20)));
    window.shows([20, 200, 0]);
}

#[test]
#[ignore = "needs Xvfb"]
fn after_a_second_lost_device_it_shows_the_error_and_waits_for_a_save() {
    let scene =
        |level| format!("{} scene += BlendingState().setBlendColor([0, 0, 0, 1]); onFrame(|| ());", flat(level));
    let folder = Folder::with_scene(&scene(50));
    let mut command = folder.command("scene.rhai --size 160x120 --no-ui".split(' '));
    crate::devices::with_faults(&mut command, "lose-if=hang", &[]);
    let mut window = Window::run(folder, [160, 120], command);
    window.shows([50, 200, 0]);
    window.folder.write("hang", "");
    eventually("the error on screen", || {
        window.log().contains("until the next save") && window.capture().get_pixel(2, 2)[0] > 55
    });
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(window.log().matches("driver: device").count(), 3);
    fs::remove_file(window.folder.path("hang")).unwrap();
    window.folder.write_scene(&scene(200));
    window.shows_at([2, 2], [200, 200, 0]);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_hidden_window_lets_time_wait() {
    let mut window = Window::plain(&format!(
        "{} onFrame(|frame| if frame.index > 0 {{ render(#{{ size: [1, 1] }}).save(`frames/${{frame.index}}.png`); }});",
        flat(0)
    ));
    window.shows([0, 200, 0]);
    let other = Folder::with_scene(&flat(255));
    let cover = Running(
        other
            .command("scene.rhai --size 200x200 --no-ui".split(' '))
            .env("DISPLAY", &window.screen.display)
            .spawn()
            .unwrap(),
    );
    window.shows([255, 200, 0]);
    let frames = || fs::read_dir(window.folder.path("frames")).map_or(0, Iterator::count);
    eventually("half a second without a frame", || {
        let before = frames();
        std::thread::sleep(Duration::from_millis(500));
        frames() == before
    });
    let before = frames();
    drop(cover);
    eventually("more frames", || frames() > before + 2);
}

#[test]
#[ignore = "needs Xvfb"]
fn panels_have_room_and_the_window_fits_on_a_dense_screen() {
    for (scale, screen, flags, want) in [
        ("2", [2200, 1500], "--size 1000x700", "2000x1400"),
        ("1.5", [1920, 1080], "", "1824x918"),
        ("2", [800, 600], "--no-ui --size 161x121", "161x121"),
    ] {
        let folder = Folder::with_scene(&flat(0));
        let mut command = folder.command(format!("scene.rhai {flags}").split_whitespace());
        command.env("WINIT_X11_SCALE_FACTOR", scale);
        let mut window = Window::run(folder, screen, command);
        let has_panels = !flags.contains("no-ui");
        window.shows_at(if has_panels { [1300, 500] } else { [160, 120] }, [0, 200, 0]);
        assert_mentions(&window.xdotool("search --name Pellucid getwindowgeometry"), &[want]);
        assert_eq!(window.capture().get_pixel(4, 4).0 != [0, 200, 0], has_panels);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_script_gets_the_pointer_and_the_keys_and_the_recording_plays_them_again() {
    let body = "configure(#{ size: [160, 120] }); let presses = 0; let clicked = 0;
        onKey(|event| if event.down && event.key == \"space\" { presses += 100; }); onClick(|event| clicked = event.x.round());
        onFrame(|frame| setBGColor(Color4ub(clicked, presses, if frame.isKeyDown(\"a\") { 255 } else { 50 })));";
    let mut window = Window::open(Folder::with_scene(body), [160, 120], "--no-ui --record log.json");
    window.shows([0, 0, 50]);
    window.xdotool("mousemove 30 60 click 1");
    window.shows([30, 0, 50]);
    window.xdotool("search --name Pellucid windowfocus --sync");
    // Were it still the window's key, it would stop time.
    window.xdotool("key space key space keydown a");
    window.shows([30, 200, 255]);
    window.xdotool("keyup a mousemove 90 60 click 1");
    window.shows([90, 200, 50]);
    let last_frame = || {
        let log: serde_json::Value = serde_json::from_slice(&window.folder.read("log.json")).unwrap();
        let last = log["events"].as_array().unwrap().last().cloned();
        last.filter(|last| last["x"] == 0.5625 && last["down"] == false).map(|last| last["frame"].clone())
    };
    eventually("the last event in the log", || last_frame().is_some());
    window.folder.ok(&format!("render scene.rhai --input log.json --frames {} -o again.png", last_frame().unwrap()));
    assert_eq!(window.folder.image("again.png").get_pixel(0, 0).0, [90, 200, 50, 255]);
}

#[test]
#[ignore = "needs Xvfb"]
fn typing_changes_the_picture_and_saving_the_file_and_a_kill_loses_nothing() {
    let mut window = Window::open(Folder::with_scene("setBGColor(0, 0, 1);"), [1280, 720], "");
    let append = |window: &mut Window, before: [u8; 3], text: &str| {
        window.shows_at([900, 300], before);
        window.xdotool("search --name Pellucid windowfocus --sync");
        window.xdotool("key ctrl+e sleep 0.5 key ctrl+End");
        window.xdotool(&format!("type {text}"));
    };
    // Only the last key makes it run, so the picture shows that all have arrived.
    append(&mut window, [0, 0, 255], "setBGColor(1,0,0)");
    window.shows_at([900, 300], [255, 0, 0]);
    drop(window.process);
    assert!(window.folder.read("scene.rhai").ends_with(b"setBGColor(0, 0, 1);"));
    let mut window = Window::open(window.folder, [1280, 720], "");
    append(&mut window, [255, 0, 0], ";setBGColor(0,1,0);");
    window.xdotool("key ctrl+s");
    window.shows_at([900, 300], [0, 255, 0]);
    let want = format!("{STAGE}setBGColor(0, 0, 1);setBGColor(1,0,0);setBGColor(0,1,0);");
    eventually("the saved file", || window.folder.read("scene.rhai") == want.as_bytes());
}

#[test]
#[ignore = "needs Xvfb"]
fn dragging_a_number_and_picking_a_colour_change_the_text() {
    let folder = Folder::new();
    folder.write(
        "scene.rhai",
        "setBGColor(\"#0000ff\");\nlet red = 0.000;\nif red > 0 { setBGColor(1, 0, 0); }\nselectScene(ListNode());",
    );
    let mut window = Window::open(folder, [1280, 720], "");
    window.shows_at([900, 300], [0, 0, 255]);
    window.xdotool("search --name Pellucid windowfocus --sync");
    window.xdotool("mousemove 132 112 sleep 0.3 click 1 sleep 0.7 mousemove 200 260 sleep 0.3 click 1");
    eventually("another colour", || window.capture().get_pixel(900, 300).0 != [0, 0, 255]);
    window.xdotool(
        "key Escape mousemove 135 129 keydown ctrl sleep 0.4 mousedown 1 sleep 0.3 mousemove 170 129 sleep 0.3",
    );
    window.xdotool("mousemove 200 129 sleep 0.3 mouseup 1 keyup ctrl key ctrl+s");
    window.shows_at([900, 300], [255, 0, 0]);
    let saved = || String::from_utf8(window.folder.read("scene.rhai")).unwrap();
    eventually("both in the file", || !saved().contains("#0000ff") && !saved().contains("0.000"));
}
