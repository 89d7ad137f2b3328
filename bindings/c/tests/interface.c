// The interface as C uses it: arrays, lifetimes, errors, streams and threads. Run it in an empty folder.
#include <ifcmesh.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(fact) ((fact) ? (void)0 : fail(#fact, __LINE__))
#define OK(call) EXPECT((call) == IFCMESH_OK)
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(ifcmesh_last_error(), words))
#define NEAR(a, b) EXPECT(fabs((a) - (b)) < 1e-6)

// More elements than a stream holds ready, so that one which is not read has to pause.
#define MANY 700

static void fail(const char *fact, int line) {
    fprintf(stderr, "interface.c:%d: %s\nThe last error: %s\n", line, fact, ifcmesh_last_error());
    exit(1);
}

static const char HEAD[] =
    "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"
    "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);";
static const char TAIL[] = "ENDSEC;END-ISO-10303-21;";

// A red block of 1 by 2 by 3 m, as the wall #30 at the origin, and mirrored in X as the wall #31 at X = 100.
// The wall #32 is broken, and #40 is a grid with one axis of 4 m.
static const char WALLS[] =
    "#3=IFCBLOCK(#2,1.,2.,3.);#4=IFCCOLOURRGB($,1.,0.,0.);#5=IFCSURFACESTYLESHADING(#4,0.);"
    "#6=IFCSURFACESTYLE('Red',.BOTH.,(#5));#7=IFCSTYLEDITEM(#3,(#6),$);"
    "#8=IFCSHAPEREPRESENTATION($,'Body','CSG',(#3));#9=IFCREPRESENTATIONMAP(#2,#8);"
    "#10=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);#11=IFCMAPPEDITEM(#9,#10);"
    "#12=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#11));#13=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));"
    "#14=IFCDIRECTION((-1.,0.,0.));#15=IFCDIRECTION((0.,1.,0.));#16=IFCCARTESIANPOINT((100.,0.,0.));"
    "#17=IFCCARTESIANTRANSFORMATIONOPERATOR3D(#14,#15,#16,$,$);#18=IFCMAPPEDITEM(#9,#17);"
    "#19=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#18));#20=IFCPRODUCTDEFINITIONSHAPE($,$,(#19));"
    "#21=IFCSPHERE(#2,-1.);#22=IFCSHAPEREPRESENTATION($,'Body','CSG',(#21));#23=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));"
    "#30=IFCWALL('a',$,'T\\X\\FCr',$,$,$,#13,$,$);#31=IFCWALL('b',$,$,$,$,$,#20,$,$);"
    "#32=IFCWALL('c',$,$,$,$,$,#23,$,$);"
    "#35=IFCCARTESIANPOINT((0.,0.));#36=IFCCARTESIANPOINT((0.,4.));#37=IFCPOLYLINE((#35,#36));"
    "#38=IFCGRIDAXIS('A',#37,.T.);#40=IFCGRID('g',$,$,$,$,$,$,(#38),(),$,$);";

// The text is freed at once, so a model that did not copy it would show under valgrind.
static ifcmesh_model *model_of(const char *records) {
    ifcmesh_model *model;
    char *text = (char *)malloc(sizeof HEAD + strlen(records) + sizeof TAIL);
    int size = sprintf(text, "%s%s%s", HEAD, records, TAIL);
    OK(ifcmesh_model_from_memory(text, (size_t)size, NULL, &model));
    free(text);
    return model;
}

// Blocks from #10 on, whose volumes are 1, 2, 3 and so on.
static ifcmesh_model *blocks(int count) {
    static char records[MANY * 40];
    char *end = records;
    for (int i = 0; i < count; i++) end += sprintf(end, "#%d=IFCBLOCK(#2,1.,1.,%d.);", 10 + i, 1 + i);
    return model_of(records);
}

static ifcmesh_options *options_of(const char *json) {
    ifcmesh_options *options;
    OK(ifcmesh_options_new(&options));
    OK(ifcmesh_options_set_json(options, json));
    return options;
}

// The model and the options are gone before the scene is used.
static ifcmesh_scene *walls(const char *json) {
    ifcmesh_model *model = model_of(WALLS);
    ifcmesh_options *options = options_of(json);
    ifcmesh_scene *scene;
    OK(ifcmesh_model_mesh(model, options, &scene));
    OK(ifcmesh_options_free(options));
    OK(ifcmesh_model_free(model));
    return scene;
}

