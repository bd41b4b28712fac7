//! The worker's one device, which the page's picture and the scripts' own share.

use std::cell::RefCell;
use std::sync::Arc;

use super::host;
use crate::base::{DeviceOptions, Diagnostic, Image, Result};
use crate::gpu::{Gpu, open_headless};
use crate::render::{Detail, Renderer};
use crate::scene::{Frame, RenderOptions};
use crate::script::Painter;

thread_local! {
    static CURRENT: RefCell<Option<Arc<Gpu>>> = const { RefCell::new(None) };
}

pub(super) async fn open() -> Result<Renderer> {
    let renderer = Renderer::on(open_headless(&DeviceOptions::default()).await?);
    CURRENT.set(Some(renderer.gpu.clone()));
    Ok(renderer)
}

/// A browser objects later than a native driver, so this waits for its word.
pub(super) async fn checked<T>(
    renderer: &mut Renderer,
    work: impl AsyncFnOnce(&mut Renderer) -> Result<T>,
) -> Result<T> {
    let gpu = renderer.gpu.clone();
    let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let outcome = work(renderer).await;
    match scope.pop().await {
        Some(objection) => Err(Diagnostic::device(format!("the browser refused to draw this: {objection}"))),
        None => gpu.checked(outcome),
    }
}

pub(super) async fn picture(
    renderer: &mut Renderer,
    frame: &Frame,
    options: &RenderOptions,
    detail: Detail,
) -> Result<Image> {
    checked(renderer, async |renderer| renderer.start(frame, options, detail).await?.finish().await).await
}

struct Suspending(Renderer);

impl Suspending {
    fn wait<T>(&mut self, work: impl AsyncFnOnce(&mut Renderer) -> Result<T>) -> Result<T> {
        if host::is_superseded() {
            Err(Diagnostic::new("the script was stopped"))
        } else {
            host::block_on(work(&mut self.0))
        }
    }
}

impl Painter for Suspending {
    fn paint(&mut self, frame: &Frame, options: &RenderOptions) -> Result<Image> {
        self.wait(async |renderer| picture(renderer, frame, options, Detail::Floats).await)
    }

    fn catch_up(&mut self, frame: &Frame, options: &RenderOptions) -> Result<()> {
        self.wait(async |renderer| renderer.draw_earlier_frames(frame, options).await)
    }
}

pub(super) fn open_painter(_: &DeviceOptions) -> Result<Box<dyn Painter>> {
    let gpu = CURRENT.with_borrow(Clone::clone).ok_or_else(|| Diagnostic::device("there is no graphics device"))?;
    Ok(Box::new(Suspending(Renderer::on(gpu))))
}
