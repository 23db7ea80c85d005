# SPDX-License-Identifier: GPL-2.0
#
# kbuild reads Kbuild instead of this file.

# Yocto calls it KERNEL_SRC.
KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
MAKEFLAGS += --no-print-directory
# Goals such as "modules modules_install" must run in order. Each goal still uses all jobs of -j.
.NOTPARALLEL:

# $(call refuse-spaces,VARIABLE...): kbuild splits a path at its spaces, and would write elsewhere.
refuse-spaces = $(foreach name,$(1),$(if $(word 2,$($(name))), \
	$(error kbuild cannot use a path with spaces: $(name) is "$($(name))")))

# Not from the environment, where Raspberry Pi's build guide leaves KERNEL=kernel8.
ifeq ($(origin KERNEL),command line)
export OWN_KERNEL := $(abspath $(KERNEL))
endif

modules: ## build the drivers for the running kernel, or the one in KDIR
modules_install: ## copy those drivers into /lib/modules, below INSTALL_MOD_PATH
modules modules_install:
	$(call refuse-spaces,CURDIR KDIR INSTALL_MOD_PATH)
	@test -e $(KDIR)/Makefile || { echo "error: no kernel headers in $(KDIR)" >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

tools: ## build ks0108ctl and the overlays, into build/tools
	$(MAKE) -C tools

install: ## install everything on this board; with DESTDIR, copy only ks0108ctl and its files there
ifeq ($(DESTDIR),)
	@install/install
else
	$(MAKE) -C tools install DESTDIR="$$(realpath -m -- "$$DESTDIR")"
	@echo "Copied to $$DESTDIR." '"make modules_install" copies the drivers.$(if $(OVERLAY), OVERLAY was not applied: edit the config.txt of the image.)'
endif

uninstall: ## undo "make install"
	@install/uninstall

remove: ## the same, but keep the settings and config.txt; use it before installing the packages
	@install/uninstall keep

check: ## on a board with a panel: test the installed driver
	@$(MAKE) -C userspace-test/board check

deb: ## build Debian packages, into build/deb
	@install/build-packages

series: ## write the driver as patches for mainline, into build/series
	@mainline/make-series

demo: ## boot an emulated Pi and show its LCD in the terminal
	@userspace-test/run-demo

test: ## run the quick tests; SUITE=picture or ONLY=mmap picks some, KERNEL=DIR another kernel
	@userspace-test/run $(SUITE)

test-all: test ## and then the debug kernel, newer kernels, the clean roots, IGT and coverage
	@userspace-test/run thorough

test-clients: ## run Debian 13's players, toolkits and compositors, and SDL 1.2
	@userspace-test/run clients sdl

test-kernels: ## run the tests on newer kernels, on 32-bit ARM and with 16 KiB pages
	@userspace-test/run kernels

test-pi-trees: ## boot Raspberry Pi's own device trees, from PI_TREES, with each documented wiring
	@userspace-test/run pi-zero-w pi-zero-2-w pi-3 pi-owners pins overlays dtmerge

test-mutants: ## show that the tests catch bugs put into the driver
	@userspace-test/run mutants

lint: ## run only the linters
	@userspace-test/run lint

bench: ## measure the driver beside its peer, in QEMU
	@userspace-test/run-bench

clean: ## remove what was built here; downloads stay in ~/.cache/ks0108-drm
	rm -rf build Module.symvers modules.order .module-common.o .*.cmd .checkpatch-*
	find drivers \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '.*.cmd' -o -name '.*.d' -o -name modules.order \) -delete

help: ## show this list
	@awk -F ':.*## ' 'NF == 2 && /^[a-z]/ { printf "make %-13s %s\n", $$1, $$2 }' Makefile

.PHONY: modules modules_install tools install check uninstall remove deb series demo test test-all \
	test-clients test-kernels test-pi-trees test-mutants lint bench clean help
