//! The product from outside: its command line and its library. One binary, because each costs a link.

mod automation;
mod batching;
mod blending;
mod changing;
mod channels;
mod command_line;
mod confinement;
mod course;
#[cfg(target_os = "linux")]
mod devices;
mod docs;
mod doubts;
mod effects;
mod evaluation;
mod everywhere;
mod explain;
// A library of its own, which is named here to be formatted and linted.
mod export;
#[cfg(all(clippy, target_os = "linux"))]
mod faulty_driver;
mod feedback;
mod flawed_models;
mod fuzz;
mod glsl;
mod grading;
mod image_files;
mod ink;
mod input;
mod install;
mod keeping;
mod language;
mod language_server;
mod layers;
mod limits;
mod masks;
mod messages;
mod models;
mod mutation;
#[cfg(target_os = "linux")]
mod other_programs;
mod passes;
mod physical;
mod publishing;
mod range;
mod release;
mod rigged_models;
mod scene_api;
#[cfg(target_os = "linux")]
mod screen;
mod shaders;
mod shadows;
#[cfg(target_os = "linux")]
mod slurm;
mod states;
mod support;
mod tables;
mod textures;
mod transparency;
mod unsaved_text;
mod views;
mod vocabulary;
mod warnings;
#[cfg(target_os = "linux")]
mod wayland;
mod whole_way;
#[cfg(target_os = "linux")]
mod window;
