//! A Vulkan driver that is Mesa's but for the faults that `FAULTY_DRIVER` lists. The tests compile it as a library.
//!
//! | Word | Fault |
//! |---|---|
//! | `discrete` | It claims to be a discrete GPU |
//! | `closed` | No device can be opened |
//! | `two-buffers` | A shader has two storage buffers, as on the oldest Direct3D 12 hardware |
//! | `writes-on` | `discard` in a function only leaves that function, so later writes happen, as on Apple's GPUs |
//! | `lose=N` | The device is lost at its Nth submission |
//! | `lose-if=FILE` | It is lost when it draws a scene while that file is there |
//!
//! It notes each device and each submission on standard error.
#![allow(dead_code, clippy::missing_transmute_annotations)]

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::transmute;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

type Pointer = *mut c_void;

const INITIALIZATION_FAILED: i32 = -3;
const DEVICE_LOST: i32 = -4;

static REAL: Mutex<BTreeMap<CString, usize>> = Mutex::new(BTreeMap::new());
static SUBMISSIONS: AtomicU32 = AtomicU32::new(0);
static IS_LOST: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: i32) -> Pointer;
    fn dlsym(library: Pointer, name: *const c_char) -> Pointer;
}

/// What follows the word, if it is listed.
fn fault(word: &str) -> Option<String> {
    std::env::var("FAULTY_DRIVER").ok()?.split(' ').find_map(|given| given.strip_prefix(word).map(str::to_owned))
}

fn exported(name: &CStr) -> Pointer {
    unsafe { dlsym(dlopen(c"libvulkan_lvp.so".as_ptr(), 2), name.as_ptr()) }
}

/// Calls Mesa's function of this name with the same arguments.
macro_rules! real {
    ($name:literal($($argument:ident),*) -> $result:ty) => {{
        let address = REAL.lock().unwrap()[$name];
        unsafe { transmute::<usize, extern "C" fn($(real!(@ $argument)),*) -> $result>(address)($($argument),*) }
    }};
    (@ $argument:ident) => { _ };
}

fn wrapped(name: *const c_char, real: Pointer) -> Pointer {
    let name = unsafe { CStr::from_ptr(name) };
    let own = match name.to_bytes() {
        _ if real.is_null() => return real,
        b"vkGetDeviceProcAddr" => device_function as Pointer,
        b"vkQueueWaitIdle" => real,
        b"vkGetPhysicalDeviceProperties" => properties as Pointer,
        b"vkCreateDevice" => create_device as Pointer,
        b"vkCreateShaderModule" => create_shader as Pointer,
        b"vkCmdSetBlendConstants" => set_blend_constants as Pointer,
        b"vkQueueSubmit" => submit as Pointer,
        b"vkWaitSemaphores" => wait as Pointer,
        b"vkGetSemaphoreCounterValue" => counter as Pointer,
        _ => return real,
    };
    REAL.lock().unwrap().insert(name.to_owned(), real as usize);
    own
}

#[unsafe(no_mangle)]
extern "C" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: *mut u32) -> i32 {
    unsafe {
        transmute::<_, extern "C" fn(*mut u32) -> i32>(exported(c"vk_icdNegotiateLoaderICDInterfaceVersion"))(version)
    }
}

#[unsafe(no_mangle)]
extern "C" fn vk_icdGetInstanceProcAddr(instance: Pointer, name: *const c_char) -> Pointer {
    let real = unsafe {
        transmute::<_, extern "C" fn(Pointer, *const c_char) -> Pointer>(exported(c"vk_icdGetInstanceProcAddr"))
    };
    wrapped(name, real(instance, name))
}

extern "C" fn device_function(device: Pointer, name: *const c_char) -> Pointer {
    wrapped(name, real!(c"vkGetDeviceProcAddr"(device, name) -> Pointer))
}

