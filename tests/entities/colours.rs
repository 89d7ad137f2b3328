//! Where a triangle's colour comes from.

use std::collections::BTreeSet;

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
