//! The header is what cbindgen makes of the source. To write it anew: `UPDATE_HEADER=1 cargo test -p ifcmesh-c`.

use std::path::Path;

/// The files that declare something, in the order of the header.
const FILES: [&str; 12] = [
    "failure", "call", "library", "options", "progress", "model", "stream", "scene", "element", "shape", "outcome",
    "bytes",
];

fn generate(folder: &Path) -> String {
    let mut config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    config.after_includes =
        Some(format!("\n// The version of this header.\n#define IFCMESH_VERSION \"{}\"", env!("CARGO_PKG_VERSION")));
    let mut builder = cbindgen::Builder::new().with_config(config);
    for file in FILES {
        builder = builder.with_src(folder.join(format!("src/{file}.rs")));
    }
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    let tidying = [
        ("const const char * *", "const char *const *"),
        ("const char * ", "const char *"),
        ("IFCMESH_STATUS_", "IFCMESH_"),
        ("//\n// # Safety\n", ""),
    ];
    tidying.iter().fold(String::from_utf8(header).unwrap(), |header, (from, to)| header.replace(from, to))
}

#[test]
fn the_header_is_current_and_declares_every_function() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (path, header) = (folder.join("include/ifcmesh.h"), generate(folder));
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    let stored = std::fs::read_to_string(&path).unwrap();
    assert!(stored.lines().eq(header.lines()), "the header is stale; run this test with UPDATE_HEADER=1");
    for file in folder.join("src").read_dir().unwrap() {
        for function in std::fs::read_to_string(file.unwrap().path()).unwrap().split("extern \"C\" fn ").skip(1) {
            let name = function.split_inclusive('(').next().unwrap();
            assert!(header.contains(name), "{name}) is not in the header; add its file to FILES");
        }
    }
}
