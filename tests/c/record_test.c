// What stored assets decode to.
#include "core/geometry/mesh_triangles.h"
#include "server/store/record.h"
#include "tests/c/harness.h"

#include <string.h>

static nm_record *square(void) {
    static char text[] = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
    nm_record *asset = nm_record_new(test_ctx, NM_ASSET_RECORD, &(nm_id){"a"}, (nm_blob){text, strlen(text)});
    ASSERT_OK(asset);
    return asset;
}

NM_TEST(decoding_an_asset_stops_with_the_work_that_wants_it) {
    NM_AUTO nm_record *asset = square();
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    nm_cancel(ctx);
    ck_assert_ptr_null(nm_record_geometry(ctx, asset));
    ck_assert_int_eq(nm_ctx_error(ctx)->code, NM_CANCELLED);
    nm_ctx_destroy(ctx);
}

NM_TEST(what_is_derived_from_an_asset_gives_way_once_nothing_holds_it) {
    NM_AUTO nm_record *asset = square();
    size_t before = nm_budget_used(nm_ctx_budget(test_ctx));
    const nm_geometry *geometry = nm_record_geometry(test_ctx, asset);
    ASSERT_OK(geometry);
    nm_release(nm_corner_triangles(test_ctx, geometry->parts[NM_MESH]));
    nm_records_shed();
    nm_release(geometry);
    ck_assert_uint_gt(nm_budget_used(nm_ctx_budget(test_ctx)), before);
    nm_records_shed();
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(test_ctx)), before);
    NM_AUTO const nm_geometry *again = nm_record_geometry(test_ctx, asset);
    ASSERT_OK(again);
    ck_assert_int_eq(again->parts[NM_MESH]->size[NM_CORNER], 4);
}
