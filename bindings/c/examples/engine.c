// Loads a model as an engine would: one vertex buffer, one index buffer, and a list of draw calls. Each shape is
// uploaded once, however many elements share it. It builds as C99 and as C++.
//
//     engine house.ifc
#include <ifcmesh.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    float position[3];
    float normal[3];
} Vertex;

// Where a shape lies in the buffers.
typedef struct {
    bool is_uploaded;
    size_t first_vertex;
    size_t first_index;
} Upload;

// What glDrawElementsBaseVertex or DrawIndexed takes, with its uniforms.
typedef struct {
    size_t first_vertex;
    size_t first_index;
    size_t index_count;
    float transform[16];
    uint8_t colour[4];
    bool is_clockwise;
    bool is_two_sided;
    // For picking.
    uint64_t element_id;
} Draw;

// An array that grows.
typedef struct {
    void *data;
    size_t count;
    size_t capacity;
} Array;

typedef struct {
    Array vertices;
    Array indices;
    // By shape_id.
    Array uploads;
    Array draws;
    // Transforms are relative to this point, since floats are too coarse for map coordinates.
    double origin[3];
} World;

static void fail(const char *message) {
    fprintf(stderr, "error: %s\n", message);
    exit(1);
}

static void check(ifcmesh_status status) {
    if (status != IFCMESH_OK) fail(ifcmesh_last_error());
}

// Adds `count` zeroed members, at least one, and gives the first of them.
static void *append(Array *array, size_t count, size_t member_size) {
    if (array->count + count > array->capacity) {
        array->capacity = 2 * (array->count + count);
        array->data = realloc(array->data, array->capacity * member_size);
        if (!array->data) fail("out of memory");
    }
    void *first = (char *)array->data + array->count * member_size;
    array->count += count;
    return memset(first, 0, count * member_size);
}

static Upload upload_once(World *world, size_t shape_id, const ifcmesh_buffers *buffers) {
    if (shape_id >= world->uploads.count) append(&world->uploads, shape_id + 1 - world->uploads.count, sizeof(Upload));
    Upload *upload = (Upload *)world->uploads.data + shape_id;
    if (upload->is_uploaded) return *upload;

    upload->is_uploaded = true;
    upload->first_vertex = world->vertices.count;
    upload->first_index = world->indices.count;
    Vertex *vertices = (Vertex *)append(&world->vertices, buffers->vertex_count, sizeof(Vertex));
    for (size_t i = 0; i < buffers->vertex_count; i++) {
        memcpy(vertices[i].position, buffers->positions + 3 * i, sizeof vertices[i].position);
        memcpy(vertices[i].normal, buffers->normals + 3 * i, sizeof vertices[i].normal);
    }
    void *indices = append(&world->indices, buffers->index_count, sizeof(uint32_t));
    memcpy(indices, buffers->indices, buffers->index_count * sizeof(uint32_t));
    return *upload;
}

// One draw call for each colour.
static void add_instance(World *world, uint64_t element_id, ifcmesh_instance instance, const ifcmesh_buffers *buffers) {
    Upload upload = upload_once(world, instance.shape_id, buffers);
    if (world->draws.count == 0) memcpy(world->origin, instance.transform + 12, sizeof world->origin);
    for (int axis = 0; axis < 3; axis++) instance.transform[12 + axis] -= world->origin[axis];

    for (size_t i = 0; i < buffers->range_count; i++) {
        const ifcmesh_range *range = &buffers->ranges[i];
        Draw *draw = (Draw *)append(&world->draws, 1, sizeof(Draw));
        draw->first_vertex = upload.first_vertex;
        draw->first_index = upload.first_index + range->first_index;
        draw->index_count = range->index_count;
        for (int k = 0; k < 16; k++) draw->transform[k] = (float)instance.transform[k];
        memcpy(draw->colour, range->has_colour ? range->colour : instance.colour, sizeof draw->colour);
        draw->is_clockwise = instance.is_mirrored;
        draw->is_two_sided = !buffers->is_closed;
        draw->element_id = element_id;
    }
}

static void add_element(World *world, const ifcmesh_element *element) {
    uint64_t id;
    size_t instance_count;
    check(ifcmesh_element_integer(element, "id", &id));
    check(ifcmesh_element_instance_count(element, &instance_count));
    for (size_t i = 0; i < instance_count; i++) {
        ifcmesh_instance instance;
        ifcmesh_shape *shape;
        ifcmesh_buffers buffers;
        check(ifcmesh_element_instance(element, i, &instance));
        check(ifcmesh_element_shape(element, i, &shape));
        check(ifcmesh_shape_buffers(shape, &buffers));
        if (buffers.index_count > 0) add_instance(world, id, instance, &buffers);
        // This ends the loan of `buffers`.
        ifcmesh_shape_free(shape);
    }
}

// Elements are added while later ones are still being meshed.
static void load(World *world, const char *path) {
    ifcmesh_model *model;
    ifcmesh_stream *stream;
    ifcmesh_outcome *outcome;
    bool is_complete;
    check(ifcmesh_model_open(path, NULL, &model));
    check(ifcmesh_model_stream(model, NULL, &stream));
    for (;;) {
        ifcmesh_element *element;
        check(ifcmesh_stream_next(stream, &element));
        if (!element) break;
        add_element(world, element);
        ifcmesh_element_free(element);
    }
    check(ifcmesh_stream_outcome(stream, &outcome));
    check(ifcmesh_outcome_is_complete(outcome, &is_complete));
    if (!is_complete) fprintf(stderr, "warning: a part of the model could not be meshed\n");
    ifcmesh_outcome_free(outcome);
    ifcmesh_stream_free(stream);
    ifcmesh_model_free(model);
}

// In place of a GPU: runs a draw call, and gives its triangles' share of the volume that they enclose.
static double volume_drawn(const World *world, const Draw *draw) {
    const Vertex *vertices = (const Vertex *)world->vertices.data + draw->first_vertex;
    const uint32_t *indices = (const uint32_t *)world->indices.data + draw->first_index;
    const float *m = draw->transform;
    double sum = 0;
    for (size_t i = 0; i < draw->index_count; i += 3) {
        double p[3][3];
        for (size_t corner = 0; corner < 3; corner++) {
            const float *v = vertices[indices[i + corner]].position;
            for (int k = 0; k < 3; k++) p[corner][k] = m[k] * v[0] + m[4 + k] * v[1] + m[8 + k] * v[2] + m[12 + k];
        }
        for (int k = 0; k < 3; k++) {
            int next = (k + 1) % 3, last = (k + 2) % 3;
            sum += p[0][k] * (p[1][next] * p[2][last] - p[1][last] * p[2][next]);
        }
    }
    return (draw->is_clockwise ? -sum : sum) / 6;
}

int main(int argc, char **argv) {
    World world;
    size_t triangles = 0;
    double volume = 0;
    if (argc != 2) fail("give one IFC file");

    memset(&world, 0, sizeof world);
    load(&world, argv[1]);
    for (size_t i = 0; i < world.draws.count; i++) {
        const Draw *draw = (const Draw *)world.draws.data + i;
        triangles += draw->index_count / 3;
        if (!draw->is_two_sided) volume += volume_drawn(&world, draw);
    }
    printf("uploaded %zu vertices and %zu triangles\n", world.vertices.count, world.indices.count / 3);
    printf("drew %zu triangles in %zu calls, around %.2f m3\n", triangles, world.draws.count, volume);

    free(world.vertices.data);
    free(world.indices.data);
    free(world.uploads.data);
    free(world.draws.data);
    return 0;
}
