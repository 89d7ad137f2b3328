//! The causes of notes.

use std::fmt;

macro_rules! note_kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal,)*) => {
        /// The cause of a [`Note`](crate::Note), to match or group by. Its status says what came of it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum NoteKind {
            $($(#[$doc])* $kind,)*
        }

        impl NoteKind {
            /// Its name in the report, such as `gap_bridged`. Names never change.
            pub fn name(self) -> &'static str {
                match self {
                    $(NoteKind::$kind => $name,)*
                }
            }
        }
    };
}

note_kinds! {
    /// A record refers to one that is not in the file.
    MissingEntity = "missing_entity",
    /// A record refers to one of a type that does not belong there.
    WrongType = "wrong_type",
    /// An attribute is missing, or holds a value that makes no sense.
    BadValue = "bad_value",
    /// An entity, or this use of it, is not supported.
    Unsupported = "unsupported",
    /// A record is part of itself.
    Cycle = "cycle",
    /// A limit on depth, size or triangles was passed.
    Limit = "limit",
    /// The values can be read, but make no shape.
    InvalidShape = "invalid_shape",
    /// A fault in ifcmesh itself.
    Internal = "internal",
    /// The unit of some angles was assumed, or is not the declared one.
    AngleUnit = "angle_unit",
    /// Directions that are zero or parallel took their defaults.
    DefaultAxes = "default_axes",
    /// A value that is out of its range was taken as the nearest one that makes sense.
    ValueCorrected = "value_corrected",
    /// The parameters of a curve or surface were read as an exporter means them, not as the standard does.
    ParameterReading = "parameter_reading",
    /// The stated axes of a linear placement have two readings, and one was chosen.
    AxesReading = "axes_reading",
    /// A linear placement's stored position was used, or contradicts its curve.
    StoredPosition = "stored_position",
    /// A map has an origin, which readers apply in different ways.
    MappingOrigin = "mapping_origin",
    /// One of several bodies was used in place of another.
    BodyChosen = "body_chosen",
    /// A texture, or part of a style or colour map, was not used.
    StyleIgnored = "style_ignored",
    /// The stated normals of a face set do not fit its faces.
    NormalsIgnored = "normals_ignored",
    /// Segments of a curve ran against their neighbours.
    SegmentsReversed = "segments_reversed",
    /// A gap in an outline or a directrix was bridged.
    GapBridged = "gap_bridged",
    /// A profile's curves cross or touch, and were untangled.
    OutlineUntangled = "outline_untangled",
    /// A profile was drawn in another plane than its own.
    ProfileTurned = "profile_turned",
    /// The corners of blended profiles were paired by where they lie, not by their order.
    BlendPaired = "blend_paired",
    /// A directrix turns back on itself.
    SharpTurn = "sharp_turn",
    /// A solid runs through itself.
    SelfIntersection = "self_intersection",
    /// A closed solid has no volume.
    NoVolume = "no_volume",
    /// A surface misses the curves that should lie on it, and was rebuilt from them.
    SurfaceRebuilt = "surface_rebuilt",
    /// A curved face was spanned flat between its edges.
    FaceFlattened = "face_flattened",
    /// The corners of a polygon do not lie in one plane.
    FaceNotFlat = "face_not_flat",
    /// A face could not be triangulated.
    FaceLeftOut = "face_left_out",
    /// A hole in a face ran the same way as its outline.
    HoleReversed = "hole_reversed",
    /// Hairline cracks in a shell were welded.
    CracksWelded = "cracks_welded",
    /// Faces that a shell gives twice were dropped.
    DuplicateFaces = "duplicate_faces",
    /// Faces that disagreed with their neighbours were turned.
    FacesTurned = "faces_turned",
    /// T-junctions in a shell were closed.
    JunctionsClosed = "junctions_closed",
    /// A shell was inside out.
    InsideOut = "inside_out",
    /// Open items close only together, and were joined.
    ItemsJoined = "items_joined",
    /// A cavity does not lie within its solid.
    CavityOutside = "cavity_outside",
    /// An open cutter was closed outside its host.
    CutterCapped = "cutter_capped",
    /// A cutter could not be used.
    CutLeftOut = "cut_left_out",
    /// Solids could not be united.
    NotUnited = "not_united",
    /// An open surface is no part of a fused solid.
    OpenLeftOut = "open_left_out",
    /// A body could not be sliced into its material layers.
    NotSliced = "not_sliced",
    /// Nothing is left after the cuts.
    CutAway = "cut_away",
    /// The file gives a surface, or a shell with a hole in it.
    OpenInFile = "open_in_file",
    /// The file gives a closed solid, but meshing or a cut left it open.
    OpenAfterMeshing = "open_after_meshing",
    /// The tolerance or angle that was asked for is out of range, and another was used.
    QualityAdjusted = "quality_adjusted",
    /// Stands for notes that are too many to list.
    MoreNotes = "more_notes",
}

impl fmt::Display for NoteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
