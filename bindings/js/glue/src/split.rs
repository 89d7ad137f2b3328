//! Makes two modules of one. Both work on the same memory, tables and globals, which the core owns.
//!
//! ```text
//! core                                       extras
//! a gate: is my slot empty?
//!           then call host.loadExtras  ----> instantiating it fills every slot
//!         call my slot  -------------------> the real function
//! a shared function  <---------------------- is imported
//! ```

use walrus::ir::Value;
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind, GlobalKind,
    ImportKind, ImportedFunction, Module, RefType,
};

use crate::choice::Choice;

/// The module that the extras import from, and the name of the table of slots.
const CORE: &str = "core";
const SLOTS: &str = "slots";

fn function_ids(module: &Module) -> Vec<FunctionId> {
    module.funcs.iter().map(|function| function.id()).collect()
}

/// All that passes from the core to the extras, with names that are the same in each parse.
fn shared_items(module: &Module, choice: &Choice) -> Vec<(String, ExportItem)> {
    let functions = function_ids(module);
    let functions = choice.shared.iter().map(|&index| ExportItem::Function(functions[index]));
    let memories = module.memories.iter().map(|memory| ExportItem::Memory(memory.id()));
    let tables = module.tables.iter().map(|table| ExportItem::Table(table.id()));
    let globals = module.globals.iter().map(|global| ExportItem::Global(global.id()));
    let items = functions.chain(memories).chain(tables).chain(globals);
    items.enumerate().map(|(number, item)| (number.to_string(), item)).collect()
}

pub fn keep_core(module: &mut Module, choice: &Choice) {
    for (name, item) in shared_items(module, choice) {
        module.exports.add(&name, item);
    }
    let functions = function_ids(module);
    let slots = module.tables.add_local(false, choice.gates.len() as u64, None, RefType::FUNCREF);
    module.exports.add(SLOTS, slots);
    let no_values = module.types.add(&[], &[]);
    let (load, _) = module.add_import_func("host", "loadExtras", no_values);
    for (slot, &gate) in (0..).zip(&choice.gates) {
        let signature = module.funcs.get(functions[gate]).ty();
        let (parameters, results) = module.types.params_results(signature);
        let (parameters, results) = (parameters.to_vec(), results.to_vec());
        let arguments = Vec::from_iter(parameters.iter().map(|&parameter| module.locals.add(parameter)));
        let mut builder = FunctionBuilder::new(&mut module.types, &parameters, &results);
        let mut body = builder.func_body();
        body.i32_const(slot).table_get(slots).ref_is_null().if_else(None, |then| _ = then.call(load), |_| {});
        for &argument in &arguments {
            body.local_get(argument);
        }
        body.i32_const(slot).call_indirect(signature, slots);
        module.funcs.get_mut(functions[gate]).kind = FunctionKind::Local(builder.local_func(arguments));
    }
    walrus::passes::gc::run(module);
}

pub fn keep_extras(module: &mut Module, choice: &Choice) {
    remove_outside_ties(module);
    for (name, item) in shared_items(module, choice) {
        import(module, &name, item);
    }
    let functions = function_ids(module);
    let (table, _) = module.add_import_table(CORE, SLOTS, false, choice.gates.len() as u64, None, RefType::FUNCREF);
    let gates = ElementItems::Functions(choice.gates.iter().map(|&gate| functions[gate]).collect());
    module.elements.add(ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(0)) }, gates);
    walrus::passes::gc::run(module);
}

/// The core has set up the memory and the tables already, and it alone speaks to the host.
fn remove_outside_ties(module: &mut Module) {
    module.start = None;
    module.imports = Default::default();
    module.exports = Default::default();
    module.elements = Default::default();
    module.data = Default::default();
    module.memories.iter_mut().for_each(|memory| memory.data_segments.clear());
    module.tables.iter_mut().for_each(|table| table.elem_segments.clear());
}

/// Turns an item of the module's own into an import.
fn import(module: &mut Module, name: &str, item: ExportItem) {
    let mut add = |kind: ImportKind| module.imports.add(CORE, name, kind);
    match item {
        ExportItem::Function(id) => {
            let function = module.funcs.get_mut(id);
            function.kind = FunctionKind::Import(ImportedFunction { import: add(id.into()), ty: function.ty() });
        }
        ExportItem::Memory(id) => module.memories.get_mut(id).import = Some(add(id.into())),
        ExportItem::Table(id) => module.tables.get_mut(id).import = Some(add(id.into())),
        ExportItem::Global(id) => module.globals.get_mut(id).kind = GlobalKind::Import(add(id.into())),
        ExportItem::Tag(_) => unreachable!("no tag is shared"),
    }
}
