// Gives spare memory back to the system once a server has been idle for a while. For the loop thread.
#pragma once

#include <stdbool.h>
#include <uv.h>

typedef struct nm_trimmer {
    bool (*has_worked)(void *data); // since it was last asked
    void *data;
    uv_timer_t timer;
    uv_work_t trimming; // its `data` is set while it runs
    int64_t idle_ticks;
} nm_trimmer;

// Its timer is closed with the loop.
void nm_trimmer_start(nm_trimmer *trimmer, uv_loop_t *loop, double idle_seconds, bool (*has_worked)(void *data),
                      void *data);
