//! The wish for a graphics device, which a script carries without ever seeing one.

use super::names::named_enum;

named_enum! {
    /// A graphics API.
    #[non_exhaustive]
    pub enum Backend: "backend" {
        /// Linux and Windows.
        Vulkan = "vulkan" | "vk",
        /// OpenGL or OpenGL ES.
        Gl = "gl" | "opengl" | "gles",
        /// macOS.
        Metal = "metal" | "mtl",
        /// Direct3D 12, on Windows.
        Dx12 = "dx12" | "d3d12",
    }
}

/// Which device to draw with. By default: a real GPU if there is one, else a software driver.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Without one, the `WGPU_BACKEND` environment variable is honoured.
    pub backend: Option<Backend>,
    /// Part of an adapter's name, in any letter case.
    pub adapter: Option<String>,
}
