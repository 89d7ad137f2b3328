//! The zip around a 3MF model, by the Open Packaging Conventions.

use std::io::{self, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use super::xml::DECLARATION;
use crate::export::writer::Stream;

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;
/// Deflate runs on one thread, and its higher levels search much longer for little gain on lists of numbers.
const DEFLATE_LEVEL: i64 = 2;

/// `write_model` gives the model's XML, which is `model_bytes` long.
pub fn write(
    out: &mut dyn Stream,
    model_bytes: u64,
    write_model: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // A fixed date and system keep the bytes the same everywhere.
    let options = SimpleFileOptions::default()
        .last_modified_time(DateTime::default())
        .system(System::Dos)
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(DEFLATE_LEVEL));
    let mut zip = ZipWriter::new(out);
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        zip.start_file(name, options)?;
        write!(zip, "{DECLARATION}{text}")?;
    }
    // Not every reader knows Zip64, so it is used only where it is needed.
    zip.start_file("3D/3dmodel.model", options.large_file(model_bytes >= u64::from(u32::MAX)))?;
    write_model(&mut zip)?;
    zip.finish()?;
    Ok(())
}
