//! Scenes written for release 0.1.0 still look and act as they did, before and after `upgrade`.
//!
//! Each folder of `samples` has a format 1 scene, and recordings named `CASE-WxH.evemu`. Beside each are the trace and
//! the last frame that the release made of it, through `record`. Those are never recorded from a later binary: what has
//! changed on purpose is in `allowances`.

mod allowances;
mod command;
mod outcome;
mod sample;

use std::fs;

use allowances::{compare_with_release, is_read_differently_in_format_2};
use sample::{Sample, touchchain};

#[test]
fn a_released_scene_gives_the_picture_and_the_trace_that_it_did() {
    check_each_sample(|sample| {
        let scene = sample.scene_with_known_values();
        let differences = sample.cases().into_iter().filter_map(|case| {
            let difference = compare_with_release(&case.name, case.released(), case.replay(&scene)).err()?;
            Some(format!("{}: {difference}", case.name))
        });
        differences.collect()
    });
}

#[test]
fn an_upgraded_scene_gives_the_very_picture_and_trace_of_its_original() {
    check_each_sample(|sample| {
        let (folder, mut differences) = (sample.copy(), Vec::new());
        let upgraded = folder.path().join("upgraded.toml");
        for original in sample.scenes() {
            let output = touchchain(["upgrade".as_ref(), original.as_os_str()]);
            let text = String::from_utf8(output.stdout).unwrap();
            assert!(text.lines().any(|line| line == "format = 2"), "{text}");
            fs::write(&upgraded, text).unwrap();

            if is_read_differently_in_format_2(&sample.name) {
                let notes = String::from_utf8(output.stderr).unwrap();
                assert!(["`spelt`", "`door`", "`mode`"].iter().all(|name| notes.contains(name)), "{notes}");
                continue;
            }
            for case in sample.cases() {
                let difference = case.replay(&original).compare(&case.replay(&upgraded)).err();
                let scene = original.file_name().unwrap().display();
                differences.extend(difference.map(|what| format!("{} in {scene}: {what}", case.name)));
            }
        }
        differences
    });
}

fn check_each_sample(differences_in: impl Fn(&Sample) -> Vec<String> + Sync) {
    let samples = Sample::all();
    assert_eq!(samples.len(), 14);
    let differences: Vec<String> = std::thread::scope(|scope| {
        let checks: Vec<_> = samples.iter().map(|sample| scope.spawn(|| differences_in(sample))).collect();
        checks.into_iter().flat_map(|check| check.join().unwrap()).collect()
    });
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
