#include "proto/profile.h"

#include "proto/describe.h"
#include "proto/json_dump.h"
#include "proto/json_writer.h"

#include <stdlib.h>

const char nm_empty_profile[] = "{\"eval_ms\":0,\"peak_bytes\":0,\"nodes\":[],\"warnings\":[]}";

static void write_milliseconds(nm_json_writer *out, const char *key, double seconds) {
    nm_json_float(out, key, (float)(round(seconds * 1e6) / 1e3));
}

static bool write_nodes(nm_json_writer *out, nm_profile *profile) {
    int count = 0;
    NM_AUTO nm_profile_line *lines = nm_profile_lines(out->sink.ctx, profile, &count);
    NM_TRY(lines);
    nm_json_open(out, "nodes", '[');
    for (const nm_profile_line *line = lines; line < lines + count; line++) {
        nm_json_open(out, NULL, '{');
        nm_json_string(out, "group", line->place.group);
        nm_json_string(out, "node", line->place.node);
        nm_json_int(out, "calls", line->tally.calls);
        write_milliseconds(out, "ms", (double)line->tally.nanoseconds * 1e-9);
        nm_json_int(out, "bytes", (int64_t)line->tally.bytes);
        if (line->tally.is_cached)
            nm_json_bool(out, "cached", true);
        nm_json_close(out, '}');
    }
    nm_json_close(out, ']');
    return true;
}

static bool write_warnings(nm_json_writer *out, const nm_ctx *run) {
    int count = 0;
    const nm_warning *warnings = nm_ctx_warnings(run, &count);
    json_auto_t *json = nm_describe_warnings(warnings, count);
    char *text = nm_dump_json(json, NM_DUMP_FLAGS);
    NM_TRY(text);
    nm_json_begin_value(out, "warnings");
    nm_sink_text(&out->sink, text);
    free(text);
    return true;
}

static char *write_all(nm_ctx *ctx, const nm_ctx *run, nm_profile *profile, double seconds) {
    NM_AUTO_JSON_WRITER out = {.sink.ctx = ctx};
    nm_json_open(&out, NULL, '{');
    write_milliseconds(&out, "eval_ms", seconds);
    nm_json_int(&out, "peak_bytes", (int64_t)nm_budget_peak(nm_ctx_budget(run)));
    NM_TRY(write_nodes(&out, profile) && write_warnings(&out, run));
    nm_json_close(&out, '}');
    return nm_failed(ctx) ? NULL : nm_output_join(ctx, &out.sink.written);
}

char *nm_write_profile(const nm_ctx *run, nm_profile *profile, double seconds) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    char *text = ctx ? write_all(ctx, run, profile, seconds) : NULL;
    nm_ctx_destroy(ctx);
    return text;
}
