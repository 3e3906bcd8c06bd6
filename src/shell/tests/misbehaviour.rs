//! Each rule of the protocol, broken.

use std::fs::{File, OpenOptions};
use std::io::Read;
use std::os::fd::{AsFd, AsRawFd};

use nix::sys::memfd::{MemFdCreateFlag, memfd_create};

use super::*;
use crate::shell::apps::MOST_APPS;
use crate::shell::buffer::SharedBuffer;

const WHOLE_FRAME: &str = "{\"frame\":{\"width\":800,\"height\":480}}\n";

/// Asserts that the offender and the owner are both told `reason`, and that nothing else is disturbed.
#[track_caller]
fn assert_disconnected(reason: &str, misbehave: impl FnOnce(&TestApp)) {
    let mut rig = Rig::new("");
    let _bystander = rig.connect("bystander");
    let mut app = rig.connect("rogue");
    misbehave(&app);
    let (trouble, refusal) = (rig.wait_for_trouble(), app.refusal());
    assert!(
        refusal.contains(reason) && trouble.contains("`rogue`") && trouble.ends_with(&refusal),
        "{trouble}"
    );
    assert_eq!(rig.apps().foreground(), None);
    assert_eq!(Vec::from_iter(rig.apps().names()), ["bystander"]);
}

fn buffer() -> SharedBuffer {
    SharedBuffer::create(SIZE).unwrap()
}

#[test]
fn a_line_with_no_end_disconnects() {
    assert_disconnected("length limit", |app| app.say(&" ".repeat(20_000), &[]));
}

#[test]
fn a_line_that_is_no_frame_disconnects() {
    let deep = format!("{{\"frame\":{{\"x\":{}\n", "[".repeat(4000));
    for line in ["\n", "hello\n", "{\"watch\":{}}\n", "{\"frame\":{\"width\":-1,\"height\":1}}\n", &deep] {
        assert_disconnected("not a `frame` message", |app| app.say(line, &[]));
    }
}

#[test]
fn a_size_out_of_range_disconnects() {
    for width in [0, 8193, u32::MAX] {
        let line = format!("{{\"frame\":{{\"width\":{width},\"height\":480}}}}\n");
        assert_disconnected("out of range", |app| app.say(&line, &[buffer().as_fd()]));
    }
}

#[test]
fn damage_out_of_range_or_past_the_limit_disconnects() {
    for (damage, reason) in [(vec![[790, 0, 11, 1]], "reaches outside"), (vec![[0, 0, 1, 1]; 65], "over 64")]
    {
        let line = format!("{{\"frame\":{{\"width\":800,\"height\":480,\"damage\":{damage:?}}}}}\n");
        assert_disconnected(reason, |app| app.say(&line, &[buffer().as_fd()]));
    }
}

#[test]
fn a_frame_with_no_buffer_disconnects() {
    assert_disconnected("must bring its buffer", |app| app.say(WHOLE_FRAME, &[]));
}

#[test]
fn a_buffer_that_is_too_short_disconnects() {
    let short = SharedBuffer::create(PixelSize::new(800, 479)).unwrap();
    assert_disconnected("needs 1536000", |app| app.say(WHOLE_FRAME, &[short.as_fd()]));
}

#[test]
fn a_buffer_that_could_shrink_or_block_disconnects() {
    let unsealed = File::from(memfd_create(c"unsealed", MemFdCreateFlag::MFD_CLOEXEC).unwrap());
    let on_disk = tempfile::tempfile().unwrap();
    [&unsealed, &on_disk].map(|file| file.set_len(1 << 21)).into_iter().for_each(Result::unwrap);
    let (pipe, _writer) = std::io::pipe().unwrap();
    for descriptor in [unsealed.as_fd(), on_disk.as_fd(), pipe.as_fd()] {
        assert_disconnected("F_SEAL_SHRINK", |app| app.say(WHOLE_FRAME, &[descriptor]));
    }
}

#[test]
fn a_buffer_that_cannot_be_read_disconnects() {
    let buffer = buffer();
    let path = format!("/proc/self/fd/{}", buffer.as_fd().as_raw_fd());
    let write_only = OpenOptions::new().write(true).open(path).unwrap();
    assert_disconnected("cannot be read", |app| app.say(WHOLE_FRAME, &[write_only.as_fd()]));
}

#[test]
fn frames_faster_than_the_display_disconnect() {
    assert_disconnected("no `draw`", |app| app.say(&WHOLE_FRAME.repeat(2), &[buffer().as_fd()]));
}

#[test]
fn a_flood_of_descriptors_disconnects_and_none_stays_open() {
    for (messages, descriptors_in_each) in [(1, 200), (20, 1)] {
        let (mut reader, writer) = std::io::pipe().unwrap();
        assert_disconnected("more than one descriptor", move |app| {
            (0..messages).for_each(|_| app.say(" ", &vec![writer.as_fd(); descriptors_in_each]));
        });
        // A pipe ends only when every copy of its writer is closed.
        assert_eq!(reader.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn an_app_that_draws_but_never_reads_is_given_up() {
    let mut rig = Rig::new("");
    let app = rig.connect("deaf");
    app.say(WHOLE_FRAME, &[buffer().as_fd()]);
    let dropped = (0..2000).any(|_| {
        rig.turn();
        let gone = rig.apps().foreground().is_none();
        let _ = socket::send(&app.stream, b"{\"frame\":{\"width\":800,\"height\":480,\"damage\":[]}}\n", &[]);
        gone
    });
    assert!(dropped && rig.wait_for_trouble().contains("stopped reading"));
}

#[test]
fn a_bad_name_a_taken_name_and_one_app_too_many_are_refused() {
    let mut rig = Rig::new("");
    assert!(rig.connect("two\nlines").refusal().contains("letters"));
    let _apps: Vec<TestApp> = (0..MOST_APPS).map(|number| rig.connect(&format!("app{number}"))).collect();
    assert!(rig.connect("app0").refusal().contains("already connected"));
    assert!(rig.connect("extra").refusal().contains("limit of 16"));
    assert_eq!(rig.apps().foreground(), Some("app15"));
}
