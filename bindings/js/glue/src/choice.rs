//! Chooses the functions that every page downloads. A poor choice costs time, but never changes a result.

use std::collections::BTreeSet;

use walrus::ir::{Visitor, dfs_in_order};
use walrus::{ElementItems, ExportItem, FunctionId, FunctionKind, Module};

/// Functions whose path starts with one of these are extras, and so is all that only they call.
const EXTRAS: &[&str] = &[
    // Writers and archives
    "write",
    "ifcmesh::export",
    "zip::",
    "flate2::",
    "miniz_oxide::",
    // What is read on request
    "definitions",
    "info",
    "ifcmesh_ifc::properties",
    "ifcmesh_ifc::summary",
    // Fusing, layers, lines and other frames
    "ifcmesh::placing::move_element",
    "ifcmesh::whole",
    "ifcmesh_tessellate::fuse",
    "ifcmesh_tessellate::mesh::rounding",
    "ifcmesh_tessellate::csg::layers",
    "ifcmesh_ifc::read::Reader>::line_plan",
    "ifcmesh_ifc::read::Reader>::add_line_item",
    // Roads and railways
    "ifcmesh_ifc::read::Reader>::alignment",
    "ifcmesh_ifc::read::Reader>::derived_point",
    "ifcmesh_ifc::read::Reader>::linear_",
    "ifcmesh_ifc::read::Reader>::offset",
    "ifcmesh_ifc::read::Reader>::sectioned",
    "ifcmesh_ifc::read::Reader>::spine",
    "ifcmesh_ifc::read::Reader>::station",
    "ifcmesh_ifc::read::Reader>::transition",
    "ifcmesh_ifc::read::draft_alignment",
    "ifcmesh_ifc::read::linear_axes",
    // Placements on grids, and the solids of IFC 1.5.1
    "ifcmesh_ifc::read::Reader>::grid_point",
    "ifcmesh_ifc::read::Reader>::attribute_driven_solid",
    // Lofted solids, and other rare sweeps
    "ifcmesh_ifc::read::Reader>::directrix_sweep",
    "ifcmesh_ifc::read::Reader>::extrusion_plane",
    "ifcmesh_kernel::curve::Curve>::offset",
    "ifcmesh_kernel::profile::Profile>::centre_line",
    "ifcmesh_tessellate::sweep::loft",
    // Advanced B-reps and their surfaces
    "ifcmesh_ifc::read::Reader>::bounded_surface",
    "ifcmesh_kernel::surface::Surface as ifcmesh_kernel::surface::SurfaceParameters>",
    "ifcmesh_ifc::read::Reader>::brep",
    "ifcmesh_ifc::read::Reader>::edge_curve",
    "ifcmesh_ifc::read::Reader>::generator",
    "ifcmesh_ifc::read::Reader>::pcurve",
    "ifcmesh_ifc::read::Reader>::rectangle",
    "ifcmesh_kernel::curve::Curve as ifcmesh_kernel::curve::on_surface",
    "ifcmesh_kernel::surface::locator",
    "ifcmesh_tessellate::curved",
    // The methods of last resort for booleans and sorting
    "ifcmesh_kernel::contain::contained::<core::result::Result<ifcmesh_tessellate::mesh",
    "manifold_rust::",
    "dashu_",
    "core::slice::sort::unstable::heapsort",
];

/// The part of a stable sort that is for long lists is an extra where its types are from these, whose lists are short.
const LONG_SORT: &str = "core::slice::sort::stable::drift";
const SHORT_LISTS: &[&str] = &["ifcmesh_ifc::read", "ifcmesh_ifc::document", "i_overlay::", "i_triangle::"];

/// Functions whose path has one of these hand work from one thread to another, and there is only one.
const BETWEEN_THREADS: &[&str] =
    &["as rayon_core::job::Job>::execute", "Registry>::in_worker_cold", "Registry>::in_worker_cross"];

/// In instructions. A smaller function saves nothing, and the compiler may have merged it with a common one.
const SMALLEST_GATE: u64 = 40;

/// Functions by their index, which is the same in each parse of one module.
pub struct Choice {
    /// The extras that the core refers to.
    pub gates: Vec<usize>,
    /// The functions of the core that the extras refer to.
    pub shared: BTreeSet<usize>,
}

#[derive(Default)]
struct Callees(Vec<FunctionId>);

impl Visitor<'_> for Callees {
    fn visit_function_id(&mut self, function: &FunctionId) {
        self.0.push(*function);
    }
}

fn callees(module: &Module, function: FunctionId) -> Vec<FunctionId> {
    let mut found = Callees::default();
    if let FunctionKind::Local(body) = &module.funcs.get(function).kind {
        dfs_in_order(&mut found, body, body.entry_block());
    }
    found.0
}

fn size(module: &Module, function: FunctionId) -> u64 {
    if let FunctionKind::Local(body) = &module.funcs.get(function).kind { body.size() } else { 0 }
}

/// What the host can call, and what can be called through a pointer.
fn roots(module: &Module) -> Vec<FunctionId> {
    let mut roots = Vec::from_iter(module.start);
    for export in module.exports.iter() {
        if let ExportItem::Function(function) = export.item {
            roots.push(function);
        }
    }
    for element in module.elements.iter() {
        if let ElementItems::Functions(functions) = &element.items {
            roots.extend(functions);
        }
    }
    roots
}

pub fn choose(module: &Module) -> Choice {
    let names = Vec::from_iter(module.funcs.iter().map(|function| function.name.as_deref().unwrap_or_default()));
    for stale in EXTRAS.iter().filter(|word| !names.iter().any(|name| name.starts_with(*word))) {
        eprintln!("warning: no function's path starts with '{stale}'; update EXTRAS in {}", file!());
    }
    let imported = module.funcs.iter().filter(|function| matches!(function.kind, FunctionKind::Import(_)));
    let mut core: BTreeSet<usize> = imported.map(|function| function.id().index()).collect();
    let pointed_to: BTreeSet<FunctionId> = roots(module).into_iter().collect();
    let (mut gates, mut waiting) = (BTreeSet::new(), roots(module));
    while let Some(function) = waiting.pop() {
        // Nothing tells who calls through a pointer, but the types that a generic function was made for give a hint.
        let name = &names[function.index()];
        let is_hinted = |word: &str| {
            word.contains("::")
                && pointed_to.contains(&function)
                && ["<", " "].iter().any(|before| name.contains(&format!("{before}{word}")))
        };
        let is_named = EXTRAS.iter().any(|word| name.starts_with(word) || is_hinted(word));
        let is_long_sort = name.starts_with(LONG_SORT) && SHORT_LISTS.iter().any(|word| name.contains(word));
        let is_between_threads = BETWEEN_THREADS.iter().any(|word| name.contains(word));
        if (is_named || is_long_sort || is_between_threads) && size(module, function) >= SMALLEST_GATE {
            gates.insert(function.index());
        } else if core.insert(function.index()) {
            waiting.extend(callees(module, function));
        }
    }
    let extras = module.funcs.iter().filter(|function| !core.contains(&function.id().index()));
    let called = extras.flat_map(|function| callees(module, function.id())).map(|function| function.index());
    let shared = called.filter(|index| core.contains(index)).collect();
    Choice { gates: gates.into_iter().collect(), shared }
}
