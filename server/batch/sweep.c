// Every combination of some lists and ranges.
#include "server/batch/rows.h"

#include <stdio.h>
#include <stdlib.h>

// The share of a step by which rounding may make a range miss its end.
static const double slack = 1e-9;

typedef struct axis {
    int column;
    const json_t *list; // or NULL for a range
    double from, step;
    double count;
    int at; // the value that the present row has
} axis;

static bool read_step(nm_ctx *ctx, axis *range, double to, const json_t *json, const nm_path *path) {
    range->step = to < range->from ? -1 : 1;
    NM_TRY(nm_member_number(ctx, &range->step, json, "step", path));
    double steps = (to - range->from) / range->step;
    if (range->step == 0 || !(steps >= 0))
        return nm_fail_at(ctx, NM_KEY(path, "step"), NM_OUT_OF_RANGE, "A step of %.9g never leads from %.9g to %.9g.",
                          range->step, range->from, to);
    range->count = floor(steps + slack) + 1;
    return true;
}

static bool read_count(nm_ctx *ctx, axis *range, double to, const json_t *json, const nm_path *path) {
    NM_TRY(nm_member_number(ctx, &range->count, json, "count", path));
    if (range->count < 1 || range->count != floor(range->count))
        return nm_fail_at(ctx, NM_KEY(path, "count"), NM_OUT_OF_RANGE,
                          "'count' is %.9g, but must be a whole number from 1.", range->count);
    range->step = range->count > 1 ? (to - range->from) / (range->count - 1) : 0;
    return isfinite(range->step) || nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "The ends of the range are too far apart.");
}

static bool read_range(nm_ctx *ctx, axis *range, const json_t *json, const nm_path *path) {
    static const char *const keys[] = {"from", "to", "step", "count", NULL};
    double to = range->from = NAN;
    NM_TRY(nm_expect_keys(ctx, json, keys, path));
    NM_TRY(nm_member_number(ctx, &range->from, json, "from", path) && nm_member_number(ctx, &to, json, "to", path));
    bool has_count = json_object_get(json, "count") != NULL;
    if (isnan(range->from) || isnan(to) || (has_count && json_object_get(json, "step")))
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT,
                          "A range has 'from' and 'to', and may have either 'step' or 'count'.");
    return (has_count ? read_count : read_step)(ctx, range, to, json, path);
}

static bool read_axis(const nm_row_builder *builder, axis *out, const json_t *json, const nm_path *path) {
    *out = (axis){.column = nm_find_column(builder, path->key, NM_FRAME_COLUMN)};
    if (out->column == NM_NO_COLUMN)
        return nm_refuse_column(builder, path->key, path);
    nm_socket socket = nm_column_socket(builder, out->column);
    bool is_number = !socket.list && (socket.type == NM_FLOAT || socket.type == NM_INT);
    if (is_number && json_is_object(json))
        return read_range(builder->ctx, out, json, path);
    if (json_array_size(json) == 0)
        return nm_fail_at(builder->ctx, path, NM_WRONG_TYPE,
                          "Expected an array of one or more values to try%s, but found %s.",
                          is_number ? ", or a range" : "", json_is_array(json) ? "none" : nm_json_kind(json));
    out->list = json;
    out->count = (double)json_array_size(json);
    return true;
}

// A range's values are rounded to what a person would have typed: 0.3, not 0.30000000000000004.
static json_t *value_of(const axis *along, int index) {
    if (along->list)
        return json_incref(json_array_get(along->list, (size_t)index));
    double value = along->from + index * along->step;
    if (index > 0 && fabs(value) < slack * fabs(along->step))
        value = 0;
    if (value != floor(value)) {
        char text[32];
        snprintf(text, sizeof text, "%.14g", value);
        value = strtod(text, NULL);
    }
    return value == floor(value) && fabs(value) < 1e15 ? json_integer((json_int_t)value) : json_real(value);
}

// Elsewhere one number may stand for a whole vector. Here that would turn [1, 2, 3], meant as one, into three rows.
static bool check_brackets(const nm_row_builder *builder, int column, const json_t *value, const nm_path *path) {
    nm_socket socket = nm_column_socket(builder, column);
    bool is_bare = socket.list ? !json_is_array(value) && !json_is_object(value)
                               : nm_types[socket.type].components > 1 && json_is_number(value);
    return !is_bare || nm_fail_at(builder->ctx, path, NM_WRONG_TYPE,
                                  "A sweep lists whole values, so each %s needs brackets of its own: [[...], [...]].",
                                  socket.list ? "list" : nm_types[socket.type].name);
}

static bool check_axis(const nm_row_builder *builder, const axis *along, const nm_path *sweep) {
    const char *title = nm_column_title(builder, along->column);
    const nm_path *path = NM_KEY(sweep, title);
    for (int i = 0; i < along->count; i++) {
        json_auto_t *value = value_of(along, i);
        const nm_path *place = along->list ? NM_INDEX(path, i) : path;
        if (!nm_poll(builder->ctx) || !check_brackets(builder, along->column, value, place) ||
            !nm_check_cell(builder, along->column, value, place))
            return nm_locate_error(builder->ctx, "Value %d of '%.100s' in the sweep", i + 1, title);
    }
    return true;
}

static bool add_combinations(nm_row_builder *builder, axis *axes, int axis_count, const nm_path *path) {
    NM_AUTO_ROW row = {0};
    for (int changed = 0; changed >= 0;) {
        for (int i = changed; i < axis_count; i++) {
            json_auto_t *value = value_of(&axes[i], axes[i].at);
            NM_TRY(value && nm_row_set(builder, &row, axes[i].column, value));
        }
        NM_TRY(nm_add_row(builder, &row, path));
        for (changed = axis_count - 1; changed >= 0 && ++axes[changed].at == axes[changed].count; changed--)
            axes[changed].at = 0;
    }
    return true;
}

bool nm_read_sweep(nm_row_builder *builder, const json_t *sweep, const nm_path *path) {
    nm_ctx *ctx = builder->ctx;
    NM_TRY(nm_expect(ctx, sweep, JSON_OBJECT, path));
    NM_AUTO axis *axes = NM_NEW(ctx, axis, (int64_t)json_object_size(sweep));
    NM_TRY(axes);
    int axis_count = 0;
    double rows = json_object_size(sweep) > 0;
    const char *title = NULL;
    const json_t *json = NULL;
    json_object_foreach ((json_t *)sweep, title, json) {
        if (!read_axis(builder, &axes[axis_count], json, NM_KEY(path, title)))
            return nm_locate_error(ctx, "'%.100s' in the sweep", title);
        rows *= axes[axis_count++].count;
    }
    NM_TRY(nm_expect_rows(builder, rows, path));
    for (int i = 0; i < axis_count; i++)
        NM_TRY(check_axis(builder, &axes[i], path));
    return add_combinations(builder, axes, axis_count, path);
}
