//! The event loop. It sleeps unless there is input, news from the script, a save, or a frame that is due.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use glam::DVec2;
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::WindowOptions;
use super::drawing::Drawing;
use super::panels::Panels;
use super::screen::{Paint, Screen};
use super::studio::Studio;
use crate::base::{Diagnostic, DiagnosticKind, Result, contained, extension_of};
use crate::session::Launch;
use crate::system::{atomic, users_files};

/// How long the window waits for the script, to open at its size and not show an empty picture first.
const FIRST_FRAME_WAIT: Duration = Duration::from_millis(400);
/// A driver that has just reset the GPU may take this long to give a device again.
const LONGEST_RESET: Duration = Duration::from_secs(10);

struct Shell {
    window: Arc<Window>,
    input: egui_winit::State,
    screen: Screen,
}

struct App {
    studio: Studio,
    panels: Panels,
    shell: Option<Shell>,
    /// Set by whoever wakes the loop, so that a flood of news is one event.
    woken: Arc<AtomicBool>,
    repaint_at: Option<Instant>,
    is_hidden: bool,
    title: String,
    outcome: Result<()>,
}

pub(crate) fn run(launch: Launch, options: WindowOptions) -> Result<()> {
    let no_display = |cause: &dyn std::fmt::Display| {
        let cause = cause.to_string();
        Diagnostic::device(format!("cannot open a window: {}", cause.rsplit(".rs:").next().unwrap_or_default().trim_start_matches(|c: char| !c.is_alphabetic())))
            .hint("`pellucid render` needs no display. A window on Debian and Ubuntu needs: apt install libxkbcommon-x11-0 libxcursor1 libxi6 (and xvfb, to run one without a screen)")
    };
    let event_loop =
        contained("a library is missing", || EventLoop::new().map_err(|error| Diagnostic::new(error.to_string())));
    let event_loop = event_loop.map_err(|error| no_display(&error.message()))?;
    if !launch.script.is_file() {
        users_files(launch.options.limits).bytes(&launch.script)?;
    }
    if let Some(path) = &options.record {
        if extension_of(path) != "json" && path.exists() {
            return Err(Diagnostic::usage(format!(
                "--record would replace `{}`, which is no JSON file",
                path.display()
            )));
        }
        atomic::write(path, launch.options.input.to_json().as_bytes())?;
    }
    let (woken, proxy) = (Arc::new(AtomicBool::new(false)), event_loop.create_proxy());
    let flag = woken.clone();
    let wake = Arc::new(move || _ = flag.swap(true, Ordering::AcqRel) || proxy.send_event(()).is_ok());
    let (panels, studio) = (Panels::new(options.shows_panels), Studio::new(launch, options, wake));
    let mut app = App {
        studio,
        panels,
        shell: None,
        woken,
        repaint_at: None,
        is_hidden: false,
        title: String::new(),
        outcome: Ok(()),
    };
    event_loop.run_app(&mut app).map_err(|error| no_display(&error))?;
    app.outcome.and(app.studio.finish_recording())
}

/// In points, so that the panels have the same room on any screen; but no larger for that than the screen is.
fn size_with_panels(given: Option<[u32; 2]>, screen: Option<(PhysicalSize<u32>, f64)>) -> LogicalSize<f64> {
    let (pixels, scale) = screen
        .map_or((DVec2::INFINITY, 1.0), |(size, scale)| (DVec2::new(size.width.into(), size.height.into()), scale));
    let size = match given.map(|size| DVec2::from(size.map(f64::from))) {
        Some(given) => given.min(pixels.max(given) / scale),
        // With room for a title bar and a task bar.
        None => DVec2::new(1280.0, 800.0).min(pixels / scale * DVec2::new(0.95, 0.85)),
    };
    LogicalSize::new(size.x, size.y)
}

impl App {
    /// Without panels the window has the pixels of `render`, whatever the screen's scale.
    fn picture_size(&self) -> PhysicalSize<u32> {
        let settings = self
            .studio
            .session
            .frame
            .as_ref()
            .map_or(self.studio.session.launch.options.overrides, |frame| frame.settings);
        settings.render_options().size.into()
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let start = Instant::now();
        while self.studio.session.is_starting() && start.elapsed() < FIRST_FRAME_WAIT {
            std::thread::sleep(Duration::from_millis(1));
            self.studio.update();
        }
        self.studio
            .session
            .health
            .error
            .clone()
            .filter(|error| error.kind() == DiagnosticKind::Usage)
            .map_or(Ok(()), Err)?;
        let screen = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
        let screen = screen.map(|monitor| (monitor.size(), monitor.scale_factor())).filter(|(size, _)| size.width > 0);
        let size: Size = match self.studio.options.shows_panels {
            true => size_with_panels(self.studio.options.window_size, screen).into(),
            false => self.picture_size().into(),
        };
        let window =
            event_loop.create_window(Window::default_attributes().with_title("Pellucid").with_inner_size(size));
        self.open_device(
            event_loop,
            Arc::new(window.map_err(|error| Diagnostic::device(format!("cannot open a window: {error}")))?),
        )
    }

    /// The panels' textures live on the device, so they start afresh with it.
    fn open_device(&mut self, event_loop: &ActiveEventLoop, window: Arc<Window>) -> Result<()> {
        let screen =
            Screen::new(&window, &event_loop.owned_display_handle(), &self.studio.session.launch.options.device)?;
        let (context, most) = (egui::Context::default(), screen.renderer.gpu.limits.max_texture_dimension_2d as usize);
        Panels::style(&context);
        let input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(most),
        );
        (self.studio.options.note)(&format!("drawing with {}", screen.renderer.adapter()));
        self.panels.adapter = screen.renderer.adapter();

