# Manifold, which Debian 12 lacks, is built from a pinned source archive; without threads, for the same bytes.
# Its calls are led through core/base/enclosure.h. The plain and the sanitizer builds share it.
MANIFOLD_VERSION := 3.5.4
MANIFOLD_SHA256 := 5bd88c482c6fd7fc01aa7b715b3e31c2585ee98343d5559d286ba30db0d0b6f0
MANIFOLD := build/manifold-$(MANIFOLD_VERSION)
MANIFOLD_LICENSE := $(MANIFOLD)/LICENSE
MANIFOLD_FLAGS := -isystem $(MANIFOLD)/include -DMANIFOLD_PAR=-1 -DMANIFOLD_NO_IOSTREAM -DMANIFOLD_NO_FILESYSTEM
MANIFOLD_PARTS := boolean3 boolean_result constructors csg_tree edge_op execution_impl face_op impl manifold polygon \
	properties sort tree2d
MANIFOLD_OBJECTS := $(MANIFOLD_PARTS:%=$(MANIFOLD)/%.o)

ENCLOSED_MANIFOLD := $(MANIFOLD)/enclosed.a
# Smoothing, hulls and level sets are not built: the linker drops the functions that would call them.
NM_LIBS := $(ENCLOSED_MANIFOLD) -Wl,--gc-sections $(NM_LIBS)

$(MANIFOLD)/LICENSE:
	@tools/fetch-manifold $(MANIFOLD_VERSION) $(MANIFOLD_SHA256) $(MANIFOLD)

$(MANIFOLD_OBJECTS): $(MANIFOLD)/%.o: tools/hardening.mk | $(MANIFOLD)/LICENSE
	@echo "CXX $(MANIFOLD)/src/$*.cpp"
	@$(CC) -x c++ -std=c++17 -O2 -DNDEBUG -ffp-contract=off -ffunction-sections -fdata-sections $(MANIFOLD_FLAGS) \
		$(HARDENING) -c -o $@ $(MANIFOLD)/src/$*.cpp

$(ENCLOSED_MANIFOLD): $(MANIFOLD_OBJECTS) tools/enclosed-symbols
	@rm -f $@.whole
	@$(AR) rcs $@.whole $(MANIFOLD_OBJECTS)
	@objcopy --redefine-syms=tools/enclosed-symbols $@.whole $@ && rm $@.whole

$(BUILD)/libnodemill.a: | $(ENCLOSED_MANIFOLD)
$(BUILD)/obj/core/kernels/boolean/manifold_library.o tidy/core/kernels/boolean/manifold_library.cpp: | $(MANIFOLD)/LICENSE
$(BUILD)/obj/core/kernels/boolean/manifold_library.o tidy/core/kernels/boolean/manifold_library.cpp: \
	NM_CXXFLAGS += $(MANIFOLD_FLAGS)
