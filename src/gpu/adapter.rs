//! Choosing a graphics adapter.

use wgpu::{Backends, DeviceType};

use super::Gpu;
use crate::base::{Backend, DeviceOptions, Diagnostic, Result};

const INSTALL_HINT: &str = if cfg!(any(windows, target_os = "macos")) {
    "update the graphics driver, or leave out --backend"
} else {
    "install a driver; Mesa's needs no GPU. On Debian and Ubuntu: apt install mesa-vulkan-drivers (for gl: libegl1 libgl1-mesa-dri)"
};

/// Makes the instance for a set of backends, and the surface that its adapter must be able to draw to, if any.
pub(crate) type Connect<'a> = &'a dyn Fn(wgpu::InstanceDescriptor) -> (wgpu::Instance, Option<wgpu::Surface<'static>>);

pub(crate) async fn open_headless(options: &DeviceOptions) -> Result<Gpu> {
    open(options, &|descriptor| (wgpu::Instance::new(descriptor), None), false).await.map(|(gpu, _)| gpu)
}

/// The lower, the better.
fn rank(adapter: &wgpu::Adapter) -> u8 {
    match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => SOFTWARE,
    }
}

const SOFTWARE: u8 = 3;

/// The best adapter that opens. On a hybrid laptop the best of all may be switched off.
pub(crate) async fn open(
    options: &DeviceOptions,
    connect: Connect<'_>,
    needs_surface: bool,
) -> Result<(Gpu, Option<wgpu::Surface<'static>>)> {
    let chosen = options.backend.map(|backend| match backend {
        Backend::Vulkan => Backends::VULKAN,
        Backend::Gl => Backends::GL,
        Backend::Metal => Backends::METAL,
        Backend::Dx12 => Backends::DX12,
    });
    let chosen = chosen.or_else(|| Backends::from_env().filter(|backends| !backends.is_empty()));
    let rounds = chosen.map_or(vec![Backends::PRIMARY, Backends::GL], |backends| vec![backends]);
    let wanted = options.adapter.as_deref().unwrap_or_default().to_lowercase();
    let (mut candidates, mut surfaces, mut seen, mut refusals) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (round, &backends) in rounds.iter().enumerate() {
        let flags = wgpu::InstanceFlags::empty().with_env();
        let (instance, surface) = connect(wgpu::InstanceDescriptor {
            backends,
            flags,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let mut adapters = instance.enumerate_adapters(backends).await;
        adapters
            .retain(|adapter| surface.as_ref().map_or(!needs_surface, |surface| adapter.is_surface_supported(surface)));
        seen.extend(adapters.iter().map(describe));
        adapters.retain(|adapter| adapter.get_info().name.to_lowercase().contains(&wanted));
        surfaces.push(surface);
        candidates.extend(adapters.into_iter().map(|adapter| (adapter, round)));
        candidates.sort_by_key(|(adapter, _)| rank(adapter));
        // Loading OpenGL takes time, so it is tried first only where it could do better than software.
        let may_do_better = round + 1 < rounds.len() && may_have_gpu();
        for (adapter, round) in candidates.extract_if(.., |(adapter, _)| rank(adapter) < SOFTWARE || !may_do_better) {
            let name = describe(&adapter);
            match Gpu::on(adapter).await {
                Ok(gpu) => return Ok((gpu, surfaces.swap_remove(round))),
                Err(error) => refusals.push(format!("{name} could not be opened: {error}")),
            }
        }
    }
    Err(match (refusals.split_first(), &options.adapter) {
        (Some((first, others)), _) => {
            others.iter().fold(Diagnostic::device(first), Diagnostic::note).hint(INSTALL_HINT)
        }
        (None, Some(name)) if !seen.is_empty() => Diagnostic::device(format!("no graphics adapter is called `{name}`"))
            .note(format!("found: {}", seen.join("; "))),
        (None, _) => {
            let backend = options.backend.map_or(String::new(), |backend| format!(" for the {backend} backend"));
            Diagnostic::device(format!("no graphics device was found{backend}")).hint(match chosen {
                Some(chosen) if !wgpu::Instance::enabled_backend_features().intersects(chosen) => {
                    "this system does not have that backend; leave out --backend"
                }
                _ => INSTALL_HINT,
            })
        }
    })
}

pub(super) fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{} on {}", info.name, info.backend)
}

/// On Linux a GPU shows as a device file.
fn may_have_gpu() -> bool {
    !cfg!(target_os = "linux")
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|path| std::path::Path::new(path).exists())
}
