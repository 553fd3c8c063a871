// Rows as JSON.
#include "server/batch/rows.h"

// The columns from `first` on, as the members of an object.
static bool read_cells(nm_row_builder *builder, nm_row *row, const json_t *cells, int first, const nm_path *path) {
    const char *title = NULL;
    const json_t *value = NULL;
    json_object_foreach ((json_t *)cells, title, value) {
        const nm_path *place = NM_KEY(path, title);
        int column = nm_find_column(builder, title, first);
        if (column < 0 && column != NM_NO_COLUMN && json_is_null(value))
            continue;
        if (column == NM_NO_COLUMN ? !nm_refuse_column(builder, title, place)
                                   : !nm_check_cell(builder, column, value, place))
            return nm_locate_error(builder->ctx, "Row %d, column '%.100s'", builder->rows.count + 1, title);
        NM_TRY(nm_row_set(builder, row, column, value));
    }
    return true;
}

static bool read_name_and_frame(nm_row_builder *builder, nm_row *row, const json_t *json, const nm_path *path) {
    for (int column = NM_NAME_COLUMN; column < 0; column++) {
        const char *title = nm_column_title(builder, column);
        const json_t *value = json_object_get(json, title);
        if (!value || json_is_null(value))
            continue;
        if (!nm_check_cell(builder, column, value, NM_KEY(path, title)))
            return nm_locate_error(builder->ctx, "Row %d, column '%s'", builder->rows.count + 1, title);
        NM_TRY(nm_row_set(builder, row, column, value));
    }
    return true;
}

static bool read_row(nm_row_builder *builder, const json_t *json, const nm_path *path) {
    static const char *const keys[] = {"name", "inputs", "frame", NULL};
    nm_ctx *ctx = builder->ctx;
    int number = builder->rows.count + 1;
    NM_AUTO_ROW row = {0};
    const json_t *inputs = json_object_get(json, "inputs");
    if (!(inputs ? nm_expect_keys(ctx, json, keys, path) && nm_expect(ctx, inputs, JSON_OBJECT, NM_KEY(path, "inputs"))
                 : nm_expect(ctx, json, JSON_OBJECT, path)))
        return nm_locate_error(ctx, "Row %d", number);
    if (inputs)
        NM_TRY(read_name_and_frame(builder, &row, json, path) &&
               read_cells(builder, &row, inputs, 0, NM_KEY(path, "inputs")));
    else
        NM_TRY(read_cells(builder, &row, json, NM_NAME_COLUMN, path));
    return nm_add_row(builder, &row, path) || nm_locate_error(ctx, "Row %d", number);
}

bool nm_read_row_array(nm_row_builder *builder, const json_t *rows, const nm_path *path) {
    NM_TRY(nm_expect_rows(builder, (double)json_array_size(rows), path));
    for (size_t i = 0; i < json_array_size(rows); i++)
        NM_TRY(read_row(builder, json_array_get(rows, i), NM_INDEX(path, i)));
    return true;
}
