//! Wildcards, long paths, files that are open elsewhere, devices and Ctrl-C.

use std::io::Read;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::process::Stdio;

use windows_sys::Win32::System::Console::{CTRL_C_EVENT, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler};

use super::*;

const SHARE_READ: u32 = 1;
const SHARE_WRITE: u32 = 2;

fn block() -> String {
    solids(["IFCBLOCK(#2,1.,2.,3.)"])
}

#[test]
fn wildcards_are_expanded_in_inputs_alone() {
    let folder = Folder::new();
    for name in ["in/b [1].ifc", "in/Ä.IFC", "in/._b.ifc", "in/c.txt", "in/deep/d.ifc", "in/other/e.ifc"] {
        folder.write(name, &block());
    }
    let files = |pattern: &str| {
        folder.run(&format!("{pattern} a.stl --report r.json"), 0);
        let report = json(&folder.read("r.json"));
        Vec::from_iter(report["elements"].as_array().unwrap().iter().map(|element| element["file"].clone()))
    };
    assert_eq!(files(r"in\*.ifc"), [r"in\b [1].ifc", r"in\Ä.IFC"]);
    assert_eq!(files("i?/*/?.ifc"), [r"in\deep\d.ifc", r"in\other\e.ifc"]);
    assert_eq!(files(r"in\*\d.ifc in\ä.*"), [r"in\deep\d.ifc", r"in\Ä.IFC"]);

    folder.run(r"batch *.ifc in\*[1].ifc --out out", 0);
    assert_eq!(folder.list("out"), ["b [1].glb", "house.glb"]);
    let verbatim = fs::canonicalize(folder.0.path()).unwrap().join("h*.ifc");
    assert_says(&finish(folder.command("info").arg(verbatim), 0).out, &["Sample house"]);
    assert_says(&folder.run(r"check in\*.ifc", 2).err, &[r"in\*.ifc matches 2 files"]);
    assert_says(&folder.run("x*.ifc a.stl", 1).err, &["no file matches x*.ifc"]);
    assert_says(&folder.run("house.ifc *.stl", 2).err, &["cannot hold * or ?"]);
    // This is the pattern of an element's name, though a file matches it.
    folder.write("a gable", "");
    assert_says(&folder.run("house.ifc a.stl --name *gable", 0).err, &["2 elements"]);
}

#[test]
fn paths_may_be_long_and_in_any_script() {
    let folder = Folder::new();
    let deep = ["Gebäude-建物-🏠-0123456789"; 16].join("\\");
    folder.write(&format!(r"{deep}\Дом.ifc"), &house());
    // The second run replaces the files of the first.
    for _ in 0..2 {
        folder.run(&format!(r"{deep}\*.ifc {deep}\new\ü.obj --report {deep}\new\家.json"), 0);
    }
    assert_eq!(folder.list(&format!(r"{deep}\new")), ["ü.mtl", "ü.obj", "家.json"]);
    folder.run("batch . --out out --split storey --element 545", 0);
    assert_eq!(folder.list(&format!(r"out\{deep}")), ["Дом-Attic.glb"]);
}

#[test]
fn an_output_that_is_open_elsewhere_is_named_and_nothing_changes() {
    let names = ["a.json", "a.mtl", "a.obj"];
    // A viewer that uses C's `fopen` allows writing, but no renaming.
    for share in [0, SHARE_READ, SHARE_READ | SHARE_WRITE] {
        for held in names {
            let folder = Folder::new();
            names.iter().for_each(|name| folder.write(name, "earlier"));
            let open = fs::File::options().read(true).share_mode(share).open(folder.0.path().join(held)).unwrap();
            let run = folder.run("house.ifc a.obj --report a.json --element 545", 1);
            assert_says(&run.err, &[&format!("cannot write {held}: it is open in another program")]);
            drop(open);
            assert_eq!((folder.list("").len(), names.map(|name| folder.read(name) == "earlier")), (4, [true; 3]));
        }
    }
}

