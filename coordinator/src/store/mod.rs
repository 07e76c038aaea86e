//! The tallies on disk, in sled.
//!
//! A record is a unit's tally or a complete job's result. It carries a checksum of its key and its
//! content, and one that is damaged or missing only means work to do again.
//!
//! ```text
//! key     job (length-delimited protobuf) | 'u' unit number (8 bytes), or 'r' | piece (4 bytes)
//! value   a piece of: CRC-32 (4 bytes) | content (length-delimited protobuf)
//! ```

use crate::Error;
use prost::Message;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use syncolor_engine::{Job, Tally};
use syncolor_proto::pb;

/// sled writes a page of over 128 KiB to a file of its own, which it never syncs, and a page holds
/// up to 17 values. So records are cut into pieces of this size.
const PIECE_BYTES: usize = 4096;
/// Records are read once, at the start, so a larger cache would only take memory.
const CACHE_BYTES: u64 = 4 << 20;

const UNIT: u8 = b'u';
const RESULT: u8 = b'r';

/// Some units' tallies, merged.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub(crate) units: u64,
    pub(crate) tally: Tally,
}

impl Totals {
    pub(crate) fn add(&mut self, units: u64, tally: &Tally) {
        self.units += units;
        self.tally.merge(tally);
    }
}

/// What the store holds of a job.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Stored {
    pub(crate) totals: Totals,
    pub(crate) complete: bool,
    /// The digest of each stored unit, by its number. It is left empty for a complete job.
    pub(crate) digests: BTreeMap<u64, u32>,
}

#[derive(Message)]
struct UnitContent {
    #[prost(message, required, tag = "1")]
    tally: pb::Tally,
    /// Who computed the tally.
    #[prost(string, tag = "2")]
    worker: String,
    /// Identifies the unit, so that a tally is never credited to another plan's unit.
    #[prost(fixed32, tag = "3")]
    digest: u32,
}

#[derive(Message)]
struct ResultContent {
    #[prost(message, required, tag = "1")]
    tally: pb::Tally,
    #[prost(uint64, tag = "2")]
    units: u64,
}

/// A record in the form in which it is written.
pub(crate) struct Record {
    key: Vec<u8>,
    value: Vec<u8>,
}

impl Record {
    pub(crate) fn unit(job: &Job, number: u64, digest: u32, by: &str, tally: pb::Tally) -> Self {
        let key = [&prefix(job, UNIT)[..], &number.to_be_bytes()].concat();
        Self::new(key, &UnitContent { tally, worker: by.into(), digest })
    }

    pub(crate) fn result(job: &Job, totals: &Totals) -> Self {
        let content = ResultContent { tally: pb::Tally::pack(&totals.tally), units: totals.units };
        Self::new(prefix(job, RESULT), &content)
    }

    pub(crate) fn len(&self) -> usize {
        self.key.len() + self.value.len()
    }

    fn new(key: Vec<u8>, content: &impl Message) -> Self {
        let content = content.encode_length_delimited_to_vec();
        let value = [&checksum(&key, &content)[..], &content].concat();
        Self { key, value }
    }

    /// The content, if the checksum holds. Pieces left by a longer record before it are ignored.
    fn content<M: Message + Default>(&self) -> Option<M> {
        let (sum, rest) = self.value.split_first_chunk()?;
        let length = prost::decode_length_delimiter(rest).ok()?;
        let content = rest.get(..length.checked_add(prost::length_delimiter_len(length))?)?;
        (*sum == checksum(&self.key, content)).then(|| M::decode_length_delimited(content).ok())?
    }

    /// The number, digest and tally of a unit's record, if it is sound.
    fn as_unit(&self, job: &Job) -> Option<(u64, u32, Tally)> {
        let UnitContent { tally, digest, .. } = self.content()?;
        Some((u64::from_be_bytes(*self.key.last_chunk()?), digest, tally.unpack(job).ok()?))
    }

    /// The totals of a result's record, if it is sound.
    fn as_result(&self, job: &Job) -> Option<Totals> {
        let ResultContent { tally, units } = self.content()?;
        Some(Totals { units, tally: tally.unpack(job).ok()? })
    }
}

