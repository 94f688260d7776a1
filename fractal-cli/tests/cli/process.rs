//! Signals, closed pipes and full disks.

use std::fs;
use std::io::{self, PipeReader, PipeWriter};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output, Stdio};
use std::thread;
use std::time::Duration;

use crate::Desk;

/// Starts a render that would take days, and waits until its temporary file is there.
fn endless(desk: &Desk) -> Child {
    fs::write(desk.path("out.png"), "old").unwrap();
    let line: &str =
        "render --center 0,0 --radius 0.1 --no-shortcuts --max-iter 1e12 --threads 1 -o out.png";
    let mut child: Child = desk.command(line).stderr(Stdio::null()).spawn().unwrap();
    while desk.entries() < 2 {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn a_signal_leaves_only_the_old_file() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let desk: Desk = Desk::new();
        let mut child: Child = endless(&desk);
        let threads: Option<usize> = fs::read_dir(format!("/proc/{}/task", child.id()))
            .ok()
            .map(Iterator::count);
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(
            (desk.entries(), desk.bytes("out.png")),
            (1, b"old".to_vec())
        );
        assert_eq!(threads.unwrap_or(1), 1);
    }
}

#[test]
fn a_full_disk_leaves_only_the_old_file() {
    let desk: Desk = Desk::new();
    fs::write(desk.path("out.png"), "old").unwrap();
    let output: Output = Command::new("sh")
        .args([
            "-c",
            "ulimit -f 8 && exec \"$0\" render -o \"$1\"",
            env!("CARGO_BIN_EXE_fractal"),
        ])
        .arg(desk.path("out.png"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("out.png"));
    assert_eq!(
        (desk.entries(), desk.bytes("out.png")),
        (1, b"old".to_vec())
    );
}

#[test]
fn closed_pipes_do_not_panic() {
    let desk: Desk = Desk::new();
    for (line, code) in [
        ("orbit --c 0,0 --steps 1e9", 0),
        ("list", 0),
        ("--help", 0),
        ("render --radius 0 -o a.png", 1),
        ("draw", 2),
    ] {
        let (reader, writer): (PipeReader, PipeWriter) = io::pipe().unwrap();
        drop(reader);
        let status: Option<i32> = desk
            .command(line)
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap()
            .code();
        assert_eq!(status, Some(code), "{line}");
    }
}