#[test]
fn an_output_that_is_opened_during_the_run_takes_the_others_back() {
    let names = ["m.json", "r.json"];
    for held in names {
        let folder = Folder::new();
        names.iter().for_each(|name| folder.write(name, "earlier"));
        // Files are renamed only after standard output is written, and that waits until its pipe is read.
        let mut command = folder.command("house.ifc - --format stl --ascii --metadata m.json --report r.json");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let _open = fs::File::options().read(true).share_mode(SHARE_READ).open(folder.0.path().join(held)).unwrap();
        let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert_says(&said, &[&format!("cannot write {held}: it is open in another program")]);
        assert_eq!((folder.list("").len(), names.map(|name| folder.read(name) == "earlier")), (3, [true; 2]));
    }
}

#[test]
fn an_input_may_be_open_elsewhere_and_is_known_in_any_case() {
    let folder = Folder::new();
    let _open = fs::File::options().write(true).share_mode(SHARE_READ).open(folder.0.path().join("house.ifc")).unwrap();
    folder.run("house.ifc a.stl", 0);
    folder.write("b.txt", &block());
    assert_says(&folder.run("b.txt a.stl --report B.TXT", 2).err, &["is the input"]);
}

#[test]
fn nul_takes_an_output() {
    let folder = Folder::new();
    folder.run("house.ifc NUL --format stl --report r.json", 0);
    assert_eq!(folder.list(""), ["house.ifc", "r.json"]);
}

#[test]
fn a_hint_is_quoted_for_windows() {
    let run = finish(Folder::new().command(r"out\a.glb").arg(r"my models\a.ifc"), 2);
    assert_says(&run.err, &[r#"try: ifcmesh "my models\a.ifc" out\a.glb"#]);
}

/// Ctrl-C reaches every program of a console, so this test starts itself again in a hidden console of its own.
#[test]
#[allow(unsafe_code, reason = "no safe interface sends Ctrl-C")]
fn ctrl_c_leaves_the_earlier_file_and_nothing_else() {
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    if std::env::var_os("IFCMESH_TEST_OWN_CONSOLE").is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.arg("ctrl_c_leaves").env("IFCMESH_TEST_OWN_CONSOLE", "1").creation_flags(CREATE_NO_WINDOW);
        return assert_says(&finish(&mut again, 0).out, &["1 passed"]);
    }
    extern "system" fn carry_on(_: u32) -> i32 {
        1
    }
    // SAFETY: the handler is a function that does nothing. The first call undoes an inherited "ignore Ctrl-C".
    assert!(unsafe { SetConsoleCtrlHandler(None, 0) != 0 && SetConsoleCtrlHandler(Some(carry_on), 1) != 0 });

    let folder = Folder::new();
    folder.write("many.ifc", &solids(vec!["IFCSPHERE(#2,0.01)"; 200_000]));
    // Blocks that are written at once, and then one shape that takes too long to be waited for.
    let slow = "IFCBOOLEANRESULT(.DIFFERENCE.,#9000,#9001);#9000=IFCSPHERE(#2,400.);#9001=IFCSPHERE(#2,399.9995)";
    folder.write("one.ifc", &solids(["IFCBLOCK(#2,1.,2.,3.)"; 3000].into_iter().chain([slow])));
    folder.write("out/many.glb", "earlier");
    let cases = [
        ("many.ifc out/many.glb", "out"),
        ("batch many.ifc --out out", "out"),
        ("one.ifc out/new/deeper/a.glb --report out/new/a.json", "out/new/deeper"),
    ];
    for (arguments, place) in cases {
        let mut child = folder.command(arguments).stderr(Stdio::null()).spawn().unwrap();
        let is_writing = || folder.list(place).iter().any(|name| name.starts_with(".ifcmesh"));
        while !(folder.0.path().join(place).exists() && is_writing()) {
            assert!(child.try_wait().unwrap().is_none(), "it ended before it made a temporary file");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        std::thread::sleep(std::time::Duration::from_millis(500));
        // SAFETY: it takes no pointer. Group 0 is this console, which holds only this test and the command.
        assert!(unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) } != 0);
        assert_eq!(child.wait().unwrap().code(), Some(130), "{arguments}");
        assert_eq!((folder.list("out"), folder.read("out/many.glb")), (vec!["many.glb".into()], "earlier".into()));
    }
}
