//! Where a triangle's colour comes from.

use std::collections::BTreeSet;

use ifcmesh::{Colour, Options};

use crate::case::records;
use crate::notation::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn style(rgb: &str) -> String {
    format!("SurfaceStyle($,.BOTH.,(SurfaceStyleShading(ColourRgb($,{rgb}),$)))")
}

fn styled(item: &str, rgb: &str) -> String {
    format!("StyledItem({item},({}),$)", style(rgb))
}

/// The colours of the triangles of a product with `items`, among further records.
fn colours(items: &str, others: &str) -> Vec<[u8; 4]> {
    let element = records(others, format!("{} {others}", product("$", items))).element();
    let shown = element.instances().iter().flat_map(|instance| {
        let mesh = instance.shape().mesh();
        (0..mesh.triangles().len()).map(|triangle| mesh.colour(triangle).unwrap_or(instance.colour()).bytes())
    });
    shown.collect::<BTreeSet<_>>().into_iter().collect()
}

/// A green material, associated with `owner` through `wrapper`, in which `@` stands for it.
fn green_material(owner: &str, wrapper: &str) -> String {
    let look = format!(
        "MaterialDefinitionRepresentation($,$,(StyledRepresentation($,$,$,({}))),Material('m',$,$))",
        styled("$", "0,1,0")
    );
    format!("{look} RelAssociatesMaterial('a',$,$,$,({owner}),{})", wrapper.replace('@', "Material('m',$,$)"))
}

#[test]
fn an_item_has_its_own_colour_or_its_first_operands() {
    let cut = format!("BooleanResult(.DIFFERENCE.,{CUBE},Block(O3,0.5,0.5,0.5))");
    assert_eq!(colours(CUBE, &styled(CUBE, "1,0,0")), [RED]);
    assert_eq!(colours(&cut, &styled(CUBE, "1,0,0")), [RED]);
    assert_eq!(colours(&cut, &(styled(CUBE, "1,0,0") + &styled(&cut, "0,1,0"))), [GREEN]);
}

#[test]
fn a_mapped_item_colours_only_what_has_no_colour() {
    let instance = mapped(&format!("{CUBE},Block(O3,2,2,2)"), "CartesianTransformationOperator3D($,$,<0,0,0>,$,$)");
    assert_eq!(colours(&instance, &(styled(CUBE, "1,0,0") + &styled(&instance, "0,1,0"))), [GREEN, RED]);
}

#[test]
fn a_material_comes_last() {
    let (wall, of_type) = (product("$", CUBE), "WallType('t',$,$,$,$,$,$,$,$,.STANDARD.)");
    for wrapper in [
        "@",
        "MaterialList((@))",
        "MaterialLayerSetUsage(MaterialLayerSet((MaterialLayer(@,1,$)),$),.AXIS2.,.POSITIVE.,0)",
        "MaterialProfileSetUsage(MaterialProfileSet($,$,(MaterialProfile($,$,@,$,$,$)),$),$,$)",
        "MaterialConstituentSet($,$,(MaterialConstituent($,$,@,$,$)))",
    ] {
        assert_eq!(colours(CUBE, &green_material(&wall, wrapper)), [GREEN], "{wrapper}");
    }
    let typed = format!("RelDefinesByType('d',$,$,$,({wall}),{of_type})");
    assert_eq!(colours(CUBE, &(typed + &green_material(of_type, "@"))), [GREEN]);
    assert_eq!(colours(CUBE, &(styled(CUBE, "1,0,0") + &green_material(&wall, "@"))), [RED]);
}

#[test]
fn transparency_is_read_and_a_diffuse_factor_is_not() {
    for shading in [
        "Shading(ColourRgb($,1,0,0),0.8)",
        "Rendering(ColourRgb($,1,0,0),0.8,NormalisedRatioMeasure(0),$,$,$,$,$,.FLAT.)",
    ] {
        let wrapped = format!(
            "StyledItem({CUBE},(PresentationStyleAssignment((SurfaceStyle($,.BOTH.,(SurfaceStyle{shading}))))),$)"
        );
        assert_eq!(colours(CUBE, &wrapped), [[255, 0, 0, 51]]);
    }
}

#[test]
fn faces_have_colours_of_their_own() {
    let set = "TriangulatedFaceSet(CartesianPointList3D(((0,0,0),(1,0,0),(0,1,0),(1,1,0))),$,.F.,((1,2,3),(2,4,3)),$)";
    assert_eq!(
        colours(set, &format!("IndexedColourMap({set},$,ColourRgbList(((1,0,0),(0,0,1),(0,1,0))),(3,1))")),
        [GREEN, RED]
    );
    let face = format!("FaceSurface((FaceBound(PolyLoop(({})),.T.)),Plane(O3),.T.)", points("0,0,0 0,1,0 1,1,0 1,0,0"));
    let brep = format!("FacetedBrep(ClosedShell(({face},{})))", cube_faces(0., 1.)[1..].join(","));
    assert_eq!(colours(&brep, &(styled(&face, "1,0,0") + &styled(&brep, "0,1,0"))), [GREEN, RED]);
}

