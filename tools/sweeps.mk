# Programs that hook allocations and polls as they are linked, so that the product has no code for them.
.PHONY: sweep bench-cancel

wraps = $(foreach function,$(1),-Wl,--wrap=$(function))
SERVING_OBJECT := $(BUILD)/obj/tests/sweeps/serving.o
SWEEP_OBJECTS := $(call objects,tests/sweeps/sweep.c tests/sweeps/faults.c) $(SERVING_OBJECT)
GAPS_OBJECTS := $(BUILD)/obj/tests/bench/gaps.o $(SERVING_OBJECT)

$(BUILD)/sweep: $(SWEEP_OBJECTS) $(BUILD)/libnodemill.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS) $(call wraps,nm_task_step nm_poll json_load_callback iconv_open \
		nm_slabs_acquire nm_slabs_release nm_pages_acquire nm_pages_release)
$(BUILD)/gaps: $(GAPS_OBJECTS) $(BUILD)/libnodemill.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NM_LIBS) $(call wraps,nm_task_step nm_poll \
		nm_pages_acquire nm_pages_acquire_slab timer_create timer_delete)
-include $(SWEEP_OBJECTS:.o=.d) $(GAPS_OBJECTS:.o=.d)

# `make test` runs a part of this; docs/cancelling.md says which.
sweep: $(BUILD)/sweep $(BUILD)/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $(BUILD)/nodemill) WHOLE_SWEEP=1 $(VENV)/bin/pytest --numprocesses=auto tests/sweeps $(PYTEST_ARGS)

bench-cancel: $(BUILD)/gaps $(BUILD)/nodemill $(VENV)/ready
	@NODEMILL=$(abspath $(BUILD)/nodemill) PYTHONPATH=tests/formats:tests/http:tests/nodes:tests/parity \
		$(VENV)/bin/python tests/bench/cancel.py $(BENCH_ARGS)
