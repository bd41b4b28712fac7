//! Paths and their errors, as text. Nothing here looks at a file.

use std::path::Path;

/// `.` for a bare file name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// In lower case, without the dot.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// An I/O error in plain words.
pub(crate) fn cause_of(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// `a/../b` as `b`, so that one file has one name.
pub(crate) fn without_detours(path: &Path) -> std::path::PathBuf {
    path.components().fold(std::path::PathBuf::new(), |mut short, part| {
        if !(part == std::path::Component::ParentDir && short.file_name().is_some() && short.pop()) {
            short.push(part);
        }
        short
    })
}

/// The same in every release, unlike the standard library's hashes, so it can be stored. It is FNV-1a.
pub(crate) fn fingerprint(bytes: &[u8]) -> String {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}
