#include "server/http/timestamp.h"

#include <stdio.h>
#include <time.h>

nm_timestamp nm_timestamp_of(double seconds) {
    time_t whole = (time_t)seconds;
    struct tm parts;
    nm_timestamp stamp;
    size_t length = strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&whole, &parts));
    snprintf(stamp.text + length, sizeof stamp.text - length, ".%03dZ", (int)((seconds - (double)whole) * 1000));
    return stamp;
}
