// libnats, loaded on first use. With its OpenSSL it takes longer to load than all the rest of the program, and a server
// on its own should not need it installed.
#pragma once

#include "core/base/error.h"

#include <nats/nats.h>

#define NM_LIBNATS_FUNCTIONS(X)                                                                                        \
    X(nats_GetLastError)                                                                                               \
    X(natsStatus_GetText)                                                                                              \
    X(natsOptions_Create)                                                                                              \
    X(natsOptions_Destroy)                                                                                             \
    X(natsOptions_LoadCATrustedCertificates)                                                                           \
    X(natsOptions_LoadCertificatesChain)                                                                               \
    X(natsOptions_SetErrorHandler)                                                                                     \
    X(natsOptions_SetFailRequestsOnDisconnect)                                                                         \
    X(natsOptions_SetMaxPingsOut)                                                                                      \
    X(natsOptions_SetMaxReconnect)                                                                                     \
    X(natsOptions_SetName)                                                                                             \
    X(natsOptions_SetPingInterval)                                                                                     \
    X(natsOptions_SetReconnectWait)                                                                                    \
    X(natsOptions_SetSecure)                                                                                           \
    X(natsOptions_SetSendAsap)                                                                                         \
    X(natsOptions_SetServers)                                                                                          \
    X(natsOptions_SetUserCredentialsFromFiles)                                                                         \
    X(natsOptions_SetWriteDeadline)                                                                                    \
    X(natsConnection_Close)                                                                                            \
    X(natsConnection_Connect)                                                                                          \
    X(natsConnection_Destroy)                                                                                          \
    X(natsConnection_GetMaxPayload)                                                                                    \
    X(natsConnection_PublishMsg)                                                                                       \
    X(natsConnection_RequestMsg)                                                                                       \
    X(natsConnection_Status)                                                                                           \
    X(natsConnection_Subscribe)                                                                                        \
    X(natsConnection_SubscribeSync)                                                                                    \
    X(natsSubscription_Destroy)                                                                                        \
    X(natsSubscription_NextMsg)                                                                                        \
    X(natsSubscription_SetOnCompleteCB)                                                                                \
    X(natsMsg_Create)                                                                                                  \
    X(natsMsg_Destroy)                                                                                                 \
    X(natsMsg_GetData)                                                                                                 \
    X(natsMsg_GetDataLength)                                                                                           \
    X(natsMsg_GetReply)                                                                                                \
    X(natsMsg_GetSubject)                                                                                              \
    X(natsMsgHeader_Get)                                                                                               \
    X(natsMsgHeader_Set)

typedef struct nm_libnats_table {
#define NM_DECLARE(name) __typeof__(name) *(name);
    NM_LIBNATS_FUNCTIONS(NM_DECLARE)
#undef NM_DECLARE
} nm_libnats_table;

extern nm_libnats_table nm_libnats;

// Fills in the table. For one thread, before any other uses it.
NM_CHECKED bool nm_libnats_load(nm_error *error);
// The library's own words, less the place in its source that it puts first.
const char *nm_libnats_cause(natsStatus status);
