//! The protocol's framing, addresses and positions.

use std::io::{BufRead, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// None at the end of the input. What is no JSON is null.
pub(super) fn receive(input: &mut impl BufRead) -> Option<Value> {
    let mut length = None;
    for line in input.by_ref().lines() {
        match line.ok()?.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => length = value.trim().parse().ok(),
            None if length.is_some() => break,
            _ => {}
        }
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap_or_default())
}

/// An editor that has gone away closes the input too, which ends the server.
pub(super) fn send(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), std::io::stdout().lock());
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}

/// Text that has never been saved lies in the working folder.
pub(super) fn path_of(uri: &str) -> PathBuf {
    let Some(path) = uri.strip_prefix("file://") else {
        return format!("{}.rhai", uri.replace([':', '/'], "-")).into();
    };
    let path = percent_decode_str(path.strip_prefix("localhost").unwrap_or(path)).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    path.get(usize::from(has_drive)..).unwrap_or_default().into()
}

pub(super) fn uri_of(path: &Path) -> String {
    format!(
        "file:///{}",
        utf8_percent_encode(path.to_string_lossy().replace('\\', "/").trim_start_matches('/'), ESCAPED)
    )
}

/// Columns count UTF-16's units.
pub(super) fn place_of(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap_or(0) as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let mut units = 0;
    let is_before = |c: &char| {
        units += c.len_utf16();
        units <= column
    };
    start
        + text[start..]
            .lines()
            .next()
            .unwrap_or_default()
            .chars()
            .take_while(is_before)
            .map(char::len_utf8)
            .sum::<usize>()
}

pub(super) fn range_of(text: &str, range: &Range<usize>) -> Value {
    let [start, end] = [range.start, range.end].map(|place| {
        let before = &text[..text.floor_char_boundary(place)];
        json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap_or_default().encode_utf16().count() })
    });
    json!({ "start": start, "end": end })
}