/// The indices are those of 32-bit words in `VkPhysicalDeviceProperties`.
extern "C" fn properties(adapter: Pointer, words: *mut u32) {
    real!(c"vkGetPhysicalDeviceProperties"(adapter, words) -> ());
    let (device_type, storage_buffers_per_stage) = (4, 93);
    fault("discrete").inspect(|_| unsafe { *words.add(device_type) = 2 });
    fault("two-buffers").inspect(|_| unsafe { *words.add(storage_buffers_per_stage) = 2 });
}

extern "C" fn create_device(adapter: Pointer, info: Pointer, allocator: Pointer, device: Pointer) -> i32 {
    eprintln!("driver: device");
    SUBMISSIONS.store(0, SeqCst);
    IS_LOST.store(false, SeqCst);
    if fault("closed").is_some() {
        INITIALIZATION_FAILED
    } else {
        real!(c"vkCreateDevice"(adapter, info, allocator, device) -> i32)
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
struct ShaderInfo {
    header: [u64; 3],
    bytes: usize,
    code: *const u32,
}

extern "C" fn create_shader(device: Pointer, info: *const ShaderInfo, allocator: Pointer, module: Pointer) -> i32 {
    let given = unsafe { *info };
    let code = unsafe { std::slice::from_raw_parts(given.code, given.bytes / 4) };
    let code = if fault("writes-on").is_some() { returning_in_place_of_discarding(code) } else { code.to_vec() };
    let changed = ShaderInfo { bytes: 4 * code.len(), code: code.as_ptr(), ..given };
    let info = &raw const changed;
    real!(c"vkCreateShaderModule"(device, info, allocator, module) -> i32)
}

/// Rewrites SPIR-V. An entry point gives nothing back, and keeps its `discard`.
fn returning_in_place_of_discarding(code: &[u32]) -> Vec<u32> {
    let (undefined, void_type, function, kill, return_value) = (1, 19, 54, 252, 254);
    let (mut rewritten, mut rest, mut void, mut result) = (code[..5].to_vec(), &code[5..], 0, 0);
    while let Some(instruction) = rest.first().copied().and_then(|first| rest.split_off(..first as usize >> 16)) {
        let operation = instruction[0] & 0xffff;
        void = if operation == void_type { instruction[1] } else { void };
        result = if operation == function { instruction[1] } else { result };
        if operation == kill && result != void {
            let id = rewritten[3];
            rewritten[3] += 1;
            rewritten.extend([3 << 16 | undefined, result, id, 2 << 16 | return_value, id]);
        } else {
            rewritten.extend(instruction);
        }
    }
    rewritten
}

/// Only a scene with a blending state sets the constant; the window's panels do not.
extern "C" fn set_blend_constants(commands: Pointer, constants: *const [f32; 4]) {
    if fault("lose-if=").is_some_and(|file| std::path::Path::new(&file).exists()) && unsafe { *constants }[3] > 0.0 {
        IS_LOST.store(true, SeqCst);
    }
    real!(c"vkCmdSetBlendConstants"(commands, constants) -> ());
}

fn unless_lost(result: i32) -> i32 {
    if IS_LOST.load(SeqCst) { DEVICE_LOST } else { result }
}

/// The loss shows only afterwards, as it does when a GPU hangs.
extern "C" fn submit(queue: Pointer, count: u32, submissions: Pointer, fence: Pointer) -> i32 {
    eprintln!("driver: submission");
    let result = unless_lost(real!(c"vkQueueSubmit"(queue, count, submissions, fence) -> i32));
    // A lost device has stopped. Mesa would work on, and crash on what is freed meanwhile.
    real!(c"vkQueueWaitIdle"(queue) -> i32);
    let number = SUBMISSIONS.fetch_add(1, SeqCst) + 1;
    IS_LOST.fetch_or(fault("lose=") == Some(number.to_string()), SeqCst);
    result
}

extern "C" fn wait(device: Pointer, info: Pointer, timeout: u64) -> i32 {
    unless_lost(real!(c"vkWaitSemaphores"(device, info, timeout) -> i32))
}

extern "C" fn counter(device: Pointer, semaphore: Pointer, value: Pointer) -> i32 {
    unless_lost(real!(c"vkGetSemaphoreCounterValue"(device, semaphore, value) -> i32))
}
