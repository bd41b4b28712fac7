//! The renderer for a thread that may wait for the device, which a browser's may not.

use super::Renderer;
use crate::base::{DeviceOptions, Image, Result};
use crate::scene::{Frame, RenderOptions};

impl Renderer {
    /// Opens a device. It needs no display.
    ///
    /// # Errors
    /// If there is no such device. The message says what to install.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        pollster::block_on(crate::gpu::open_headless(options)).map(Self::on)
    }

    /// Draws a picture.
    ///
    /// # Errors
    /// If the options are out of range, the scene is too large for the device, or the device fails.
    pub fn render(&mut self, snapshot: &Frame, options: &RenderOptions) -> Result<Image> {
        self.wait(async |renderer| renderer.start(snapshot, options, super::Detail::Floats).await?.finish().await)
    }

    /// Runs any of the `async` methods to its end.
    pub(crate) fn wait<T>(&mut self, work: impl AsyncFnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.gpu.clone().block_on(work(self))
    }
}
