// Turns a handler's reply into what goes on the wire.
#pragma once

#include "server/http/exchange.h"

// Applies the request's Range or Accept-Encoding and queues the response. If that suspends the exchange, call it again.
enum MHD_Result nm_send_reply(nm_exchange *exchange);
void nm_outgoing_release(nm_outgoing *reply);
