//! The `pellucid` command.

#[global_allocator]
static ALLOCATOR: pellucid::CountingAllocator = pellucid::CountingAllocator;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: there is no other thread yet.
    unsafe {
        // Mesa's layer for ordering devices asks Wayland, which prints an error of its own where there is no session.
        if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
        // Loading Mesa's drivers for GPUs takes a tenth of a small render, and without device files they find none. Only here,
        // because other commands hand their environment on to other machines.
        const UNWANTED: &str = "VK_LOADER_DRIVERS_DISABLE";
        let renders = std::env::args_os().nth(1).is_some_and(|command| command == "render");
        if renders && std::env::var_os(UNWANTED).is_none() && !std::path::Path::new("/dev/dri").exists() {
            std::env::set_var(UNWANTED, "intel_*,radeon_*,nouveau_*");
        }
        // Each frame takes and frees the same large blocks, and getting them anew from the kernel costs a tenth of
        // the time.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
        // Or a thread's heap grows by one page and one system call at a time.
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
    }
    pellucid::run_command_line()
}
