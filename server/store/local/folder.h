// The folder that holds a store, locked against other servers.
#pragma once

#include "core/base/error.h"

#include <limits.h>

typedef struct nm_folder {
    char path[PATH_MAX];
    int descriptor; // -1 until it is open
    bool durable;   // otherwise nothing is synced, and it goes when it is closed
} nm_folder;

// Makes it if need be; with a NULL path, a temporary one.
NM_CHECKED bool nm_folder_open(nm_folder *folder, const char *path, nm_error *error);
void nm_folder_close(nm_folder *folder);

// The end of a disk is kept for deletions, and what lies before that for the results of work that was accepted.
typedef enum nm_room { NM_ROOM_FOR_RESULTS = 1, NM_ROOM_FOR_NEW_WORK = 2 } nm_room;

NM_CHECKED bool nm_folder_has_room(const nm_folder *folder, nm_room room, size_t bytes, nm_error *error);

// Sets NM_STORE_UNAVAILABLE, unless there is an error already. Returns false.
bool nm_store_fail(nm_error *error, const char *format, ...) NM_PRINTF(2);
