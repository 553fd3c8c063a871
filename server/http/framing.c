#include "server/http/framing.h"

#include "server/http/problem.h"

#include <strings.h>

static enum MHD_Result count_framing(void *count, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind, (void)value;
    *(int *)count += strcasecmp(name, MHD_HTTP_HEADER_CONTENT_LENGTH) == 0 ||
                     strcasecmp(name, MHD_HTTP_HEADER_TRANSFER_ENCODING) == 0;
    return MHD_YES;
}

bool nm_admit_framing(nm_exchange *exchange) {
    int count = 0;
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, count_framing, &count);
    const char *coding = nm_header(exchange, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    if (count <= 1 && (!coding || strcasecmp(coding, "chunked") == 0))
        return true;
    nm_reply_problem(exchange, NM_INVALID_HEADER,
                     "A body needs either one Content-Length, or 'Transfer-Encoding: chunked' alone.");
    nm_reply_header(exchange, MHD_HTTP_HEADER_CONNECTION, "close");
    return false;
}
