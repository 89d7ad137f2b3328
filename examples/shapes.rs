//! Builds and cuts solids with no IFC file: `cargo run --release --example shapes -- shapes.png`.

use std::f64::consts::{FRAC_PI_2, PI};

use ifcmesh::glam::{DAffine3, DVec3};
use ifcmesh::shape::{Curve, Flange, Guide, Mesher, Profile, Rounding, Segment, ShapeError, Solid};
use ifcmesh::{Colour, Export, Scene};

fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x, y, z))
}

fn gable_wall() -> Result<Solid, ShapeError> {
    let door = Solid::block(DVec3::new(1.0, 0.3, 2.1))?.transformed(at(1.5, 0.0, 0.0))?;
    let window = Solid::cylinder(0.35, 0.3)?.transformed(at(2.0, 0.0, 3.0) * DAffine3::from_rotation_x(-FRAC_PI_2))?;
    let roof = |side: f64| Solid::half_space(DVec3::new(2.0, 0.0, 4.0), DVec3::new(side, 0.0, -1.2));
    Ok([door, window, roof(1.0)?, roof(-1.0)?]
        .into_iter()
        .fold(Solid::block(DVec3::new(4.0, 0.3, 4.0))?, Solid::difference))
}

fn column() -> Result<Solid, ShapeError> {
    let base = Segment::extruded(Profile::rectangle(0.7, 0.7)?, DVec3::Z * 0.2)?;
    let shaft = Segment::extruded(Profile::circle(0.28)?, DVec3::Z * 2.4)?.tapered(0.75)?.placed(at(0.0, 0.0, 0.2))?;
    let head = Segment::extruded(Profile::circle(0.21)?, DVec3::Z * 0.4)?.morphed(Profile::rectangle(0.7, 0.7)?);
    Solid::segments(vec![base, shaft, head.placed(at(0.0, 0.0, 2.6))?])?.transformed(at(5.2, 0.0, 0.0))
}

fn arch() -> Result<Solid, ShapeError> {
    let flange = Flange::new(0.3, 0.03).rounded(Rounding::default().fillet(0.03));
    let path = Curve::arc(at(8.2, 0.0, 0.0) * DAffine3::from_rotation_x(FRAC_PI_2), [1.8, 2.8].into(), 0.0, PI)?;
    Solid::sweep(Profile::i_shape(0.4, 0.02, flange, flange)?, path, Guide::fixed(DVec3::Y)?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args().nth(1).unwrap_or_else(|| "shapes.png".into());
    let solids = [
        ("wall", gable_wall()?.coloured(Colour::new(0.8, 0.45, 0.35, 1.0))),
        ("column", column()?),
        ("arch", arch()?.coloured(Colour::new(0.4, 0.55, 0.7, 1.0))),
    ];
    let (mut mesher, mut meshes) = (Mesher::default(), Vec::new());
    for (name, solid) in solids {
        let mesh = mesher.mesh(&solid)?;
        println!("{name}: {:.3} m³, {} triangles, closed: {}", mesh.volume(), mesh.triangles().len(), mesh.is_closed());
        meshes.push((name, mesh));
    }
    Scene::from_meshes(meshes).save(output, &Export::default())?;
    Ok(())
}
