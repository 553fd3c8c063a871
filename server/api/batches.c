// /v1/batches
#include "server/api/deferred.h"
#include "server/api/routes.h"

void nm_batches_unbuilt(nm_exchange *exchange) {
    nm_reply_not_found(exchange, "There is no batch with the id '%s'. Batches are not built yet.",
                       exchange->parameters[0]);
}
