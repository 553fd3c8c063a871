#include "server/cores.h"

#include "core/base/common.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

// The first or second number in a file. Zero if there is none, as for "max".
static double number_in(const char *folder, const char *name, bool second) {
    char path[PATH_MAX], line[64] = "", *rest = line;
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    double first = fgets(line, sizeof line, file) ? strtod(line, &rest) : 0;
    (void)fclose(file);
    return second ? strtod(rest, NULL) : first;
}

int nm_quota_cores(const char *folder) {
    double quota = number_in(folder, "cpu.max", false), period = number_in(folder, "cpu.max", true);
    if (quota <= 0) { // version 1 of control groups
        quota = number_in(folder, "cpu/cpu.cfs_quota_us", false);
        period = number_in(folder, "cpu/cpu.cfs_period_us", false);
    }
    return quota > 0 && period > 0 ? (int)fmin(ceil(quota / period), INT_MAX) : INT_MAX;
}

int nm_machine_cores(void) {
    int cores = (int)uv_available_parallelism(), quota = nm_quota_cores("/sys/fs/cgroup");
    return NM_MIN(cores, quota);
}
