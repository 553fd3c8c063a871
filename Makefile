# make         builds build/nodemill, first installing any package that is missing
# make run     starts the server
# make test    runs every test; PYTEST_ARGS="-k cancel" picks some
# make web-test  tests the JavaScript client in Node, and the viewer in Chromium
# make bench   measures speed and memory; its parts are bench-blender, -loops, -server, -batches and -boolean
# make figures  runs bench-blender, and writes its tables and chart into docs/speed.md
# make cluster-test  tests front ends and workers on NATS; cluster-fault-test and bench-cluster take longer
# make crash-test  kills a server 50 times during a batch of 1,000 jobs, and checks each result
# make sweep   fails every allocation and cancels at every poll; make bench-cancel finds how long a cancel can take
# make race-test  runs racing clients under ThreadSanitizer; make soak looks for leaks for twenty minutes
# make fuzz    runs each fuzzer for ten minutes; FUZZERS="graphs http" and FUZZ_SECONDS=60 choose otherwise
# make install, make dist  install the server, and make the packages; docs/installing.md has these and their tests
# make lint    runs every linter; `make tidy FILES="a.c b.c"` and `make format` do parts of it
# SANITIZE=1 builds and tests with ASan and UBSan, in build/sanitize; SANITIZE=thread with TSan, in build/thread.
BUILD ?= $(if $(SANITIZE),build/$(or $(filter thread fuzz,$(SANITIZE)),sanitize),build)
LIBRARIES := libmicrohttpd jansson libuv libsodium sqlite3 libdeflate libpng libjpeg
MAKEFLAGS += --no-print-directory $(if $(filter clean,$(MAKECMDGOALS)),,-j$(shell nproc 2>/dev/null || echo 1))

# Make builds an included file before anything else, so the packages are there when their flags are asked for.
ifneq ($(MAKECMDGOALS),clean)
include build/libraries.mk
endif

CFLAGS ?= -O2 -g1
# No fused multiply-add and no fast-math: every machine must give the same bits.
NM_FLAGS := -D_GNU_SOURCE -I. -I$(BUILD)/generated -pthread \
	-ffp-contract=off -fno-math-errno -fno-trapping-math -fno-strict-aliasing -fwrapv \
	-Wall -Wextra -Wshadow -Wvla -Wno-missing-field-initializers -Wno-psabi \
	$(if $(WERROR),-Werror) $(LIBRARY_CFLAGS)
NM_CFLAGS := -std=c11 $(NM_FLAGS) -Wstrict-prototypes -Wmissing-prototypes
# C++ only wraps libraries. It takes CFLAGS too, so that it is optimised and sanitized like the rest.
NM_CXXFLAGS := -std=c++17 $(NM_FLAGS) -Wmissing-declarations
NM_LIBS := $(LIBRARY_LIBS) -lfreetype -losdCPU -lmeshoptimizer -lstdc++ -lm -pthread
ifeq ($(SANITIZE),thread)
CFLAGS := -O1 -g1 -fsanitize=thread
else ifdef SANITIZE
CFLAGS := -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# OpenSubdiv's own headers cast its tables to a subclass that they are not.
CXX_EXEMPTIONS := -fno-sanitize=vptr
else
VECTOR_CFLAGS := -O3
endif

ISAS := $(if $(filter x86_64,$(shell uname -m)),sse2 avx2 avx512,neon)
ISA_FLAGS_avx2 := -mavx2
ISA_FLAGS_avx512 := -mavx512f -mavx512dq -mavx512bw -mavx512vl

sources = $(sort $(shell find $(1) -name '*.c' -o -name '*.cpp'))
objects = $(patsubst %,$(BUILD)/obj/%.o,$(basename $(filter-out %.simd.c,$(1)))) \
	$(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/obj/%.$(isa).o,$(filter %.simd.c,$(1))))

LIBRARY_OBJECTS := $(call objects,$(filter-out server/main.c,$(call sources,core proto server)))
FUZZ_OBJECTS := $(call objects,$(call sources,tests/fuzz) $(patsubst %,tests/properties/%.c,dice literals shapes watchdog))
TEST_OBJECTS := $(call objects,$(call sources,tests/c)) $(FUZZ_OBJECTS)
NODE_LIST := $(BUILD)/generated/node_list.h

