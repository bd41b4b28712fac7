//! `pellucid lsp`. Questions are answered at once; each check of a script has a thread of its own.

mod answers;
mod wire;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use serde_json::{Value, json};

use self::wire::{path_of, place_of, range_of, send};
use crate::assets::TextOptions;
use crate::base::{Diagnostic, Result, contained};
use crate::script::{Interrupt, ScriptOptions};
use crate::service::{Finding, diagnose};
use crate::system::{spawn_script_thread, users_files};

#[derive(clap::Args)]
#[command(after_help = "Example, in Neovim:\n  vim.lsp.start({ cmd = { 'pellucid', 'lsp' } })")]
pub(super) struct Args {
    /// Let scripts read below this folder, beside their own and the working folder
    #[arg(long, value_name = "DIR")]
    allow_read: Vec<PathBuf>,
    /// Some editors add this; there is no other way
    #[arg(long, hide = true)]
    stdio: bool,
}

enum Event {
    Message(Value),
    /// The address of the text, and the number of the check.
    Checked(String, u64, Vec<Finding>),
    End,
}

#[derive(Default)]
struct Open {
    text: String,
    version: Value,
    /// The number of its latest check, and the way to stop that.
    check: (u64, Interrupt),
}

struct Server {
    /// By their addresses.
    open: BTreeMap<String, Open>,
    options: ScriptOptions,
    events: mpsc::Sender<Event>,
    checks: u64,
    is_shut_down: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (events, inbox) = mpsc::channel();
    let from_editor = events.clone();
    std::thread::spawn(move || {
        let messages = std::iter::from_fn(|| wire::receive(&mut std::io::stdin().lock()));
        messages.map(Event::Message).chain([Event::End]).try_for_each(|event| from_editor.send(event)).ok()
    });
    let options = ScriptOptions { read_folders: args.allow_read, ..ScriptOptions::default() };
    let mut server = Server { open: BTreeMap::new(), options, events, checks: 0, is_shut_down: false };
    for event in inbox {
        match event {
            Event::Message(message) if message["method"] == "exit" && !server.is_shut_down => {
                return Err(Diagnostic::new("the editor said `exit` before `shutdown`"));
            }
            Event::Message(message) if message["method"] == "exit" => break,
            Event::Message(message) => server.take(&message),
            Event::Checked(uri, check, findings) => server.publish(&uri, check, &findings),
            Event::End => break,
        }
    }
    Ok(())
}

impl Server {
    fn take(&mut self, message: &Value) {
        let refusal =
            |code: i32, text: &str| json!({ "id": message["id"], "error": { "code": code, "message": text } });
        match (message["method"].as_str(), message.get("id")) {
            _ if !message.is_object() => send(refusal(-32700, "this is no JSON object")),
            (Some(method), None) => self.hear(method, &message["params"]),
            (Some(method), Some(id)) => {
                send(match contained("the request failed", || Ok(self.answer(method, &message["params"]))) {
                    Ok(Some(result)) => json!({ "id": id, "result": result }),
                    Ok(None) => refusal(-32601, &format!("there is no method `{method}`")),
                    Err(error) => refusal(-32603, error.message()),
                })
            }
            (None, _) => {}
        }
    }

    fn answer(&mut self, method: &str, given: &Value) -> Option<Value> {
        match method {
            "initialize" => {
                self.options.read_folders.extend(given["rootUri"].as_str().map(path_of));
                Some(answers::capabilities())
            }
            "shutdown" => {
                self.is_shut_down = true;
                Some(Value::Null)
            }
            _ => {
                let path = path_of(given["textDocument"]["uri"].as_str().unwrap_or_default());
                let text = self.text_of(&path).filter(|_| !crate::script::is_shader(&path)).unwrap_or_default();
                answers::answer(method, given, (&path, &text), &|path| self.text_of(path))
            }
        }
    }

    fn text_of(&self, path: &Path) -> Option<String> {
        let real = |path: &Path| self.options.world.resolve(path);
        let held =
            self.open.iter().find(|(uri, _)| real(&path_of(uri)) == real(path)).map(|(_, open)| open.text.clone());
        held.or_else(|| {
            Some(
                users_files(self.options.limits)
                    .text(path, TextOptions { encoding: None, comment: None })
                    .ok()?
                    .source
                    .text
                    .clone(),
            )
        })
    }

    fn hear(&mut self, method: &str, given: &Value) {
        let (document, uri) = (&given["textDocument"], given["textDocument"]["uri"].as_str().unwrap_or_default());
        match method {
            "textDocument/didOpen" | "textDocument/didChange" => {
                let open = self.open.entry(uri.to_owned()).or_default();
                for change in given["contentChanges"].as_array().map_or(std::slice::from_ref(document), Vec::as_slice) {
                    let [start, end] = ["start", "end"].map(|key| place_of(&open.text, &change["range"][key]));
                    let replaced = if change["range"].is_null() { 0..open.text.len() } else { start..end.max(start) };
                    open.text.replace_range(replaced, change["text"].as_str().unwrap_or_default());
                }
                open.version = document["version"].clone();
            }
            "textDocument/didClose" => {
                self.open.remove(uri).inspect(|closed| closed.check.1.cancel());
                send(
                    json!({ "method": "textDocument/publishDiagnostics", "params": { "uri": uri, "diagnostics": [] } }),
                );
            }
            "textDocument/didSave" => {}
            _ => return,
        }
        let stem = path_of(uri).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let touched: Vec<_> = self
            .open
            .iter()
            .filter(|(other, open)| *other == uri || open.text.contains(&stem))
            .map(|(uri, _)| uri.clone())
            .collect();
        touched.into_iter().for_each(|uri| self.check(uri));
    }

    fn check(&mut self, uri: String) {
        let mut options = self
            .open
            .iter()
            .fold(self.options.clone(), |options, (uri, open)| options.file(path_of(uri), open.text.as_str()));
        let Some(open) = self.open.get_mut(&uri) else { return };
        self.checks += 1;
        std::mem::replace(&mut open.check, (self.checks, Interrupt::default())).1.cancel();
        options.interrupt = Some(open.check.1.clone());
        let (text, number, events) = (open.text.clone(), self.checks, self.events.clone());
        // Without a thread there are no diagnostics, and all else goes on.
        let _ = spawn_script_thread(move || {
            crate::base::memory::set_last_resort(|_| {
                loop {
                    std::thread::park()
                }
            });
            let findings = diagnose(&path_of(&uri), &text, &options);
            let _ = events.send(Event::Checked(uri, number, findings));
        });
    }

    fn publish(&self, uri: &str, check: u64, findings: &[Finding]) {
        let Some(open) = self.open.get(uri).filter(|open| open.check.0 == check) else { return };
        let diagnostic = |Finding { range, is_error, message, code }: &Finding| {
            let mut diagnostic = json!({ "range": range_of(&open.text, range), "severity": 2 - u8::from(*is_error), "message": message, "source": "pellucid" });
            code.iter().for_each(|code| diagnostic["code"] = code.as_str().into());
            diagnostic
        };
        let diagnostics = Vec::from_iter(findings.iter().map(diagnostic));
        send(
            json!({ "method": "textDocument/publishDiagnostics", "params": { "uri": uri, "version": open.version, "diagnostics": diagnostics } }),
        );
    }
}
