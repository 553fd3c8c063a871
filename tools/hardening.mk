# What makes a fault in the program harder to exploit. Every build but the sanitizers' has it; docs/safety.md has its cost.
# _GLIBCXX_ASSERTIONS is left out: Manifold and OpenSubdiv index by what a request holds, and an assertion ends the server.
BRANCH_PROTECTION_x86_64 := -fcf-protection=full
BRANCH_PROTECTION_aarch64 := -mbranch-protection=standard
HARDENING := -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3 -fstack-protector-strong -fstack-clash-protection -fPIE \
	$(BRANCH_PROTECTION_$(shell uname -m))

ifndef SANITIZE
override CFLAGS := $(HARDENING) $(CFLAGS)
override LDFLAGS := -pie -Wl,-z,relro,-z,now,-z,noexecstack $(LDFLAGS)
endif