static ifcmesh_element *element_of(ifcmesh_scene *scene, size_t index) {
    ifcmesh_element *element;
    OK(ifcmesh_scene_element(scene, index, &element));
    OK(ifcmesh_scene_free(scene));
    return element;
}

static double number(const ifcmesh_element *element, const char *field) {
    double value;
    OK(ifcmesh_element_number(element, field, &value));
    return value;
}

// Frees the bytes.
static bool says(ifcmesh_bytes *bytes, const char *words) {
    const char *text;
    OK(ifcmesh_bytes_get(bytes, &text, NULL));
    bool found = strstr(text, words) != NULL;
    OK(ifcmesh_bytes_free(bytes));
    return found;
}

static double volume_of(ifcmesh_mesh mesh) {
    double sum = 0;
    for (size_t i = 0; i < mesh.index_count; i += 3) {
        const double *a = mesh.positions + 3 * mesh.indices[i], *b = mesh.positions + 3 * mesh.indices[i + 1],
                     *c = mesh.positions + 3 * mesh.indices[i + 2];
        for (int k = 0; k < 3; k++) sum += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
    }
    return sum / 6;
}

static void a_shape_lends_its_arrays_after_all_else_is_freed(void) {
    ifcmesh_element *wall = element_of(walls("{}"), 0);
    ifcmesh_instance instance;
    ifcmesh_shape *shape;
    ifcmesh_buffers buffers;
    ifcmesh_mesh mesh;
    ifcmesh_bounds box;
    const uint32_t *edges;
    size_t edge_indices;
    OK(ifcmesh_element_instance(wall, 0, &instance));
    OK(ifcmesh_element_shape(wall, 0, &shape));
    OK(ifcmesh_shape_buffers(shape, &buffers));
    OK(ifcmesh_element_free(wall));
    OK(ifcmesh_shape_mesh(shape, &mesh));
    OK(ifcmesh_shape_bounds(shape, &box));
    OK(ifcmesh_shape_edges(shape, &edges, &edge_indices));

    EXPECT(buffers.vertex_count == 24 && buffers.index_count == 36 && buffers.is_closed);
    EXPECT(buffers.range_count == 1 && buffers.ranges->first_index == 0 && buffers.ranges->index_count == 36);
    EXPECT(!memcmp(buffers.ranges->has_colour ? buffers.ranges->colour : instance.colour, "\xFF\0\0\xFF", 4));
    for (size_t i = 0; i < 3 * buffers.vertex_count; i++) {
        // Each normal lies along an axis, and points out of the side that its vertex is on.
        const double *side = buffers.normals[i] > 0 ? box.max : box.min;
        if (buffers.normals[i] != 0) NEAR(buffers.positions[i], side[i % 3]);
    }
    EXPECT(mesh.point_count == 8 && edge_indices == 2 * 12 && edges[edge_indices - 1] < 8);
    NEAR(volume_of(mesh), 6);
    NEAR(box.max[2] - box.min[2], 3);
    OK(ifcmesh_shape_free(shape));
}

static void a_mirrored_instance_shares_the_shape(void) {
    ifcmesh_scene *scene = walls("{}");
    ifcmesh_element *first, *second;
    ifcmesh_instance plain, mirrored;
    ifcmesh_bounds all, box;
    ifcmesh_mesh mesh;
    OK(ifcmesh_scene_bounds(scene, &all));
    OK(ifcmesh_scene_element(scene, 0, &first));
    second = element_of(scene, 1);
    OK(ifcmesh_element_instance(first, 0, &plain));
    OK(ifcmesh_element_instance(second, 0, &mirrored));
    EXPECT(plain.shape_id == mirrored.shape_id && !plain.is_mirrored && mirrored.is_mirrored);
    EXPECT(mirrored.transform[0] == -1 && mirrored.transform[12] > 98 && mirrored.transform[15] == 1);
    OK(ifcmesh_element_bounds(second, &box));
    EXPECT(box.min[0] == 99 && box.max[0] == 100 && all.min[0] == 0 && all.max[0] == 100);
    OK(ifcmesh_element_mesh(second, &mesh));
    NEAR(volume_of(mesh), 6);
    EXPECT(mesh.positions[0] >= 99);
    OK(ifcmesh_element_free(first));
    OK(ifcmesh_element_free(second));
}

