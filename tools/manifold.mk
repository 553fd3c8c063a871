# Manifold, which Debian 12 lacks: the system's if it is new enough, else built here from a pinned source archive.
# It is built once, with flags of its own, for the plain and the sanitizer builds alike; without threads, for the same bytes.
ifeq ($(shell pkg-config --atleast-version=3.5 manifold 2>/dev/null && echo found),found)
MANIFOLD_FLAGS := $(shell pkg-config --cflags manifold)
NM_LIBS := $(shell pkg-config --libs manifold) $(NM_LIBS)
else
MANIFOLD_VERSION := 3.5.4
MANIFOLD_SHA256 := 5bd88c482c6fd7fc01aa7b715b3e31c2585ee98343d5559d286ba30db0d0b6f0
MANIFOLD := build/manifold-$(MANIFOLD_VERSION)
MANIFOLD_LICENSE := $(MANIFOLD)/LICENSE
MANIFOLD_FLAGS := -isystem $(MANIFOLD)/include -DMANIFOLD_PAR=-1 -DMANIFOLD_NO_IOSTREAM -DMANIFOLD_NO_FILESYSTEM
MANIFOLD_PARTS := boolean3 boolean_result constructors csg_tree edge_op execution_impl face_op impl manifold polygon \
	properties sort tree2d
MANIFOLD_OBJECTS := $(MANIFOLD_PARTS:%=$(MANIFOLD)/%.o)
# Smoothing, hulls and level sets are not built: the linker drops the functions that would call them.
NM_LIBS := $(MANIFOLD_OBJECTS) -Wl,--gc-sections $(NM_LIBS)

$(MANIFOLD)/LICENSE:
	@tools/fetch-manifold $(MANIFOLD_VERSION) $(MANIFOLD_SHA256) $(MANIFOLD)

$(MANIFOLD_OBJECTS): $(MANIFOLD)/%.o: | $(MANIFOLD)/LICENSE
	@echo "CXX $(MANIFOLD)/src/$*.cpp"
	@$(CC) -x c++ -std=c++17 -O2 -DNDEBUG -ffp-contract=off -ffunction-sections -fdata-sections $(MANIFOLD_FLAGS) \
		-c -o $@ $(MANIFOLD)/src/$*.cpp

$(BUILD)/libnodemill.a: | $(MANIFOLD_OBJECTS)
$(BUILD)/obj/core/kernels/boolean/manifold_library.o tidy/core/kernels/boolean/manifold_library.cpp: | $(MANIFOLD)/LICENSE
endif

$(BUILD)/obj/core/kernels/boolean/manifold_library.o tidy/core/kernels/boolean/manifold_library.cpp: \
	NM_CXXFLAGS += $(MANIFOLD_FLAGS)
