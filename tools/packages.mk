# Installing, and the packages, which go to build/dist.
.PHONY: install uninstall dist deb wheel extension
.PHONY: package-test package-lint description-test blender-test parity clean-root-test

PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/^\#define NM_VERSION "\(.*\)"/\1/p' server/version.h)
DIST ?= build/dist

installed = $(DESTDIR)$(PREFIX)
# The modes of a checkout depend on its owner's umask, so they are not kept.
copy = tar -c --mode=u=rwX,go=rX $(1) | tar -x --no-same-owner --preserve-permissions -C "$(installed)/$(2)"

define install_files
install -D -m 755 $< "$(installed)/bin/nodemill"
install -D -m 644 packaging/nodemill.service "$(installed)/lib/systemd/system/nodemill.service"
sed -i 's|/usr/bin/nodemill|$(PREFIX)/bin/nodemill|' "$(installed)/lib/systemd/system/nodemill.service"
install -d "$(installed)/share/nodemill" "$(installed)/share/doc/nodemill"
$(call copy,-C proto examples graph.schema.json openapi.json,share/nodemill)
$(call copy,LICENSE README.md docs,share/doc/nodemill)
install -m 644 $(MANIFOLD_LICENSE) "$(installed)/share/doc/nodemill/LICENSE.manifold"
install -m 644 $(DEFAULT_FONT_NOTICE) "$(installed)/share/doc/nodemill/default-font.copyright"
endef

install: $(BUILD)/nodemill
	$(install_files)

uninstall:
	rm -f "$(installed)/bin/nodemill" "$(installed)/lib/systemd/system/nodemill.service"
	rm -rf "$(installed)/share/nodemill" "$(installed)/share/doc/nodemill"

dist: deb wheel extension

deb: override DESTDIR := build/deb
deb: override PREFIX := /usr
deb: $(BUILD)/nodemill
	@tools/install-packages deb
	@rm -rf $(DESTDIR)
	@$(install_files)
	@packaging/deb/build $(DESTDIR) $(VERSION) $(DIST)

wheel: $(VENV)/ready
	@$(VENV)/bin/pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir $(DIST) clients/python
	@ls $(DIST)/nodemill-$(VERSION)-*.whl

extension: | test-packages
	@mkdir -p $(DIST)
	@python3 -m zipfile --create $(DIST)/nodemill_blender-$(VERSION).zip LICENSE \
		$(wildcard clients/blender/nodemill_blender/*.py) clients/blender/nodemill_blender/blender_manifest.toml
	@ls $(DIST)/nodemill_blender-$(VERSION).zip

# Uses each package from outside the checkout, and runs the manual's commands. pip needs its index for this.
package-test: dist
	@NODEMILL=$(abspath $(BUILD)/nodemill) DIST=$(abspath $(DIST)) $(VENV)/bin/pytest --numprocesses=auto \
		tests/packages $(PYTEST_ARGS)

# Programs with many dependencies of their own, kept apart so that they neither pin nor slow the tests.
CHECKERS := build/checkers
$(CHECKERS)/ready: tools/checkers.txt | test-packages
	@echo "Installing the programs of $< into $(CHECKERS)"
	@python3 -m venv $(CHECKERS)
	@$(CHECKERS)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

# schemathesis, against the real server and its /openapi.json.
description-test: $(BUILD)/nodemill $(VENV)/ready $(CHECKERS)/ready
	@NODEMILL=$(abspath $<) SCHEMATHESIS=$(abspath $(CHECKERS))/bin/schemathesis $(VENV)/bin/pytest \
		--numprocesses=auto tests/description/check_fuzzing.py $(PYTEST_ARGS)

SCRIPTS := .ci/run $(shell grep -lE '^\#!/bin/(ba)?sh' tools/* packaging/deb/* 2>/dev/null)
package-lint: $(CHECKERS)/ready
	@$(CHECKERS)/bin/shellcheck $(SCRIPTS)
	@$(CHECKERS)/bin/hadolint docker/Dockerfile
	@$(CHECKERS)/bin/check-jsonschema --quiet --builtin-schema vendor.compose-spec docker/compose*.yaml

# Blender as a module takes 1 GB, and is built for one version of Python.
BPY_PYTHON ?= $(firstword $(wildcard $(shell pyenv root 2>/dev/null)/versions/3.13*/bin/python) python3.13)
BPY_VENV ?= build/bpy-venv
$(BPY_VENV)/ready: tests/blender/requirements.txt
	@tools/install-packages bpy
	@echo "Installing the Python packages of $< into $(BPY_VENV)"
	@$(BPY_PYTHON) -m venv $(BPY_VENV)
	@$(BPY_VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

blender-test: $(BUILD)/nodemill extension $(BPY_VENV)/ready
	@NODEMILL=$(abspath $<) DIST=$(abspath $(DIST)) $(BPY_VENV)/bin/pytest tests/blender $(PYTEST_ARGS)

.PHONY: bench-blender figures bench-boolean
bench-blender: $(BUILD)/nodemill $(BPY_VENV)/ready
	@NODEMILL=$(abspath $<) DEFAULT_FONT=$(DEFAULT_FONT) PYTHONPATH=clients/blender:tests/http:tests/nodes:tests/parity \
		$(BPY_VENV)/bin/python tests/bench/blender/run.py $(BUILD)/figures.json $(BENCH_ARGS)

figures: bench-blender
	@$(BPY_VENV)/bin/python tests/bench/blender/publish.py $(BUILD)/figures.json

bench-boolean: $(BUILD)/measure $(BUILD)/nodemill $(VENV)/ready $(BPY_VENV)/ready
	@PYTHONPATH=tests/nodes $(BPY_VENV)/bin/python tests/bench/drilled_plate.py $(BUILD)/drilled-plate
	@$(VENV)/bin/python tests/bench/drilled_plate.py $(BUILD)/drilled-plate $(BUILD)/measure $(BUILD)/nodemill

SEEDS ?= 1-300
parity: $(BUILD)/nodemill $(BPY_VENV)/ready
	@NODEMILL=$(abspath $<) $(BPY_VENV)/bin/python tests/parity/run.py $(SEEDS) $(PARITY_ARGS)

# Builds everything anew in a fresh Debian 12, by the Dockerfile's steps. It needs root.
clean-root-test: $(VENV)/ready
	@tools/install-packages clean-root
	@$(VENV)/bin/pytest --capture=no tests/clean_root $(PYTEST_ARGS)
