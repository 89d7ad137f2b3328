//! Everything that reaches the terminal. Text from a file passes through here, and loses its control characters.

use std::io::{IsTerminal, Write};
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::exit::Exit;

/// Work shorter than this shows no bar, and is waited for after Ctrl-C.
pub const PATIENCE: Duration = Duration::from_millis(400);
pub const TICK: Duration = Duration::from_millis(80);

/// Control characters, and those that reorder text.
fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) { plain.extend(c.escape_default()) } else { plain.push(c) }
    }
    plain
}

/// One line on standard error.
pub fn say(line: &str) {
    // With standard error gone there is nobody left to tell.
    std::io::stderr().write_all((plain(line) + "\n").as_bytes()).ok();
}

pub fn error(message: &str) {
    say(&format!("error: {message}"));
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(text: &str) -> Exit {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(failure) if failure.kind() != std::io::ErrorKind::BrokenPipe => {
            error(&format!("cannot write to standard output: {failure}"));
            Exit::Failed
        }
        _ => Exit::Done,
    }
}

pub fn print_lines(lines: &[String]) -> Exit {
    print(&lines.iter().map(|line| plain(line) + "\n").collect::<String>())
}

/// JSON escapes the ASCII controls itself, but not those after them, which some terminals obey.
pub fn print_json(value: &serde_json::Value) -> Exit {
    let escape = |c: char| if c > ' ' && is_active(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    print(&format!("{value:#}\n").chars().map(escape).collect::<String>())
}

/// "1 element", "12,345 elements".
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let digits = count.into().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if digits == "1" { "" } else { "s" })
}

pub fn duration(time: Duration) -> String {
    if time.as_secs() == 0 {
        format!("{:.1} ms", time.as_secs_f64() * 1e3)
    } else {
        format!("{:.2} s", time.as_secs_f64())
    }
}

/// Runs `work`, with a bar if it takes long and somebody watches. `state` gives what is done and the total.
pub fn with_bar<T>(quiet: bool, noun: &str, state: impl Fn() -> (usize, usize) + Send, work: impl FnOnce() -> T) -> T {
    if quiet || !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, stopped) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let still_running = |wait| stopped.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout);
            if !still_running(PATIENCE) {
                return;
            }
            let style =
                ProgressStyle::with_template(&format!("{{wide_bar}} {{human_pos}}/{{human_len}} {noun}, {{elapsed}}"));
            let bar = ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while still_running(TICK) {
                let (done, total) = state();
                bar.set_length(total as u64);
                bar.set_position(done as u64);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work()
    })
}