        window.request_redraw();
        self.shell = Some(Shell { window, input, screen });
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(Shell { window, input, screen }) = &mut self.shell else { return Ok(()) };
        let most = screen.renderer.gpu.limits.max_texture_dimension_2d;
        let size = <[u32; 2]>::from(window.inner_size()).map(|length| length.min(most));
        if size.contains(&0) || self.is_hidden || window.is_minimized() == Some(true) {
            return Ok(());
        }
        let (context, studio) = (input.egui_ctx().clone(), &mut self.studio);
        let mut output = context.run_ui(input.take_egui_input(window), |ui| self.panels.show(ui, studio));
        input.handle_platform_output(window, output.platform_output);
        let place = &mut studio.canvas.place;
        place.size = [0, 1].map(|axis| place.size[axis].min(size[axis].saturating_sub(place.origin[axis])));
        studio.canvas.size = studio.canvas.size.map(|length| length.min(most));
        let has_news = studio.run_what_is_typed();

        let was_saving = studio.canvas.wants_screenshot;
        let drawn = studio.draw(&mut screen.renderer).map(|drawn| drawn.inspect(|drawn| screen.keep(drawn)));
        let fills = super::fills::take_from(&mut output.shapes);
        let primitives = context.tessellate(output.shapes, output.pixels_per_point);
        let paint = Paint {
            fills,
            primitives,
            textures: output.textures_delta,
            pixels_per_point: output.pixels_per_point,
            surround: Panels::surround(&context),
        };
        let again = screen.present(window, size, &studio.canvas, paint)?;
        // The statistics are known only after drawing; a moving picture shows them with its next frame.
        let has_new_stats = drawn.as_ref().is_ok_and(Option::is_some) && self.panels.visible;
        let is_stale = match drawn.and_then(|_| studio.analyse(&mut screen.renderer)) {
            Ok(has_news) => has_news,
            Err(error) if screen.renderer.gpu.is_lost() => {
                return Err(error);
            }
            Err(error) => {
                studio.session.fail(error);
                true
            }
        };
        let asked = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        let delays = [
            asked,
            (again || is_stale || was_saving || has_news).then_some(Duration::ZERO),
            has_new_stats.then_some(Duration::from_millis(150)),
        ];
        self.repaint_at = delays.into_iter().flatten().min().and_then(|delay| Instant::now().checked_add(delay));
        let title = format!(
            "{}{} – Pellucid",
            if studio.editor.edited().next().is_some() { "• " } else { "" },
            studio.session.launch.script.file_name().unwrap_or_default().display()
        );
        if self.title != title {
            window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }

    /// A lost device or surface is replaced.
    fn recover(&mut self, event_loop: &ActiveEventLoop, error: Diagnostic) -> Result<()> {
        let Some(Shell { window, screen, .. }) = self.shell.take() else { return Err(error) };
        drop(screen);
        self.studio.drawing = Drawing::default();
        self.studio.session.lose_device(error)?;
        self.studio.update();
        let start = Instant::now();
        loop {
            match self.open_device(event_loop, window.clone()) {
                Err(_) if start.elapsed() < LONGEST_RESET => std::thread::sleep(LONGEST_RESET / 20),
                outcome => return outcome,
            }
        }
    }

    fn end_unless_ok(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() || self.panels.wants_quit {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.shell.is_none() {
            let outcome = self.open_window(event_loop);
            self.end_unless_ok(event_loop, outcome);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.woken.store(false, Ordering::Release);
        // What the script prints is news too, though nothing else changes.
        if self.panels.visible {
            self.repaint_at = self.repaint_at.into_iter().chain([Instant::now() + Duration::from_millis(100)]).min();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, mut event: WindowEvent) {
        let picture_size = self.picture_size();
        let Some(shell) = &mut self.shell else { return };
        // Wayland tells a window its scale only once it is there, and would enlarge it by that.
        if let WindowEvent::ScaleFactorChanged { inner_size_writer, .. } = &mut event
            && !self.studio.options.shows_panels
        {
            let _ = inner_size_writer.request_inner_size(picture_size);
        }
        match event {
            // macOS says this of a minimised window.
            WindowEvent::Occluded(is_hidden) => {
                self.is_hidden = is_hidden;
                shell.window.request_redraw();
            }
            WindowEvent::CloseRequested if self.studio.editor.edited().next().is_some() => {
                self.panels.ask_before_quitting();
                shell.window.set_minimized(false);
                shell.window.request_redraw();
            }
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::DroppedFile(path) => self.studio.open(path),
            WindowEvent::RedrawRequested => {
                let outcome = contained("the graphics driver failed", || self.redraw())
                    .map_err(|error| error.of_kind(DiagnosticKind::Device));
                let outcome = outcome.or_else(|error| self.recover(event_loop, error));
                self.end_unless_ok(event_loop, outcome);
            }
            event if shell.input.on_window_event(&shell.window, &event).repaint => shell.window.request_redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(shell) = &self.shell else { return };
        if self.studio.update() | self.repaint_at.take_if(|at| *at <= Instant::now()).is_some() {
            shell.window.request_redraw();
        }
        let due = self.studio.next_due().into_iter().chain(self.repaint_at).min();
        event_loop.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // While the display is still open.
        self.shell = None;
    }
}
