// What NATS holds that nothing will name again. Every front end notes it, and sweeps it up some minutes later, when
// whoever was writing or reading it has finished. Sweeping twice does no harm. For the loop.
#pragma once

#include "server/store/nats/follower.h"

typedef enum nm_litter_kind {
    NM_DRAFT_LITTER,  // a submission or an upload that may have broken off, with its blobs
    NM_DEAD_LITTER,   // the entries of a deleted order
    NM_PLAIN_LITTER,  // the mark of a plain deletion
    NM_RECORD_LITTER, // a deleted graph or asset, which stays while anything needs it
} nm_litter_kind;

struct nm_update;

// `name` is a stem or a record's id. It replaces what was noted under that.
NM_CHECKED bool nm_note_litter(nm_cluster *cluster, const char *name, nm_litter_kind kind,
                               const struct nm_update *update);
void nm_forget_litter(nm_cluster *cluster, const char *name);
void nm_sweep_litter(nm_cluster *cluster);
