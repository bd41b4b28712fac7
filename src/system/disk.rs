//! The world of a desktop.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::threads::AlarmClock;
use crate::base::{Clock, Entry, FontFile, Result, World};

pub(super) struct Disk;

impl World for Disk {
    fn resolve(&self, path: &Path) -> PathBuf {
        super::real_path(path)
    }

    fn entry(&self, path: &Path) -> io::Result<Entry> {
        Ok(match path.metadata()? {
            file if file.is_file() => Entry::File { bytes: file.len() },
            folder if folder.is_dir() => Entry::Folder,
            _ => Entry::Other,
        })
    }

    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let file = std::fs::File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes).map(|_| bytes)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        Ok(folder.read_dir()?.flatten().map(|entry| entry.file_name()).collect())
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        super::atomic::write(path, bytes)
    }

    fn clock(&self) -> Result<Box<dyn Clock>> {
        Ok(Box::new(AlarmClock::new()?))
    }

    fn find_font(&self, is_wanted: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile> {
        super::fonts::find(is_wanted)
    }
}
