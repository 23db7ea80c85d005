# SPDX-License-Identifier: GPL-2.0
#
# Everything for user space: ks0108ctl, the overlays, the fonts and their companions.

# With built-in rules, debhelper would take check.c for a target "check", and run that as our tests.
MAKEFLAGS += --no-builtin-rules

O ?= ../build/tools
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
ifeq ($(origin CC),default)
NO_COMPILER_GIVEN := $(if $(CROSS_COMPILE),,y)
CC := $(CROSS_COMPILE)gcc
endif
WARNINGS := -Wall -Wextra -Wno-unused-parameter
VERSION := $(shell sed -n 's/^PACKAGE_VERSION=//p' ../dkms.conf)
X11_FONTS ?= /usr/share/fonts/X11/misc
LIBDIR = $(PREFIX)/lib/ks0108
# Not under /usr/local, where each Python version has its own folder. If empty, skip the package.
PYTHON_DIR ?= /usr/lib/python3/dist-packages

# A folder inside a command's folder holds a program or a library of its own.
PIN_SOURCES := wiring.c $(wildcard setup/*.c common/pins/*.c)
SOURCES := $(filter-out $(PIN_SOURCES),$(wildcard *.c */*.c common/*/*.c))
override LDLIBS += -lpng16 -lz -ldrm
INCLUDES ?= $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I freetype2 libdrm))
COMPILER = $(CC) -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(WARNINGS) $(INCLUDES) \
	   $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)
COMPILE = $(COMPILER) -o $@
HEADERS := $(wildcard *.h */*.h */*/*.h)

# Only the commands that drive the pins themselves need libgpiod 2.
GPIOD ?= $(shell $(PKG_CONFIG) --atleast-version=2 libgpiod 2>/dev/null && echo y)
ifeq ($(GPIOD),y)
SOURCES += $(PIN_SOURCES)
override CPPFLAGS += -DHAVE_GPIOD
override LDLIBS += -lgpiod
endif

OVERLAYS := $(patsubst ../overlays/%-overlay.dts,$(O)/%.dtbo,$(wildcard ../overlays/*.dts))
FONTS := $(O)/fonts/small.psf $(O)/fonts/normal.psf $(O)/fonts/large.psf
PARTS := $(O)/fonts.so $(O)/unicode.so $(O)/oled.so

all: $(O)/ks0108ctl $(O)/fit-picture $(O)/check $(PARTS) $(OVERLAYS) $(FONTS)

include ../userspace-test/board/sources.mk

# $(O)/compiler records the compiler and flags, so that changing them rebuilds everything.
# An install without a compiler must not replace a cross-build with programs for this machine.
$(O)/compiler: export COMMAND = $(COMPILER)
$(O)/compiler: FORCE
	@mkdir -p $(@D)
ifeq ($(NO_COMPILER_GIVEN)$(filter install,$(MAKECMDGOALS)),yinstall)
	@[ ! -f $@ ] || grep -q '^gcc ' $@ || { echo "error: the last build used $$(cut -d ' ' -f 1 $@)." \
		"Give the same CROSS_COMPILE or CC to make install, or run make clean." >&2; exit 1; }
endif
	@printf '%s\n' "$$COMMAND" | cmp -s - $@ || printf '%s\n' "$$COMMAND" >$@

$(O)/ks0108ctl $(O)/fit-picture $(O)/check $(PARTS): $(O)/compiler

# -rdynamic lets the libraries in PARTS call functions of ks0108ctl.
$(O)/ks0108ctl: $(SOURCES) $(HEADERS) ../dkms.conf
	$(COMPILE) -rdynamic -DVERSION='"$(VERSION)"' $(SOURCES) $(LDLIBS)

$(O)/fonts.so: $(wildcard common/font/freetype/*.c) $(HEADERS)
	$(COMPILE) -shared -fPIC $(filter %.c,$^) -lfreetype

$(O)/unicode.so: $(wildcard print/unicode/*.c) $(HEADERS)
	$(COMPILE) -shared -fPIC $(filter %.c,$^) -lfribidi -lunistring

$(O)/oled.so: $(wildcard oled/preload/*.c) $(HEADERS)
	$(COMPILE) -shared -fPIC -fvisibility=hidden $(filter %.c,$^)

$(O)/fit-picture: $(wildcard show/fit-picture/*.c) common/pnm.c common/util.c $(HEADERS)
	$(COMPILE) $(filter %.c,$^) -lpng16 -ljpeg -lwebpdemux -lwebp -lm

$(O)/check: $(call check-sources,../userspace-test/board) $(wildcard ../userspace-test/[bm]*/*.h)
	$(COMPILE) $(filter %.c,$^)

