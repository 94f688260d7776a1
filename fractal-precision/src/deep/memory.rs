//! The limit on what reference orbits may take.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use fractal_core::Error;

/// Bytes in use by all the orbits of a render. An allocation that fails would be too late: systems
/// that overcommit kill the process instead.
pub(super) struct Budget {
    limit: OnceLock<u64>,
    used: AtomicU64,
}

/// Free memory on Linux, within the limits of the container and of the process.
fn free_memory() -> Option<u64> {
    let number_after = |path: &str, label: &str| -> Option<u64> {
        std::fs::read_to_string(path)
            .ok()?
            .split_once(label)?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let free: u64 = number_after("/proc/meminfo", "MemAvailable:")? * 1024;
    let address_space: Option<u64> =
        number_after("/proc/self/limits", "Max address space").map(|limit: u64| {
            limit.saturating_sub(number_after("/proc/self/status", "VmSize:").unwrap_or(0) * 1024)
        });
    [
        Some(free),
        number_after("/sys/fs/cgroup/memory.max", ""),
        address_space,
    ]
    .into_iter()
    .flatten()
    .min()
}

impl Budget {
    pub(super) fn new(limit: Option<u64>) -> Self {
        Self {
            limit: limit.map_or_else(OnceLock::new, OnceLock::from),
            used: AtomicU64::new(0),
        }
    }

    /// Books `bytes` for an orbit that has reached `steps`.
    pub(super) fn take(&self, bytes: u64, steps: u64) -> Result<(), Error> {
        let limit: u64 = *self
            .limit
            .get_or_init(|| free_memory().map_or(8 << 30, |free: u64| free / 4 * 3));
        if self.used.fetch_add(bytes, Ordering::Relaxed) + bytes <= limit {
            return Ok(());
        }
        self.give_back(bytes);
        Err(Error::OutOfMemory(format!(
            "the reference orbit does not fit in memory: after {steps} steps it has filled the limit of {:.1} MiB; lower max_iter",
            limit as f64 / f64::from(1 << 20)
        )))
    }

    pub(super) fn give_back(&self, bytes: u64) {
        self.used.fetch_sub(bytes, Ordering::Relaxed);
    }
}
