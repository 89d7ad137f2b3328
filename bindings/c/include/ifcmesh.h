// ifcmesh: IFC building models to closed triangle meshes. For C99 and C++.
// Generated from bindings/c/src; do not edit. docs/c.md has examples, and lists the options and fields.
//
// Units     Metres and radians, with Z up.
// Errors    Each call returns a status. After a failure, ifcmesh_last_error says why, and the results are zeroed.
// Handles   Free each handle that you are given, once, in any order: none depends on another. To free NULL does
//           nothing. A handle that is NULL, freed or of another type is an error, and no crash.
// Arrays    A pointer in a result is borrowed: do not write to it or free it. It is valid until the handle that it was
//           read from is freed. An empty array is NULL.
// Strings   UTF-8 with a final zero, on Windows too. On Unix, a path may be any bytes. Arguments are only read during
//           the call.
// Threads   Any thread may use any handle, also while others do. The library never calls your code. Its own threads
//           start when they are needed, and have ended once the last handle is freed.
// Versions  Functions, structs and the values of codes never change. New options, fields and topics come by name.

#ifndef IFCMESH_H
#define IFCMESH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The version of this header.
#define IFCMESH_VERSION "0.1.0"

// How a call went. A later version may add codes, so take any other than IFCMESH_OK as a failure.
typedef enum {
    // It worked. Single elements may still have failed: see their "status" and "notes".
    IFCMESH_OK = 0,
    // A null pointer, a freed handle or one of another type, bad UTF-8, an unknown field, or an index out of range.
    IFCMESH_BAD_ARGUMENT = 1,
    // An option is unknown, or its value makes no sense.
    IFCMESH_BAD_OPTION = 2,
    // The system refused to read, to write, or to start a thread.
    IFCMESH_IO = 3,
    // The input is not IFC in STEP text.
    IFCMESH_NOT_IFC = 4,
    // The input is too broken to begin on.
    IFCMESH_DAMAGED = 5,
    // A limit, or the capacity of an output format, was passed.
    IFCMESH_LIMIT = 6,
    // The filters match nothing.
    IFCMESH_NO_MATCH = 7,
    // The file has no body, or every one of them failed.
    IFCMESH_NOTHING_TO_WRITE = 8,
    // The work was cancelled.
    IFCMESH_CANCELLED = 9,
    // The file does not say where the frame that was asked for lies.
    IFCMESH_NO_FRAME = 10,
    // A fault in ifcmesh itself. Please report it.
    IFCMESH_INTERNAL = 11,
} ifcmesh_status;

// JSON text, or the content of a file.
typedef struct ifcmesh_bytes ifcmesh_bytes;

// A product with its meshes, and how they turned out.
typedef struct ifcmesh_element ifcmesh_element;

// An indexed IFC file, or several that were joined. It can be meshed any number of times.
typedef struct ifcmesh_model ifcmesh_model;

// Options for opening, meshing and writing. Each call reads those that concern it, so one handle can serve all.
// Wherever options are taken, NULL means the defaults.
typedef struct ifcmesh_options ifcmesh_options;

// The counts, warnings and skipped products of one run.
typedef struct ifcmesh_outcome ifcmesh_outcome;

// Watches or cancels work from another thread. It is attached with ifcmesh_options_set_progress.
typedef struct ifcmesh_progress ifcmesh_progress;

// Meshed elements, in the order of their STEP ids, and model by model where several were joined.
typedef struct ifcmesh_scene ifcmesh_scene;

// A mesh in its own frame, which any number of instances share. It does not keep its model in memory.
typedef struct ifcmesh_shape ifcmesh_shape;

// Elements that are being meshed in the background. It pauses while the caller is behind, so only a part of the model
// is in memory at once.
typedef struct ifcmesh_stream ifcmesh_stream;

// A box along the axes. Around nothing, `min` is greater than `max`.
typedef struct {
    double min[3];
    double max[3];
} ifcmesh_bounds;

// A mesh for measuring or for collisions: in full precision, with triangles that share their points.
typedef struct {
    // X, Y and Z of each point.
    const double *positions;
    size_t point_count;
    // Three for each triangle, anticlockwise as seen from outside.
    const uint32_t *indices;
    size_t index_count;
} ifcmesh_mesh;

// A shape at its place in the world.
typedef struct {
    // From the shape's frame to the world, column by column, so the translation is at 12, 13 and 14. It may scale and
    // mirror, but never shears. Subtract your camera's position before you cast it to float.
    double transform[16];
    // Equal for the instances that share a shape, so that each is uploaded once. Each scene or stream counts from 0.
    size_t shape_id;
    // Red, green and blue in sRGB, and opacity, for the triangles that have no colour of their own.
    uint8_t colour[4];
    // Whether the transform mirrors, which makes the triangles run clockwise.
    bool is_mirrored;
} ifcmesh_instance;

