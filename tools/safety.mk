# The property tests, ThreadSanitizer and the soak; docs/safety.md describes them.
.PHONY: property-test race-test soak

PROPERTY_SEEDS ?= 1
PROPERTY_OBJECTS := $(call objects,$(call sources,tests/properties))
-include $(PROPERTY_OBJECTS:.o=.d)

$(BUILD)/property-tests: $(PROPERTY_OBJECTS) $(BUILD)/libnodemill.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS)

test: property-test
property-test: $(BUILD)/property-tests
	@$< $(BUILD)/broken-properties $(PROPERTY_SEEDS)

# A server for ThreadSanitizer that is quick to build: nothing is optimised, and the vector kernels and the C++ wrappers
# are the plain build's. They use no atomics, and the sanitizer sees their locks, so it misses no ordering.
RACE_SOURCES := $(filter-out %.simd.c %.cpp,$(call sources,core proto server))
RACE_OBJECTS := $(RACE_SOURCES:%.c=$(BUILD)/races/%.o)
RACE_CFLAGS := -O0 -g1 -fsanitize=thread
RACE_ROUNDS ?= 40

# The plain object is newer than every header and embedded file that its source reads.
$(BUILD)/races/%.o: %.c $(BUILD)/obj/%.o
	@mkdir -p $(@D)
	@echo "CC $< (races)"
	@$(CC) $(NM_CFLAGS) $(RACE_CFLAGS) -c -o $@ $<

$(BUILD)/races/nodemill: $(RACE_OBJECTS) $(BUILD)/libnodemill.a
	@echo "LINK $@"
	@$(CC) $(RACE_CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS)

race-test: $(BUILD)/races/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $<) RACE_ROUNDS=$(RACE_ROUNDS) $(VENV)/bin/pytest --numprocesses=auto tests/http/test_races.py \
		$(PYTEST_ARGS)

SOAK_MINUTES ?= 20
soak: $(BUILD)/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $<) PYTHONPATH=tests/http:tests/nodes $(VENV)/bin/python tests/bench/soak.py $(SOAK_MINUTES)
