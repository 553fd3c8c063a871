// Graphs and assets on disk, and all of them in memory too, so that an evaluation reads no file.
#pragma once

#include "server/store/library.h"
#include "server/store/local/disk.h"

// A counted object. On failure the cause is in the disk's reading connection.
NM_CHECKED nm_library *nm_library_load(nm_disk *disk, size_t budget);
