// The fuzzers whose input is an uploaded file. Its size picks the options that it is read and written with.
#include "proto/assets.h"
#include "core/kernels/font.h"
#include "core/kernels/font_trace.h"
#include "core/kernels/picture.h"
#include "proto/base64.h"
#include "proto/buffers.h"
#include "proto/files/readers.h"
#include "tests/fuzz/fuzzers.h"
#include "tests/fuzz/results.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

#define PICK(array, variant) ((array)[(variant) % NM_COUNT_OF(array)])

static json_t *asset_of(nm_bytes file) {
    size_t length = nm_base64_length(file.size);
    NM_AUTO char *text = NM_NEW(harness_ctx(), char, (int64_t)length);
    nm_base64_encode(text, file.data, file.size);
    return json_pack("{ss%}", "base64", text, length);
}

static void write_with_font(nm_bytes file) {
    static const nm_compiled *compiled;
    if (!compiled)
        compiled = compile_quoted(
            "{'groups': {'Main': {'inputs': [{'name': 'Font', 'type': 'font'}], 'nodes': {"
            " 'text': {'type': 'StringToCurves', 'inputs': {'String': 'aA Bo\\nVé', 'Font': {'input': 'Font'}}},"
            " 'fill': {'type': 'FillCurve', 'inputs': [{'node': 'text'}]}},"
            " 'outputs': [{'name': 'Text', 'type': 'geometry', 'value': {'node': 'text'}},"
            " {'name': 'Filled', 'type': 'geometry', 'value': {'node': 'fill'}}]}}}");
    run_with_inputs(compiled, json_pack("{s{so}}", "Font", "asset", asset_of(file)), NM_FORMAT_BUFFERS);
}

static void sample_picture(nm_bytes file) {
    static const char *const spaces[] = {"sRGB", "Linear Rec.709", "Non-Color"};
    static const char *const alphas[] = {"STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"};
    static const nm_compiled *compiled;
    if (!compiled)
        compiled = compile_quoted(
            "{'groups': {'Main': {'inputs': [{'name': 'Picture', 'type': 'image'}], 'nodes': {"
            " 'look': {'type': 'ImageTexture', 'interpolation': 'Cubic', 'inputs': [{'input': 'Picture'}]},"
            " 'grid': {'type': 'MeshGrid', 'inputs': [2, 2, 3, 3]},"
            " 'move': {'type': 'SetPosition', 'inputs': {'Geometry': {'node': 'grid'}, 'Offset': {'node': 'look'}}}},"
            " 'outputs': [{'name': 'Out', 'type': 'geometry', 'value': {'node': 'move'}}]}}}");
    run_with_inputs(compiled,
                    json_pack("{s{so ss ss}}", "Picture", "asset", asset_of(file), "color_space",
                              PICK(spaces, file.size), "alpha_mode", PICK(alphas, file.size)),
                    NM_FORMAT_BUFFERS);
}

static bool examine(nm_upload *upload) {
    AUTO_WORK *ctx = open_work();
    json_auto_t *description = nm_examine_asset(ctx, upload);
    return outcome(ctx, description);
}

static void upload_asset(nm_bytes file) {
    static const char *const labels[] = {NULL, NULL, "text/csv"};
    nm_upload upload = {file, PICK(labels, file.size)};
    bool is_accepted = examine(&upload);
    if (is_accepted && upload.geometry)
        check_geometry(upload.geometry, file.size);
    else if (is_accepted && nm_picture_format_of(file))
        sample_picture(file);
    else if (is_accepted && nm_is_font(file))
        write_with_font(file);
    nm_release(upload.geometry);
    nm_release(upload.picture);
}

static const nm_geometry *read_with_options(nm_file_reader *read, nm_bytes file) {
    static const char *const encodings[] = {NULL, NULL, "windows-1252", "shift_jis", "UTF-16LE"};
    static const char *const decimals[] = {NULL, "point", "comma"};
    static const char *const imported_names[] = {"file", NULL, "file", "file"};
    static const char delimiters[] = {',', ',', ',', ',', ';', '\t', ' '};
    AUTO_WORK *ctx = open_work();
    const nm_geometry *geometry =
        read(&(nm_file_source){&(nm_reader){.ctx = ctx}, file, PICK(encodings, file.size), PICK(decimals, file.size),
                               PICK(imported_names, file.size), PICK(delimiters, file.size)});
    outcome(ctx, geometry);
    return geometry;
}

