# SPDX-License-Identifier: GPL-2.0
#
# Everything for user space: ks0108ctl, the overlays and their companions.

O ?= ../build/tools
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter

# Only "ks0108ctl wiring" needs libgpiod 2.
GPIOD ?= $(shell pkg-config --atleast-version=2 libgpiod 2>/dev/null && echo y)
ifeq ($(GPIOD),y)
override CPPFLAGS += -DHAVE_GPIOD
override LDLIBS += -lgpiod
endif

OVERLAYS := $(patsubst ../overlays/%-overlay.dts,$(O)/%.dtbo,$(wildcard ../overlays/*.dts))
FILL_IN := sed 's|@BINDIR@|$(PREFIX)/bin|'

all: $(O)/ks0108ctl $(OVERLAYS)

$(O)/ks0108ctl: $(wildcard *.[ch])
	@mkdir -p $(O)
	$(CC) -D_GNU_SOURCE $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ *.c $(LDLIBS)

$(O)/%.dtbo: ../overlays/%-overlay.dts
	@mkdir -p $(O)
	dtc -@ -W no-unit_address_vs_reg -o $@ $<

install: all
	install -D -t $(DESTDIR)$(PREFIX)/bin $(O)/ks0108ctl
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/man/man1 ks0108ctl.1
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/lib/ks0108/overlays $(OVERLAYS) ../overlays/README
	install -d $(DESTDIR)$(PREFIX)/lib/udev/rules.d $(DESTDIR)$(PREFIX)/lib/systemd/system
	$(FILL_IN) 72-ks0108.rules >$(DESTDIR)$(PREFIX)/lib/udev/rules.d/72-ks0108.rules
	$(FILL_IN) ks0108-console.service >$(DESTDIR)$(PREFIX)/lib/systemd/system/ks0108-console.service

.PHONY: all install