static void a_failed_element_is_no_error_and_names_its_entity(void) {
    ifcmesh_scene *scene = walls("{}");
    ifcmesh_outcome *outcome;
    ifcmesh_bytes *json;
    ifcmesh_mesh mesh;
    const char *status, *name;
    bool is_complete, is_a;
    size_t count;
    OK(ifcmesh_scene_outcome(scene, &outcome));
    ifcmesh_element *broken = element_of(scene, 2);
    OK(ifcmesh_element_text(broken, "status", &status));
    OK(ifcmesh_element_text(broken, "name", &name));
    OK(ifcmesh_element_instance_count(broken, &count));
    OK(ifcmesh_element_mesh(broken, &mesh));
    OK(ifcmesh_element_is_a(broken, "IfcElement", &is_a));
    EXPECT(!strcmp(status, "failed") && !name && count == 0 && !mesh.indices && is_a);
    OK(ifcmesh_element_json(broken, "notes", &json));
    EXPECT(says(json, "\"entity\":21"));
    OK(ifcmesh_outcome_is_complete(outcome, &is_complete));
    OK(ifcmesh_outcome_json(outcome, &json));
    EXPECT(says(json, "\"failed\":1") && !is_complete);
    OK(ifcmesh_outcome_free(outcome));
    OK(ifcmesh_element_free(broken));
}

static void a_grid_gives_a_line(void) {
    ifcmesh_element *grid = element_of(walls("{\"lines\": true}"), 3);
    ifcmesh_shape *shape;
    ifcmesh_polyline line;
    OK(ifcmesh_element_shape(grid, 0, &shape));
    OK(ifcmesh_shape_polyline(shape, &line));
    EXPECT(line.point_count == 2 && !strcmp(line.tag, "A") && isnan(number(grid, "volume")));
    NEAR(line.positions[4] - line.positions[1], 4);
    OK(ifcmesh_element_free(grid));
    OK(ifcmesh_shape_free(shape));
}

static void one_element_and_joined_models(void) {
    ifcmesh_model *models[2] = {model_of(WALLS), blocks(2)}, *joined;
    const char *names[2] = {"walls", "blocks"}, *text;
    ifcmesh_options *options = options_of("{\"fuse\": \"all\"}");
    ifcmesh_element *element;
    ifcmesh_scene *scene;
    ifcmesh_bytes *json;
    OK(ifcmesh_model_mesh_element(models[0], "a", NULL, &element));
    OK(ifcmesh_element_text(element, "name", &text));
    EXPECT(!strcmp(text, "T\xC3\xBCr"));
    OK(ifcmesh_element_free(element));
    FAILS(ifcmesh_model_mesh_element(models[0], "999", NULL, &element), IFCMESH_NO_MATCH, "999");

    OK(ifcmesh_model_join(models, names, 2, &joined));
    OK(ifcmesh_model_free(models[0]));
    OK(ifcmesh_model_free(models[1]));
    FAILS(ifcmesh_model_info(joined, &json), IFCMESH_BAD_ARGUMENT, "single model");
    OK(ifcmesh_model_mesh(joined, options, &scene));
    OK(ifcmesh_scene_whole(scene, &element));
    // The blocks lie inside the first wall.
    NEAR(number(element, "volume"), 12);
    OK(ifcmesh_element_free(element));
    element = element_of(scene, 3);
    OK(ifcmesh_element_text(element, "file", &text));
    EXPECT(!strcmp(text, "blocks"));
    OK(ifcmesh_element_free(element));
    OK(ifcmesh_options_free(options));
    OK(ifcmesh_model_free(joined));
}

