//! The wgpu side: one pipeline, one pass, and the picture read back.

use std::error::Error;

use ifcmesh::glam::Mat4;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages, TextureFormat, TextureUsages, VertexBufferLayout, VertexStepMode, vertex_attr_array};

use crate::batches::{Batches, Placed};
use crate::{HEIGHT, WIDTH};

const COLOUR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 };

/// No face is culled, so mirrored instances and open surfaces need no pipeline of their own.
fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let module = device.create_shader_module(wgpu::include_wgsl!("shader.wgsl"));
    let (position, normal) = (vertex_attr_array![0 => Float32x3], vertex_attr_array![1 => Float32x3]);
    let placed = vertex_attr_array![2 => Float32x3, 3 => Float32x3, 4 => Float32x3, 5 => Float32x3, 6 => Float32x4];
    let buffers = [
        Some(VertexBufferLayout { array_stride: 12, step_mode: VertexStepMode::Vertex, attributes: &position }),
        Some(VertexBufferLayout { array_stride: 12, step_mode: VertexStepMode::Vertex, attributes: &normal }),
        Some(VertexBufferLayout {
            array_stride: size_of::<Placed>() as u64,
            step_mode: VertexStepMode::Instance,
            attributes: &placed,
        }),
    ];
    let target = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..COLOUR.into() };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(target)],
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

fn texture(device: &wgpu::Device, format: TextureFormat, sample_count: u32, usage: TextureUsages) -> wgpu::Texture {
    let (dimension, usage) = (wgpu::TextureDimension::D2, usage | TextureUsages::RENDER_ATTACHMENT);
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: SIZE,
        mip_level_count: 1,
        sample_count,
        dimension,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// The picture as rows of RGBA.
pub fn render(batches: &Batches, camera: Mat4) -> Result<Vec<u8>, Box<dyn Error>> {
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let upload =
        |contents: &[u8], usage| device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
    let (pipeline, projection) =
        (pipeline(&device), upload(bytemuck::cast_slice(&camera.to_cols_array()), BufferUsages::UNIFORM));
    let entries = [wgpu::BindGroupEntry { binding: 0, resource: projection.as_entire_binding() }];
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let picture = texture(&device, COLOUR, 1, TextureUsages::COPY_SRC);
    let [samples, depth] = [COLOUR, DEPTH]
        .map(|format| texture(&device, format, SAMPLES, TextureUsages::empty()).create_view(&Default::default()));

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &samples,
            depth_slice: None,
            resolve_target: Some(&picture.create_view(&Default::default())),
            ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Discard },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    let vertex_data = [
        bytemuck::cast_slice(&batches.positions),
        bytemuck::cast_slice(&batches.normals),
        bytemuck::cast_slice(&batches.instances),
    ];
    for (slot, data) in (0..).zip(vertex_data) {
        pass.set_vertex_buffer(slot, upload(data, BufferUsages::VERTEX).slice(..));
    }
    pass.set_index_buffer(
        upload(bytemuck::cast_slice(&batches.indices), BufferUsages::INDEX).slice(..),
        wgpu::IndexFormat::Uint32,
    );
    for draw in &batches.draws {
        pass.draw_indexed(draw.indices.clone(), draw.first_vertex, draw.instances.clone());
    }
    drop(pass);

    let readback = upload(&vec![0; (4 * WIDTH * HEIGHT) as usize], BufferUsages::COPY_DST | BufferUsages::MAP_READ);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * WIDTH), ..Default::default() };
    encoder.copy_texture_to_buffer(
        picture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &readback, layout },
        SIZE,
    );
    queue.submit([encoder.finish()]);
    readback.map_async(wgpu::MapMode::Read, .., |_| ());
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(readback.get_mapped_range(..)?.to_vec())
}
