// A run's profile as JSON.
#pragma once

// That of a job that never ran.
extern const char nm_empty_profile[];