// An Import node goes by its own type, whatever the bytes call for.
static void upload_and_import(nm_bytes file) {
    static nm_file_reader *const readers[] = {nm_read_obj, nm_read_ply, nm_read_stl, nm_read_csv};
    upload_asset(file);
    nm_file_reader *read = nm_reader_for(file);
    if (!read || read == nm_read_glb || file.size % 11 == 0)
        read = PICK(readers, file.size);
    NM_AUTO const nm_geometry *geometry = read_with_options(read, file);
    if (geometry)
        check_geometry(geometry, file.size + 1);
}

static bool starts_with(const sample *input, const char *magic, size_t header_size) {
    return input->size >= header_size && memcmp(input->bytes, magic, strlen(magic)) == 0;
}

static uint32_t word_at(const sample *input, size_t offset) {
    uint32_t word = 0;
    memcpy(&word, input->bytes + offset, sizeof word);
    return word;
}

static void set_word(sample *input, size_t offset, size_t value) {
    memcpy(input->bytes + offset, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

// JSON from `start` on, and then arrays. The word before it at `size_offset` counts from `origin` to their start.
static bool mutate_container(sample *input, size_t start, size_t size_offset, size_t origin) {
    size_t end = origin + word_at(input, size_offset), size = input->size;
    NM_TRY(end >= start && end <= size && !ONE_IN(20));
    if (end < size && ONE_IN(3)) {
        mutate_bytes(&(sample){input->bytes + end, size - end, size - end});
        return true;
    }
    NM_TRY(mutate_json_between(input, start, end));
    set_word(input, size_offset, end - origin + input->size - size);
    return true;
}

static bool mutate_geometry(sample *input) {
    enum { GLB_SIZE_AT = 8, GLB_JSON_SIZE_AT = 12, GLB_JSON_AT = 20 };
    if (starts_with(input, NM_BUFFERS_MAGIC, sizeof(nm_buffers_header)))
        return mutate_container(input, sizeof(nm_buffers_header), offsetof(nm_buffers_header, block_start), 0);
    if (!starts_with(input, "glTF", GLB_JSON_AT))
        return mutate_json_sample(input);
    NM_TRY(mutate_container(input, GLB_JSON_AT, GLB_JSON_SIZE_AT, GLB_JSON_AT));
    set_word(input, GLB_SIZE_AT, input->size);
    return true;
}

// Changes what the zlib stream from `start` on holds, and gives its new size; or zero.
static size_t mutate_deflated(sample *input, size_t start) {
    static struct libdeflate_decompressor *inflater;
    static struct libdeflate_compressor *deflater;
    static uint8_t plain[1 << 14];
    inflater = inflater ? inflater : libdeflate_alloc_decompressor();
    deflater = deflater ? deflater : libdeflate_alloc_compressor(1);
    sample body = {plain};
    NM_TRY(libdeflate_zlib_decompress(inflater, input->bytes + start, input->size - start, plain, sizeof plain,
                                      &body.size) == LIBDEFLATE_SUCCESS);
    body.capacity = body.size;
    mutate_bytes(&body);
    input->size =
        start + libdeflate_zlib_compress(deflater, plain, body.size, input->bytes + start, input->capacity - start);
    return body.size;
}

static void mend_png_checksums(sample *input) {
    enum { SIGNATURE = 8, WORD = 4 };
    for (size_t at = SIGNATURE; at + 3 * WORD <= input->size;) {
        size_t end = at + 2 * WORD + be32toh(word_at(input, at));
        if (end + WORD <= input->size)
            set_word(input, end, htobe32(libdeflate_crc32(0, input->bytes + at + WORD, end - at - WORD)));
        at = end + WORD;
    }
}

static bool mutate_file(sample *input) {
    enum { TRACE_SIZE_AT = 8, TRACE_BODY_AT = 12, PIXELS_AT = 16 };
    NM_TRY(!ONE_IN(8));
    if (starts_with(input, NM_TRACE_MAGIC, TRACE_BODY_AT)) {
        set_word(input, TRACE_SIZE_AT, mutate_deflated(input, TRACE_BODY_AT));
        return true;
    }
    if (starts_with(input, nm_float_pixels_format.signature, PIXELS_AT))
        return ONE_IN(2) && mutate_deflated(input, PIXELS_AT);
    NM_TRY(starts_with(input, nm_png_format.signature, strlen(nm_png_format.signature)));
    mutate_bytes(input);
    mend_png_checksums(input);
    return true;
}

const fuzzer geometry_fuzzer = {"geometry", upload_asset, mutate_geometry};
const fuzzer files_fuzzer = {"files", upload_and_import, mutate_file};
