// What the library and the jobs of one store share.
#pragma once

#include "server/store/local/writer.h"

typedef struct nm_disk {
    nm_ctx *ctx; // for the store's own allocations
    nm_folder folder;
    nm_blobs blobs;
    nm_sql writing; // the writer's
    nm_sql reading; // the loop's. In WAL mode it never waits for the other
    nm_writer *writer;
} nm_disk;
