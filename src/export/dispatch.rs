//! Picks the writer for a format.

use std::io::{BufWriter, Seek, Write};
use std::path::PathBuf;

use super::format::Format;
use super::glb::{Compact, Glb};
use super::obj::Obj;
#[cfg(feature = "png")]
use super::png::Png;
use super::settings::Settings;
use super::spill::Spill;
use super::stl::Stl;
#[cfg(feature = "archives")]
use super::three_mf::ThreeMf;
use super::writer::Writer;
use crate::{Element, Result};

/// `materials` is where an OBJ's MTL will be, and `spill` is where the data of a large GLB or 3MF waits.
pub(super) fn writer(
    format: Format,
    settings: &Settings,
    materials: Option<PathBuf>,
    spill: Spill,
) -> Result<Box<dyn Writer>> {
    let settings = settings.clone();
    Ok(match format {
        Format::Stl => Box::new(Stl::new(settings)),
        Format::Obj => Box::new(Obj::new(settings, materials)),
        Format::Glb if settings.export.compact => Box::new(Compact::new(settings)),
        Format::Glb => Box::new(Glb::new(settings, spill)),
        #[cfg(feature = "png")]
        Format::Png => Box::new(Png::new(&settings)),
        #[cfg(not(feature = "png"))]
        Format::Png => return Err(missing_feature(format, "png")),
        #[cfg(feature = "archives")]
        Format::ThreeMf => Box::new(ThreeMf::new(settings, spill)),
        #[cfg(not(feature = "archives"))]
        Format::ThreeMf => return Err(missing_feature(format, "archives")),
    })
}

#[cfg(not(all(feature = "png", feature = "archives")))]
fn missing_feature(format: Format, feature: &str) -> crate::Error {
    let name = format.extension().to_uppercase();
    let message = format!("this build cannot write {name}: it lacks the Cargo feature `{feature}` of ifcmesh");
    crate::Error::new(crate::ErrorKind::BadOption, message)
}

/// Writes one stream, and returns the writer's warnings.
pub(crate) fn write_to(
    out: impl Write + Seek + Send,
    format: Format,
    settings: &Settings,
    elements: &[Element],
) -> Result<Vec<String>> {
    let (mut writer, mut warnings) = (writer(format, settings, None, Spill::default())?, Vec::new());
    let mut out = BufWriter::new(out);
    writer.add(&mut out, elements)?;
    writer.finish(&mut out, &mut warnings)?;
    out.flush()?;
    Ok(warnings)
}
