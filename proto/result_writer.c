#include "proto/result_writer.h"

#include "core/base/limits.h"
#include "proto/buffers.h"
#include "proto/value_writer.h"

void nm_write_warning(nm_json_writer *writer, const nm_warning *warning) {
    static const char *const severities[] = {
        [NM_SEVERITY_ERROR] = "error", [NM_SEVERITY_WARNING] = "warning", [NM_SEVERITY_INFO] = "info"};
    nm_json_open(writer, NULL, '{');
    nm_json_string(writer, "group", warning->place.group);
    nm_json_string(writer, "node", warning->place.node);
    nm_json_string(writer, "message", warning->message);
    nm_json_string(writer, "severity", severities[warning->severity]);
    nm_json_int(writer, "count", warning->count);
    if (warning->loop_count > 0) {
        nm_json_open(writer, "iteration", '[');
        for (int i = 0; i < warning->loop_count; i++)
            nm_json_int(writer, NULL, warning->iteration[i]);
        nm_json_close(writer, ']');
    }
    nm_json_close(writer, '}');
}

static bool write_document(nm_json_writer *writer, nm_array_block *block, const nm_result *result) {
    nm_json_open(writer, NULL, '{');
    nm_json_open(writer, "outputs", '{');
    for (int i = 0; i < result->output_count; i++)
        NM_TRY(nm_write_value(writer, block, nm_output_name(result, i), &result->outputs[i]));
    nm_json_close(writer, '}');
    nm_json_open(writer, "warnings", '[');
    for (int i = 0; i < result->warning_count; i++)
        nm_write_warning(writer, &result->warnings[i]);
    nm_json_close(writer, ']');
    nm_json_close(writer, '}');
    return !nm_failed(writer->sink.ctx);
}

const nm_output *nm_write_json(nm_ctx *ctx, const nm_result *result) {
    NM_AUTO_JSON_WRITER writer = {.sink.ctx = ctx};
    NM_TRY(write_document(&writer, NULL, result));
    nm_sink_text(&writer.sink, "\n");
    return nm_sink_finish(&writer.sink);
}

const nm_output *nm_write_buffers(nm_ctx *ctx, const nm_result *result) {
    NM_AUTO_JSON_WRITER writer = {.sink.ctx = ctx};
    NM_AUTO_ARRAY_BLOCK block = {.sink.ctx = ctx};
    NM_TRY(write_document(&writer, &block, result));

    size_t text_end = sizeof(nm_buffers_header) + nm_sink_size(&writer.sink);
    size_t block_start = (text_end + NM_BUFFERS_ALIGNMENT - 1) / NM_BUFFERS_ALIGNMENT * NM_BUFFERS_ALIGNMENT;
    if (block_start > UINT32_MAX) {
        nm_refuse(ctx, NM_LIMIT_FILE, "The JSON part of this buffers file is too large.");
        return NULL;
    }
    const nm_buffers_header header = {NM_BUFFERS_MAGIC, NM_BUFFERS_VERSION, (uint32_t)block_start};
    NM_AUTO_SINK file = {.ctx = ctx};
    nm_sink_write(&file, &header, sizeof header);
    nm_sink_append(&file, &writer.sink);
    nm_sink_align(&file, NM_BUFFERS_ALIGNMENT, ' ');
    nm_sink_append(&file, &block.sink);
    return nm_sink_finish(&file);
}
