//! `touchchain upgrade`, as a person at a shell meets it.

use std::io::Write;
use std::process::{Command, Stdio};

const OLD: &str = "# Shed °C\nformat = 1\n\n[[view]]\nkind = \"label\"\ntext = \"{heat:.1}\" # rounded\n";
const NEW: &str =
    "# Shed °C\nformat = 2\n\n[[view]]\nkind = \"label\"\ntext = \"{{ heat | decimals(1) }}\" # rounded\n";

/// Through a pipe. Gives the exit code, standard output and standard error.
fn upgrade(scene: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_touchchain"));
    command
        .args(["upgrade", "/dev/stdin"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(scene.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [printed, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), printed, notes)
}

#[test]
fn a_file_from_windows_comes_out_in_utf8_with_its_own_line_ends() {
    assert_eq!(upgrade(OLD), (0, NEW.into(), String::new()));
    let windows = format!("\u{feff}{}", OLD.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        assert_eq!(upgrade(bytes), (0, NEW.replace('\n', "\r\n"), String::new()));
    }
}

#[test]
fn a_file_in_format_2_is_printed_as_it_is() {
    let scene = format!("\u{feff}{}", NEW.replacen('\n', "\r\n", 1));
    assert_eq!(upgrade(&scene), (0, scene, "note: /dev/stdin is in format 2 already\n".into()));
}

#[test]
fn a_mistake_is_refused_and_shows_no_pin() {
    let (code, printed, error) = upgrade("format = 1\nlock = { pin = \"2580\", titel = \"Shed\" }\n");
    assert_eq!((code, &*printed), (1, ""));
    assert!(
        error.contains("/dev/stdin:2:") && error.contains("`title`") && !error.contains("2580"),
        "{error}"
    );
}

#[test]
fn a_missing_picture_or_font_is_only_noted() {
    let scene = "fonts = [\"absent.ttf\"]\nview = [{ kind = \"image\", path = \"absent.png\" }]\n";
    let (code, printed, notes) = upgrade(scene);
    assert_eq!((code, printed), (0, format!("format = 2\n{scene}")), "{notes}");
    assert!(notes.starts_with("note: a picture or a font cannot be read"), "{notes}");
}
