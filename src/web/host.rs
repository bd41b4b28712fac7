//! What `web/src/host.ts` supplies, and how the player waits.
//!
//! The player is one future, which the worker polls whenever it has been woken. A script cannot await, so its `render()`
//! suspends the whole stack through JavaScript Promise Integration, where the browser has that.

use std::cell::RefCell;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use serde_json::Value;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::base::{Diagnostic, Result};

#[wasm_bindgen(raw_module = "host")]
extern "C" {
    fn milliseconds() -> f64;
    pub fn wake();
    #[wasm_bindgen(js_name = wakeIn)]
    fn wake_in(milliseconds: f64);
    #[wasm_bindgen(js_name = canSuspend)]
    fn can_suspend() -> bool;
    #[wasm_bindgen(js_name = takeRequests)]
    fn take_requests() -> String;
    #[wasm_bindgen(js_name = hasRequests)]
    pub fn has_requests() -> bool;
    /// Newer text is waiting.
    #[wasm_bindgen(js_name = isSuperseded)]
    pub fn is_superseded() -> bool;
    pub fn report(kind: &str, json: &str);
    #[wasm_bindgen(js_name = showPicture)]
    pub fn show_picture(width: u32, height: u32, rgba: &[u8]);
    #[wasm_bindgen(js_name = offerFile)]
    pub fn offer_file(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = fileSize)]
    pub fn file_size(path: &str) -> Option<f64>;
    #[wasm_bindgen(js_name = readFile)]
    pub fn read_file(path: &str) -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = knownPaths)]
    pub fn known_paths() -> Vec<String>;
}

// No frame of JavaScript may lie between this and `poll_player`, so neither goes through wasm-bindgen.
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn suspend();
}

thread_local! {
    static PLAYER: RefCell<Option<Pin<Box<dyn Future<Output = ()>>>>> = const { RefCell::new(None) };
}

struct Bell;

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        wake();
    }
}

fn poll<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(&Waker::from(Arc::new(Bell))))
}

pub(super) fn spawn(player: impl Future<Output = ()> + 'static) {
    PLAYER.set(Some(Box::pin(player)));
}

#[unsafe(no_mangle)]
extern "C" fn poll_player() {
    let mut player = PLAYER.take();
    player.take_if(|player| poll(player.as_mut()).is_ready());
    PLAYER.set(player);
}

/// For a script, which is in the middle of a call.
pub(super) fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    if !can_suspend() {
        return Err(Diagnostic::new(
            "this browser cannot let a script wait for a picture, as `render()` and tasks of a certain frame do",
        )
        .hint("use one that has JavaScript Promise Integration, such as Chrome 137 or later"));
    }
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(outcome) = poll(work.as_mut()) {
            return outcome;
        }
        suspend();
    }
}

pub(super) fn now() -> Duration {
    Duration::from_secs_f64(milliseconds().max(0.0) / 1e3)
}

/// Until that time, or until `is_over`, which is asked whenever the worker is woken.
pub(super) async fn wait(until: Option<Duration>, is_over: impl Fn() -> bool) {
    std::future::poll_fn(|_| match until.map(|until| until.saturating_sub(now())) {
        left if is_over() || left == Some(Duration::ZERO) => Poll::Ready(()),
        left => {
            left.inspect(|left| wake_in(left.as_secs_f64() * 1e3));
            Poll::Pending
        }
    })
    .await;
}

pub(super) fn requests() -> Vec<Value> {
    serde_json::from_str(&take_requests()).unwrap_or_default()
}
