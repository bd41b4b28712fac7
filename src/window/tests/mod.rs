//! Drives the real panels, with a real script thread and a real device, but no window.

mod editing;
mod inspecting;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::WindowOptions;
use super::panels::Panels;
use super::studio::Studio;
use crate::base::{DeviceOptions, Image};
use crate::render::{Pending, Renderer};
use crate::scene::{Alpha, RenderOptions};
use crate::script::{Script, ScriptOptions};
use crate::session::Launch;

const STAGE: &str = "getDefaultLight().deactivate(); setBGColor(0, 0, 1); let scene = ListNode(); selectScene(scene);
    setActiveCamera(CameraNodeOrtho().moveRel([0, 0, 5])); let quad = GeometryNode(createRectangle(2, 2)).setName(\"quad\"); scene += quad;\n";

struct Rig {
    harness: Harness<'static, (Panels, Studio)>,
    renderer: Renderer,
    picture: Option<Image>,
    is_outlined: bool,
    clipboard: String,
    folder: tempfile::TempDir,
}

impl Rig {
    fn new(body: &str) -> Self {
        Self::with_file("scene.rhai", format!("{STAGE}{body}"))
    }

    fn with_file(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Self::open(folder, name)
    }

    /// The window ends without a word, and another opens.
    fn crash(self, meanwhile: impl FnOnce(&std::path::Path)) -> Self {
        let folder = { self }.folder;
        meanwhile(folder.path());
        Self::open(folder, "scene.rhai")
    }

    fn open(folder: tempfile::TempDir, name: &str) -> Self {
        let (script, store) = (folder.path().join(name), folder.path().join("store"));
        let options = ScriptOptions::new().out_dir(folder.path()).on_print(|_| {});
        let (report, note) = (Box::new(|_: &_| {}), Box::new(|_: &_| {}));
        let (launch, options) = (
            Launch { script, options, deny_warnings: false },
            WindowOptions { shows_panels: true, window_size: None, paused: true, record: None, store, report, note },
        );
        let state = (Panels::new(true), Studio::new(launch, options, Arc::new(|| {})));
        let builder = Harness::builder().with_size([1280.0, 900.0]).with_context_setup(Panels::style);
        let harness =
            builder.build_ui_state(|ui, (panels, studio): &mut (Panels, Studio)| panels.show(ui, studio), state);
        let renderer = Renderer::new(&DeviceOptions::default()).unwrap();
        let mut rig = Self { harness, renderer, picture: None, is_outlined: false, clipboard: String::new(), folder };
        rig.until("a picture", |rig| rig.picture.is_some());
        rig
    }

    fn studio(&mut self) -> &mut Studio {
        &mut self.harness.state_mut().1
    }

    fn script(&self) -> PathBuf {
        self.harness.state().1.session.launch.script.clone()
    }

    fn save(&self, body: &str) {
        std::fs::write(self.script(), format!("{STAGE}{body}")).unwrap();
    }

    /// What the event loop does once.
    fn turn(&mut self) {
        self.studio().update();
        self.harness.step();
        for command in &self.harness.output().platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.clipboard.clone_from(text);
            }
        }
        let studio = &mut self.harness.state_mut().1;
        if let Some(drawn) = studio.draw(&mut self.renderer).unwrap() {
            self.is_outlined = drawn.selection.is_some();
            let pending = Pending::of(&self.renderer.gpu, &drawn.picture, Alpha::Opaque);
            self.picture = Some(self.renderer.gpu.block_on(pending.finish()).unwrap());
        }
        studio.analyse(&mut self.renderer).unwrap();
    }

    #[track_caller]
    fn until(&mut self, what: &str, condition: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        while !condition(self) {
            assert!(
                start.elapsed() < Duration::from_secs(60),
                "never happened: {what}; error: {:?}",
                self.studio().session.health.error
            );
            self.turn();
        }
    }

    #[track_caller]
    fn shows(&mut self, want: [u8; 3]) {
        self.until(&format!("{want:?}"), |rig| rig.picture.as_ref().is_some_and(|picture| is_centre(picture, want)));
    }

    #[track_caller]
    fn reads(&mut self, text: &str) {
        self.until(text, |rig| rig.harness.query_all_by_label_contains(text).next().is_some());
    }

    /// The last control with this label, which is the one on top.
    #[track_caller]
    fn click(&mut self, label: &str) {
        self.until(label, |rig| rig.harness.query_all_by_label(label).next().is_some());
        self.turn();
        self.harness.query_all_by_label(label).last().unwrap().click_accesskit();
        self.turn();
        self.turn();
    }

    fn choose(&mut self, control: &str, choice: &str) {
        self.click(control);
        self.click(choice);
        egui::Popup::close_all(&self.harness.ctx);
    }

    fn click_picture(&mut self) {
        self.turn();
        let place = self.studio().canvas.place;
        let [x, y] = [0, 1].map(|axis| (place.origin[axis] + place.size[axis] / 2) as f32);
        let at = egui::pos2(x, y);
        self.harness.hover_at(at);
        for pressed in [true, false] {
            self.harness.event(egui::Event::PointerButton {
                pos: at,
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: Default::default(),
            });
        }
        self.turn();
    }

    /// What `render` gives for this script.
    fn rendered(&mut self, text: &str, frame: u32) -> Image {
        let path = self.folder.path().join("other.rhai");
        std::fs::write(&path, text).unwrap();
        let [width, height] = self.studio().canvas.size;
        self.renderer
            .render(
                &Script::load(path, &ScriptOptions::new()).unwrap().frame(frame).unwrap(),
                &RenderOptions::new(width, height),
            )
            .unwrap()
    }
}

fn is_centre(picture: &Image, want: [u8; 3]) -> bool {
    picture
        .pixel(picture.width() / 2, picture.height() / 2)
        .unwrap()
        .iter()
        .zip(want)
        .all(|(got, want)| got.abs_diff(want) <= 1)
}
