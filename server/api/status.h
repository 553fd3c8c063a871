#pragma once

#include "server/service.h"

// The document of /v1/status.
json_t *nm_describe_status(nm_service *service);
