//! Hints for common slips on the command line. They are only asked for once the arguments have been refused.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;
use ifcmesh::Format;

use crate::arguments::Arguments;
use crate::values::is_model_name;

/// What the user probably meant, if that can be told. `arguments` are those after the program's name.
pub fn for_slip(arguments: &[OsString]) -> Option<String> {
    let words: Vec<String> = arguments.iter().map(|word| word.to_string_lossy().into()).collect();
    let command = Arguments::command();
    let operands = operands(&command, &words);
    let &first = operands.first()?;
    let mut meant = words.clone();
    let explanation = if command.find_subcommand(&words[first]).is_some() {
        if first == 0 {
            return None;
        }
        meant.rotate_left(first);
        format!("options go after '{}'", words[first])
    } else if words[first] == "convert" {
        meant.remove(first);
        if operands.len() < 3 {
            meant = vec!["INPUT".into(), "OUTPUT".into()];
        }
        "converting needs no subcommand".into()
    } else if operands.len() > 1 && operands.iter().all(|&at| is_model_name(Path::new(&words[at]))) {
        meant = ["batch", "FILE...", "--out", "FOLDER"].map(String::from).into();
        "OUTPUT cannot be an IFC file: name an output last to join the inputs, or convert each with 'batch'".into()
    } else if let [output, input] = operands[..]
        && Format::from_path(&words[output]).is_some()
        && Format::from_path(&words[input]).is_none()
        && (is_model_name(Path::new(&words[input])) || Path::new(&words[input]).is_file())
    {
        meant.swap(output, input);
        "the input comes first, then the output".into()
    } else {
        return None;
    };
    Some(format!("{explanation}; try: ifcmesh {}", meant.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")))
}

/// The positions of the words that are neither options nor their values.
fn operands(command: &clap::Command, words: &[String]) -> Vec<usize> {
    let takes_value = |word: &str| {
        let options = command.get_subcommands().chain([command]).flat_map(clap::Command::get_arguments);
        options.filter(|option| option.get_action().takes_values()).any(|option| {
            option.get_long().is_some_and(|long| word == format!("--{long}"))
                || option.get_short().is_some_and(|short| word == format!("-{short}"))
        })
    };
    let (mut operands, mut is_value) = (Vec::new(), false);
    for (at, word) in words.iter().enumerate() {
        if !is_value && (word == "-" || !word.starts_with('-')) {
            operands.push(at);
        }
        is_value = !is_value && takes_value(word);
    }
    operands
}

/// A word as a shell needs it.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./,:=".contains(c) || (cfg!(windows) && c == '\\');
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
