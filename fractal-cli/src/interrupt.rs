//! Turns Ctrl-C into a cancelled render, so that its unfinished file is removed.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use fractal_core::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::Failure;

/// The signal that arrived, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C and SIGTERM trigger the result instead of ending the process. Call it only
/// before work that heeds it or is brief.
pub fn catch() -> Result<Cancel, Failure> {
    let stop: Arc<AtomicBool> = Arc::default();
    let register = || -> io::Result<()> {
        for signal in [SIGINT, SIGTERM] {
            flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
            flag::register(signal, Arc::clone(&stop))?;
        }
        // With a handler, a write past `ulimit -f` fails like one to a full disk.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    };
    register().map_err(|error: io::Error| format!("signals cannot be handled: {error}"))?;
    Ok(stop.into())
}

/// Ends the process by the signal that was caught, if any, so that a shell loop stops too.
pub fn pass_on() {
    let signal: usize = CAUGHT.load(Ordering::SeqCst);
    if signal != 0 {
        // If this fails, the caller still exits with an error.
        let _: io::Result<()> = low_level::emulate_default_handler(signal as c_int);
    }
}
