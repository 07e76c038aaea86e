//! The state directory: whose it is, who holds it, and which graphs files its jobs began with.
//!
//! All that can refuse a directory is in a small manifest and is checked before anything is
//! written. It cannot be in the store, since sled writes to a database merely to open it.

use crate::Request;
use rustix::fs::Access;
use serde::{Deserialize, Serialize};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use syncolor_engine::PLAN_VERSION;

/// Raised whenever the directory's layout or the store's records change.
const FORMAT_VERSION: u32 = 1;

const MANIFEST: &str = "syncolor.json";
const MANIFEST_DRAFT: &str = "syncolor.tmp";
const LOCK: &str = "syncolor.lock";
const ACCESS: &str = "access.json";
const STORE: &str = "store";

/// Why a state directory is refused. It is then as it was.
#[derive(Debug, thiserror::Error)]
#[error("the state directory {path} {reason}")]
pub struct StateError {
    path: PathBuf,
    reason: Reason,
}

#[derive(Debug, thiserror::Error)]
enum Reason {
    #[error("cannot be used: {0}")]
    Io(#[from] io::Error),
    #[error("is not a directory")]
    NotADirectory,
    #[error("is in use by another syncolor process")]
    InUse,
    #[error("is not syncolor's: it holds {0:?}; name a new or empty directory")]
    Foreign(String),
    #[error("is not syncolor's, or its {MANIFEST} is damaged: {0}")]
    Manifest(#[from] serde_json::Error),
    #[error(
        "has {what} version {theirs}, and this program has {ours}; \
         use the program that made it, or another directory"
    )]
    Version { what: &'static str, theirs: u32, ours: u32 },
    #[error(
        "was begun with other graphs: {0} has changed since the checkpoint; \
         restore the file, name another --state, or delete the directory to start afresh"
    )]
    GraphsChanged(String),
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    plan: u32,
    graphs_files: Vec<GraphsFile>,
}

/// A graphs file as it was when a job was begun over it.
#[derive(PartialEq, Serialize, Deserialize)]
struct GraphsFile {
    path: String,
    k: usize,
    n: usize,
    sha256: String,
}

impl GraphsFile {
    fn of(Request { job, graphs }: &Request) -> Option<Self> {
        let graphs = graphs.as_ref()?;
        Some(Self {
            path: graphs.file.as_ref()?.display().to_string(),
            k: job.k(),
            n: job.n(),
            sha256: graphs.list.id().digest.iter().map(|byte| format!("{byte:02x}")).collect(),
        })
    }

    fn contradicts(&self, other: &Self) -> bool {
        (&self.path, self.k, self.n) == (&other.path, other.k, other.n) && self != other
    }
}

/// A state directory that this process holds. The system frees it however the process ends.
pub struct StateDir {
    path: PathBuf,
    lock: File,
}

impl StateDir {
    /// Takes the directory for `requests`, and creates it if need be.
    pub fn open(path: &Path, requests: &[Request]) -> Result<Self, StateError> {
        Self::take(path, requests).map_err(|reason| StateError { path: path.into(), reason })
    }

    fn take(path: &Path, requests: &[Request]) -> Result<Self, Reason> {
        fs::create_dir_all(path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Reason::NotADirectory,
            _ => error.into(),
        })?;
        rustix::fs::access(path, Access::WRITE_OK).map_err(io::Error::from)?;
        // First without the lock, whose file must not be put into a directory that is refused.
        updated_manifest(path, requests)?;
        let lock = lock(&path.join(LOCK))?;
        if let Some(manifest) = updated_manifest(path, requests)? {
            let mut draft = File::create(path.join(MANIFEST_DRAFT))?;
            draft.write_all((serde_json::to_string_pretty(&manifest)? + "\n").as_bytes())?;
            draft.sync_all()?;
            // Opening the store syncs the directory, and with it this name.
            fs::rename(path.join(MANIFEST_DRAFT), path.join(MANIFEST))?;
        }
        Ok(Self { path: path.into(), lock })
    }

    /// Where the directory is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the coordinator writes its access file.
    pub fn access_path(&self) -> PathBuf {
        self.path.join(ACCESS)
    }

    pub(crate) fn store_path(&self) -> PathBuf {
        self.path.join(STORE)
    }

    /// Deletes the directory, in an order that leaves it usable if this is cut short.
    pub fn remove(self) -> io::Result<()> {
        let discarded = self.path.join("discarded");
        let _ = fs::remove_dir_all(&discarded);
        fs::rename(self.store_path(), &discarded)?;
        fs::remove_dir_all(discarded)?;
        for name in [ACCESS, MANIFEST, LOCK] {
            fs::remove_file(self.path.join(name))?;
        }
        // A network file system keeps a deleted file in its directory until it is closed.
        drop(self.lock);
        fs::remove_dir(self.path)
    }
}

fn lock(path: &Path) -> Result<File, Reason> {
    let file = File::options().write(true).create(true).truncate(false).open(path)?;
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => Reason::InUse,
        TryLockError::Error(error) => error.into(),
    })?;
    // The last holder may have deleted the file between our opening and locking it.
    match fs::metadata(path) {
        Ok(named) if named.ino() == file.metadata()?.ino() => Ok(file),
        _ => Err(Reason::InUse),
    }
}

/// Checks that `dir` can take `requests`, and returns the manifest to write if it needs one.
fn updated_manifest(dir: &Path, requests: &[Request]) -> Result<Option<Manifest>, Reason> {
    let (mut manifest, mut changed) = match fs::read(dir.join(MANIFEST)) {
        Ok(bytes) => (parse_manifest(&bytes)?, false),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            check_empty(dir)?;
            (Manifest { format: FORMAT_VERSION, plan: PLAN_VERSION, graphs_files: vec![] }, true)
        }
        Err(error) => return Err(error.into()),
    };
    for file in requests.iter().filter_map(GraphsFile::of) {
        if manifest.graphs_files.iter().any(|known| known.contradicts(&file)) {
            return Err(Reason::GraphsChanged(file.path));
        }
        if !manifest.graphs_files.contains(&file) {
            manifest.graphs_files.push(file);
            changed = true;
        }
    }
    Ok(changed.then_some(manifest))
}

fn parse_manifest(bytes: &[u8]) -> Result<Manifest, Reason> {
    /// The one field that every format has.
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let check = |what, theirs, ours| {
        if theirs == ours { Ok(()) } else { Err(Reason::Version { what, theirs, ours }) }
    };
    check("format", serde_json::from_slice::<Versioned>(bytes)?.format, FORMAT_VERSION)?;
    let manifest: Manifest = serde_json::from_slice(bytes)?;
    check("plan", manifest.plan, PLAN_VERSION)?;
    Ok(manifest)
}

/// A directory without a manifest may hold only what is made before one.
fn check_empty(dir: &Path) -> Result<(), Reason> {
    for entry in fs::read_dir(dir)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if ![LOCK, MANIFEST_DRAFT, "lost+found"].contains(&name.as_str()) {
            return Err(Reason::Foreign(name));
        }
    }
    Ok(())
}
