//! Bytes on their way from the device. Nothing here waits but [`Gpu::block_on`], which a browser has no use for.

use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use bytemuck::Pod;
use wgpu::{BufferAsyncError, BufferUsages, CommandEncoder};

use super::{Gpu, extent};
use crate::base::{Diagnostic, DiagnosticKind, Result, contained, locked, stack};

/// Shader compilers recurse over long expressions, where a main thread may have a stack of only 1 MiB.
const LEAST_STACK: usize = 64 << 20;

/// A loop that waits for the device goes in here, or each wait would take a new stack.
pub(crate) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stack::with_room(LEAST_STACK, work)
}

#[derive(Default)]
pub(super) struct Staging {
    free: Mutex<Vec<wgpu::Buffer>>,
    /// What the work that was last polled is waiting for.
    awaited: Mutex<Option<wgpu::SubmissionIndex>>,
    /// A copy of a picture that waits for the next submission, or to be read. Mesa's software driver takes a submission only when
    /// the one before it is done, and meanwhile the next frame can be prepared.
    held: Mutex<Option<Box<dyn FnOnce() + Send>>>,
}

impl Staging {
    pub fn submit_held(&self) {
        let held = locked(&self.held).take();
        held.into_iter().for_each(|submit| submit());
    }
}

#[derive(Default)]
struct Mapping {
    is_held: bool,
    outcome: Option<Result<(), BufferAsyncError>>,
    waker: Option<Waker>,
    submission: Option<wgpu::SubmissionIndex>,
}

/// A copy of what has been drawn up to the moment it is made.
pub(crate) struct Readback {
    buffer: wgpu::Buffer,
    mapping: Arc<Mutex<Mapping>>,
    staging: Arc<Staging>,
}

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::device(format!("reading from the device failed: {cause}"))
}

impl Readback {
    pub async fn read<T>(self, read: impl FnOnce(&[u8]) -> T) -> Result<T> {
        if locked(&self.mapping).is_held {
            self.staging.submit_held();
        }
        let mapped = std::future::poll_fn(|context| {
            let mut mapping = locked(&self.mapping);
            mapping.outcome.take().map(Poll::Ready).unwrap_or_else(|| {
                mapping.waker = Some(context.waker().clone());
                *locked(&self.staging.awaited) = mapping.submission.take();
                Poll::Pending
            })
        });
        mapped.await.map_err(failed)?;
        let value = read(&self.buffer.get_mapped_range(..).map_err(failed)?);
        self.buffer.unmap();
        locked(&self.staging.free).push(self.buffer);
        Ok(value)
    }
}

impl Gpu {
    /// Takes what `encoder` holds, with a copy of so many bytes at its end.
    fn read_back(
        &self,
        encoder: &mut CommandEncoder,
        bytes: u64,
        copy: impl FnOnce(&mut CommandEncoder, &wgpu::Buffer),
    ) -> Readback {
        let fitting = {
            let mut free = locked(&self.staging.free);
            // Small ones stay, so that a status that is read for each picture does not push out the picture's own.
            free.retain(|buffer| buffer.size() == bytes || (bytes.min(buffer.size()) <= 1024));
            free.extract_if(.., |buffer| buffer.size() == bytes).next()
        };
        let buffer = fitting.unwrap_or_else(|| self.buffer("readback", bytes, BufferUsages::MAP_READ));
        copy(encoder, &buffer);
        let mapping = Arc::new(Mutex::new(Mapping { is_held: true, ..Mapping::default() }));
        let (queue, commands) = (self.queue.clone(), std::mem::replace(encoder, self.encoder()).finish());
        let (target, told) = (buffer.clone(), mapping.clone());
        let submit = move || {
            let submission = Some(queue.submit([commands]));
            *locked(&told) = Mapping { submission, ..Mapping::default() };
            target.map_async(wgpu::MapMode::Read, .., move |outcome| {
                let before =
                    std::mem::replace(&mut *locked(&told), Mapping { outcome: Some(outcome), ..Mapping::default() });
                before.waker.into_iter().for_each(Waker::wake);
            });
        };
        self.staging.submit_held();
        *locked(&self.staging.held) = Some(Box::new(submit));
        Readback { buffer, mapping, staging: self.staging.clone() }
    }

    /// Gives the length of its rows as they arrive, too.
    pub fn read_texture(&self, texture: &wgpu::Texture, [x, y]: [u32; 2], size: [u32; 2]) -> (Readback, usize) {
        let texel = texture.format().block_copy_size(None).unwrap_or(4);
        let row = (size[0] * texel).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT) as usize;
        let readback = self.read_back(&mut self.encoder(), row as u64 * u64::from(size[1]), |encoder, buffer| {
            let from = wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() };
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row as u32), ..Default::default() };
            encoder.copy_texture_to_buffer(from, wgpu::TexelCopyBufferInfo { buffer, layout }, extent(size));
        });
        (readback, row)
    }

    /// Lets the device work off what has been submitted, which holds memory until then.
    pub async fn catch_up(&self) -> Result<()> {
        self.read_back(&mut self.encoder(), 16, |encoder, buffer| encoder.clear_buffer(buffer, 0, None))
            .read(|_| ())
            .await
    }

    /// Submits `encoder`, and gives the first `count` values of `buffer` as it leaves them.
    pub async fn fetch<T: Pod>(
        &self,
        encoder: &mut CommandEncoder,
        buffer: &wgpu::Buffer,
        count: usize,
    ) -> Result<Vec<T>> {
        let size = count * size_of::<T>();
        let readback = self.read_back(encoder, size as u64, |encoder, to| {
            encoder.copy_buffer_to_buffer(buffer, 0, to, 0, size as u64)
        });
        self.checked(
            readback
                .read(|bytes| bytes[..size].chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
                .await,
        )
    }

    /// Runs `work` to its end on this thread. It waits only for the submissions that `work` reads, so later ones keep the
    /// device busy. wgpu panics in places when the device is lost; that becomes an error here.
    pub fn block_on<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let drive = || {
            let mut work = pin!(work);
            loop {
                if let Poll::Ready(outcome) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                    return outcome;
                }
                let awaited = locked(&self.staging.awaited).take().ok_or_else(|| failed("it did not answer"))?;
                self.device
                    .poll(wgpu::PollType::Wait { submission_index: Some(awaited), timeout: None })
                    .map_err(failed)?;
            }
        };
        let outcome = with_room(|| contained("the graphics driver failed", || Ok(drive())));
        self.checked(outcome.unwrap_or_else(|panic| Err(panic.of_kind(DiagnosticKind::Device))))
    }
}