.PHONY: all objects reference run clean FORCE
all: $(BUILD)/nodemill
objects: $(LIBRARY_OBJECTS) $(BUILD)/obj/server/main.o

reference: $(BUILD)/nodemill
	@$< nodes | tools/node-reference > docs/nodes.md
	@sed -i '/^## Limits of one request/,$$d' docs/limits.md && $< limits >> docs/limits.md

run: $(BUILD)/nodemill
	@tools/run-server $<

build/libraries.mk: Makefile tools/install-packages
	@tools/install-packages build
	@mkdir -p $(@D)
	@echo "LIBRARY_CFLAGS := $$(pkg-config --cflags $(LIBRARIES))" > $@.new
	@echo "LIBRARY_LIBS := $$(pkg-config --libs $(LIBRARIES))" >> $@.new
	@mv $@.new $@

$(BUILD)/libnodemill.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/nodemill: $(BUILD)/obj/server/main.o $(BUILD)/libnodemill.a
	@echo "LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS)

$(BUILD)/unit-tests: $(TEST_OBJECTS) $(BUILD)/libnodemill.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS) $(shell pkg-config --libs check)

$(BUILD)/obj/%.o: %.c tools/hardening.mk
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(NM_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/%.o: %.cpp tools/hardening.mk
	@mkdir -p $(@D)
	@echo "CXX $<"
	@$(CXX) $(NM_CXXFLAGS) $(CFLAGS) $(CXX_EXEMPTIONS) -MMD -MP -c -o $@ $<

define vector_rule
$(BUILD)/obj/%.$(1).o: %.simd.c tools/hardening.mk
	@mkdir -p $$(@D)
	@echo "CC $$< ($(1))"
	@$$(CC) $$(NM_CFLAGS) $$(CFLAGS) $$(VECTOR_CFLAGS) -DNM_ISA=$(1) $$(ISA_FLAGS_$(1)) -MMD -MP -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call vector_rule,$(isa))))

# Rewritten only when the list changes, so that the registry is not rebuilt every time.
$(NODE_LIST): FORCE
	@mkdir -p $(@D)
	@tools/list-nodes $(call sources,core/nodes) > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@
$(BUILD)/obj/core/graph/registry.o: $(NODE_LIST)

include tools/hardening.mk
include tools/manifold.mk
include tools/checks.mk
include tools/safety.mk
include tools/sweeps.mk
include tools/fuzz.mk
include tools/web.mk
include tools/packages.mk

# These hold each file's digest, so they change when a file does.
$(BUILD)/generated/web_files.h: $(WEB)/index.html
	@mkdir -p $(@D)
	@tools/list-embedded $(WEB) $(WEB)/* > $@.new && mv $@.new $@
$(BUILD)/generated/example_files.h: $(shell find proto/examples)
	@mkdir -p $(@D)
	@tools/list-embedded proto/examples $(sort $(filter %.json,$^)) > $@.new && mv $@.new $@
$(BUILD)/obj/server/embedded.o tidy/server/embedded.c: $(addprefix $(BUILD)/generated/,web_files.h example_files.h)
$(BUILD)/obj/server/embedded.o: proto/openapi.json proto/graph.schema.json
# The default font is built into the program; docs/text.md credits it.
DEFAULT_FONT ?= /usr/share/fonts/opentype/inter/Inter-Regular.otf
DEFAULT_FONT_NOTICE ?= /usr/share/doc/fonts-inter/copyright
$(BUILD)/obj/core/kernels/font.o $(BUILD)/races/core/kernels/font.o tidy/core/kernels/font.c: \
	private NM_CFLAGS += -DNM_DEFAULT_FONT_FILE='"$(DEFAULT_FONT)"' \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags freetype2))
warnings: build/web-tools

clean:
	rm -rf build

-include $(LIBRARY_OBJECTS:.o=.d) $(TEST_OBJECTS:.o=.d) $(BUILD)/obj/server/main.d
