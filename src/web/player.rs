//! Drives a session for a page: takes its requests, runs the script, draws, and reports.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use serde_json::Value;
use wasm_bindgen::prelude::wasm_bindgen;

use super::reports::{Reporter, Trace, give_up};
use super::world::Site;
use super::{device, host};
use crate::base::{DiagnosticKind, Image, Named, Result, memory};
use crate::draw_list::View;
use crate::render::{Detail, Pending, Probe, Renderer};
use crate::scene::{Alpha, Channel, Frame, RenderOptions, Transparency};
use crate::script::{self, Action, Held, Pointer, ScriptOptions, exhaustion, key_named};
use crate::session::orbit::Orbit;
use crate::session::{Direct, Launch, Session};

/// WebAssembly has 4 GiB in all, and a phone less.
const MEMORY_MIB: u64 = 1024;
/// A failed read may come before the news that the device is lost.
const NEWS_OF_A_LOSS: Duration = Duration::from_millis(200);

#[wasm_bindgen]
pub fn start(script: String) {
    std::panic::set_hook(Box::new(|panic| give_up(&panic.to_string())));
    host::spawn(async {
        match device::open().await {
            Ok(renderer) => {
                Player::new(script.into(), renderer).serve().await.unwrap_or_else(|error| give_up(error.message()))
            }
            Err(_) => host::report("still", "\"this browser has WebGPU, but offers no graphics device\""),
        }
    });
}

/// What the canvas shows.
struct Shown {
    frame: Weak<Frame>,
    view: View,
    picture: Image,
    is_judged: bool,
    probed: Option<[u32; 2]>,
}

struct Player {
    driver: Direct,
    renderer: Renderer,
    site: Arc<Site>,
    reporter: Reporter,
    shown: Option<Shown>,
    orbit: Option<Orbit>,
    channel: Option<Channel>,
    probe: Option<[u32; 2]>,
    held: Held,
    /// Time waits while it is not.
    is_in_sight: bool,
}

fn pair(value: &Value) -> Option<[f64; 2]> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

impl Player {
    fn new(script: PathBuf, renderer: Renderer) -> Self {
        let (site, trace) = (Arc::new(Site::default()), Trace::default());
        let mut options = trace.attach(ScriptOptions::within(site.clone(), device::open_painter));
        options.limits.memory_mib = MEMORY_MIB;
        let (limits, run_site, run_trace) = (options.limits, site.clone(), trace.clone());
        memory::set_last_resort(move |what| {
            give_up(exhaustion(what, &limits).message());
            std::process::abort();
        });
        let mut driver = Direct::new(Session::new(Launch { script, options, deny_warnings: false }, true), None);
        driver.before_run = Box::new(move || {
            run_site.forget_saved();
            run_trace.clear();
        });
        let (shown, orbit, channel, probe, held) = Default::default();
        Self {
            driver,
            renderer,
            site,
            reporter: Reporter::new(trace),
            shown,
            orbit,
            channel,
            probe,
            held,
            is_in_sight: true,
        }
    }

    async fn serve(mut self) -> Result<()> {
        self.reporter.views();
        loop {
            self.driver.session.set_time(host::now());
            host::requests().iter().for_each(|request| _ = self.take(request));
            if let Err(error) = self.turn().await {
                host::wait(Some(host::now() + NEWS_OF_A_LOSS), || error.kind() != DiagnosticKind::Device).await;
                if self.renderer.gpu.is_lost() {
                    self.driver
                        .session
                        .lose_device(self.renderer.gpu.checked(Err::<(), _>(error.clone())).err().unwrap_or(error))?;
                    (self.renderer, self.shown) = (device::open().await?, None);
                    continue;
                }
                self.driver.session.fail(error);
                self.settle();
            }
            host::wait(self.driver.session.next_due(), host::has_requests).await;
        }
    }

