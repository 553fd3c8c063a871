# Tests and linters, for the Makefile.
.PHONY: test validate-gltf check-metrics unit-test bench crash-test lint warnings format format-check tidy python-lint test-packages lint-packages

VENV := build/venv
FILES ?= $(shell find core proto server tests/bench tests/c tests/fuzz tests/properties tests/sweeps \
	-name '*.[ch]' -o -name '*.cpp' | sort)

test-packages:
	@tools/install-packages test
lint-packages: test-packages
	@tools/install-packages lint

$(VENV)/ready: tests/requirements.txt | test-packages
	@echo "Installing the Python tools of $< into $(VENV)"
	@test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

$(TEST_OBJECTS): | test-packages

unit-test: $(BUILD)/unit-tests
	@$<

test: unit-test $(BUILD)/nodemill $(if $(filter thread,$(SANITIZE)),,$(BUILD)/sweep) $(VENV)/ready
	@NODEMILL=$(abspath $(BUILD)/nodemill) $(VENV)/bin/pytest --numprocesses=auto --dist=worksteal $(PYTEST_ARGS)

.PHONY: bench-loops
$(BUILD)/measure: $(BUILD)/obj/tests/bench/measure.o $(BUILD)/libnodemill.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--wrap=malloc,--wrap=nm_slabs_acquire,--wrap=nm_pages_acquire -o $@ $^ $(NM_LIBS)
-include $(BUILD)/obj/tests/bench/measure.d

bench-loops: $(BUILD)/measure $(VENV)/ready
	@PYTHONPATH=tests/nodes $(VENV)/bin/python tests/bench/loops.py $<

bench: $(BUILD)/nodemill $(BUILD)/measure $(VENV)/ready
	+@$(MAKE) bench-blender
	+@$(MAKE) bench-loops
	+@$(MAKE) bench-server
	+@$(MAKE) bench-batches
	+@$(MAKE) bench-boolean

.PHONY: bench-server bench-batches bench-bombs
bench-server bench-batches bench-bombs: bench-%: $(BUILD)/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $<) PYTHONPATH=tests/http:tests/nodes $(VENV)/bin/python tests/bench/$*.py

.PHONY: cluster-test cluster-fault-test bench-cluster cluster-packages
cluster-packages: | test-packages
	@tools/install-packages cluster

# The tests of the API that reach the store, on a cluster's, and then the cluster's own. They wait more than they work.
ON_BOTH_STORES := assets batches downloads evaluate following graphs jobs monitoring profiles races roles
cluster-test: $(BUILD)/nodemill $(VENV)/ready cluster-packages
	@NODEMILL=$(abspath $<) $(VENV)/bin/pytest --numprocesses=4 --dist=worksteal --nats tests/cluster \
		$(ON_BOTH_STORES:%=tests/http/test_%.py) $(PYTEST_ARGS)

cluster-fault-test: $(BUILD)/nodemill $(VENV)/ready cluster-packages
	@NODEMILL=$(abspath $<) PYTHONPATH=tests/http $(VENV)/bin/python tests/bench/cluster_faults.py $(SEED)

bench-cluster: $(BUILD)/nodemill $(VENV)/ready cluster-packages
	@NODEMILL=$(abspath $<) PYTHONPATH=tests/http $(VENV)/bin/python tests/bench/cluster.py $(BENCH_ARGS)

crash-test: $(BUILD)/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $<) PYTHONPATH=tests/http $(VENV)/bin/python tests/bench/crashes.py

tests/formats/node_modules/.package-lock.json: tests/formats/package-lock.json
	@tools/install-packages node
	@npm ci --silent --ignore-scripts --prefix $(<D)

# Khronos's validator, over every glTF file that the format tests make. Apart from `test` because it needs Node.
validate-gltf: $(BUILD)/nodemill $(VENV)/ready tests/formats/node_modules/.package-lock.json
	@rm -rf $(BUILD)/gltf && mkdir $(BUILD)/gltf
	@NODEMILL=$(abspath $<) KEEP_GLTF=$(abspath $(BUILD)/gltf) $(VENV)/bin/pytest --numprocesses=auto tests/formats
	@node tests/formats/validate.mjs $(BUILD)/gltf

build/tools/promtool:
	@tools/fetch-promtool $@

check-metrics: $(BUILD)/nodemill $(VENV)/ready build/tools/promtool
	@NODEMILL=$(abspath $<) PATH="$(abspath build/tools):$$PATH" $(VENV)/bin/pytest tests/http/check_metrics.py

lint: warnings format-check tidy python-lint web-lint package-lint

STRICT := $(if $(WERROR),$(BUILD),build/strict)
warnings: test-packages
	+@$(MAKE) BUILD=$(STRICT) WERROR=1 objects $(STRICT)/unit-tests $(STRICT)/measure $(STRICT)/property-tests \
		$(STRICT)/sweep $(STRICT)/gaps

format: lint-packages
	@clang-format -i $(FILES)
format-check: lint-packages
	@clang-format --dry-run --Werror $(FILES)

# A target for each file, so that they run in parallel. Vector kernels are read at the narrowest width.
# The analyser follows paths through a function for this many steps. Its own default, 225000, takes five times as long.
TIDY_STEPS ?= 40000
tidy: $(addprefix tidy/,$(filter %.c %.cpp,$(FILES)))
tidy/%: % $(NODE_LIST) | lint-packages
	@echo "TIDY $<"
	@report=$$(clang-tidy --quiet $< -- $(if $(filter %.cpp,$<),$(NM_CXXFLAGS),$(NM_CFLAGS)) \
		$(if $(filter %.simd.c,$<),-DNM_ISA=$(firstword $(ISAS))) \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_STEPS) 2>&1) || { echo "$$report"; exit 1; }

python-lint: $(VENV)/ready
	@$(VENV)/bin/ruff check --quiet
	@$(VENV)/bin/ruff format --check --quiet
	@$(VENV)/bin/mypy
