// From a member's options to those of libnats.
#include "server/store/nats/session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_URLS = 32, PING_MILLISECONDS = 2000, RECONNECT_MILLISECONDS = 250, WRITE_MILLISECONDS = 10000 };

static bool is_readable(nm_trip *trip, const char *option, const char *path) {
    return !path || access(path, R_OK) == 0 ||
           nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "%s cannot be read (--%s): %s.", path, option, strerror(errno));
}

static natsStatus set_servers(natsOptions *settings, const char *list) {
    const char *urls[MOST_URLS];
    int count = 0;
    char *copy = strdup(list);
    char *rest = NULL;
    for (char *url = copy ? strtok_r(copy, ", ", &rest) : NULL; url && count < MOST_URLS;
         url = strtok_r(NULL, ", ", &rest))
        urls[count++] = url;
    natsStatus status = count ? nm_libnats.natsOptions_SetServers(settings, urls, count) : NATS_ADDRESS_MISSING;
    free(copy);
    return status;
}

static natsStatus set_security(natsOptions *settings, const nm_cluster_options *options) {
    natsStatus status = NATS_OK;
    if (options->authority || options->certificate || strstr(options->nats, "tls://"))
        status = nm_libnats.natsOptions_SetSecure(settings, true);
    if (status == NATS_OK && options->authority)
        status = nm_libnats.natsOptions_LoadCATrustedCertificates(settings, options->authority);
    if (status == NATS_OK && options->certificate)
        status = nm_libnats.natsOptions_LoadCertificatesChain(settings, options->certificate,
                                                              options->key ? options->key : options->certificate);
    if (status == NATS_OK && options->credentials)
        status = nm_libnats.natsOptions_SetUserCredentialsFromFiles(settings, options->credentials, NULL);
    return status;
}

// The library would print these. Whatever they cost shows as a request that fails.
static void ignore_error(natsConnection *connection, natsSubscription *subscription, natsStatus status, void *data) {
    (void)connection, (void)subscription, (void)status, (void)data;
}

natsOptions *nm_link_settings(nm_trip *trip) {
    const nm_cluster_options *options = &trip->link->options;
    NM_TRY(is_readable(trip, "nats-credentials", options->credentials) &&
           is_readable(trip, "nats-ca", options->authority) &&
           is_readable(trip, "nats-certificate", options->certificate) && is_readable(trip, "nats-key", options->key));
    natsOptions *settings = NULL;
    natsStatus status = nm_libnats.natsOptions_Create(&settings);
    if (status == NATS_OK)
        status = set_servers(settings, options->nats);
    if (status == NATS_OK)
        status = set_security(settings, options);
    if (status != NATS_OK) {
        nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "The options for NATS are refused: %s.", nm_libnats_cause(status));
        nm_libnats.natsOptions_Destroy(settings);
        return NULL;
    }
    nm_libnats.natsOptions_SetName(settings, options->name);
    nm_libnats.natsOptions_SetErrorHandler(settings, ignore_error, NULL);
    nm_libnats.natsOptions_SetSendAsap(settings, true);
    nm_libnats.natsOptions_SetMaxReconnect(settings, -1);
    nm_libnats.natsOptions_SetReconnectWait(settings, RECONNECT_MILLISECONDS);
    nm_libnats.natsOptions_SetFailRequestsOnDisconnect(settings, true);
    nm_libnats.natsOptions_SetPingInterval(settings, PING_MILLISECONDS);
    nm_libnats.natsOptions_SetMaxPingsOut(settings, 3);
    nm_libnats.natsOptions_SetWriteDeadline(settings, WRITE_MILLISECONDS);
    return settings;
}
