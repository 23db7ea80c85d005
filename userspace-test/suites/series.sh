# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The patches of "make series", applied to Debian's newest kernel source.

SERIES_TREE=$BUILD/series-tree
SERIES_DRIVER=drivers/gpu/drm/ks0108
SERIES_AUTHOR='Series Test <series-test@example.org>'

# as_series_author COMMAND...: with an author, and a git configuration that asks for a sign-off.
as_series_author() {
	GIT_CONFIG_COUNT=2 GIT_CONFIG_KEY_0=user.name GIT_CONFIG_VALUE_0=${SERIES_AUTHOR% <*} \
		GIT_CONFIG_KEY_1=user.email GIT_CONFIG_VALUE_1=series-test@example.org \
		GIT_CONFIG_GLOBAL=$BUILD/series-gitconfig "$@"
}

series_needs_an_author() {
	local output

	output=$(GIT_DIR=/nonexistent GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_SYSTEM=/dev/null \
		make -C "$TOP" series 2>&1) && die "it succeeded"
	contains "$output" 'user.name and user.email'
}

series_is_written() {
	printf '[format]\n\tsignOff = true\n' >"$BUILD/series-gitconfig"
	as_series_author quietly make -C "$TOP" series
	cd "$BUILD/series" || return
	same "$(grep -h '^From: ' ./*.patch | uniq -c | xargs)" "4 From: $SERIES_AUTHOR"
	same "$(grep -l 'Signed-off-by\|ks0108-drm.example\|\*\*\*' ./*.patch || true)" ''
	contains "$(cat 0001-*)" "M:	$SERIES_AUTHOR"
}

# git and sed -i make new files, so they leave the hard-linked source alone.
start_series_tree() {
	rm -rf "$SERIES_TREE"{,-build}
	cp -a -l "$NEWEST_SOURCE" "$SERIES_TREE" 2>/dev/null || cp -a "$NEWEST_SOURCE" "$SERIES_TREE"
	cd "$SERIES_TREE" || return
	git init -q -b main
	git add -f MAINTAINERS drivers/gpu/drm/{Kconfig,Makefile}
	as_series_author git commit -q -m base
}

# series_patch_applies NUMBER
series_patch_applies() {
	as_series_author git am -q "$BUILD/series/000$1"-*.patch
	GIT_DIR=/nonexistent perl scripts/checkpatch.pl --strict --no-signoff --terse \
		"$BUILD/series/000$1"-*.patch
}

# series_patch_builds NUMBER OBJECT
series_patch_builds() {
	local make=(make -s -j "$JOBS" ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- "O=$SERIES_TREE-build")

	series_patch_applies "$1"
	printf 'CONFIG_%s\n' {MODULES,OF,GPIOLIB,REGULATOR,SUSPEND,DRM,DRM_FBDEV_EMULATION,KUNIT}=y \
		{BACKLIGHT_CLASS_DEVICE,DRM_KS0108,DRM_KS0108_KUNIT_TEST}=m >"$BUILD/series-config"
	"${make[@]}" "KCONFIG_ALLCONFIG=$BUILD/series-config" allnoconfig
	"${make[@]}" prepare
	"${make[@]}" W=1 KCFLAGS=-Werror "$SERIES_DRIVER/"
	test -s "$SERIES_TREE-build/$SERIES_DRIVER/$2"
}

# series_code FILE...: without comments
series_code() {
	cat "$@" | cpp -fpreprocessed -dD -P -w
}

# rarely_named LEAST PATTERN: what the pattern finds in the headers, if the code names it less often
rarely_named() {
	local name code

	code=$(series_code ./*.[ch])
	series_code ./*.h | grep -o -P "$2" | sort -u | while read -r name; do
		(($(grep -o -w "$name" <<<"$code" | wc -l) >= $1)) || echo "$name"
	done
}

series_has_nothing_spare() {
	cd "$SERIES_DRIVER" || return
	same "$(grep -r -i -l 'hook\|add-\?on\|compat[._]\|LINUX_VERSION' . || true)" ''
	# Macros, types and members need a use. Functions also have a prototype.
	same "$(rarely_named 2 '\b(?i:ks0108)\w*|\b[a-z]\w*(?=(\[\w+\])?[;,])')" ''
	same "$(rarely_named 3 '^(?!static)\w.*?\K\w+(?=\()')" ''
	(($(cat "$TOP"/drivers/ks0108/ks0108{.h,_*.[ch]} | wc -l) <= 2500))
}

# Debian's own kernel of that version runs the module.
boot_series() {
	local copy=$BUILD/series-module

	test_guest newest series picture
	rm -rf "$copy" "$ROOT/lib/modules/$VERSION/extra"/*
	cp -r "$SERIES_TREE/$SERIES_DRIVER" "$copy"
	kbuild "$copy" W=1 CONFIG_DRM_KS0108=m
	add_built_modules "$copy"
	# shellcheck disable=SC2016
	job 'for cases in fbdev_write fbdev_mmap fbdev_blank console_shows dumb_buffer brown_out; do' \
		'ONLY=$cases WITHOUT=end_with_a_row picture || exit' 'done'
	use_virt counted
	boot
}

prepare_series() {
	need git perl cpp flex bison bc gcc gcc-aarch64-linux-gnu libelf-dev
	use_newest_source
	check "make series writes four patches from the user, with no sign-off" series_is_written
	start_series_tree
	check "the binding applies, and passes checkpatch" series_patch_applies 1
}

suite_series() {
	check "make series stops without an author" series_needs_an_author
	prepare_series
	check "the driver applies, passes checkpatch and builds" series_patch_builds 2 ks0108-drm.o
	check "so do the KUnit tests" series_patch_builds 3 tests/ks0108_kunit.o
	check "no add-on or unused name is left, and the driver has at most 2500 lines" \
		series_has_nothing_spare
	boot_series
}

series_binding_passes() {
	local output

	output=$("${BORROWED[@]}" env "PATH=$1/usr/bin:/usr/bin" "PYTHONPATH=$1/usr/lib/python3/dist-packages" \
		make -s -j "$JOBS" -C "$SERIES_TREE" ARCH=arm64 "O=$SERIES_TREE-build" \
		DT_SCHEMA_FILES=samsung,ks0108 dt_binding_check 2>&1) || die "$output"
	# The check reports its findings without failing.
	same "$(grep -i ks0108 <<<"$output" || true)" ''
	test -s "$SERIES_TREE-build/Documentation/devicetree/bindings/display/samsung,ks0108.example.dtb"
}

download_newest_dt_schema() {
	download "forky/$HOST_ARCH" "$1" dt-schema
	extract "$1"
}

# The kernel's check reads all of its schemas, which takes minutes. Debian 13's dt-schema is
# too old for them, so it only brings the dependencies of the next release's.
suite_series_binding() {
	local newest=$CACHE/dt-schema-newest

	borrow binding-check trixie dt-schema/trixie-backports yamllint make gcc libc6-dev flex bison perl
	cached "$newest" forky download_newest_dt_schema "$newest"
	prepare_series
	check dt_binding_check series_binding_passes "$newest"
}
