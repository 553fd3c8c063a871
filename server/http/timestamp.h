#pragma once

typedef struct nm_timestamp {
    char text[32];
} nm_timestamp;

// RFC 3339, to the millisecond, from seconds since 1970.
nm_timestamp nm_timestamp_of(double seconds);