#[test]
fn a_plain_face_comes_before_its_shell_and_the_shell_before_its_item() {
    let faces = cube_faces(0., 1.);
    let on_a_plane =
        format!("FaceSurface((FaceBound(PolyLoop(({})),.T.)),Plane(O3),.T.)", points("0,0,0 0,1,0 1,1,0 1,0,0"));
    for bottom in [&faces[0], &on_a_plane] {
        let shell = format!("ClosedShell(({bottom},{}))", faces[1..].join(","));
        let model = format!("ShellBasedSurfaceModel(({shell}))");
        let (red_face, blue_item) = (styled(&faces[2], "1,0,0"), styled(&model, "0,0,1"));
        assert_eq!(colours(&model, &format!("{red_face}{blue_item}")), [BLUE, RED]);
        assert_eq!(colours(&model, &format!("{red_face}{blue_item}{}", styled(&shell, "0,1,0"))), [GREEN, RED]);
        assert_eq!(colours(&model, &format!("{blue_item}{}", styled(&shell, "0,1,0"))), [GREEN]);
    }
}

#[test]
fn an_indexed_face_has_its_own_style() {
    let face = "IndexedPolygonalFace((2,4,3))";
    let set = format!(
        "PolygonalFaceSet(CartesianPointList3D(((0,0,0),(1,0,0),(0,1,0),(1,1,0))),.F.,(IndexedPolygonalFace((1,2,3)),{face}),$)"
    );
    assert_eq!(colours(&set, &(styled(face, "1,0,0") + &styled(&set, "0,1,0"))), [GREEN, RED]);
}

#[test]
fn a_cut_through_styled_faces_is_coloured_too() {
    let cut = format!("BooleanResult(.DIFFERENCE.,FacetedBrep({}),{CUBE})", cube_shell(0., 2.));
    let styles: String = cube_faces(0., 2.).iter().map(|face| styled(face, "1,0,0")).collect();
    assert_eq!(colours(&cut, &styles), [RED]);
}

fn material(name: &str, rgb: &str) -> String {
    let representation = format!("StyledRepresentation($,$,$,({}))", styled("$", rgb));
    format!("MaterialDefinitionRepresentation($,$,({representation}),Material('{name}',$,$))")
}

/// A frame and a pane, with red wood and blue glass as the constituents of `owner`.
fn window(owner: &str, pane: &str) -> String {
    let aspect =
        |name: &str, item: &str| format!("ShapeAspect((ShapeRepresentation($,$,$,({item}))),'{name}',$,.T.,$)");
    let set = "MaterialConstituentSet($,$,(MaterialConstituent('Glazing',$,Material('glass',$,$),$,$),\
        MaterialConstituent('Framing',$,Material('wood',$,$),$,$)))";
    let association = format!("RelAssociatesMaterial('a',$,$,$,({owner}),{set})");
    aspect("FRAMING", CUBE) + &aspect("Glazing", pane) + &association + &material("glass", "0,0,1")
}

#[test]
fn a_constituent_colours_the_shape_aspect_of_its_name() {
    let pane = "Block(O3,2,2,2)";
    let items = format!("{CUBE},{pane}");
    for items in [mapped(&items, "CartesianTransformationOperator3D($,$,<0,0,0>,$,$)"), items] {
        let (wall, wood) = (product("$", &items), material("wood", "1,0,0"));
        let element = records("window", window(&wall, pane) + &wood).element();
        let volumes: BTreeSet<_> = element
            .instances()
            .iter()
            .map(|it| (it.colour().bytes(), it.shape().mesh().volume().round() as u8))
            .collect();
        assert_eq!(volumes, [(RED, 1), (BLUE, 8)].into());
        assert_eq!(element.colour_name(Colour::from_bytes(RED)).as_deref(), Some("wood"));
        assert_eq!(colours(&items, &(window(&wall, pane) + &wood + &styled(pane, "0,1,0"))), [GREEN, RED]);
        // Wood with no colour is not drawn as glass.
        assert_eq!(colours(&items, &window(&wall, pane)), [BLUE, colours(CUBE, "")[0]]);
    }
}

