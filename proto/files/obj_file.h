// A Wavefront OBJ file, parsed. Indices count from 0 through the whole file, and are in range.
#pragma once

#include "proto/files/draft.h"
#include "proto/text/words.h"

typedef struct nm_obj_face {
    int32_t material; // or -1
    bool smooth;
} nm_obj_face;

typedef struct nm_obj_object {
    nm_word name;
    int first_face, first_edge;
} nm_obj_object;

// Zeroed, it is empty. Names are borrowed from the text.
typedef struct nm_obj_file {
    nm_draft draft;
    NM_GROWING(nm_float3) colors; // in sRGB, up to the last vertex that has one; `x` is NaN for those that do not
    NM_GROWING(nm_float2) uvs;
    NM_GROWING(nm_float3) normals;
    NM_GROWING(int32_t) corner_uvs, corner_normals; // -1 for none; to be ignored if the file lists none at all
    NM_GROWING(nm_obj_face) faces;
    NM_GROWING(nm_obj_object) objects; // the first has no name, and holds what comes before any `o`
    NM_GROWING(nm_word) materials;     // one for each `usemtl`
} nm_obj_file;

void nm_obj_file_release(nm_obj_file *file);
#define NM_AUTO_OBJ_FILE __attribute__((cleanup(nm_obj_file_release))) nm_obj_file

NM_CHECKED bool nm_parse_obj(nm_ctx *ctx, nm_obj_file *file, const char *text);
