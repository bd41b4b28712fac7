//! A scripting-driven rendering sandbox. A Rhai script, or Rust code, builds a scene of nodes and states; wgpu draws
//! it with OpenGL's blend arithmetic.
//!
//! Data flows one way: a [`Script`] builds a [`Scene`], which gives a [`Snapshot`], which a [`Renderer`] turns into an
//! [`Image`].
//!
//! The features `cli` and `window` are on by default. A program that only embeds the library can leave both out.
//!
//! ```no_run
//! use pellucid::{DeviceOptions, Renderer, Script, ScriptOptions};
//!
//! let mut script = Script::load("scripts/blending.rhai", &ScriptOptions::new().define("useConstantAlpha", true))?;
//! let image = Renderer::new(&DeviceOptions::default())?.render(&script.frame(0)?, &script.render_options())?;
//! image.save("blending.png")?;
//! # Ok::<(), pellucid::Diagnostic>(())
//! ```

#![warn(missing_docs)]
// Sessions, `explain` and the like are for the front ends. The full build finds what is unused.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod advice;
mod assets;
mod base;
#[cfg(feature = "cli")]
mod cli;
mod course;
mod draw_list;
mod explain;
mod gpu;
#[cfg(feature = "cli")]
mod output;
#[cfg(any(feature = "cli", feature = "web"))]
mod prose;
mod render;
mod scene;
mod script;
mod service;
mod session;
mod shader;
#[cfg(not(target_family = "wasm"))]
mod system;
mod text;
#[cfg(all(feature = "web", any(target_family = "wasm", clippy)))]
mod web;
#[cfg(feature = "window")]
mod window;

pub use {glam, rhai};

pub use crate::base::memory::CountingAllocator;
pub use crate::base::{
    Backend, Color, ColorSpace, DeviceOptions, Diagnostic, DiagnosticKind, Image, Limit, Limits, PixelFormat, Result,
};
#[cfg(feature = "cli")]
pub use crate::cli::main as run_command_line;
pub use crate::render::{Renderer, Stats};
pub use crate::scene::{
    Alpha, Blend, BlendComponent, BlendEquation, BlendFunc, Frame as Snapshot, Mesh, MeshBuilder, Node, RenderOptions,
    Scene, State, ToneMapping, Transparency,
};
pub use crate::script::{Script, ScriptOptions};
