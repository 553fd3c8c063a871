// The headers by which a client chooses what part or form of a reply it gets (RFC 9110).
#pragma once

#include "core/base/common.h"

// Compressed bytes differ from plain ones, so their tag must.
#define NM_GZIP_TAG_SUFFIX "-gzip"

typedef enum nm_tag_match { NM_NO_TAG, NM_PLAIN_TAG, NM_GZIP_TAG } nm_tag_match;

// Which form of `tag` an If-None-Match names.
nm_tag_match nm_match_tag(const char *header, const char *tag);
// Whether an If-Range names the plain form, strongly.
bool nm_is_same_tag(const char *header, const char *tag);

typedef enum nm_range { NM_WHOLE, NM_PART, NM_PAST_THE_END } nm_range;

// A Range that is malformed or has several spans gets the whole. For a part, it sets *start and narrows *size.
nm_range nm_read_range(const char *header, size_t *start, size_t *size);

bool nm_accepts_gzip(const char *header);