static void files_go_to_memory_and_to_paths_in_utf8(void) {
    ifcmesh_scene *scene = walls("{}");
    ifcmesh_options *options = options_of("{\"format\": \"stl\"}");
    ifcmesh_model *model;
    ifcmesh_bytes *bytes;
    const char *data, *path = "H\xC3\xA4us \xE5\xAE\xB6/a.stl";
    size_t size;
    FAILS(ifcmesh_scene_write(scene, NULL, &bytes, NULL), IFCMESH_BAD_OPTION, "format");
    OK(ifcmesh_scene_write(scene, options, &bytes, NULL));
    OK(ifcmesh_bytes_get(bytes, &data, &size));
    EXPECT(size == 84 + 24 * 50 && data[80] == 24 && data[size] == 0);
    OK(ifcmesh_bytes_free(bytes));
    OK(ifcmesh_scene_metadata(scene, NULL, &bytes, NULL));
    EXPECT(says(bytes, "metaObjects"));
    OK(ifcmesh_scene_save(scene, path, NULL, NULL));
    FAILS(ifcmesh_model_open(path, NULL, &model), IFCMESH_NOT_IFC, path);
    OK(ifcmesh_options_free(options));
    OK(ifcmesh_scene_free(scene));
}

static void wrong_arguments_are_errors(void) {
    ifcmesh_options *options = options_of("{}");
    ifcmesh_element *wall = element_of(walls("{}"), 0);
    ifcmesh_model *model = (ifcmesh_model *)options;
    ifcmesh_instance instance;
    double value = 7;
    FAILS(ifcmesh_model_open("missing.ifc", NULL, &model), IFCMESH_IO, "missing.ifc");
    EXPECT(model == NULL);
    FAILS(ifcmesh_model_from_memory("<html>", 6, NULL, &model), IFCMESH_NOT_IFC, "HTML");
    FAILS(ifcmesh_model_from_memory("", (size_t)-1, NULL, &model), IFCMESH_BAD_ARGUMENT, "`data`");
    FAILS(ifcmesh_options_set_number(options, "tolerence", 1), IFCMESH_BAD_OPTION, "did you mean 'tolerance'?");
    FAILS(ifcmesh_options_set_number(options, "tolerance", NAN), IFCMESH_BAD_OPTION, "NaN");
    FAILS(ifcmesh_options_set_flag(options, "fuse", true), IFCMESH_BAD_OPTION, "one of element, all");
    FAILS(ifcmesh_options_set_text(options, "name", "T\xFCr"), IFCMESH_BAD_ARGUMENT, "UTF-8");
    FAILS(ifcmesh_options_set_json(options, "[]"), IFCMESH_BAD_ARGUMENT, "JSON object");
    FAILS(ifcmesh_set_threads(5000), IFCMESH_BAD_ARGUMENT, "1024");
    FAILS(ifcmesh_element_instance(wall, 1, &instance), IFCMESH_BAD_ARGUMENT, "the count is 1");
    FAILS(ifcmesh_element_number(wall, "weight", &value), IFCMESH_BAD_ARGUMENT, "volume");
    FAILS(ifcmesh_element_number(wall, "id", &value), IFCMESH_BAD_ARGUMENT, "ifcmesh_element_integer");
    EXPECT(value == 0);
    FAILS(ifcmesh_model_free((ifcmesh_model *)wall), IFCMESH_BAD_ARGUMENT, "is an ifcmesh_element");
    OK(ifcmesh_element_free(wall));
    FAILS(ifcmesh_element_free(wall), IFCMESH_BAD_ARGUMENT, "was freed");
    OK(ifcmesh_options_free(options));
}

static void a_stream_gives_all_in_order_and_holds_up_nothing_else(void) {
    ifcmesh_model *model = blocks(MANY);
    ifcmesh_stream *stream;
    ifcmesh_element *element;
    ifcmesh_outcome *outcome;
    OK(ifcmesh_set_threads(1));
    OK(ifcmesh_model_stream(model, NULL, &stream));
    OK(ifcmesh_model_free(model));
    FAILS(ifcmesh_stream_outcome(stream, &outcome), IFCMESH_BAD_ARGUMENT, "to its end");
    for (int i = 0; i < MANY; i++) {
        OK(ifcmesh_stream_next(stream, &element));
        NEAR(number(element, "volume"), 1 + i);
        OK(ifcmesh_element_free(element));
        if (i == 0) OK(ifcmesh_scene_free(walls("{}")));
    }
    for (int again = 0; again < 2; again++) EXPECT(ifcmesh_stream_next(stream, &element) == IFCMESH_OK && !element);
    OK(ifcmesh_stream_outcome(stream, &outcome));
    OK(ifcmesh_outcome_free(outcome));
    OK(ifcmesh_stream_free(stream));
    OK(ifcmesh_set_threads(0));
}

