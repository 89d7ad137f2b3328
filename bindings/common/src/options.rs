//! Every option, by the name that it has in Rust, Python and C. JavaScript spells it in camel case.

use ifcmesh::Options;
use serde_json::Value;

use crate::settings::{OptionError, Settings, nearest, shown};
use crate::values::{self, ANGLES, FORMATS, FRAMES, FUSES, NAMES, SPLITS, TOLERANCES, UNITS, UPS, VIEWS};

/// The step that an option belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Opening a model.
    Limits,
    /// Meshing anything, even one element or a solid built in code.
    Quality,
    /// Meshing a model.
    Mesh,
    /// Writing, to bytes or to files.
    Export,
    /// Writing to files only.
    Files,
}

impl Group {
    /// All groups.
    pub const ALL: &[Group] = &[Group::Limits, Group::Quality, Group::Mesh, Group::Export, Group::Files];

    fn step(self) -> &'static str {
        match self {
            Group::Limits => "opening a model",
            Group::Quality => "meshing",
            Group::Mesh => "meshing a model",
            Group::Export => "writing",
            Group::Files => "saving to files",
        }
    }
}

/// What an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    /// True or false.
    Flag,
    /// A real number.
    Number,
    /// A whole number from 1 up.
    Count,
    /// One text.
    Text,
    /// A file's path, as text.
    Path,
    /// One text, or a list of them.
    Texts,
    /// One GlobalId or STEP id, or a list of them.
    Ids,
    /// One of these words.
    Word(&'static [&'static str]),
    /// One of these words, or a number.
    WordOrNumber(&'static [&'static str]),
    /// One of these words, or a list of two angles.
    WordOrAngles(&'static [&'static str]),
    /// Text such as `1:100`, or a number.
    RatioOrNumber,
    /// A list of three numbers.
    Vector,
    /// A list of two whole numbers.
    Size,
}

/// One option.
pub struct OptionSpec {
    /// In snake case.
    pub name: &'static str,
    /// The step that it belongs to.
    pub group: Group,
    /// What it takes.
    pub value: ValueType,
    /// What it does, in one sentence.
    pub doc: &'static str,
    apply: fn(&mut Settings, &Value) -> Result<(), String>,
}

impl Settings {
    /// Sets an option of any group. Null changes nothing. A list that is set twice grows, and any other is replaced.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), OptionError> {
        self.set_within(Group::ALL, name, value)
    }

    /// Like [`Settings::set`], for a call that takes only the options of these groups.
    pub fn set_within(&mut self, groups: &[Group], name: &str, value: &Value) -> Result<(), OptionError> {
        let option = find(groups, name).map_err(OptionError::Unknown)?;
        if value.is_null() {
            return Ok(());
        }
        let refused = |wanted| OptionError::BadValue(format!("{name} must be {wanted}, not {}", shown(value)));
        (option.apply)(self, value).map_err(refused)
    }
}

fn find(groups: &[Group], name: &str) -> Result<&'static OptionSpec, String> {
    let names = || OPTIONS.iter().filter(|option| groups.contains(&option.group)).map(|option| option.name);
    match OPTIONS.iter().find(|option| option.name == name) {
        Some(option) if groups.contains(&option.group) => Ok(option),
        Some(option) => Err(format!("'{name}' is an option for {}, and has no meaning here", option.group.step())),
        None => Err(match nearest(name, names()) {
            Some(near) => format!("there is no option '{name}'; did you mean '{near}'?"),
            None => format!("there is no option '{name}'; the options are {}", Vec::from_iter(names()).join(", ")),
        }),
    }
}

fn add_each<T>(settings: &mut Settings, all: Vec<T>, add: fn(Options, T) -> Options) {
    settings.edit_options(|options| all.into_iter().fold(options, add));
}

