//! The file of ids that `--elements-from` names.

use std::path::PathBuf;

/// GlobalIds or STEP ids.
#[derive(Clone)]
pub struct IdList(pub Vec<String>);

pub fn read(path: PathBuf) -> Result<IdList, String> {
    let text = std::fs::read_to_string(&path).map_err(|error| error.to_string())?;
    let ids: Vec<String> = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from).collect();
    if ids.is_empty() { Err("it lists no id".into()) } else { Ok(IdList(ids)) }
}
