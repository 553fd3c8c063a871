// A batch's results as a ZIP file, made as the client reads it.
#pragma once

#include "server/api/deferred.h"

void nm_reply_archive(nm_exchange *exchange, const nm_job_batch *batch);
