//! Pipes, signals, a full disk, and paths that are not text.

use std::os::unix::ffi::OsStrExt;
use std::process::Stdio;

use super::*;

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for arguments in ["info house.ifc", "check house.ifc --json", "completions bash", "--help"] {
        let (_, writer) = std::io::pipe().unwrap();
        assert_eq!(finish(folder.command(arguments).stdout(writer), 0).err, "");
    }
    finish(folder.command("house.ifc a.stl").stderr(std::io::pipe().unwrap().1), 0);
}

#[test]
fn a_signal_leaves_the_earlier_file_and_no_litter() {
    let folder = Folder::new();
    // Far more work than passes before the signal.
    folder.write("slow.ifc", &solids(vec!["IFCSPHERE(#2,0.01)"; 200_000]));
    folder.write(
        "one.ifc",
        &solids(vec!["IFCBOOLEANRESULT(.DIFFERENCE.,#90,#91);#90=IFCSPHERE(#2,400.);#91=IFCSPHERE(#2,399.9995)"]),
    );
    folder.write("out/slow.glb", "earlier");
    let cases = [
        ("slow.ifc out/slow.glb", "kill -INT $0"),
        ("slow.ifc out/slow.glb", "kill -TERM $0 $0"),
        ("one.ifc out/slow.glb", "sleep 0.2; kill -TERM $0"),
        ("one.ifc out/new/deeper/a.glb --split type --report out/a.json", "sleep 0.2; kill -TERM $0"),
        ("batch slow.ifc --out out", "kill -INT $0"),
    ];
    for (arguments, kill) in cases {
        let mut child = folder.command(arguments).stderr(Stdio::null()).spawn().unwrap();
        while !folder.list("out").iter().any(|name| name.starts_with(".ifcmesh")) {
            assert!(child.try_wait().unwrap().is_none(), "it ended before it made a temporary file");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        Command::new("sh").args(["-c", kill, &child.id().to_string()]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!((folder.list("out"), folder.read("out/slow.glb")), (vec!["slow.glb".into()], "earlier".into()));
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_litter() {
    for name in ["a.stl", "a.obj", "a.glb", "a.png"] {
        let folder = Folder::new();
        folder.write(name, "earlier");
        // With the signal ignored, a limit on file size fails a write as a full disk does.
        let script = ["-c", "trap '' XFSZ; ulimit -f 8; exec \"$0\" house.ifc $1", env!("CARGO_BIN_EXE_ifcmesh"), name];
        let run = finish(Command::new("sh").args(script).current_dir(folder.0.path()), 1);
        assert_says(&run.err, &[&format!("cannot write {name}")]);
        assert_eq!((folder.list(".").len(), folder.read(name)), (2, "earlier".into()));
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "other systems insist on UTF-8")]
fn a_path_need_not_be_utf8() {
    let (folder, name) = (Folder::new(), std::ffi::OsStr::from_bytes(b"T\xFCr.stl"));
    finish(folder.command("house.ifc").arg(name), 0);
    assert!(folder.0.path().join(name).exists());
}