fn prefix(job: &Job, kind: u8) -> Vec<u8> {
    let mut prefix = pb::Job::pack(job).encode_length_delimited_to_vec();
    prefix.push(kind);
    prefix
}

fn checksum(key: &[u8], content: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(content);
    hasher.finalize().to_be_bytes()
}

/// The open database.
pub(crate) struct Store {
    path: PathBuf,
    db: sled::Db,
    /// sled's log. Its `flush` only calls `sync_file_range`, which is not durable.
    log: File,
}

impl Store {
    /// Opens or creates the store. The caller must hold the state directory's lock.
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let open = || {
            fs::create_dir_all(path)?;
            clear_interrupted_open(path)?;
            let config = sled::Config::new().path(path).cache_capacity(CACHE_BYTES);
            let db = config.flush_every_ms(None).open()?;
            let log = File::options().write(true).open(path.join("db"))?;
            for dir in path.ancestors().take(2) {
                File::open(dir)?.sync_all()?;
            }
            Ok(Self { path: path.into(), db, log })
        };
        open().map_err(|error| failure(path, &error))
    }

    /// Reads what is sound of `job`, and tells of what is not.
    pub(crate) fn load(&self, job: &Job) -> Result<Stored, Error> {
        let mut result = None;
        self.scan(&prefix(job, RESULT), |record| result = record.as_result(job))?;
        if let Some(totals) = result {
            return Ok(Stored { totals, complete: true, digests: BTreeMap::new() });
        }

        let (mut stored, mut damaged) = (Stored::default(), 0);
        self.scan(&prefix(job, UNIT), |record| match record.as_unit(job) {
            Some((number, digest, tally)) => {
                stored.digests.insert(number, digest);
                stored.totals.add(1, &tally);
            }
            None => damaged += 1,
        })?;
        if damaged > 0 {
            tracing::warn!("{job}: {damaged} stored units are damaged and will be computed again");
        }
        Ok(stored)
    }

    /// Writes `records`, and returns when they are on disk.
    pub(crate) fn commit(&self, records: &[Record]) -> Result<(), Error> {
        let write = || {
            for record in records {
                for (index, piece) in (0u32..).zip(record.value.chunks(PIECE_BYTES)) {
                    self.db.insert([&record.key[..], &index.to_be_bytes()].concat(), piece)?;
                }
            }
            self.db.flush()?;
            Ok(self.log.sync_data()?)
        };
        write().map_err(|error| failure(&self.path, &error))
    }

    /// Puts together each record whose key starts with `prefix`.
    fn scan(&self, prefix: &[u8], mut visit: impl FnMut(&Record)) -> Result<(), Error> {
        let mut current: Option<Record> = None;
        for entry in self.db.scan_prefix(prefix) {
            let (key, piece) = entry.map_err(|error| failure(&self.path, &error))?;
            let key = &key[..key.len().saturating_sub(size_of::<u32>())];
            if let Some(whole) = current.take_if(|record| record.key != key) {
                visit(&whole);
            }
            let record = current.get_or_insert_with(|| Record { key: key.into(), value: vec![] });
            record.value.extend_from_slice(&piece);
        }
        current.iter().for_each(visit);
        Ok(())
    }
}

/// Removes what a kill leaves while sled opens, which it would then report as corruption: half a
/// snapshot, or half the settings of a database that has no log yet.
fn clear_interrupted_open(path: &Path) -> io::Result<()> {
    let has_log = path.join("db").try_exists()?;
    for entry in fs::read_dir(path)? {
        let file = entry?.path();
        let half_snapshot = file.extension().is_some_and(|extension| extension == "generating");
        if half_snapshot || (!has_log && file.ends_with("conf")) {
            fs::remove_file(file)?;
        }
    }
    Ok(())
}

fn failure(path: &Path, error: &sled::Error) -> Error {
    Error::Store(path.into(), error.to_string())
}

#[cfg(test)]
mod tests;
