# Installing, and the Debian package. csrc/base/paths.c finds these files from the program's place.

PREFIX ?= /usr/local

# The whole path, even where the shell left a ~ or the user gave a relative one.
prefix = $(if $(filter /% ~/%,$(firstword $(PREFIX))),,$(CURDIR)/)$(PREFIX:~/%=$(HOME)/%)
root = $(DESTDIR)$(prefix)

# Areas add to these two: files of the checkout for share/platter, and of build/ for lib/platter.
SHIPPED += $(CORE_SOURCES) platter.core $(shell find $(wildcard rtl waves csrc/disk/drives) -type f)
INSTALLED_BUILT += $(CORES) $(NBD_PLUGIN)
DOCUMENTS = $(wildcard README.md) $(shell find docs -type f)

# $(call install_files,FILES,PART OF THEIR PATHS TO DROP,FOLDER)
install_files = for file in $(sort $(1)); do \
    install -D -m "$$([[ -x $$file ]] && echo 755 || echo 644)" "$$file" "$(root)/$(3)/$${file\#$(2)}"; done

OWN_FOLDERS := lib/platter share/platter share/doc/platter
OWN_FILES := bin/platter include/platter.h lib/libplatter.so lib/$(SONAME) lib/pkgconfig/platter.pc \
    share/man/man1/platter.1 share/bash-completion/completions/platter

# Removing the last release first leaves no stale core behind.
remove_installed = rm -rf $(foreach path,$(OWN_FOLDERS) $(OWN_FILES),"$(root)/$(path)")

# The licences of the code that is compiled in ask for their notices to go with each copy.
notices = scripts/notices.sh $(VERILATOR_INCLUDE) \
    $(VENV)/lib/*/site-packages/pythondata_cpu_vexriscv/verilog/ext/VexRiscv/LICENSE

.PHONY: install uninstall deb
install: all $(VENV)/.vexriscv ## Install under PREFIX (/usr/local), and within DESTDIR if that is set
	@$(remove_installed)
	@install -D $(PLATTER) "$(root)/bin/platter"
	@install -D -m 644 $(PUBLIC_HEADER) "$(root)/include/platter.h"
	@install -D $(BUILD)/$(SONAME) "$(root)/lib/$(SONAME)"
	@ln -s $(SONAME) "$(root)/lib/libplatter.so"
	@$(call pkg_config,$(prefix)/include,$(prefix)/lib) | \
	    install -D -m 644 /dev/stdin "$(root)/lib/pkgconfig/platter.pc"
	@scripts/manual.sh $(PLATTER) "$(prefix)/share/doc/platter" | \
	    install -D -m 644 /dev/stdin "$(root)/share/man/man1/platter.1"
	@install -D -m 644 scripts/completion.sh "$(root)/share/bash-completion/completions/platter"
	@$(call install_files,$(INSTALLED_BUILT),$(BUILD)/,lib/platter)
	@$(call install_files,$(SHIPPED),,share/platter)
	@$(call install_files,$(DOCUMENTS),,share/doc/platter)
	@$(notices) | install -m 644 /dev/stdin "$(root)/share/doc/platter/copyright"
	@echo "installed $(root)/bin/platter"

uninstall: ## Remove what `make install` put under PREFIX
	@$(remove_installed)
	@echo "removed Platter from $(root)"

deb: all firmware ## Make build/platter_VERSION_ARCHITECTURE.deb
	$(call need,dpkg-dev)
	@rm -rf $(BUILD)/deb
	@$(MAKE) -o all install DESTDIR="$(abspath $(BUILD)/deb)" PREFIX=/usr
	@scripts/deb.sh $(BUILD)/deb $(VERSION) $(BUILD)

.PHONY: check-install
check-install: deb $(VENV)/.test $(BUILD)/.gnuplot ## Run the program from the package, and from an installed clone
	$(call need,git pkgconf man-db nbdkit libnbd-bin)
	$(PYTEST) testbench/system/check_install.py

check: check-install
