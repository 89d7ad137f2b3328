//! Draws an IFC model offscreen with wgpu instancing: `ifcmesh-renderer MODEL.ifc PICTURE.png`.

mod batches;
mod gpu;

use std::error::Error;
use std::fs::File;

use ifcmesh::glam::{Mat4, Vec3, Vec4};
use ifcmesh::{Model, Options};

use batches::Batches;

const WIDTH: u32 = 1280;
const HEIGHT: u32 = 960;

/// A perspective view from the south-west of a sphere about the origin, with depth from 0 to 1.
fn camera(radius: f32) -> Mat4 {
    let (back, distance, zoom) = (Vec3::new(-0.5, -0.75, 0.42).normalize(), 3.0 * radius, 3.2);
    let right = Vec3::Z.cross(back).normalize();
    let (near, far) = (distance - radius, distance + radius);
    let ahead = (-back).extend(distance);
    let rows = [
        (right * zoom * HEIGHT as f32 / WIDTH as f32).extend(0.0),
        (back.cross(right) * zoom).extend(0.0),
        (ahead - Vec4::W * near) * far / (far - near),
        ahead,
    ];
    Mat4::from_cols_array_2d(&rows.map(Into::into)).transpose()
}

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output]: [String; 2] = Vec::from_iter(std::env::args().skip(1))
        .try_into()
        .map_err(|_| "usage: ifcmesh-renderer MODEL.ifc PICTURE.png")?;
    let scene = Model::open(input)?.mesh(&Options::default())?;
    let bounds = scene.bounds();
    if bounds.is_empty() {
        return Err("the model has nothing to draw".into());
    }
    let batches = Batches::new(&scene, bounds.center());
    let pixels = gpu::render(&batches, camera(bounds.size().length() as f32 / 2.0))?;
    let mut encoder = png::Encoder::new(File::create(&output)?, WIDTH, HEIGHT);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(&pixels)?;
    println!(
        "{output}: {} instances of {} shapes in {} draw calls",
        scene.instances().count(),
        scene.outcome().shape_count(),
        batches.draws.len()
    );
    Ok(())
}
