# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The linters.

# project_files FIND-TEST...: from the top of the checkout.
project_files() {
	find . \( -name .git -o -name build \) -prune -o -type f ! -name '*.mod.c' \( "$@" \) \
		-printf '%P\n' | sort
}

# What only makes sense inside the kernel, and libdrm's names
NOT_IN_USER_SPACE=PREFER_KERNEL_TYPES,PREFER_DEFINED_ATTRIBUTE_MACRO,BIT_MACRO,CAMELCASE,STRCPY
NOT_IN_USER_SPACE+=,SSCANF_TO_KSTRTO,NAKED_SSCANF,ARRAY_SIZE,MACRO_ARG_REUSE,COMPLEX_MACRO,ENOSYS
# checkpatch lets only the kernel's own logging functions keep a message on one line.
NOT_IN_USER_SPACE+=,LONG_LINE_STRING
# compat.h is where version tests belong, and the compatibles are in dt-bindings/.
NOT_OUT_OF_TREE=LINUX_VERSION_CODE,CONSTANT_COMPARISON,UNDOCUMENTED_DT_STRING

# checkpatch IGNORED-TYPES FIND-TEST...
checkpatch() {
	# Seeing a .git, checkpatch would take the kernel's source for a repository too.
	project_files "${@:2}" | GIT_DIR=/nonexistent xargs -P "$JOBS" -n 8 \
		perl "$SOURCE/scripts/checkpatch.pl" "--root=$SOURCE" --strict --terse --show-types \
		--no-summary -f --ignore "$1"
}

lint_c() {
	local hooks=./tools/oled/preload/hooks.c

	checkpatch "$NOT_OUT_OF_TREE" -name '*.[ch]' -path './drivers/*' -o -name Kconfig
	checkpatch "$NOT_IN_USER_SPACE" -name '*.[ch]' ! -path './drivers/*' \
		! -path './userspace-test/*' ! -path $hooks
	# Its macros define whole functions.
	checkpatch "$NOT_IN_USER_SPACE,MACRO_WITH_FLOW_CONTROL,MULTISTATEMENT_MACRO_USE_DO_WHILE" \
		-path $hooks
}

lint_harness_c() {
	checkpatch "$NOT_OUT_OF_TREE" -name '*.[ch]' -path './userspace-test/sim/*'
	checkpatch "$NOT_IN_USER_SPACE" -name '*.[ch]' -path './userspace-test/*' ! -path '*/sim/*'
}

# It can end early, but only when a CPU is held up, which no test can count on.
lint_sleeps() {
	same "$(grep -r -n -E '\bmsleep\([^)]' drivers || true)" ''
}

lint_shell() {
	{
		project_files -name '*.sh' -o -name dkms.conf
		project_files -name '*' | xargs grep -l -E '^#!/bin/(ba)?sh$'
	} | sort -u | xargs shellcheck -x
	# All suites share one shell, where a second function of the same name replaces the first.
	same "$(grep -h -o '^[a-z_0-9]*() {' userspace-test/{suites,rig}/*.sh | sort | uniq -d)" ''
}

lint_python() {
	flake8 --max-line-length 100 docs/examples python/ks0108 userspace-test/{guest/debian/clients,host}
	mypy --strict --ignore-missing-imports --cache-dir "$BUILD/lint/mypy" docs/examples/*.py python/ks0108
}

lint_types() {
	local copy=$BUILD/lint/modules

	rm -rf "$copy"
	mkdir -p "$copy"
	cp -r Kbuild drivers "$copy"
	kbuild "$copy" W=1 C=2
	perl "$SOURCE/scripts/kernel-doc" -none -Werror drivers/*/*.[ch] drivers/ks0108/addons/{,*/}*.[ch]
}

dt() {
	"${BORROWED[@]}" "dt-$1" "${@:2}" 2>&1 | sed '/^== \|^sudo: /d'
}

lint_bindings() {
	local out=$BUILD/lint/bindings schemas=$BUILD/lint/bindings/schemas binding tree findings
	local theirs=$SOURCE/Documentation/devicetree/bindings

	rm -rf "$out"
	mkdir -p "$schemas"/{display,spi}
	cp dt-bindings/*.yaml "$schemas/display"
	# Without the controllers' own properties, which would draw in half of the kernel's schemas
	sed '/^allOf:/,/^$/d' "$theirs/spi/spi-peripheral-props.yaml" >"$schemas/spi/spi-peripheral-props.yaml"

	yamllint -s -c "$theirs/.yamllint" dt-bindings
	dt mk-schema -j "$schemas" >"$out/schema.json"
	for binding in "$schemas"/display/*.yaml; do
		dt extract-example "$binding" |
			cpp -nostdinc -undef -x assembler-with-cpp -I "$SOURCE/include" -P |
			dtc -q -o "$out/${binding##*/}.dtb"
	done
	cp "$(find "$KERNEL/usr" -name bcm2837-rpi-3-b.dtb)" "$out/pi.dtb"
	fdtoverlay -i "$out/pi.dtb" -o "$out/pi.dtb" "$GUEST/ks0108.dtbo"

	# These tools report a finding without failing.
	findings=$(
		dt doc-validate -u "$schemas" "$schemas"/display/*.yaml
		for tree in "$out"/*.dtb; do
			dt validate -s "$out/schema.json" -l display/ "$tree"
		done
	)
	same "$findings" ''

	fdtput -d "$out/pi.dtb" /ks0108 rs-gpios
	fdtput -t u "$out/pi.dtb" /ks0108 samsung,width 513
	findings=$(dt validate -s "$out/schema.json" -l display/ "$out/pi.dtb")
	contains "$findings" rs-gpios
	contains "$findings" samsung,width
}

lint_manual() {
	same "$(groff -man -ww -z docs/ks0108ctl.1 2>&1)" ''
	same "$(sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)" \
		"$(sed -n 's/^PACKAGE_VERSION=//p' dkms.conf)"
	grep -q -x "version = \"$(sed -n 's/^PACKAGE_VERSION=//p' dkms.conf)\"" python/pyproject.toml
}

lint_links() {
	local page link

	for page in README.md docs/*.md; do
		{ grep -o -P '(\]\(|src=")\K[^)"#:]+(?=[)"#])' "$page" || true; } | while read -r link; do
			[[ -e $(dirname "$page")/$link ]] || die "$page links to $link"
		done
	done
}

suite_lint() {
	need shellcheck sparse yamllint perl cpp groff-base flake8 mypy
	BORROWED=()
	# Debian 13 does not have it.
	if [[ $RELEASE == bookworm ]]; then
		need dt-schema
	else
		borrow dt-schema bookworm dt-schema
	fi
	use_source
	use_kernel stock
	build_guest
	cd "$TOP" || return
	# Debian's Python has the modules that these tools need.
	PATH=/usr/bin:$PATH
	check "checkpatch --strict" lint_c
	check "no wait rests on msleep()" lint_sleeps
	check shellcheck lint_shell
	check "flake8 and mypy" lint_python
	check "W=1, sparse and kernel-doc" lint_types
	check "dt-schema, on the bindings and on the overlay" lint_bindings
	check "the manual page and the version" lint_manual
	check "the links in the docs" lint_links
}

suite_lint_harness() {
	need perl
	use_source
	cd "$TOP" || return
	check "checkpatch --strict, on the harness" lint_harness_c
}