    /// None if it is malformed, or of no use at the moment.
    fn take(&mut self, request: &Value) -> Option<()> {
        let (session, is_down) = (&mut self.driver.session, request["down"] == true);
        match request["kind"].as_str()? {
            "edit" => {
                let published = ScriptOptions { world: self.site.clone(), ..session.launch.options.clone() };
                let edits = request["edits"].as_object()?.iter();
                session.launch.options = edits
                    .fold(published, |options, (path, text)| options.file(path, text.as_str().unwrap_or_default()));
                session.reload();
            }
            "param" => {
                let name = request["name"].as_str()?;
                let declared = session.params().iter().find(|param| param.name == name);
                let read = |text: &str| {
                    declared.map_or_else(|| Ok(script::Value::Text(text.to_owned())), |param| param.parse(text))
                };
                match request["value"].as_str().map(read).transpose() {
                    Ok(value) => session.set_param(name, value),
                    Err(error) => session.tell(error),
                }
            }
            "play" => session.timeline.playing = request["playing"] == true,
            "seek" => session.seek(request["frame"].as_u64()?.try_into().ok()?),
            "sight" => self.is_in_sight = request["isInSight"] == true,
            "probe" => self.probe = pair(&request["pixel"]).map(|pixel| pixel.map(|at| at as u32)),
            "orbit" => {
                let (pass, [x, y]) = (session.frame.as_ref()?.snapshot.main(), pair(&request["turn"])?);
                let orbit = self.orbit.get_or_insert_with(|| Orbit::around(pass));
                orbit.turn(glam::vec2(x as f32, y as f32));
                orbit.zoom(request["zoom"].as_f64()? as f32);
            }
            "view" => {
                self.channel = Channel::from_name(request["Channel"].as_str().unwrap_or_default()).ok();
                session.set_transparency(
                    Transparency::from_name(request["Transparency"].as_str().unwrap_or_default()).ok(),
                );
            }
            "home" => self.orbit = None,
            "pointer" => self.act(Action::Pointer(Pointer { at: pair(&request["at"])?, down: is_down })),
            "key" => self.act(Action::Key { name: key_named(request["name"].as_str()?).ok()?, down: is_down }),
            "release" => self.held.releases().into_iter().for_each(|action| self.act(action)),
            _ => return None,
        }
        Some(())
    }

    fn act(&mut self, action: Action) {
        if self.held.apply(&action) {
            self.driver.session.take_input(action);
        }
    }

    fn settle(&mut self) {
        let told = self.driver.settle();
        if !host::is_superseded() {
            self.reporter.session(&self.driver.session, &told, self.site.has_saved());
        }
    }

    /// The picture comes first, and newer text before all else.
    async fn turn(&mut self) -> Result<()> {
        self.settle();
        self.draw().await?;
        if !host::is_superseded() {
            self.judge().await?;
            self.explain().await?;
        }
        if self.is_in_sight {
            self.driver.session.frame_drawn();
        }
        Ok(())
    }

    async fn draw(&mut self) -> Result<()> {
        let session = &self.driver.session;
        let can_draw = session.health.error.as_ref().is_none_or(|error| error.kind() != DiagnosticKind::Device);
        let Some(frame) = session.frame.as_ref().filter(|_| can_draw) else { return Ok(()) };
        let (snapshot, options) = (&frame.snapshot, frame.settings.render_options());
        let options = RenderOptions { channel: self.channel.unwrap_or(options.channel), ..options };
        let own = View::new(snapshot, &options);
        let view = View { camera: self.orbit.map_or(own.camera, |orbit| orbit.camera(snapshot.main())), ..own };
        if self.shown.as_ref().is_some_and(|shown| shown.frame.as_ptr() == Arc::as_ptr(snapshot) && shown.view == view)
        {
            return Ok(());
        }
        let orbited = async |renderer: &mut Renderer| {
            let drawn = renderer.draw(snapshot, &view).await?.shown;
            Pending::of(&renderer.gpu, &drawn, Alpha::Opaque).finish().await
        };
        let picture = match self.orbit {
            Some(_) => device::checked(&mut self.renderer, orbited).await?,
            None => device::picture(&mut self.renderer, snapshot, &options, Detail::Floats).await?,
        };
        host::show_picture(picture.width(), picture.height(), picture.as_bytes());
        self.shown = Some(Shown { frame: Arc::downgrade(snapshot), view, picture, is_judged: false, probed: None });
        Ok(())
    }

    async fn judge(&mut self) -> Result<()> {
        let (session, shown) = (&mut self.driver.session, self.shown.as_mut().filter(|shown| !shown.is_judged));
        let Some((shown, options)) = shown.zip(session.task_picture()) else { return Ok(()) };
        let Some(frame) = shown.frame.upgrade() else { return Ok(()) };
        shown.is_judged = true;
        session.judge(match shown.view == View::new(&frame, &options) {
            true => shown.picture.clone(),
            false => device::picture(&mut self.renderer, &frame, &options, Detail::Floats).await?,
        });
        self.settle();
        Ok(())
    }

    async fn explain(&mut self) -> Result<()> {
        let Some(shown) = self.shown.as_mut().filter(|shown| shown.probed != self.probe) else { return Ok(()) };
        shown.probed = self.probe;
        let pixel = self.probe.filter(|[x, y]| shown.picture.pixel(*x, *y).is_some());
        let Some((pixel, frame)) = pixel.zip(shown.frame.upgrade()) else {
            self.reporter.probe(None);
            return Ok(());
        };
        let explain =
            async |renderer: &mut Renderer| renderer.explain(&frame, &shown.view, Probe { pixel, pass: None }).await;
        self.reporter.probe(Some(&device::checked(&mut self.renderer, explain).await?));
        Ok(())
    }
}