// The triangles of one colour, as a part of the indices.
typedef struct {
    uint32_t first_index;
    uint32_t index_count;
    // Red, green and blue in sRGB, and opacity.
    uint8_t colour[4];
    // If not, the triangles take the colour of their instance.
    bool has_colour;
} ifcmesh_range;

// A shape as a GPU wants it: points are split where the shading breaks, and triangles are grouped by colour.
typedef struct {
    // X, Y and Z of each vertex, near the shape's own origin.
    const float *positions;
    // X, Y and Z of each vertex's unit normal.
    const float *normals;
    size_t vertex_count;
    // Three for each triangle, anticlockwise as seen from outside.
    const uint32_t *indices;
    size_t index_count;
    // One for each colour. Together they cover the indices.
    const ifcmesh_range *ranges;
    size_t range_count;
    // Whether it is a closed solid. Draw both sides of one that is not.
    bool is_closed;
} ifcmesh_buffers;

// A line, such as an alignment or a grid axis.
typedef struct {
    // X, Y and Z of each point.
    const double *positions;
    // 0 for a shape with triangles, and 1 for a connection at a single point.
    size_t point_count;
    // The tag of a grid axis, such as "A", or else NULL.
    const char *tag;
} ifcmesh_polyline;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why the latest failed call on this thread failed, in plain words. It is never NULL, and is valid until another call
// fails on this thread.
const char *ifcmesh_last_error(void);

// The version of the library that is running, such as "0.1.0". The string lasts for ever.
const char *ifcmesh_version(void);

// How many threads later calls work on, up to 1024. The default, 0, means one for each core. No result depends on it.
ifcmesh_status ifcmesh_set_threads(size_t count);

// Every option, field and topic that this version knows, as JSON: the lists "options", "fields" and "topics". Each
// member has its "name" and "doc". An option has its "group", "type" and "words" too, and a field its "type", and its
// key in a report, "in_report".
ifcmesh_status ifcmesh_describe(ifcmesh_bytes **json);

// The default options.
ifcmesh_status ifcmesh_options_new(ifcmesh_options **options);

// Turns an option on or off, such as "layers".
ifcmesh_status ifcmesh_options_set_flag(ifcmesh_options *options, const char *name, bool value);

// Sets an option to a number, such as "tolerance" to 0.005. Lengths are metres, and angles radians.
ifcmesh_status ifcmesh_options_set_number(ifcmesh_options *options, const char *name, double value);

// Sets an option to several numbers, such as "offset" to three, or "size" to two.
// `values` must point to `count` numbers.
ifcmesh_status ifcmesh_options_set_numbers(ifcmesh_options *options,
                                           const char *name,
                                           const double *values,
                                           size_t count);

// Sets an option to text, such as "fuse" to "all". For a list, such as "include", each call adds one member.
ifcmesh_status ifcmesh_options_set_text(ifcmesh_options *options, const char *name, const char *value);

// Sets several options from a JSON object, such as {"tolerance": 0.005, "include": ["IfcWall", "IfcSlab"]}.
// If one is refused, none is set.
ifcmesh_status ifcmesh_options_set_json(ifcmesh_options *options, const char *json);

// Lets `progress` watch and cancel ifcmesh_model_mesh, _stream, _save and _check, and cancel ifcmesh_scene_save. NULL
// detaches it.
ifcmesh_status ifcmesh_options_set_progress(ifcmesh_options *options, const ifcmesh_progress *progress);

// Frees the options. Work that was begun with them goes on.
ifcmesh_status ifcmesh_options_free(ifcmesh_options *options);

// A handle with nothing done, which is not cancelled.
ifcmesh_status ifcmesh_progress_new(ifcmesh_progress **progress);

// The shapes meshed so far, and the shapes to mesh, in all the work that was begun with this handle.
ifcmesh_status ifcmesh_progress_get(const ifcmesh_progress *progress, size_t *done, size_t *total);

// Ends the work after the shapes in hand, with IFCMESH_CANCELLED. A cancelled save leaves no file behind. The handle
// stays cancelled, so later work needs a new one. This takes a lock, so do not call it from a signal handler.
ifcmesh_status ifcmesh_progress_cancel(ifcmesh_progress *progress);

// Frees the handle. Work that has it goes on.
ifcmesh_status ifcmesh_progress_free(ifcmesh_progress *progress);

// Opens an IFC file, plain, zipped or gzipped. The file is read whole, and is closed when this returns.
ifcmesh_status ifcmesh_model_open(const char *path, const ifcmesh_options *options, ifcmesh_model **model);

// As ifcmesh_model_open, from the content of a file. The content is copied.
// `data` must point to `size` bytes.
ifcmesh_status ifcmesh_model_from_memory(const void *data,
                                         size_t size,
                                         const ifcmesh_options *options,
                                         ifcmesh_model **model);

