// Lists the walls of a model, and saves them: walls house.ifc walls.glb
#include <ifcmesh.h>
#include <stdio.h>
#include <stdlib.h>

static void check(ifcmesh_status status) {
    if (status != IFCMESH_OK) {
        fprintf(stderr, "error: %s\n", ifcmesh_last_error());
        exit(1);
    }
}

int main(int argc, char **argv) {
    ifcmesh_options *options;
    ifcmesh_model *model;
    ifcmesh_scene *scene;
    size_t count;
    if (argc != 3) return 2;

    check(ifcmesh_options_new(&options));
    check(ifcmesh_options_set_text(options, "include", "IfcWall"));
    check(ifcmesh_options_set_number(options, "tolerance", 0.005));
    check(ifcmesh_model_open(argv[1], NULL, &model));
    check(ifcmesh_model_mesh(model, options, &scene));
    check(ifcmesh_scene_element_count(scene, &count));
    for (size_t i = 0; i < count; i++) {
        ifcmesh_element *wall;
        const char *name;
        double volume;
        check(ifcmesh_scene_element(scene, i, &wall));
        check(ifcmesh_element_text(wall, "name", &name));
        check(ifcmesh_element_number(wall, "volume", &volume));
        printf("%s: %.3f m3\n", name ? name : "(no name)", volume);
        ifcmesh_element_free(wall);
    }
    check(ifcmesh_scene_save(scene, argv[2], NULL, NULL));

    ifcmesh_scene_free(scene);
    ifcmesh_model_free(model);
    ifcmesh_options_free(options);
    return 0;
}
