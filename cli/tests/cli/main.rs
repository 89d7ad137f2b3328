//! The `ifcmesh` binary, run as a user runs it.

mod convert;
mod filters;
mod metadata;
mod scenes;
mod subcommands;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::fs;
use std::process::Command;

use serde_json::Value;

/// A scratch folder that holds `house.ifc`.
struct Folder(tempfile::TempDir);

struct Run {
    out: String,
    err: String,
}

fn house() -> String {
    fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/house.ifc")).unwrap()
}

/// Bare solids from #10 on, all in the frame #2.
fn solids(records: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let records: String = (10..).zip(records).map(|(id, record)| format!("#{id}={};\n", record.as_ref())).collect();
    format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCCARTESIANPOINT((0.,0.,0.));\
         #2=IFCAXIS2PLACEMENT3D(#1,$,$);\n{records}ENDSEC;END-ISO-10303-21;"
    )
}

fn partly_broken() -> String {
    solids(["IFCBLOCK(#2,1.,2.,3.)", "IFCSPHERE(#2,-1.)", "IFCSPHERE(#2,0.)", "IFCSPHERE(#2,-2.5)"])
}

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("house.ifc", &house());
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path().join(name)).unwrap()).into()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.0.path().join(folder).read_dir().unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ifcmesh"));
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Run {
        finish(&mut self.command(arguments), status)
    }
}

#[track_caller]
fn finish(command: &mut Command, status: i32) -> Run {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}: {out}{err}");
    Run { out, err }
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_says(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} are not all in: {text}");
}
