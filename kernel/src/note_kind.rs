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
    /// The file declares no angle unit, so one was assumed.
    AngleUnitAssumed = "angle_unit_assumed",
    /// Some angles are not in the unit that the file declares.
    AngleUnit = "angle_unit",
    /// An element belongs to a second project, whose own length unit was used.
    SecondProject = "second_project",
    /// Directions that are zero or parallel took their defaults.
    DefaultAxes = "default_axes",
    /// An extrusion has a negative depth, and runs the other way.
    NegativeDepth = "negative_depth",
    /// A revolution of more than a whole turn was taken as one turn.
    AngleClamped = "angle_clamped",
    /// An extrusion's direction lies in its profile, and the axis of its position was used.
    DirectionInProfile = "direction_in_profile",
    /// A closed profile that is labelled as a curve was taken as an area.
    ProfileCapped = "profile_capped",
    /// A directrix stands across its reference plane, and was followed with no twist.
    ReferenceIgnored = "reference_ignored",
    /// A cross-section lies beyond its directrix, and was moved to the end.
    SectionMoved = "section_moved",
    /// The tags of cross-sections could not be used to pair their points.
    TagsIgnored = "tags_ignored",
    /// Parameters lie beyond a trimmed curve or surface, and were taken as those of its basis.
    ParameterReading = "parameter_reading",
    /// The parameters of a curve segment hold lengths.
    ParametersAsLengths = "parameters_as_lengths",
    /// A sweep's end parameter is counted in an exporter's own way, and means the whole directrix.
    WholeDirectrix = "whole_directrix",
    /// A distance along an alignment may or may not include its start station, and one reading was chosen.
    StationReading = "station_reading",
    /// An upward offset may be vertical or square to the slope, and the stored position showed which.
    OffsetReading = "offset_reading",
    /// An offset curve was started at its first offset, not at the start of its basis.
    OffsetStart = "offset_start",
    /// The stated axes of a linear placement have two readings, and one was chosen.
    AxesReading = "axes_reading",
    /// A linear placement's stored position contradicts its curve, which was used.
    StoredPosition = "stored_position",
    /// A linear placement's curve cannot be read, so its stored position was used.
    StoredPositionUsed = "stored_position_used",
    /// A map has an origin, which readers apply in different ways.
    MappingOrigin = "mapping_origin",
    /// One of several bodies in different contexts was used.
    BodyChosen = "body_chosen",
    /// The body has a fault, and a fallback representation was used in its place.
    FallbackBody = "fallback_body",
    /// Two representations hold the same solid, which was counted once.
    RepeatedBody = "repeated_body",
    /// A box, clearance or drawing that is mapped into a body was left out.
    AccessoryLeftOut = "accessory_left_out",
    /// An opening has no body, so it cuts nothing.
    EmptyOpening = "empty_opening",
    /// A line has no ends, and only a part of it was drawn.
    EndlessLine = "endless_line",
    /// Text or a symbol among lines is not drawn.
    TextLeftOut = "text_left_out",
    /// An alignment was drawn from its design parameters, without its cant.
    CantLeftOut = "cant_left_out",
    /// A colour map cannot be read, or misses some faces.
    StyleIgnored = "style_ignored",
    /// The stated normals of a face set do not fit its faces.
    NormalsIgnored = "normals_ignored",
    /// A face set's `PnIndex` holds the indices of its normals.
    NormalIndices = "normal_indices",
    /// Segments of a curve ran against their neighbours.
    SegmentsReversed = "segments_reversed",
    /// Segments of a curve were out of order, and were joined end to end.
    SegmentsReordered = "segments_reordered",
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
    /// The axis of a surface of revolution is given outside its position, not within it.
    AxisOutsidePosition = "axis_outside_position",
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
    /// Material layers do not lie where the file says, and were fitted to their body.
    LayersFitted = "layers_fitted",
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
