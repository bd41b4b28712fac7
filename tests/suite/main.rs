//! The product from outside: its command line and its library. One binary, because each costs a link.

mod automation;
mod batching;
mod blending;
mod command_line;
mod confinement;
mod docs;
mod explain;
mod flawed_models;
mod fuzz;
mod image_files;
mod install;
mod language;
mod limits;
mod loops;
mod messages;
mod models;
mod mutation;
#[cfg(target_os = "linux")]
mod other_programs;
mod release;
mod scene_api;
#[cfg(target_os = "linux")]
mod screen;
mod shaders;
#[cfg(target_os = "linux")]
mod slurm;
mod states;
mod support;
mod tables;
mod textures;
mod transparency;
mod views;
mod warnings;
#[cfg(target_os = "linux")]
mod window;