/// Every option of the library.
pub const OPTIONS: &[OptionSpec] = &[
    OptionSpec {
        name: "depth",
        group: Group::Limits,
        value: ValueType::Count,
        doc: "How deep curves, profiles, booleans and maps may nest; 128 by default.",
        apply: |settings, value| values::limit(value).map(|it| settings.limits = settings.limits.depth(it)),
    },
    OptionSpec {
        name: "expansion",
        group: Group::Limits,
        value: ValueType::Count,
        doc: "How many items, operands and curves one element may expand to; 500,000 by default.",
        apply: |settings, value| values::limit(value).map(|it| settings.limits = settings.limits.expansion(it)),
    },
    OptionSpec {
        name: "unzipped_size",
        group: Group::Limits,
        value: ValueType::Count,
        doc: "How many bytes a zipped file may have once unpacked.",
        apply: |settings, value| values::count(value).map(|it| settings.limits = settings.limits.unzipped_size(it)),
    },
    OptionSpec {
        name: "tolerance",
        group: Group::Quality,
        value: ValueType::Number,
        doc: "The farthest that the mesh may lie from the true surface, in metres; 0.001 by default.",
        apply: |settings, value| {
            values::number(value, TOLERANCES).map(|it| settings.quality = settings.quality.tolerance(it))
        },
    },
    OptionSpec {
        name: "angle",
        group: Group::Quality,
        value: ValueType::Number,
        doc: "The most that a curve may turn along one facet, in radians; 15 degrees by default.",
        apply: |settings, value| values::radians(value, ANGLES).map(|it| settings.quality = settings.quality.angle(it)),
    },
    OptionSpec {
        name: "max_triangles",
        group: Group::Quality,
        value: ValueType::Count,
        doc: "The most triangles that one element may have.",
        apply: |settings, value| values::limit(value).map(|it| settings.quality = settings.quality.max_triangles(it)),
    },
    OptionSpec {
        name: "include",
        group: Group::Mesh,
        value: ValueType::Texts,
        doc: "Only these IFC classes and their subtypes, even spaces and openings.",
        apply: |settings, value| values::texts(value).map(|all| add_each(settings, all, Options::include)),
    },
    OptionSpec {
        name: "exclude",
        group: Group::Mesh,
        value: ValueType::Texts,
        doc: "Not these IFC classes or their subtypes.",
        apply: |settings, value| values::texts(value).map(|all| add_each(settings, all, Options::exclude)),
    },
    OptionSpec {
        name: "storey",
        group: Group::Mesh,
        value: ValueType::Texts,
        doc: "Only what the storeys of these names hold.",
        apply: |settings, value| values::texts(value).map(|all| add_each(settings, all, Options::storey)),
    },
    OptionSpec {
        name: "element",
        group: Group::Mesh,
        value: ValueType::Ids,
        doc: "Only these elements and their parts, by GlobalId or STEP id.",
        apply: |settings, value| values::ids(value).map(|all| add_each(settings, all, Options::element)),
    },
    OptionSpec {
        name: "presentation_layer",
        group: Group::Mesh,
        value: ValueType::Texts,
        doc: "Only what is on these presentation layers; * and ? are wildcards.",
        apply: |settings, value| values::texts(value).map(|all| add_each(settings, all, Options::presentation_layer)),
    },
    OptionSpec {
        name: "name",
        group: Group::Mesh,
        value: ValueType::Texts,
        doc: "Only elements with such a name; * and ? are wildcards.",
        apply: |settings, value| values::texts(value).map(|all| add_each(settings, all, Options::name)),
    },
    OptionSpec {
        name: "connections",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "Connection geometry, such as space boundaries, in place of bodies.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.connections(it))),
    },
    OptionSpec {
        name: "lines",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "Also alignments, grids, annotations and structural members, as lines.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.lines(it))),
    },
    OptionSpec {
        name: "representation",
        group: Group::Mesh,
        value: ValueType::Text,
        doc: "This representation in place of the body, such as Axis or FootPrint.",
        apply: |settings, value| {
            values::text(value).map(|it| settings.edit_options(|options| options.representation(it)))
        },
    },
    OptionSpec {
        name: "types",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "The shapes of types in place of occurrences.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.types(it))),
    },
    OptionSpec {
        name: "uncut",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "Do not subtract openings.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.uncut(it))),
    },
    OptionSpec {
        name: "fuse",
        group: Group::Mesh,
        value: ValueType::Word(FUSES.words),
        doc: "Unite each element's items, or everything, into one solid.",
        apply: |settings, value| FUSES.read(value).map(|it| settings.edit_options(|options| options.fuse(it))),
    },
    OptionSpec {
        name: "fill",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "Drop enclosed voids and what floats in them; alone, it fuses all.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.fill(it))),
    },
    OptionSpec {
        name: "layers",
        group: Group::Mesh,
        value: ValueType::Flag,
        doc: "Slice walls, slabs, roofs, plates and coverings into their material layers.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_options(|options| options.layers(it))),
    },
    OptionSpec {
        name: "frame",
        group: Group::Mesh,
        value: ValueType::Word(FRAMES.words),
        doc: "The coordinates of the meshes; the project's by default.",
        apply: |settings, value| FRAMES.read(value).map(|it| settings.edit_options(|options| options.frame(it))),
    },
    OptionSpec {
        name: "format",
        group: Group::Export,
        value: ValueType::Word(FORMATS.words),
        doc: "The format, where no file's extension tells it.",
        apply: |settings, value| FORMATS.read(value).map(|it| settings.format = Some(it)),
    },
    OptionSpec {
        name: "names",
        group: Group::Export,
        value: ValueType::Word(NAMES.words),
        doc: "What objects are named by; the GlobalId by default.",
        apply: |settings, value| NAMES.read(value).map(|it| settings.edit_export(|export| export.names(it))),
    },
    OptionSpec {
        name: "up",
        group: Group::Export,
        value: ValueType::Word(UPS.words),
        doc: "The axis that points up; y in GLB, and else z, by default.",
        apply: |settings, value| UPS.read(value).map(|it| settings.edit_export(|export| export.up(it))),
    },
    OptionSpec {
        name: "unit",
        group: Group::Export,
        value: ValueType::WordOrNumber(UNITS.words),
        doc: "The output's unit, by name or as its length in metres.",
        apply: |settings, value| values::unit(value).map(|it| settings.edit_export(|export| export.unit(it))),
    },
    OptionSpec {
        name: "scale",
        group: Group::Export,
        value: ValueType::RatioOrNumber,
        doc: "Scale the model, by a ratio such as 1:100 or a factor up to 1 such as 0.01.",
        apply: |settings, value| values::scale(value).map(|it| settings.edit_export(|export| export.scale(it))),
    },
    OptionSpec {
        name: "center",
        group: Group::Export,
        value: ValueType::Flag,
        doc: "Move the middle of the model to the origin.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_export(|export| export.center(it))),
    },
    OptionSpec {
        name: "offset",
        group: Group::Export,
        value: ValueType::Vector,
        doc: "Move the model, in metres along its own axes.",
        apply: |settings, value| values::offset(value).map(|it| settings.edit_export(|export| export.offset(it))),
    },
    OptionSpec {
        name: "ascii",
        group: Group::Export,
        value: ValueType::Flag,
        doc: "Write STL as text.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_export(|export| export.ascii(it))),
    },
    OptionSpec {
        name: "normals",
        group: Group::Export,
        value: ValueType::Flag,
        doc: "Write normals to OBJ.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_export(|export| export.normals(it))),
    },
    OptionSpec {
        name: "compact",
        group: Group::Export,
        value: ValueType::Flag,
        doc: "Write a small GLB with few draw calls, for viewers that have a meshopt decoder.",
        apply: |settings, value| values::flag(value).map(|it| settings.edit_export(|export| export.compact(it))),
    },
    OptionSpec {
        name: "view",
        group: Group::Export,
        value: ValueType::WordOrAngles(VIEWS.words),
        doc: "Where a PNG looks from: by name, or as azimuth and elevation in radians.",
        apply: |settings, value| values::view(value).map(|it| settings.edit_export(|export| export.view(it))),
    },
    OptionSpec {
        name: "size",
        group: Group::Export,
        value: ValueType::Size,
        doc: "The width and height of a PNG; 1600 by 1200 by default.",
        apply: |settings, value| values::size(value).map(|[x, y]| settings.edit_export(|export| export.size(x, y))),
    },
    OptionSpec {
        name: "split",
        group: Group::Files,
        value: ValueType::Word(SPLITS.words),
        doc: "Write one file for each, beside the output and named after it.",
        apply: |settings, value| SPLITS.read(value).map(|it| settings.edit_export(|export| export.split(it))),
    },
    OptionSpec {
        name: "report",
        group: Group::Files,
        value: ValueType::Path,
        doc: "Also write each element's status and measures to this JSON file.",
        apply: |settings, value| values::text(value).map(|it| settings.edit_export(|export| export.report(it))),
    },
    OptionSpec {
        name: "metadata",
        group: Group::Files,
        value: ValueType::Path,
        doc: "Also write the tree, types, materials and properties to this JSON file.",
        apply: |settings, value| values::text(value).map(|it| settings.edit_export(|export| export.metadata(it))),
    },
];
