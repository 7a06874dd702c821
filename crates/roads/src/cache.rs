//! Prepared networks on disk. Nothing that goes wrong here is an error: the map is read again instead.
//!
//! A file is named by a hash of all that its network depends on. It starts with a checksum of that key and the rest.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::network::Prepared;
use crate::progress::Reporter;
use crate::{Area, Error, Profile, Stage, osm};

/// Raise it with any change to what is stored, to the meaning of a tag, or to a default speed.
const REVISION: u32 = 2;
const EXTENSION: &str = "agrinet-roads";
const MAX_FOLDER_BYTES: u64 = 2_000_000_000;

/// A folder of prepared networks, as seen for one map.
pub(crate) struct Cache<'a> {
    folder: &'a Path,
    map: &'a Path,
    /// Of the content, since a size and a date can stay the same through a change.
    map_hash: u128,
    /// From before the hash, to notice a map that is replaced while it is read.
    map_stamp: Option<(u64, SystemTime)>,
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

fn checksum(key: u128, content: &[u8]) -> [u8; 16] {
    (key ^ xxh3_128(content)).to_le_bytes()
}

impl<'a> Cache<'a> {
    /// Fails only if the map cannot be read, or on the observer's wish.
    pub(crate) fn new(folder: &'a Path, map: &'a Path, reporter: Reporter<'_>) -> Result<Self, Error> {
        let map_stamp = stamp(map);
        let mut file = osm::open(map)?;
        let mut hasher = Xxh3::new();
        let mut buffer = vec![0; 1 << 20];
        loop {
            reporter.report(Stage::Reading, 0.0)?;
            match file.read(&mut buffer) {
                Ok(0) => return Ok(Self { folder, map, map_hash: hasher.digest128(), map_stamp }),
                Ok(length) => hasher.update(&buffer[..length]),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(Error::Unreadable { path: map.to_owned(), cause }),
            }
        }
    }

    fn key(&self, profile: &Profile, area: Area) -> Option<u128> {
        let inputs = (env!("CARGO_PKG_VERSION"), REVISION, self.map_hash, profile, area);
        Some(xxh3_128(&postcard::to_stdvec(&inputs).ok()?))
    }

    fn path(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{key:032x}.{EXTENSION}"))
    }

    pub(crate) fn load(&self, profile: &Profile, area: Area) -> Option<Prepared> {
        let key = self.key(profile, area)?;
        let path = self.path(key);
        let bytes = fs::read(&path).ok()?;
        let (_, content) = bytes.split_first_chunk().filter(|&(sum, content)| *sum == checksum(key, content))?;
        // The date tells which files were used last. A folder that is only readable still serves.
        let _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
        postcard::from_bytes(content).ok()
    }

    pub(crate) fn store(&self, profile: &Profile, area: Area, prepared: &Prepared) {
        if let Some(key) = self.key(profile, area).filter(|_| stamp(self.map) == self.map_stamp) {
            let _ = self.write(key, prepared).and_then(|()| trim(self.folder, MAX_FOLDER_BYTES));
        }
    }

    /// Writes under another name first, so that a run beside this one never sees half a file.
    fn write(&self, key: u128, prepared: &Prepared) -> io::Result<()> {
        fs::create_dir_all(self.folder)?;
        // With our extension, what a killed run leaves behind is trimmed in its turn.
        let mut file = tempfile::Builder::new().suffix(&format!(".{EXTENSION}")).tempfile_in(self.folder)?;
        let content = postcard::to_stdvec(prepared).map_err(io::Error::other)?;
        file.write_all(&checksum(key, &content))?;
        file.write_all(&content)?;
        file.persist(self.path(key))?;
        Ok(())
    }
}

/// Removes our least recently used files until the others fit. The newest always stays.
fn trim(folder: &Path, max_bytes: u64) -> io::Result<()> {
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let ours = paths.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
    let mut files: Vec<_> = ours.filter_map(|path| Some((stamp(&path)?, path))).collect();
    files.sort_by_key(|&((_, used), _)| std::cmp::Reverse(used));
    let mut total = 0;
    for (index, ((bytes, _), path)) in files.into_iter().enumerate() {
        total += bytes;
        if index > 0 && total > max_bytes {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn trimming_removes_our_oldest_files_and_no_others() {
        let folder = tempfile::tempdir().unwrap();
        let names = ["notes.txt", "old.agrinet-roads", "recent.agrinet-roads", "new.agrinet-roads"];
        for (day, name) in (1..).zip(names) {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(100).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(86_400 * day)).unwrap();
        }
        let left = || names.map(|name| folder.path().join(name).exists());
        trim(folder.path(), 250).unwrap();
        assert_eq!(left(), [true, false, true, true]);
        trim(folder.path(), 10).unwrap();
        assert_eq!(left(), [true, false, false, true]);
    }
}
