# libplatter, the C library. In the checkout, PKG_CONFIG_PATH=build finds it.

VERSION := $(shell sed -n 's/.*PLATTER_VERSION *"\(.*\)"/\1/p' csrc/base/version.h)
PUBLIC_HEADER := csrc/sim/library/platter.h
SONAME := libplatter.so.1

$(BUILD)/$(SONAME): $(LIB) csrc/sim/library/exports.map
	@echo "link $@"
	@$(CC) -shared $(CFLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME),-z,defs,-u,platter_run,-u,platter_allocate \
	    -Wl,--version-script=csrc/sim/library/exports.map $(LIB) $(LDLIBS) -o $@
	@ln -sf $(SONAME) $(BUILD)/libplatter.so

# $(call pkg_config,INCLUDE FOLDER,LIBRARY FOLDER). The rpath lets any prefix work with no ldconfig.
pkg_config = printf '%s\n' "includedir=$(1)" "libdir=$(2)" '' 'Name: platter' \
    'Description: Replacement policies and simulations for the Platter cache controller' \
    'Version: $(VERSION)' 'Cflags: -I"$${includedir}"' \
    'Libs: -L"$${libdir}" $(if $(filter /usr/lib,$(2)),,-Xlinker "-rpath=$${libdir}" )-lplatter'

$(BUILD)/platter.pc: csrc/base/version.h scripts/make/library.mk | $(BUILD)/.packages
	@$(call pkg_config,$(abspath $(dir $(PUBLIC_HEADER))),$(abspath $(BUILD))) > $@

all: $(BUILD)/$(SONAME) $(BUILD)/platter.pc

$(BUILD)/tidy/docs/examples/%.ok: C_OPTIONS += -I$(dir $(PUBLIC_HEADER))

.PHONY: library-test-tools
library-test-tools:
	$(call need,pkgconf)

test-system: library-test-tools
