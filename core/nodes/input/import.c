// The Import nodes. A path is only a name among the graph's files: nothing here opens one.
#include "core/graph/importer.h"
#include "core/nodes/node.h"

#include <string.h>

enum { IN_PATH, IN_DELIMITER };
static const nm_socket path_input[] = {[IN_PATH] = {"Path", NM_STRING}};
static const nm_socket csv_inputs[] = {
    [IN_PATH] = {"Path", NM_STRING},
    [IN_DELIMITER] = {"Delimiter", NM_STRING, {.block = ","}},
};
static const nm_socket mesh_output[] = {{"Mesh", NM_GEOMETRY}};
static const nm_socket instances_output[] = {{"Instances", NM_GEOMETRY}};
static const nm_socket points_output[] = {{"Point Cloud", NM_GEOMETRY}};
static const nm_socket string_output[] = {{"String", NM_STRING}};

static bool import(nm_call *call, nm_import_kind kind, char delimiter) {
    const char *path = nm_in_string(call, IN_PATH);
    const nm_resource *file = nm_resource_find(*(const nm_resources *)call->node->settings[0].as.block, path);
    const void *value = NULL;
    if (file)
        NM_TRY(value = ((const nm_importer *)file->content)->import(call->ctx, file, kind, delimiter));
    else if (*path)
        nm_warn(call, NM_SEVERITY_ERROR, "The graph's 'files' has no '%s', and a path is never opened", path);
    return nm_out(call, 0, NM_VALUE(kind == NM_IMPORT_TEXT ? NM_STRING : NM_GEOMETRY, block, value));
}

static bool run_obj(nm_call *call) {
    return import(call, NM_IMPORT_OBJ, 0);
}

static bool run_ply(nm_call *call) {
    return import(call, NM_IMPORT_PLY, 0);
}

static bool run_stl(nm_call *call) {
    return import(call, NM_IMPORT_STL, 0);
}

static bool run_text(nm_call *call) {
    return import(call, NM_IMPORT_TEXT, 0);
}

static bool run_csv(nm_call *call) {
    const char *delimiter = nm_in_string(call, IN_DELIMITER);
    if (strlen(delimiter) == 1 && !strchr("\n\r\"\\", *delimiter))
        return import(call, NM_IMPORT_CSV, *delimiter);
    nm_warn(call, NM_SEVERITY_ERROR,
            "The delimiter must be one character, and not a quote, a backslash or a line break");
    return nm_out(call, 0, NM_VALUE(NM_GEOMETRY, block, NULL));
}

bool nm_imports_files(const nm_node_type *type) {
    return type->run == run_obj || type->run == run_ply || type->run == run_stl || type->run == run_text ||
           type->run == run_csv;
}

NM_NODE(GeometryNodeImportOBJ, .label = "Import OBJ",
        .description = "Gives an instance of each object in an OBJ file of the graph's files.",
        .inputs = NM_LIST(path_input), .outputs = NM_LIST(instances_output), .run = run_obj,
        .difference = "A damaged file is refused, as is one with free-form curves. Faces that come to a vertex twice "
                      "are mended into other pieces than in Blender, and in another order.");
NM_NODE(GeometryNodeImportPLY, .label = "Import PLY",
        .description = "Gives the mesh in a PLY file of the graph's files.", .inputs = NM_LIST(path_input),
        .outputs = NM_LIST(mesh_output), .run = run_ply, .difference = "A damaged file is refused.");
NM_NODE(GeometryNodeImportSTL, .label = "Import STL",
        .description = "Gives the mesh in an STL file of the graph's files.", .inputs = NM_LIST(path_input),
        .outputs = NM_LIST(mesh_output), .run = run_stl, .difference = "A damaged file is refused.");
NM_NODE(
    GeometryNodeImportCSV, .label = "Import CSV",
    .description =
        "Gives a point for each row of a CSV file of the graph's files, with an attribute for each column of numbers.",
    .inputs = NM_LIST(csv_inputs), .outputs = NM_LIST(points_output), .run = run_csv,
    .difference =
        "It also reads columns that Blender leaves out: those with decimal commas, thousands separators, or whole "
        "numbers that are large or have an exponent. A byte-order mark is not part of the first title.");
NM_NODE(GeometryNodeImportText, .label = "Import Text", .description = "Gives the text of one of the graph's files.",
        .inputs = NM_LIST(path_input), .outputs = NM_LIST(string_output), .run = run_text,
        .difference = "A byte-order mark is dropped, and UTF-16 is read. Other text that is not UTF-8 is refused, "
                      "unless the file's entry names its encoding.");
