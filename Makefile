# Each target installs what it needs into .venv. Choose the interpreter with: make demo PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
# More processes than a small machine has cores, since the tests often wait.
PYTEST := $(BIN)/pytest -n 4 --dist loadfile --no-loadscope-reorder
# Slow, and about HTTP or file formats rather than the database.
SQLITE_IS_ENOUGH := check private_networks connections damaged_pages export inferred_files other_clients

.PHONY: demo test bench lint clean

demo: .venv/lianmu.installed
	$(BIN)/lianmu demo $(if $(PORT),--port $(PORT))

# Needs only Python. A test that needs more skips and says why, unless CI is set.
test: .venv/test.installed .cache/elasticsearch-schema.json
	@# Many tests start the program, which would compile itself each time where Python is told to keep no bytecode.
	$(BIN)/python -m compileall -q harvester lianmu mappings provider store web tests/support
	$(PYTEST)
	$(PYTEST) --database postgresql tests/lianmu/test_crashes.py tests/store tests/provider tests/harvester \
		$(foreach name,$(SQLITE_IS_ENOUGH),--ignore-glob '*/test_$(name).py')

bench: .venv/test.installed
	$(BIN)/python -m benchmarks $(OPTIONS)

lint: .venv/lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv .cache build dist *.egg-info

# Elastic's specification of its API, against which the tests check each request. Without it those tests skip.
.cache/elasticsearch-schema.json: scripts/fetch_elasticsearch_schema.py | .venv/created
	$(BIN)/python scripts/fetch_elasticsearch_schema.py $@

.venv/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Lianmu needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/%.installed: setup.cfg | .venv/created
	@echo "Installing into .venv; the first time takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(if $(filter lianmu,$*),,[$*])'
	@touch $@
