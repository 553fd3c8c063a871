// The statistics of group_statistics.h that need only a running value for each group, and so no list of its members.
#pragma once

#include "core/kernels/group_statistics.h"

// For any statistic but the median, of any type but matrices. `out` and `group_ids` have `count` elements.
NM_CHECKED bool nm_group_totals(nm_ctx *ctx, void *out, nm_statistic statistic, nm_type type, nm_column values,
                                nm_column group_ids, int count);
