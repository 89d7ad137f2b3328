//! The sets whose properties are attributes that the schema fixes, such as `IfcDoorLiningProperties`.

use crate::schema::attribute;
use crate::{Kind, Schema};

/// One attribute that is read as a property.
pub(super) struct Field {
    kind: Kind,
    /// Earlier schemas lack it, or have it elsewhere.
    since: Schema,
    pub name: &'static str,
    pub position: usize,
    /// `None` for an enumeration, a reference, or a value that names its own type.
    pub value_type: Option<&'static str>,
}

/// Each row has an entity, the first schema that it holds for, and attributes with their types.
macro_rules! fields {
    ($($kind:ident $since:ident { $($name:ident: $value_type:expr),* })*) => {
        const FIELDS: &[Field] = &[$($(Field {
            kind: Kind::$kind,
            since: Schema::$since,
            name: stringify!($name),
            position: attribute!($since, $kind.$name),
            value_type: $value_type,
        },)*)*];
    };
}

const LENGTH: Option<&str> = Some("IfcLengthMeasure");
const AREA: Option<&str> = Some("IfcAreaMeasure");
const RATIO: Option<&str> = Some("IfcRatioMeasure");
const LABEL: Option<&str> = Some("IfcLabel");
const POWER: Option<&str> = Some("IfcPowerMeasure");
const CURRENT: Option<&str> = Some("IfcElectricCurrentMeasure");
const FREQUENCY: Option<&str> = Some("IfcFrequencyMeasure");
const TEMPERATURE: Option<&str> = Some("IfcThermodynamicTemperatureMeasure");

fields! {
    DoorLiningProperties Ifc2x {
        LiningDepth: LENGTH, LiningThickness: LENGTH, ThresholdDepth: LENGTH, ThresholdThickness: LENGTH,
        TransomThickness: LENGTH, TransomOffset: LENGTH, LiningOffset: LENGTH, ThresholdOffset: LENGTH,
        CasingThickness: LENGTH, CasingDepth: LENGTH, ShapeAspectStyle: None
    }
    DoorLiningProperties Ifc4 { LiningToPanelOffsetX: LENGTH, LiningToPanelOffsetY: LENGTH }
    DoorPanelProperties Ifc2x {
        PanelDepth: LENGTH, PanelOperation: None, PanelWidth: RATIO, PanelPosition: None, ShapeAspectStyle: None
    }
    WindowLiningProperties Ifc2x {
        LiningDepth: LENGTH, LiningThickness: LENGTH, TransomThickness: LENGTH, MullionThickness: LENGTH,
        FirstTransomOffset: RATIO, SecondTransomOffset: RATIO, FirstMullionOffset: RATIO, SecondMullionOffset: RATIO,
        ShapeAspectStyle: None
    }
    WindowLiningProperties Ifc4 { LiningOffset: LENGTH, LiningToPanelOffsetX: LENGTH, LiningToPanelOffsetY: LENGTH }
    WindowPanelProperties Ifc2x {
        OperationType: None, PanelPosition: None, FrameDepth: LENGTH, FrameThickness: LENGTH, ShapeAspectStyle: None
    }
    PermeableCoveringProperties Ifc2x {
        OperationType: None, PanelPosition: None, FrameDepth: LENGTH, FrameThickness: LENGTH, ShapeAspectStyle: None
    }
    ReinforcementDefinitionProperties Ifc2x2 { DefinitionType: LABEL, ReinforcementSectionDefinitions: None }
    SectionReinforcementProperties Ifc2x2 {
        LongitudinalStartPosition: LENGTH, LongitudinalEndPosition: LENGTH, TransversePosition: LENGTH,
        ReinforcementRole: None, SectionDefinition: None, CrossSectionReinforcementDefinitions: None
    }
    ReinforcementBarProperties Ifc2x2 {
        TotalCrossSectionArea: AREA, SteelGrade: LABEL, BarSurface: None, EffectiveDepth: LENGTH,
        NominalBarDiameter: LENGTH, BarCount: Some("IfcCountMeasure")
    }
    EnergyProperties Ifc2x2 { EnergySequence: None, UserDefinedEnergySequence: LABEL }
    ElectricalBaseProperties Ifc2x2 {
        ElectricCurrentType: None, InputVoltage: Some("IfcElectricVoltageMeasure"), InputFrequency: FREQUENCY,
        FullLoadCurrent: CURRENT, MinimumCircuitCurrent: CURRENT, MaximumPowerInput: POWER, RatedPowerInput: POWER,
        InputPhase: Some("IfcInteger")
    }
    FluidFlowProperties Ifc2x2 {
        PropertySource: None, FlowConditionTimeSeries: None, VelocityTimeSeries: None, FlowrateTimeSeries: None,
        Fluid: None, PressureTimeSeries: None, UserDefinedPropertySource: LABEL, TemperatureSingleValue: TEMPERATURE,
        WetBulbTemperatureSingleValue: TEMPERATURE, WetBulbTemperatureTimeSeries: None, TemperatureTimeSeries: None,
        FlowrateSingleValue: None, FlowConditionSingleValue: RATIO,
        VelocitySingleValue: Some("IfcLinearVelocityMeasure"), PressureSingleValue: Some("IfcPressureMeasure")
    }
    ServiceLifeFactor Ifc2x2 { PredefinedType: None, UpperValue: None, MostUsedValue: None, LowerValue: None }
    SoundProperties Ifc2x3 { IsAttenuating: Some("IfcBoolean"), SoundScale: None, SoundValues: None }
    SoundValue Ifc2x2 { SoundLevelTimeSeries: None, Frequency: FREQUENCY, SoundLevelSingleValue: None }
    SpaceThermalLoadProperties Ifc2x2 {
        ApplicableValueRatio: RATIO, ThermalLoadSource: None, PropertySource: None, SourceDescription: Some("IfcText"),
        MaximumValue: POWER, MinimumValue: POWER, ThermalLoadTimeSeriesValues: None,
        UserDefinedThermalLoadSource: LABEL, UserDefinedPropertySource: LABEL, ThermalLoadType: None
    }
}

/// The attributes that a record of this kind has as properties; none where it is not predefined.
pub(super) fn fields(kind: Kind, schema: Schema) -> impl Iterator<Item = &'static Field> {
    FIELDS.iter().filter(move |field| kind.is_a(field.kind) && field.since <= schema)
}
