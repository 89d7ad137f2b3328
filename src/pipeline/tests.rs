use super::worker::PANICKING_ITEM;
use crate::{Model, Options, Status};

#[test]
fn a_panic_costs_one_element() {
    let spheres = [-1, 0, 1].map(|step| format!("#{}=IFCSPHERE(#2,1.);", PANICKING_ITEM.wrapping_add_signed(step)));
    let text = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCCARTESIANPOINT((0.,0.,0.));\
         #2=IFCAXIS2PLACEMENT3D(#1,$,$);{}ENDSEC;END-ISO-10303-21;",
        spheres.concat()
    );
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let scene = one_thread.install(|| Model::from_bytes(text)?.mesh(&Options::default())).unwrap();
    let statuses: Vec<Status> = scene.elements().iter().map(|element| element.status()).collect();
    assert_eq!(statuses, [Status::Exact, Status::Failed, Status::Exact]);
    assert_eq!(scene.elements()[1].notes()[0].kind(), crate::NoteKind::Internal);
}
