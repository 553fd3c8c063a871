// Which jobs are running, in a small file that outlives a crash of the process. A mark is written before its job
// starts, so even a job that kills the server at once is counted. It is never synced: a power cut is no job's fault.
#pragma once

#include "server/store/local/folder.h"

enum { NM_MOST_SLOTS = 1024 };

typedef struct nm_crash_mark {
    int64_t serial; // zero in a free slot
    int crashes;    // how many it will have been in, if the process dies now
} nm_crash_mark;

typedef struct nm_crash_marks {
    int file; // -1 until it is open
    int taken;
    nm_crash_mark slots[NM_MOST_SLOTS];
} nm_crash_marks;

// The slots then hold what the last process left.
NM_CHECKED bool nm_crash_marks_open(nm_crash_marks *marks, const nm_folder *folder, nm_error *error);
void nm_crash_marks_close(nm_crash_marks *marks);

// Gives the slot. One must be free.
int nm_crash_marks_add(nm_crash_marks *marks, nm_crash_mark mark);
void nm_crash_marks_remove(nm_crash_marks *marks, int slot);
