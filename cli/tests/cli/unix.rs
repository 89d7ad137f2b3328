//! Pipes, signals, a full disk, and paths that are not text.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};

use super::*;

/// Runs a shell script in which `$0` is the binary.
#[track_caller]
fn shell(folder: &Folder, script: &str, status: i32) -> Run {
    finish(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_ifcmesh")]).current_dir(folder.0.path()), status)
}

fn wait_for_a_temporary_file(folder: &Folder, child: &mut Child) {
    while !folder.list("out").iter().any(|name| name.starts_with(".ifcmesh")) {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it made a temporary file");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for arguments in
        ["info house.ifc", "check house.ifc --json", "completions bash", "--help", "house.ifc - --format glb -q"]
    {
        let (_, writer) = std::io::pipe().unwrap();
        assert_eq!(finish(folder.command(arguments).stdout(writer), 0).err, "");
    }
    finish(folder.command("house.ifc a.stl").stderr(std::io::pipe().unwrap().1), 0);
}

#[test]
fn a_signal_leaves_the_earlier_file_and_no_temporary_file() {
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
        ("slow.ifc out/slow.glb", "kill -HUP $0"),
        ("one.ifc out/slow.glb", "sleep 0.2; kill -TERM $0"),
        ("one.ifc out/new/deeper/a.glb --split type --report out/a.json", "sleep 0.2; kill -TERM $0"),
        ("batch slow.ifc --out out", "kill -INT $0"),
    ];
    for (arguments, kill) in cases {
        // Where the tests themselves run under `nohup`, the binary inherits that, and rightly carries on.
        if kill.contains("HUP") && Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success() {
            continue;
        }
        let mut child = folder.command(arguments).stderr(Stdio::null()).spawn().unwrap();
        wait_for_a_temporary_file(&folder, &mut child);
        Command::new("sh").args(["-c", kill, &child.id().to_string()]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!((folder.list("out"), folder.read("out/slow.glb")), (vec!["slow.glb".into()], "earlier".into()));
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_temporary_file() {
    for name in ["a.stl", "a.obj", "a.glb", "a.png"] {
        let folder = Folder::new();
        folder.write(name, "earlier");
        // A limit on file size fails a write as a full disk does.
        let run = shell(&folder, &format!("ulimit -f 8; exec \"$0\" house.ifc {name}"), 1);
        assert_says(&run.err, &[&format!("cannot write {name}")]);
        assert_eq!((folder.list(".").len(), folder.read(name)), (2, "earlier".into()));
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "other systems may not enforce the cap")]
fn too_little_memory_leaves_the_earlier_file_and_no_temporary_file() {
    let folder = Folder::new();
    folder.write("ball.ifc", &solids(["IFCSPHERE(#2,100.)"]));
    folder.write("a.glb", "earlier");
    let run = shell(&folder, "ulimit -v 200000; exec \"$0\" ball.ifc a.glb --tolerance 0.0001 -j 1", 1);
    assert_says(&run.err, &["error: out of memory"]);
    assert_eq!((folder.list(".").len(), folder.read("a.glb")), (3, "earlier".into()));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "other systems insist on UTF-8")]
fn a_path_need_not_be_utf8() {
    let (folder, name) = (Folder::new(), std::ffi::OsStr::from_bytes(b"T\xFCr.stl"));
    finish(folder.command("house.ifc").arg(name), 0);
    assert!(folder.0.path().join(name).exists());
}

#[test]
fn under_nohup_a_hangup_stops_nothing() {
    let folder = Folder::new();
    folder.write("out/keep", "");
    // The report goes to a pipe that is only read after the signal, so the work cannot end before that.
    let script = "mkfifo pipe; trap '' HUP; exec \"$0\" house.ifc out/a.stl -q --report pipe";
    let mut command = Command::new("sh");
    let mut child =
        command.args(["-c", script, env!("CARGO_BIN_EXE_ifcmesh")]).current_dir(folder.0.path()).spawn().unwrap();
    wait_for_a_temporary_file(&folder, &mut child);
    shell(&folder, &format!("kill -HUP {}", child.id()), 0);
    assert_says(&folder.read("pipe"), &["IfcWall"]);
    assert!(child.wait().unwrap().success());
    assert!(fs::metadata(folder.0.path().join("pipe")).unwrap().file_type().is_fifo());
}

#[test]
fn streams_are_written_through() {
    let folder = Folder::new();
    folder.run("house.ifc a.stl --report r.json", 0);
    let want = format!("before\n{}after\n", folder.read("r.json"));
    let scripts = [
        "echo before > log; \"$0\" house.ifc a.stl --report /dev/stdout >> log; echo after >> log",
        "{ echo before; \"$0\" house.ifc a.stl --report /dev/fd/1; echo after; } > log",
        "ln -s /dev/stderr link; { echo before >&2; \"$0\" house.ifc a.stl -q --report link; echo after >&2; } 2> log",
        "echo before > log; \"$0\" house.ifc a.stl --report /dev/fd/3 3>> log; echo after >> log",
    ];
    for script in scripts {
        shell(&folder, script, 0);
        assert!(folder.read("log") == want, "{script}");
    }
    let run = shell(&folder, "\"$0\" house.ifc - --format stl --report /dev/stdout", 2);
    assert_says(&run.err, &["both the report and an output"]);
    assert_says(&shell(&folder, "\"$0\" house.ifc a.stl --report /dev/stdout >> house.ifc", 2).err, &["is the input"]);
}

#[test]
fn a_split_into_many_files_needs_few_descriptors() {
    let folder = Folder::new();
    let storey = |number: u32| {
        let [storey, wall, holds] = [1000, 2000, 3000].map(|base| base + number);
        format!(
            "#{storey}=IFCBUILDINGSTOREY('s',$,'S',$,$,$,$,$,$,$);#{wall}=IFCWALL('w',$,$,$,$,$,#11,$,$);\
             #{holds}=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#{wall}),#{storey});"
        )
    };
    let shape = [
        "IFCBLOCK(#2,1.,1.,1.)",
        "IFCPRODUCTDEFINITIONSHAPE($,$,(#12))",
        "IFCSHAPEREPRESENTATION($,'Body','CSG',(#10))",
    ];
    folder
        .write("in.ifc", &solids(shape).replace("DATA;", &format!("DATA;{}", String::from_iter((0..100).map(storey)))));
    shell(&folder, "ulimit -n 32; exec \"$0\" in.ifc out/a.stl --split storey", 0);
    let sizes =
        folder.list("out").into_iter().map(|name| fs::metadata(folder.0.path().join("out").join(name)).unwrap().len());
    assert_eq!(Vec::from_iter(sizes), [84 + 12 * 50; 100]);
}

#[test]
fn a_file_keeps_its_owner_and_is_safe_from_other_users() {
    const NOBODY: u32 = 65_534;
    let folder = Folder::new();
    let at = |name: &str| folder.0.path().join(name);
    ["theirs.stl", "ours.stl"].iter().for_each(|name| folder.write(name, "earlier"));
    if std::os::unix::fs::chown(at("theirs.stl"), Some(NOBODY), Some(NOBODY)).is_err() {
        return eprintln!("not run: only root can make another user's file");
    }
    folder.run("house.ifc theirs.stl", 0);
    let written = fs::metadata(at("theirs.stl")).unwrap();
    assert!(written.len() > 1000 && [written.uid(), written.gid()] == [NOBODY; 2]);
    // The other user may change the folder, but not our file. A copy of the binary is within their reach.
    for (name, mode) in [(".", 0o777), ("ours.stl", 0o644), ("house.ifc", 0o644)] {
        fs::set_permissions(at(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    shell(&folder, "cp \"$0\" copy && chmod 755 copy", 0);
    let mut command = Command::new(at("copy"));
    let run = finish(command.args(["house.ifc", "ours.stl"]).current_dir(at(".")).uid(NOBODY).gid(NOBODY), 1);
    assert_says(&run.err, &["cannot write ours.stl", "denied"]);
    assert_eq!(folder.read("ours.stl"), "earlier");
}
