//! The real window on a private, headless Weston.

use std::process::{Command, Stdio};

use crate::support::*;

struct Desktop {
    _compositor: Running,
    home: Folder,
}

impl Desktop {
    fn start(scale: u32) -> Self {
        let (home, mut weston) = (Folder::new(), Command::new("weston"));
        // `--debug` lets a client take screenshots. The other renderer crashes when a window changes its scale.
        weston.args(
            "--backend=headless-backend.so --use-gl --no-config --debug --socket=screen --width=640 --height=480"
                .split(' '),
        );
        weston
            .arg(format!("--scale={scale}"))
            .env("XDG_RUNTIME_DIR", home.path(""))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let desktop = Self { _compositor: Running(weston.spawn().expect("weston is not installed")), home };
        eventually("Weston's socket", || desktop.home.path("screen").exists());
        desktop
    }

    fn client<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("XDG_RUNTIME_DIR", self.home.path("")).env("WAYLAND_DISPLAY", "screen")
    }

    fn pixels_of(&self, color: [u8; 3]) -> usize {
        let folder = Folder::new();
        Outcome::of(
            self.client(&mut Command::new("weston-screenshooter"))
                .current_dir(folder.path(""))
                .env("XDG_PICTURES_DIR", "."),
        )
        .exits(0);
        folder.image(&folder.names("")[0]).pixels().filter(|pixel| pixel.0[..3] == color).count()
    }
}

#[test]
#[ignore = "needs Weston"]
fn the_window_draws_and_reloads_on_wayland_at_any_scale() {
    for (scale, backend) in [(1, "vulkan"), (2, "vulkan"), (2, "gl")] {
        let (desktop, folder) = (Desktop::start(scale), Folder::with_scene("setBGColor(Color4ub(10, 200, 30));"));
        let mut command = folder.command(format!("scene.rhai --no-ui --size 160x120 --backend {backend}").split(' '));
        let _window = Running(desktop.client(&mut command).spawn().unwrap());
        eventually(&format!("the picture at {scale} on {backend}"), || desktop.pixels_of([10, 200, 30]) == 160 * 120);
        folder.write_scene("setBGColor(Color4ub(200, 10, 30));");
        eventually("the saved picture", || desktop.pixels_of([200, 10, 30]) == 160 * 120);
    }
}
