//! The metadata of a scene, with no file.

use std::io::Write;

use super::writer::Metadata;
use crate::{Export, Result, Scene};

impl Scene {
    /// Writes the JSON that [`Export::metadata`] saves, and returns its warnings. Of `export`, only
    /// [`Export::names`] applies.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
    /// let mut json = Vec::new();
    /// let warnings = scene.write_metadata(&mut json, &Default::default())?;
    /// assert!(warnings.is_empty() && json.starts_with(b"{"));
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn write_metadata(&self, mut out: impl Write, export: &Export) -> Result<Vec<String>> {
        let (mut metadata, mut warnings) = (Metadata::new(&self.settle(export)?), Vec::new());
        metadata.add(&mut out, self.elements())?;
        metadata.finish(&mut out, &mut warnings)?;
        Ok(warnings)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use crate::{Model, Scene};

    /// Each has the same STEP ids, and the same GlobalIds for its project and its set.
    fn scene(name: &str) -> Scene {
        let text = format!(
            "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCCARTESIANPOINT((0.,0.,0.));
            #2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCBLOCK(#2,1.,2.,3.);#4=IFCSHAPEREPRESENTATION($,'Body','CSG',(#3));
            #5=IFCPRODUCTDEFINITIONSHAPE($,$,(#4));#6=IFCWALL('{name}',$,$,$,$,$,#5,$,$);
            #7=IFCPROJECT('project',$,$,$,$,$,$,$,$);#8=IFCPROPERTYSET('set',$,'{name}',$,());
            #9=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#6),#8);ENDSEC;END-ISO-10303-21;"
        );
        Model::from_bytes(text).unwrap().mesh(&Default::default()).unwrap()
    }

    #[test]
    fn each_model_has_its_own_root_and_sets() {
        let (mut both, mut bytes) = (scene("a"), Vec::new());
        both.elements.extend(scene("b").elements);
        assert!(both.write_metadata(&mut bytes, &Default::default()).unwrap().is_empty());
        let metadata: Value = serde_json::from_slice(&bytes).unwrap();
        let row = |object: &Value| json!([object["id"], object["parent"], object["propertySetIds"][0]]);
        let rows: Value = metadata["metaObjects"].as_array().unwrap().iter().map(row).collect();
        let expected = json!([
            ["project", null, null],
            ["a", "project", "set"],
            ["project-2", null, null],
            ["b", "project-2", "set-2"]
        ]);
        assert_eq!((rows, &metadata["propertySets"][1]["name"]), (expected, &json!("b")));
    }
}
