#include "server/batch/rows.h"

#include "core/base/limits.h"
#include "proto/arguments.h"

#include <sodium.h>
#include <stdio.h>
#include <string.h>

enum { MOST_NAME_BYTES = 200 };

void nm_row_builder_release(nm_row_builder *builder) {
    nm_release(builder->rows.text.bytes);
    nm_map_release(&builder->names);
}

int nm_column_end(const nm_row_builder *builder) {
    return builder->plan->graph->main->input_count;
}

const char *nm_column_title(const nm_row_builder *builder, int column) {
    if (column < 0)
        return column == NM_FRAME_COLUMN ? "frame" : "name";
    return builder->plan->graph->main->inputs[column].name;
}

int nm_find_column(const nm_row_builder *builder, const char *title, int first) {
    for (int column = nm_column_end(builder) - 1; column >= first; column--) {
        if (strcmp(nm_column_title(builder, column), title) == 0)
            return column;
    }
    return NM_NO_COLUMN;
}

bool nm_refuse_column(const nm_row_builder *builder, const char *title, const nm_path *path) {
    nm_suggestion suggestion = {.wrong = title};
    for (int column = 0; column < nm_column_end(builder); column++)
        nm_suggestion_offer(&suggestion, nm_column_title(builder, column));
    return nm_fail_at(builder->ctx, path, NM_UNKNOWN_INPUT, "The graph has no input '%.100s'.%s", title,
                      nm_suggestion_text(&suggestion));
}

nm_socket nm_column_socket(const nm_row_builder *builder, int column) {
    if (column < 0)
        return (nm_socket){.type = column == NM_FRAME_COLUMN ? NM_FLOAT : NM_STRING};
    return builder->plan->graph->main->inputs[column].socket;
}

bool nm_expect_rows(nm_row_builder *builder, double count, const nm_path *path) {
    if (count < 1)
        return nm_fail_at(builder->ctx, path, NM_INVALID_DOCUMENT, "A batch needs at least one row.");
    if (count > nm_limit_value(nm_ctx_limits(builder->ctx), NM_LIMIT_BATCH_ROWS))
        return nm_refuse(builder->ctx, NM_LIMIT_BATCH_ROWS, "This batch has %.15g rows. Split it.", count) ||
               nm_blame_path(builder->ctx, path);
    builder->name_digits = snprintf(NULL, 0, "%d", (int)count);
    crypto_shorthash_keygen(builder->hash_key);
    return true;
}

static bool check_name(nm_ctx *ctx, const json_t *name, const nm_path *path) {
    size_t length = json_string_length(name);
    return nm_expect(ctx, name, JSON_STRING, path) &&
           ((length > 0 && length <= MOST_NAME_BYTES) ||
            nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "The name has %zu bytes, but must have from 1 to %d.", length,
                       MOST_NAME_BYTES));
}

static bool check_frame(nm_ctx *ctx, const json_t *frame, const nm_path *path) {
    if (!json_is_number(frame))
        return nm_fail_at(ctx, path, NM_WRONG_TYPE, "'frame' is %s, but must be a number.", nm_json_kind(frame));
    return fabs(json_number_value(frame)) <= NM_LAST_FRAME ||
           nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "'frame' is %.9g, but must be from %d to %d.",
                      json_number_value(frame), -NM_LAST_FRAME, NM_LAST_FRAME);
}

bool nm_check_cell(const nm_row_builder *builder, int column, const json_t *value, const nm_path *path) {
    nm_ctx *ctx = builder->ctx;
    if (column < 0)
        return column == NM_FRAME_COLUMN ? check_frame(ctx, value, path) : check_name(ctx, value, path);
    const nm_plan *plan = builder->plan;
    NM_AUTO nm_arena *arena = nm_arena_new(ctx);
    NM_AUTO_VALUE read = {0};
    NM_AUTO_LOANS loans = {arena};
    const nm_reader reader = {ctx, plan->graph, builder->assets, &loans, .is_request = true};
    return arena &&
           nm_read_argument(&reader, &read, &plan->graph->main->inputs[column], plan->menus[column], value, path);
}

void nm_row_release(nm_row *row) {
    json_decref(row->name);
    json_decref(row->frame);
    json_decref(row->inputs);
}

static bool out_of_memory(nm_ctx *ctx) {
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

bool nm_row_set(const nm_row_builder *builder, nm_row *row, int column, const json_t *value) {
    if (column < 0) {
        json_t **member = column == NM_FRAME_COLUMN ? &row->frame : &row->name;
        json_decref(*member);
        *member = json_incref((json_t *)value);
        return true;
    }
    if (!row->inputs)
        row->inputs = json_object();
    return json_object_set_nocheck(row->inputs, nm_column_title(builder, column), (json_t *)value) == 0 ||
           out_of_memory(builder->ctx);
}

static bool claim_name(nm_row_builder *builder, const char *name, const nm_path *path) {
    uint64_t hash = 0;
    crypto_shorthash((uint8_t *)&hash, (const uint8_t *)name, strlen(name), builder->hash_key);
    int earlier = nm_map_get(&builder->names, hash);
    if (earlier >= 0)
        return nm_fail_at(builder->ctx, path, NM_INVALID_DOCUMENT,
                          "Row %d of the batch is named '%s' too. No two rows may have the same name.", earlier + 1,
                          name);
    return nm_map_put(builder->ctx, &builder->names, hash, builder->rows.count);
}

static int append_text(const char *text, size_t size, void *data) {
    nm_row_builder *builder = data;
    nm_blob *all = &builder->rows.text;
    if (!nm_allows(builder->ctx, NM_LIMIT_BODY, (int64_t)(all->size + size)))
        nm_refuse(builder->ctx, NM_LIMIT_BODY,
                  "The rows so far take more than a body may. Split the batch, or upload large values as assets.");
    if (nm_failed(builder->ctx) || !NM_RESERVE(builder->ctx, all->bytes, (int64_t)(all->size + size)))
        return -1;
    memcpy(all->bytes + all->size, text, size);
    all->size += size;
    return 0;
}

bool nm_add_row(nm_row_builder *builder, const nm_row *row, const nm_path *path) {
    char number[16];
    snprintf(number, sizeof number, "%0*d", builder->name_digits, builder->rows.count + 1);
    const char *name = row->name ? json_string_value(row->name) : number;
    NM_TRY(nm_poll(builder->ctx) && claim_name(builder, name, path));
    json_auto_t *changes = json_pack("{sO* sO*}", "inputs", row->inputs, "frame", row->frame);
    bool written = append_text(name, strlen(name) + 1, builder) == 0 &&
                   json_dump_callback(changes, append_text, builder, JSON_COMPACT) == 0 &&
                   append_text("", 1, builder) == 0;
    builder->rows.count++;
    return written || out_of_memory(builder->ctx);
}