// Several models as one, to mesh, stream or save together. An element's field "file" gives the name of its model.
// Their content is shared, not copied, and they may be freed afterwards.
// `models` and `names` must each point to `count` values.
ifcmesh_status ifcmesh_model_join(ifcmesh_model *const *models,
                                  const char *const *names,
                                  size_t count,
                                  ifcmesh_model **joined);

// What `ifcmesh info --json` prints: the schema, exporter, units, georeferencing, storeys and counts by type.
// Not for a joined model.
ifcmesh_status ifcmesh_model_info(const ifcmesh_model *model, ifcmesh_bytes **json);

// What `ifcmesh check --json` prints: broken schema rules, and elements that do not mesh into closed solids. A `deep`
// check also finds meshes that run through themselves. Of the options, only the progress counts. Not for a joined
// model.
ifcmesh_status ifcmesh_model_check(const ifcmesh_model *model,
                                   bool deep,
                                   const ifcmesh_options *options,
                                   ifcmesh_bytes **json);

// Meshes the selected elements into memory. A file with no body gives an empty scene.
ifcmesh_status ifcmesh_model_mesh(const ifcmesh_model *model, const ifcmesh_options *options, ifcmesh_scene **scene);

// Meshes one element, named by its GlobalId or its STEP id, in the project's frame. It gives NULL for one that has no
// body of its own. Of the options, only the group "quality" counts. Not for a joined model.
ifcmesh_status ifcmesh_model_mesh_element(const ifcmesh_model *model,
                                          const char *guid_or_id,
                                          const ifcmesh_options *options,
                                          ifcmesh_element **element);

// Begins to mesh the selected elements in the background, and returns at once. Take them with ifcmesh_stream_next,
// which also reports any error of the run, such as an unknown class.
ifcmesh_status ifcmesh_model_stream(const ifcmesh_model *model,
                                    const ifcmesh_options *options,
                                    ifcmesh_stream **stream);

// Meshes the selected elements straight into the file that the extension of `path` asks for: .stl, .obj, .glb, .3mf
// or .png. Files appear only once all are complete, and missing folders are made. `outcome` may be NULL.
ifcmesh_status ifcmesh_model_save(const ifcmesh_model *model,
                                  const char *path,
                                  const ifcmesh_options *options,
                                  ifcmesh_outcome **outcome);

// Frees the model. Its scenes, streams and elements stay valid, and keep its text in memory until they are freed.
ifcmesh_status ifcmesh_model_free(ifcmesh_model *model);

// Waits for the next element, in the order of STEP ids. After the last it gives NULL, with IFCMESH_OK. Once it has
// ended or failed, each further call does the same.
ifcmesh_status ifcmesh_stream_next(ifcmesh_stream *stream, ifcmesh_element **element);

// How the meshing went. It is known once ifcmesh_stream_next has given NULL.
ifcmesh_status ifcmesh_stream_outcome(const ifcmesh_stream *stream, ifcmesh_outcome **outcome);

// Frees the stream. One that has not ended is cancelled first, with any ifcmesh_progress that it has, and the call
// waits for the shapes in hand. The elements that it gave stay valid.
ifcmesh_status ifcmesh_stream_free(ifcmesh_stream *stream);

// How many elements it has, failed ones included.
ifcmesh_status ifcmesh_scene_element_count(const ifcmesh_scene *scene, size_t *count);

// A new handle to one element. No mesh is copied.
ifcmesh_status ifcmesh_scene_element(const ifcmesh_scene *scene, size_t index, ifcmesh_element **element);

// With the option "fuse" set to "all", the union of the elements. NULL where nothing was fused, or nothing is closed.
ifcmesh_status ifcmesh_scene_whole(const ifcmesh_scene *scene, ifcmesh_element **element);

// The box around everything, in the world.
ifcmesh_status ifcmesh_scene_bounds(const ifcmesh_scene *scene, ifcmesh_bounds *bounds);

// How the meshing went.
ifcmesh_status ifcmesh_scene_outcome(const ifcmesh_scene *scene, ifcmesh_outcome **outcome);

// Writes files as ifcmesh_model_save does, without meshing again. `outcome` may be NULL.
ifcmesh_status ifcmesh_scene_save(const ifcmesh_scene *scene,
                                  const char *path,
                                  const ifcmesh_options *options,
                                  ifcmesh_outcome **outcome);

// Writes one file into memory, in the option "format", which must be set. An OBJ written this way has no colours.
// `warnings` gets a JSON list of texts, and may be NULL.
ifcmesh_status ifcmesh_scene_write(const ifcmesh_scene *scene,
                                   const ifcmesh_options *options,
                                   ifcmesh_bytes **content,
                                   ifcmesh_bytes **warnings);

