// What the files of the link share.
#pragma once

#include "server/store/nats/libnats.h"
#include "server/store/nats/link.h"

// A counted object, so that a connection can be replaced while other threads use it.
typedef struct nm_session {
    natsConnection *connection;
    natsSubscription *subscriptions[NM_MOST_SUBSCRIPTIONS];
} nm_session;

// The caller destroys them. NULL if a file cannot be read, or libnats refuses an option.
natsOptions *nm_link_settings(nm_trip *trip);
// NULL unless it is connected.
nm_session *nm_session_of(nm_trip *trip);
// Takes the message. NULL when the machine is out of memory.
const nm_letter *nm_letter_of(nm_ctx *heap, natsMsg *message);