static void *cancel(void *progress) {
    OK(ifcmesh_progress_cancel((ifcmesh_progress *)progress));
    return NULL;
}

static void work_is_cancelled_from_another_thread_or_by_freeing_its_stream(void) {
    ifcmesh_model *model = blocks(MANY);
    ifcmesh_options *options = options_of("{}");
    ifcmesh_progress *progress;
    ifcmesh_stream *stream;
    ifcmesh_element *first, *next;
    pthread_t other;
    size_t done, total;
    OK(ifcmesh_model_stream(model, NULL, &stream));
    OK(ifcmesh_stream_next(stream, &first));
    OK(ifcmesh_stream_free(stream));
    NEAR(number(first, "volume"), 1);
    OK(ifcmesh_element_free(first));

    OK(ifcmesh_progress_new(&progress));
    OK(ifcmesh_options_set_progress(options, progress));
    OK(ifcmesh_model_stream(model, options, &stream));
    OK(ifcmesh_stream_next(stream, &first));
    OK(ifcmesh_progress_get(progress, &done, &total));
    EXPECT(done > 0 && total == MANY);
    EXPECT(!pthread_create(&other, NULL, cancel, progress) && !pthread_join(other, NULL));
    FAILS(ifcmesh_stream_next(stream, &next), IFCMESH_CANCELLED, "cancelled");
    FAILS(ifcmesh_model_save(model, "cancelled.stl", options, NULL), IFCMESH_CANCELLED, "cancelled");
    ifcmesh_scene *scene = walls("{}");
    FAILS(ifcmesh_scene_save(scene, "cancelled.stl", options, NULL), IFCMESH_CANCELLED, "cancelled");
    OK(ifcmesh_scene_free(scene));
    EXPECT(!next && !fopen("cancelled.stl", "rb"));
    OK(ifcmesh_model_free(model));
    OK(ifcmesh_progress_free(progress));
    OK(ifcmesh_options_free(options));
    OK(ifcmesh_stream_free(stream));
    OK(ifcmesh_element_free(first));
}

typedef struct {
    pthread_t thread;
    ifcmesh_model *model;
    ifcmesh_stream *stream;
    double volume;
} Reader;

static void *read_stream(void *argument) {
    Reader *reader = (Reader *)argument;
    ifcmesh_element *element;
    EXPECT(!*ifcmesh_last_error());
    OK(ifcmesh_model_mesh_element(reader->model, "16", NULL, &element));
    NEAR(number(element, "volume"), 7);
    do {
        OK(ifcmesh_element_free(element));
        OK(ifcmesh_stream_next(reader->stream, &element));
        if (element) reader->volume += number(element, "volume");
    } while (element);
    return NULL;
}

static void threads_share_handles_but_not_errors(void) {
    ifcmesh_model *model = blocks(100);
    ifcmesh_stream *stream;
    Reader readers[4];
    double volume = 0;
    FAILS(ifcmesh_model_stream(NULL, NULL, &stream), IFCMESH_BAD_ARGUMENT, "`model` is NULL");
    OK(ifcmesh_model_stream(model, NULL, &stream));
    for (int i = 0; i < 4; i++) {
        readers[i].model = model;
        readers[i].stream = stream;
        readers[i].volume = 0;
        EXPECT(!pthread_create(&readers[i].thread, NULL, read_stream, &readers[i]));
    }
    for (int i = 0; i < 4; i++) {
        EXPECT(!pthread_join(readers[i].thread, NULL));
        volume += readers[i].volume;
    }
    NEAR(volume, 100 * 101 / 2);
    OK(ifcmesh_stream_free(stream));
    OK(ifcmesh_model_free(model));
}

int main(void) {
    EXPECT(!strcmp(ifcmesh_version(), IFCMESH_VERSION));
    a_shape_lends_its_arrays_after_all_else_is_freed();
    a_mirrored_instance_shares_the_shape();
    a_failed_element_is_no_error_and_names_its_entity();
    a_grid_gives_a_line();
    one_element_and_joined_models();
    files_go_to_memory_and_to_paths_in_utf8();
    wrong_arguments_are_errors();
    a_stream_gives_all_in_order_and_holds_up_nothing_else();
    work_is_cancelled_from_another_thread_or_by_freeing_its_stream();
    threads_share_handles_but_not_errors();
    puts("The C interface's tests passed.");
    return 0;
}
