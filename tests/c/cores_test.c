#include "server/cores.h"
#include "tests/c/harness.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

NM_TEST(a_quota_of_processor_time_is_rounded_up_to_cores) {
    char folder[] = "/tmp/nodemill-cores-XXXXXX";
    int home = open(".", O_RDONLY);
    ck_assert(mkdtemp(folder) && chdir(folder) == 0 && mkdir("cpu", 0700) == 0);
    ck_assert_int_eq(nm_quota_cores(folder), INT_MAX);
    put("cpu/cpu.cfs_period_us", "100000\n");
    put("cpu/cpu.cfs_quota_us", "-1\n");
    ck_assert_int_eq(nm_quota_cores(folder), INT_MAX);
    put("cpu/cpu.cfs_quota_us", "250000\n");
    ck_assert_int_eq(nm_quota_cores(folder), 3);
    ck_assert(remove("cpu/cpu.cfs_quota_us") == 0 && remove("cpu/cpu.cfs_period_us") == 0 && remove("cpu") == 0);

    put("cpu.max", "max 100000\n");
    ck_assert_int_eq(nm_quota_cores(folder), INT_MAX);
    put("cpu.max", "20000 100000\n");
    ck_assert_int_eq(nm_quota_cores(folder), 1);
    put("cpu.max", "200000 50000\n");
    ck_assert_int_eq(nm_quota_cores(folder), 4);
    ck_assert(remove("cpu.max") == 0 && fchdir(home) == 0 && close(home) == 0 && remove(folder) == 0);
}
