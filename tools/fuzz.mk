# libFuzzer, with ASan and UBSan, in build/fuzz. It needs clang; the tests' builds only replay what it has found.
.PHONY: fuzz fuzz-packages

FUZZERS ?= documents clipper graphs geometry files text http
FUZZ_SECONDS ?= 600

fuzz-packages:
	@tools/install-packages fuzz

ifneq ($(SANITIZE),fuzz)
fuzz: build/fuzz/seeds/ready fuzz-packages
	+@$(MAKE) SANITIZE=fuzz CC=clang CXX=clang++ fuzz

build/fuzz/seeds/ready: tests/fuzz/seeds.py $(VENV)/ready | $(BUILD)/nodemill
	@PYTHONPATH=clients/python:tests/formats:tests/http:tests/loops:tests/nodes:tests/parity \
		NODEMILL=$(abspath $|) $(VENV)/bin/python $< $(@D)
	@touch $@
else
# Clang, unlike GCC, does not say that ASan is on.
CFLAGS += -fsanitize=fuzzer-no-link -D__SANITIZE_ADDRESS__
# Following comparisons finds a parser's magic numbers, but only slows arithmetic.
$(BUILD)/obj/core/%.o: CFLAGS += -fno-sanitize-coverage=trace-cmp
$(FUZZ_OBJECTS): CFLAGS += -fno-sanitize=fuzzer-no-link

$(BUILD)/fuzzer: $(FUZZ_OBJECTS) $(BUILD)/libnodemill.a
	@echo "LINK $@"
	@$(CXX) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(NM_LIBS)

fuzz: $(FUZZERS:%=fuzz/%)
fuzz/%: $(BUILD)/fuzzer
	@tools/run-fuzzer $(BUILD) $* -max_total_time=$(FUZZ_SECONDS)
endif