#[test]
fn the_outside_is_the_positive_side() {
    let (back, front) = (style("1,0,0").replace("BOTH", "NEGATIVE"), style("0,1,0").replace("BOTH", "POSITIVE"));
    assert_eq!(colours(CUBE, &format!("StyledItem({CUBE},({back},{front}),$)")), [GREEN]);
    assert_eq!(colours(CUBE, &format!("StyledItem({CUBE},({back}),$)")), colours(CUBE, ""));
}

#[test]
fn a_presentation_layer_colours_what_nothing_else_does() {
    let layer = |member: &str, rgb: &str| {
        format!("PresentationLayerWithStyle('L',$,({member}),$,.T.,.F.,.F.,({}))", style(rgb))
    };
    let both = format!("{CUBE},Block(O3,2,2,2)");
    assert_eq!(colours(&both, &(layer(CUBE, "1,0,0") + &layer(&representation(&both), "0,0,1"))), [BLUE, RED]);
    assert_eq!(colours(CUBE, &(layer(CUBE, "1,0,0") + &styled(CUBE, "0,0,1"))), [BLUE]);
    assert_eq!(colours(CUBE, &(layer(CUBE, "1,0,0") + &green_material(&product("$", CUBE), "@"))), [GREEN]);
}

#[test]
fn every_sort_of_styled_item_counts() {
    let occurrence = styled(CUBE, "1,0,0").replace("StyledItem", "AnnotationSurfaceOccurrence");
    assert_eq!(colours(CUBE, &occurrence), [RED]);
    assert_eq!(colours(&occurrence, ""), [RED]);
    assert_eq!(records("listed twice", product("$", &format!("{CUBE},{occurrence}"))).element().volume(), Some(1.0));
    let set = format!("GeometricSet((CurveBoundedPlane(Plane(O3),{},())))", polyline("0,0 1,0 1,1 0,0"));
    assert_eq!(colours(&set, &styled(&set, "1,0,0")), [RED]);
    let shapes = format!("({},StyledRepresentation($,$,$,({})))", representation(CUBE), styled("$", "0,1,0"));
    let wall = records("a styled product", format!("Wall('w',$,$,$,$,$,ProductDefinitionShape($,$,{shapes}),$,$)"));
    assert_eq!(wall.element().instances()[0].colour().bytes(), GREEN);
}

#[test]
fn the_colours_of_ifc2x2_have_no_name() {
    let old = "PresentationStyleAssignment((SurfaceStyle(.BOTH.,'brick',(SurfaceStyleShading(ColourRgb(1,0,0))))))";
    assert_eq!(colours(CUBE, &format!("StyledItem({CUBE},({old}))")), [RED]);
    let layer =
        format!("PresentationLayerAssignmentWithStyle('L',$,({CUBE}),$,.T.,.T.,.F.,.F.,.F.,ColourRgb(0,0,1),$,$)");
    assert_eq!(colours(CUBE, &layer), [BLUE]);
}

#[test]
fn a_colour_is_named_after_its_style() {
    let named = |item: &str, rgb: &str, name: &str| {
        styled(item, rgb).replace("SurfaceStyle($", &format!("SurfaceStyle('{name}'"))
    };
    let brep = format!("FacetedBrep({})", cube_shell(0., 1.));
    let styles = named(&brep, "1,0,0", "brick") + &named(&cube_faces(0., 1.)[0], "0,1,0", "moss");
    let element = records("named", product("$", &brep) + &styles).element();
    let names = [RED, GREEN, BLUE].map(|colour| element.colour_name(Colour::from_bytes(colour)));
    assert_eq!(names, [Some("brick".into()), Some("moss".into()), None]);
}

#[test]
fn a_short_colour_map_and_a_texture_each_give_a_warning() {
    let set = "TriangulatedFaceSet(CartesianPointList3D(((0,0,0),(1,0,0),(0,1,0),(1,1,0))),$,.F.,((1,2,3),(2,4,3)),$)";
    let map = |indices: &str| format!("IndexedColourMap({set},$,ColourRgbList(((1,0,0))),({indices}))");
    let warnings = |others: &str| {
        records(others, product("$", set) + others).scene(Options::default()).outcome().warnings().join("\n")
    };
    assert_eq!(warnings(&map("1,1")), "");
    for indices in ["1", "1,2"] {
        assert!(warnings(&map(indices)).ends_with("colours 1 of 2 faces"));
        assert_eq!(colours(set, &(map(indices) + &styled(set, "0,1,0"))), [GREEN, RED]);
    }
    let textured = format!("StyledItem({set},(SurfaceStyle($,.BOTH.,(SurfaceStyleWithTextures(())))),$)");
    assert!(warnings(&textured).starts_with("textures are not applied"));
}
