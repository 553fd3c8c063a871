#include "core/base/limits.h"

// Leaves room for a closing offset and for stepping past the end by a grain.
enum { MOST_INDICES = INT32_MAX - (1 << 24) };

#define FIXED(name, bounds, value, ...)                                                                                \
    { NM_FIXED, name, bounds, value, value, value, __VA_ARGS__ }

const nm_limit_info nm_limit_table[NM_LIMIT_COUNT] = {
    [NM_LIMIT_SECONDS] = {NM_OF_WORK, "seconds", "Time of an evaluation", 300, 1e-3, 1e9, NM_IN_SECONDS},
    [NM_LIMIT_MEMORY] = {NM_OF_WORK, "memory_mb", "Memory of an evaluation", 4096, 1, 1e9, NM_IN_MEGABYTES},
    [NM_LIMIT_ITERATIONS] = {NM_OF_WORK, "iterations", "Iterations of one loop; 0 is no limit", 1e8, 0, INT32_MAX},
    [NM_LIMIT_ELEMENTS] = {NM_OF_WORK, "elements", "Points, edges, faces, corners, curves or instances of a component",
                           5e8, 1, MOST_INDICES},
    [NM_LIMIT_LIST_ITEMS] = {NM_OF_WORK, "list_items", "Items of a list", 1e8, 1, 1 << 30},
    [NM_LIMIT_STRING] = {NM_OF_WORK, "string_mb", "Length of a string", 256, 1, 2000, NM_IN_MEGABYTES},
    // Every float of a picture has a 32-bit index.
    [NM_LIMIT_PICTURE] = {NM_OF_WORK, "picture_megapixels", "Size of a picture, in 1024 by 1024 pixels", 512, 1, 512,
                          NM_IN_MEGAPIXELS},
    [NM_LIMIT_RESULT] = {NM_OF_WORK, "result_mb", "Size of a result", 4096, 1, 1e9, NM_IN_MEGABYTES},
    [NM_LIMIT_INFLATED] = {NM_OF_WORK, "inflated_mb", "What Tree Clipper's text unpacks to", 64, 1, 2000,
                           NM_IN_MEGABYTES},
    [NM_LIMIT_JSON_DEPTH] = {NM_OF_WORK, "json_depth", "JSON values within each other", 2048, 1, 2048},
    [NM_LIMIT_NODES] = {NM_OF_WORK, "nodes", "Nodes and sockets of a graph, with its groups inlined", 2e6, 1, 1e8},
    [NM_LIMIT_GROUP_DEPTH] = {NM_OF_WORK, "group_depth", "Groups within each other", 256, 1, 256},
    [NM_LIMIT_INSTANCE_DEPTH] = {NM_OF_WORK, "instance_depth", "Instances within each other", NM_MOST_INSTANCE_DEPTH, 1,
                                 NM_MOST_INSTANCE_DEPTH},
    [NM_LIMIT_CALL_DEPTH] = {NM_OF_WORK, "call_depth", "Calls of functions within each other", 256, 1, 1000},

    [NM_LIMIT_SERVER_MEMORY] = {NM_OF_SERVER, "server_memory_mb", "Memory of the whole server", 0, 32, 1e9,
                                NM_IN_MEGABYTES},
    [NM_LIMIT_BODY] = {NM_OF_SERVER, "body_mb", "Size of a request's body", 256, 1, 2047, NM_IN_MEGABYTES},
    [NM_LIMIT_QUEUE] = {NM_OF_SERVER, "queue", "Jobs and batches that wait, and as many requests", 1e4, 1, 1e8},
    [NM_LIMIT_BATCH_ROWS] = {NM_OF_SERVER, "batch_rows", "Rows of a batch", 250000, 1, 1e7},
    [NM_LIMIT_STORE] = {NM_OF_SERVER, "store_mb", "Stored graphs and assets", 2048, 1, 1e9, NM_IN_MEGABYTES},
    [NM_LIMIT_RATE] = {NM_OF_SERVER, "rate", "Requests a second for each token that states no rate; 0 is no limit", 0,
                       0, 1e9, NM_PER_SECOND},
    [NM_LIMIT_CONNECTIONS] = {NM_OF_SERVER, "connections", "Open connections", 16384, 2, 1e6},
    [NM_LIMIT_IDLE_SECONDS] = {NM_OF_SERVER, "idle_seconds", "Time that a client may keep the server waiting", 60, 0.1,
                               1e6, NM_IN_SECONDS},

    [NM_LIMIT_INDICES] = FIXED("indices", "Elements, or entries of any array that a node works on", MOST_INDICES),
    // Sockets are found by scanning, so their number is capped to keep reading linear.
    [NM_LIMIT_SOCKETS] = FIXED("sockets", "Inputs or outputs of a group; items of a node", 4096),
    [NM_LIMIT_ZONES] = FIXED("zones", "Zones in one group", NM_MOST_ZONES),
    [NM_LIMIT_ZONE_DEPTH] = FIXED("zone_depth", "Loops and zones within each other", 60),
    [NM_LIMIT_ZONE_CHAIN] = FIXED("zone_chain", "Zones in a row that each read the last one's result from inside", 500),
    // Each takes about a kilobyte of stack.
    [NM_LIMIT_RUN_DEPTH] = FIXED("run_depth", "Calls and loops that run within each other", 2000),
    // Reading a stored graph may compile those that it names, so this bounds a recursion.
    [NM_LIMIT_GRAPH_DEPTH] = FIXED("graph_depth", "Graphs that take functions from other graphs", 8),
    // Each level takes a few kilobytes of stack.
    [NM_LIMIT_FIELD_DEPTH] = FIXED("field_depth", "Fields that evaluate other fields, and functions of strings", 1000),
    [NM_LIMIT_VALUE_DEPTH] = FIXED("value_depth", "Lists and bundles within each other, in a result or a state", 100),
    // Sorting them cannot be cancelled.
    [NM_LIMIT_BUNDLE_PATHS] = FIXED("bundle_paths", "Paths that are listed from one bundle", 1 << 18),
    [NM_LIMIT_VALENCE] = FIXED("valence", "Edges at a vertex or of a face, for Subdivision Surface", 65534),
    [NM_LIMIT_PICTURE_SIDE] = FIXED("picture_side", "Pixels along a side of a picture", 1 << 20),
    // Unpacking cannot be cancelled.
    [NM_LIMIT_WEB_FONT] = FIXED("web_font_mb", "What a WOFF or WOFF2 font unpacks to", 32, NM_IN_MEGABYTES),
    // Attributes are found by scanning their list, so its length is bounded where it enters.
    [NM_LIMIT_ATTRIBUTES] = FIXED("attributes", "Attributes of a component, or columns of a table, that is read", 4096),
    [NM_LIMIT_GLTF_ATTRIBUTES] = FIXED("gltf_attributes", "Attributes of a glTF primitive that is read", 256),
    [NM_LIMIT_GLTF_NAMES] = FIXED("gltf_names", "Attributes that a request lists for glTF", NM_MOST_GLTF_NAMES),
    [NM_LIMIT_REFERENCES] = FIXED("references", "Geometries that a json or buffers output spells out", 1 << 22),
    [NM_LIMIT_FILE] =
        FIXED("file_mb", "A glTF file, the JSON in a buffers file, or a file in an archive", 4096, NM_IN_MEGABYTES),
    // Blender's are shorter. Each link repeats a name.
    [NM_LIMIT_CLIPPER_NAME] = FIXED("clipper_name", "Bytes of a name in a Tree Clipper export", 256),
    // Externals times calls, which could otherwise be the square of a file's size.
    [NM_LIMIT_CLIPPER_EXTERNALS] =
        FIXED("clipper_externals", "Objects, collections and pictures that its groups pass on", 200000),
};
