# The viewer and the JavaScript client: their bundle, which every kind of build shares, and their checks.
.PHONY: js-package web-lint web-format web-test

WEB := build/web
WEB_SOURCES := $(shell find clients/js/src clients/viewer/src) \
	$(addprefix clients/viewer/,build.js icon.svg index.html tsconfig.json) clients/js/tsconfig.json
JS_PACKAGE := build/nodemill-js.tgz
NPM_CI := npm ci --loglevel=error --no-audit --no-fund --ignore-scripts --prefix clients
NPM_BIN := node_modules/.bin

build/web-packages: clients/package-lock.json
	@tools/install-packages node
	@echo "Installing the viewer's packages into clients/node_modules"
	@$(NPM_CI) --omit=dev > /dev/null
	@touch $@

$(WEB)/index.html: $(WEB_SOURCES) build/web-packages
	@echo "BUNDLE $(WEB)"
	@node clients/viewer/build.js $(WEB)

# npm empties node_modules first, so this waits for the bundle.
build/web-tools: build/web-packages | $(WEB)/index.html
	@echo "Installing the JavaScript tools into clients/node_modules"
	@$(NPM_CI) --include=dev > /dev/null
	@touch $@

js-package: $(JS_PACKAGE)
$(JS_PACKAGE): $(shell find clients/js/src) $(wildcard clients/js/*.*) build/web-tools
	@echo "PACK $@"
	@cd clients/js && mv $$(npm pack --silent) $(abspath $@)

$(VENV)/web-ready: tests/web/requirements.txt $(VENV)/ready
	@tools/install-packages browser
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

web-lint: build/web-tools
	@cd clients && $(NPM_BIN)/tsc --noEmit --project js && $(NPM_BIN)/tsc --project viewer
	@cd clients && $(NPM_BIN)/eslint --max-warnings 0 js viewer eslint.config.js
	@cd clients && $(NPM_BIN)/prettier --log-level warn --ignore-path ../.gitignore --check js viewer eslint.config.js

web-format: build/web-tools
	@cd clients && $(NPM_BIN)/prettier --log-level warn --ignore-path ../.gitignore --write js viewer eslint.config.js

# Apart from `test` because it needs Chromium. The first run is the client's, in Node.
web-test: $(BUILD)/nodemill $(JS_PACKAGE) $(VENV)/web-ready cluster-packages
	@NODEMILL=$(abspath $<) node --test clients/js/test/*.test.js
	@NODEMILL=$(abspath $<) $(VENV)/bin/pytest --numprocesses=auto tests/web $(PYTEST_ARGS)
