#include "server/store/local/crash_marks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A slot is a line of text.
enum { LINE_BYTES = 32 };

bool nm_crash_marks_open(nm_crash_marks *marks, const nm_folder *folder, nm_error *error) {
    marks->file = openat(folder->descriptor, "running", O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    if (marks->file < 0)
        return nm_store_fail(error, "Its file 'running' cannot be opened: %s.", strerror(errno));
    char line[LINE_BYTES + 1] = "";
    for (int slot = 0; slot < NM_MOST_SLOTS && read(marks->file, line, LINE_BYTES) == LINE_BYTES; slot++) {
        char *end = NULL;
        marks->slots[slot].serial = strtoll(line, &end, 10);
        marks->slots[slot].crashes = (uint8_t)strtol(end, NULL, 10);
        marks->taken += marks->slots[slot].serial != 0;
    }
    return true;
}

void nm_crash_marks_close(nm_crash_marks *marks) {
    if (marks->file >= 0)
        close(marks->file);
}

// A mark that cannot be written costs a crash its count, which is no reason to hold a job back.
static bool write_slot(nm_crash_marks *marks, int slot, nm_crash_mark mark) {
    char line[2 * LINE_BYTES];
    snprintf(line, sizeof line, "%20lld %10d\n", (long long)mark.serial, mark.crashes);
    marks->slots[slot] = mark;
    return pwrite(marks->file, line, LINE_BYTES, (off_t)slot * LINE_BYTES) == LINE_BYTES;
}

int nm_crash_marks_add(nm_crash_marks *marks, nm_crash_mark mark) {
    int slot = 0;
    while (marks->slots[slot].serial)
        slot++;
    write_slot(marks, slot, mark);
    marks->taken++;
    return slot;
}

void nm_crash_marks_remove(nm_crash_marks *marks, int slot) {
    write_slot(marks, slot, (nm_crash_mark){0});
    marks->taken--;
}