$(O)/%.dtbo: ../overlays/%-overlay.dts $(wildcard ../overlays/*.dtsi)
	@mkdir -p $(O)
	dtc -@ -W no-unit_address_vs_reg -o $@ $<

$(O)/fonts/small.psf: $(X11_FONTS)/4x6.pcf.gz
$(O)/fonts/normal.psf: $(X11_FONTS)/5x8.pcf.gz
$(O)/fonts/large.psf: $(X11_FONTS)/9x15.pcf.gz
$(FONTS): common/font/make-font common/font/font-symbols
	@mkdir -p $(@D)
	common/font/make-font $(filter %.pcf.gz,$^) $@

# $(call fill_in,FILE,DESTINATION,MODE)
fill_in = sed 's|@BINDIR@|$(PREFIX)/bin|; s|@LIBDIR@|$(LIBDIR)|' ../install/system/$(1) >$(O)/$@.tmp && \
	  install -D -m $(3) $(O)/$@.tmp "$$DESTDIR"$(2)
UNITS = $(PREFIX)/lib/systemd/system

# The recipes take DESTDIR from the environment, so that it may contain spaces and quotes.
export DESTDIR
# Print the architecture of each ELF file whose name is on standard input.
ARCHITECTURES = xargs -r -d '\n' -n 1 od -A n -j 18 -N 2 -t x2

install: all
	$(if $(word 2,$(PREFIX)),$(error PREFIX cannot contain spaces: it goes into udev rules and systemd units))
	@theirs=$$(find "$$DESTDIR"/lib* "$$DESTDIR"/usr/lib* -maxdepth 2 -name libc.so.6 -xtype f 2>/dev/null | $(ARCHITECTURES)); \
	[ -z "$$theirs" ] || echo "$$theirs" | grep -q -x "$$(echo $(O)/ks0108ctl | $(ARCHITECTURES))" || \
	{ echo "error: $(CC) builds for another architecture than that of $$DESTDIR/. Give CROSS_COMPILE or CC." >&2; exit 1; }
	install -D -t "$$DESTDIR"$(PREFIX)/bin $(O)/ks0108ctl
	install -D -m 644 -t "$$DESTDIR"$(PREFIX)/share/man/man1 ../docs/ks0108ctl.1
	install -D -m 644 -t "$$DESTDIR"$(LIBDIR)/overlays $(OVERLAYS) ../overlays/README
	install -D -m 644 -t "$$DESTDIR"$(LIBDIR)/fonts $(FONTS) $(FONTS:.psf=-all.psf)
	install -m 644 -t "$$DESTDIR"$(LIBDIR) $(PARTS)
ifneq ($(PYTHON_DIR),)
	install -D -m 644 -t "$$DESTDIR$(PYTHON_DIR)/ks0108" ../python/ks0108/*.py ../python/ks0108/py.typed
endif
	install -D -m 644 -t "$$DESTDIR"$(LIBDIR)/config ../install/config/*
	install -t "$$DESTDIR"$(LIBDIR) ../install/config-txt $(O)/fit-picture $(O)/check
	$(call fill_in,72-ks0108.rules,$(PREFIX)/lib/udev/rules.d/72-ks0108.rules,644)
	$(call fill_in,91-ks0108-font.rules,$(PREFIX)/lib/udev/rules.d/91-ks0108-font.rules,644)
	$(call fill_in,ks0108-console.service,$(UNITS)/ks0108-console.service,644)
	$(call fill_in,keep-font.conf,$(UNITS)/console-setup.service.d/ks0108.conf,644)
	$(call fill_in,keep-font.conf,$(UNITS)/systemd-vconsole-setup.service.d/ks0108.conf,644)

# For Debian's kernel packages, initramfs-tools, dracut and apt
install-debian-hooks: all
	$(call fill_in,keep-overlays,/etc/kernel/postinst.d/zzzz-ks0108,755)
	$(call fill_in,keep-overlays,/etc/kernel/postrm.d/zzzz-ks0108,755)
	$(call fill_in,initramfs-hook,/etc/initramfs-tools/hooks/zz-ks0108,755)
	$(call fill_in,dracut.conf,/usr/lib/dracut/dracut.conf.d/50-ks0108.conf,644)
	$(call fill_in,keep-overlays.apt,/etc/apt/apt.conf.d/99ks0108,644)

.PHONY: all install install-debian-hooks FORCE
