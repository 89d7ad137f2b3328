//! Volume and area for each class: `cargo run --release --example take_off -- samples/house.ifc`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use ifcmesh::{Model, Options, Status};

#[derive(Default)]
struct Total {
    elements: usize,
    volume: f64,
    area: f64,
    /// Elements that are open or incomplete, whose volume is not counted.
    unmeasured: usize,
}

fn main() -> Result<(), ifcmesh::Error> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "samples/house.ifc".into());
    let mut totals: BTreeMap<String, Total> = BTreeMap::new();
    Model::open(path)?.stream(&Options::default(), |element| {
        let total = totals.entry(element.class().into()).or_default();
        total.elements += 1;
        total.area += element.area();
        match element.volume().filter(|_| element.status() <= Status::Repaired) {
            Some(volume) => total.volume += volume,
            None => total.unmeasured += 1,
        }
        ControlFlow::Continue(())
    })?;
    println!("{:<28}{:>9}{:>12}{:>12}{:>12}", "class", "elements", "volume m³", "area m²", "unmeasured");
    for (class, Total { elements, volume, area, unmeasured }) in totals {
        println!("{class:<28}{elements:>9}{volume:>12.3}{area:>12.2}{unmeasured:>12}");
    }
    Ok(())
}
