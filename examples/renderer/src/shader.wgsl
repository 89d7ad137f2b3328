@group(0) @binding(0) var<uniform> projection: mat4x4<f32>;

struct Instance {
    @location(2) x: vec3<f32>,
    @location(3) y: vec3<f32>,
    @location(4) z: vec3<f32>,
    @location(5) origin: vec3<f32>,
    @location(6) colour: vec4<f32>,
}

struct Fragment {
    @builtin(position) position: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) colour: vec4<f32>,
}

@vertex
fn vertex(@location(0) position: vec3<f32>, @location(1) normal: vec3<f32>, instance: Instance) -> Fragment {
    let axes = mat3x3(instance.x, instance.y, instance.z);
    // Instances never shear, so the inverse transpose only divides by each axis's squared length.
    let squares = vec3(dot(instance.x, instance.x), dot(instance.y, instance.y), dot(instance.z, instance.z));
    return Fragment(projection * vec4(axes * position + instance.origin, 1.0), axes * (normal / squares), instance.colour);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    let sun = max(dot(normalize(in.normal), normalize(vec3(-0.3, -0.6, 0.75))), 0.0);
    return vec4(in.colour.rgb * (0.35 + 0.75 * sun), in.colour.a);
}
