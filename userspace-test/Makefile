# SPDX-License-Identifier: GPL-2.0
#
# The harness's programs. The scripts in rig/ set O, and for a guest CC, SYSROOT and KSELFTEST.

CFLAGS := -O2 -g -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra -Werror \
	  -Wno-unused-parameter -Wno-missing-field-initializers -Wno-sign-compare
HEADERS := $(wildcard */*.h guest/lib/*.h)

ifdef SYSROOT
CFLAGS += -isystem $(SYSROOT)/include -isystem $(SYSROOT)/include/libdrm
LDFLAGS := -L $(SYSROOT)/lib -Wl,--allow-shlib-undefined
endif

objects = $(patsubst %.c,$(O)/%.o,$(1))
MODELS := $(call objects,$(wildcard model/*.c))
RUNNER := $(call objects,guest/lib/test.c guest/lib/system.c guest/lib/verdict.c board/text.c)

$(O)/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(addprefix -isystem ,$(KSELFTEST)) -c -o $@ $<

$(O)/guest/%: $(O)/guest/%.o $(call objects,$(wildcard guest/lib/*.c) board/text.c) $(MODELS)
	$(CC) $(LDFLAGS) -o $@ $^ -lgpiod -ldrm -lpng16 -lm

# It also tries a part of ks0108ctl straight on a model.
$(O)/guest/ks0108ctl/crossed: $(O)/tools/orders.o
$(O)/tools/%.o: ../tools/setup/%.c $(wildcard ../tools/setup/*.h ../tools/common/pins/*.h)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -c -o $@ $<

$(O)/demo/%: $(O)/demo/%.o
	$(CC) -o $@ $^ -lm

$(O)/host/model-test: $(O)/host/model-test.o $(RUNNER) $(MODELS)
	$(CC) -o $@ $^

# The sanitizer also sees an index that stays inside the struct.
$(O)/host/oled-test: host/oled-test.c ../tools/oled/controller.c ../tools/oled/controller.h $(RUNNER)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -fsanitize=undefined,bounds-strict -fsanitize-undefined-trap-on-error \
		$(addprefix -isystem ,$(KSELFTEST)) -o $@ $(filter-out %.h,$^)

$(O)/host/%: $(O)/host/%.o $(call objects,host/draw.c host/pi.c) $(MODELS)
	$(CC) -o $@ $^ -lpng

.SECONDARY:
MAKEFLAGS += --no-builtin-rules