// The tree, types, materials, properties and quantities as JSON, in xeokit's form. `warnings` gets a JSON list of
// texts, and may be NULL.
ifcmesh_status ifcmesh_scene_metadata(const ifcmesh_scene *scene,
                                      const ifcmesh_options *options,
                                      ifcmesh_bytes **content,
                                      ifcmesh_bytes **warnings);

// Frees the scene. Its elements and shapes stay valid.
ifcmesh_status ifcmesh_scene_free(ifcmesh_scene *scene);

// A field that is text, such as "guid", "ifc_class", "name", "storey" or "status". It is NULL where the element has
// none, and is borrowed until `element` is freed.
ifcmesh_status ifcmesh_element_text(const ifcmesh_element *element, const char *field, const char **value);

// A field that is a whole number, such as "id" or "triangle_count".
ifcmesh_status ifcmesh_element_integer(const ifcmesh_element *element, const char *field, uint64_t *value);

// A field that is a real number, such as "volume", "area" or "length". It is NaN where the element has none, as an
// open one has no volume.
ifcmesh_status ifcmesh_element_number(const ifcmesh_element *element, const char *field, double *value);

// A field that is true or false, such as "is_closed".
ifcmesh_status ifcmesh_element_flag(const ifcmesh_element *element, const char *field, bool *value);

// One topic as JSON, such as "notes", "properties", "materials" or "parents".
ifcmesh_status ifcmesh_element_json(const ifcmesh_element *element, const char *topic, ifcmesh_bytes **json);

// Whether it is of this IFC class, such as "IfcWall", or of a subtype.
ifcmesh_status ifcmesh_element_is_a(const ifcmesh_element *element, const char *ifc_class, bool *is_a);

// The box around it, in the world.
ifcmesh_status ifcmesh_element_bounds(const ifcmesh_element *element, ifcmesh_bounds *bounds);

// All its instances as one mesh in the world. That is made on the first call, and borrowed until `element` is freed.
ifcmesh_status ifcmesh_element_mesh(const ifcmesh_element *element, ifcmesh_mesh *mesh);

// How many instances it has. There are none where it failed, or was cut away entirely.
ifcmesh_status ifcmesh_element_instance_count(const ifcmesh_element *element, size_t *count);

// One of its instances.
ifcmesh_status ifcmesh_element_instance(const ifcmesh_element *element, size_t index, ifcmesh_instance *instance);

// A new handle to the shape of the instance at `index`. No mesh is copied.
ifcmesh_status ifcmesh_element_shape(const ifcmesh_element *element, size_t index, ifcmesh_shape **shape);

// Frees the element. Its shapes stay valid.
ifcmesh_status ifcmesh_element_free(ifcmesh_element *element);

// Its vertex and index buffers, borrowed until `shape` is freed.
ifcmesh_status ifcmesh_shape_buffers(const ifcmesh_shape *shape, ifcmesh_buffers *buffers);

// Its mesh in its own frame, borrowed until `shape` is freed.
ifcmesh_status ifcmesh_shape_mesh(const ifcmesh_shape *shape, ifcmesh_mesh *mesh);

// The edges to draw as outlines: for each, two indices into the points of ifcmesh_shape_mesh. They are found on the
// first call, and borrowed until `shape` is freed.
ifcmesh_status ifcmesh_shape_edges(const ifcmesh_shape *shape, const uint32_t **indices, size_t *index_count);

// Its line in its own frame, borrowed until `shape` is freed. See the options "lines" and "connections".
ifcmesh_status ifcmesh_shape_polyline(const ifcmesh_shape *shape, ifcmesh_polyline *polyline);

// The box around it, in its own frame.
ifcmesh_status ifcmesh_shape_bounds(const ifcmesh_shape *shape, ifcmesh_bounds *bounds);

// Frees the handle, and with it all that was borrowed through it.
ifcmesh_status ifcmesh_shape_free(ifcmesh_shape *shape);

// False where an element is degraded or failed, or an input is damaged. That is the command's exit status 3.
ifcmesh_status ifcmesh_outcome_is_complete(const ifcmesh_outcome *outcome, bool *is_complete);

// All of it as JSON: the counts by status, the skipped products, the warnings, the damage, the frame, the shift, and
// the files that were written.
ifcmesh_status ifcmesh_outcome_json(const ifcmesh_outcome *outcome, ifcmesh_bytes **json);

// Frees the outcome.
ifcmesh_status ifcmesh_outcome_free(ifcmesh_outcome *outcome);

// The content, borrowed until `bytes` is freed. A zero follows it, so JSON can be used as a string. `size` does not
// count that zero, and may be NULL.
ifcmesh_status ifcmesh_bytes_get(const ifcmesh_bytes *bytes, const char **data, size_t *size);

// Frees the bytes.
ifcmesh_status ifcmesh_bytes_free(ifcmesh_bytes *bytes);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* IFCMESH_H */
