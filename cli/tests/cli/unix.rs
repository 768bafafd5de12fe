//! Descriptors, links and signals.

use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::time::{Duration, Instant};

use crate::support::*;

#[test]
fn a_file_that_the_shell_holds_open_is_added_to() {
    let folder = Folder::with_input("1,2\n");
    symlink("/dev/stdout", folder.path("link")).unwrap();
    let mut names = vec!["/dev/stdout", "/dev/fd/1", "/dev/../dev/fd/3", "link"];
    if cfg!(target_os = "linux") {
        names.extend(["/proc/self/fd/1", "/proc/self/fd/3"]);
    }
    for name in names {
        folder.write("log", "before\n");
        Run::succeeded(folder.shell(&format!("dhc cluster in.csv -o {name} >>log 3>>log")));
        assert_eq!(folder.read("log"), "before\n1,2,0\n", "{name}");
    }
    Run::succeeded(folder.shell("dhc cluster in.csv -o /dev/stdout >log 2>&1"));
    assert!(folder.read("log").contains("\n1,2,0\nfound"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_behind_a_standard_stream_is_not_replaced() {
    let folder = Folder::with_input("1,2\n");
    for script in [
        "dhc cluster - -o in.csv <in.csv",
        "dhc cluster in.csv --save-model m >m",
    ] {
        let said = String::from_utf8(folder.shell(script).stderr).unwrap();
        assert!(said.contains("is the same file as"), "{script}: {said}");
    }
    assert_eq!(folder.read("in.csv"), "1,2\n");
}

#[test]
fn a_dangling_link_is_written_through_and_a_circular_one_refused() {
    let folder = Folder::with_input("1,2\n");
    symlink("target.csv", folder.path("link")).unwrap();
    folder.run("cluster in.csv -o link");
    assert!(folder.path("link").is_symlink());
    assert_eq!(folder.read("target.csv"), "1,2,0\n");
    symlink("circle", folder.path("circle")).unwrap();
    folder.assert_refuses("cluster in.csv -o circle", "go round in a circle");
}

/// Runs `script` until the model is in its temporary file, then sends the signals.
fn signal_that_ends(script: &str, signals: &[i32]) -> Option<i32> {
    let folder = Folder::with_input(clean_table());
    // Nobody reads this pipe, so the run waits there with its model unfinished.
    Run::succeeded(folder.shell("mkfifo pipe"));
    let script = format!("{script} exec \"$0\" cluster in.csv -q --save-model model -o pipe");
    let mut child = folder.shell_command(&script).spawn().unwrap();
    let has_bytes = |name: &String| {
        folder
            .path(name)
            .metadata()
            .is_ok_and(|file| file.len() > 0)
    };
    let started = Instant::now();
    while !(folder.file_names().iter()).any(|name| name.starts_with(".dhc-") && has_bytes(name)) {
        if started.elapsed() > Duration::from_secs(60) {
            child.kill().unwrap();
            break;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    for signal in signals {
        Run::succeeded(folder.shell(&format!("kill -{signal} {}", child.id())));
    }
    let status = child.wait().unwrap();
    assert_eq!(folder.file_names(), ["in.csv", "pipe"]);
    status.signal()
}

#[test]
fn a_signal_leaves_no_temporary_file_and_an_ignored_one_stays_ignored() {
    let (hang_up, terminate) = (libc::SIGHUP, libc::SIGTERM);
    assert_eq!(signal_that_ends("", &[terminate]), Some(terminate));
    assert_eq!(
        signal_that_ends("trap '' HUP;", &[hang_up, terminate]),
        Some(terminate)
    );
}
