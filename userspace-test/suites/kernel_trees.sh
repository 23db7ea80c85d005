# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Compiling the drivers for kernels that no guest boots.

in_tree_build() {
	local tree=$BUILD/in-tree make

	make=("${KBUILD[@]}" -C "$tree")
	rm -rf "$tree"
	cp -a -l "$SOURCE" "$tree" 2>/dev/null || cp -a "$SOURCE" "$tree"
	mkdir "$tree/drivers/gpu/drm/ks0108"
	cp -r "$TOP"/{Kconfig,Kbuild,drivers} "$tree/drivers/gpu/drm/ks0108"
	# sed -i makes new files, and leaves the linked source alone.
	sed -i '$a source "drivers/gpu/drm/ks0108/Kconfig"' "$tree/drivers/gpu/drm/Kconfig"
	sed -i '$a obj-y += ks0108/' "$tree/drivers/gpu/drm/Makefile"

	# No other driver may select what ours needs. So the plain build goes without ARCPGU.
	for without in NOTHING 'KS0108_FBDEV\|ARCPGU' 'FB\|FRAMEBUFFER\|BACKLIGHT\|SUSPEND\|REGULATOR\|DEBUG_FS'; do
		printf 'CONFIG_%s\n' {DRM_KS0108{,_BACKPACK},DRM_DFL_D108,KS0073}=m DRM_KS0108_FBDEV=y |
			cat "$HARNESS/rig/base.config" - | grep -v "SIMPLEDRM\|$without" >"$tree/wanted"
		"${make[@]}" KCONFIG_ALLCONFIG=wanted allnoconfig
		find "$tree/drivers/gpu/drm/ks0108" -name '*.o' -delete
		"${make[@]}" W=1 KCFLAGS=-Werror drivers/gpu/drm/ks0108/
		test -s "$tree/drivers/gpu/drm/ks0108/drivers/ks0108/ks0108-drm.o"
		test -s "$tree/drivers/gpu/drm/ks0108/drivers/ks0108/$([[ $without == NOTHING ]] &&
			echo addons/fbdev/ks0108_fbdev_drv.o || echo ks0108_drv.o)"
		grep -q '^CONFIG_DRM_GEM_SHMEM_HELPER=' "$tree/.config"
	done
	rm -rf "$tree"
}

# compiles_for_6_18 OBJECT [VARIABLE=VALUE]: only the check of the kernel's symbols is left out.
compiles_for_6_18() {
	local copy=$BUILD/modules-6.18-headers

	rm -rf "$copy"
	mkdir "$copy"
	cp -r "$TOP"/{Kbuild,drivers} "$copy"
	"${KBUILD[@]}" -C "$KDIR" "M=$copy" W=1 KCFLAGS=-Werror KBUILD_MODPOST_WARN=1 "${@:2}" modules
	ls "$copy"/drivers/{ks0108/"$1",ks0108-backpack/ks0108-backpack.o,dfl-d108/dfl-d108.o,ks0073/ks0073.o}
}

suite_headers_6_18() {
	(use_source_6_18) || skip_suite "Debian's mirror no longer has the source of 6.18"
	use_kernel 6.18-headers
	check "the default build compiles for 6.18" compiles_for_6_18 addons/fbdev/ks0108_fbdev_drv.o
	check "the plain build compiles for 6.18" compiles_for_6_18 ks0108_drv.o CONFIG_DRM_KS0108_FBDEV=n
}

suite_in_tree() {
	need flex bison bc
	use_source
	use_kernel stock
	check "builds in a kernel tree, with our fbdev, the kernel's and none" in_tree_build
}
