// How many threads are worth starting.
#pragma once

// The cores that the process may run on, or its container's quota of processor time if that is less.
int nm_machine_cores(void);

// The quota of the control group that is mounted at `folder`, in cores and rounded up. INT_MAX if it has none.
int nm_quota_cores(const char *folder);
