//! The `pellucid` command.

#[global_allocator]
static ALLOCATOR: pellucid::CountingAllocator = pellucid::CountingAllocator;

fn main() -> std::process::ExitCode {
    // Mesa's layer for ordering devices asks Wayland, which prints an error of its own where there is no session.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: there is no other thread yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    pellucid::run_command_line()
}
