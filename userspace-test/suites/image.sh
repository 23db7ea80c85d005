# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Cross-building into an empty root, as Buildroot and Yocto do, and booting that root.

# cross_make ARGUMENT...: in a copy of the checkout, with the host's system read-only.
cross_make() {
	local pkg_config="env PKG_CONFIG_SYSROOT_DIR=$IMAGE/sysroot PKG_CONFIG_LIBDIR=$IMAGE/sysroot/pkgconfig pkgconf"

	# shellcheck disable=SC2016
	as_root unshare --mount sh -e -c 'for dir in /usr /etc /var/lib /boot; do mount --bind -o ro $dir $dir; done; exec "$@"' - \
		setpriv "--reuid=$EUID" make -s -j "$JOBS" -C "$IMAGE/source" ARCH=arm64 "CROSS_COMPILE=$CROSS" "KDIR=$KDIR" \
		CONFIG_DEBUG_INFO_BTF_MODULES= "PKG_CONFIG=$pkg_config" "CPPFLAGS=-isystem $USERLAND/include" \
		"LDFLAGS=-L$USERLAND/lib -Wl,--allow-shlib-undefined" "$@"
}

builds_an_image() {
	local program

	# The README's "make tools" has left programs for this machine.
	make -s -j "$JOBS" -C "$IMAGE/source" tools CFLAGS=-O0
	cross_make modules modules_install "INSTALL_MOD_PATH=$IMAGE/root" CONFIG_MODULE_SIG_ALL= CONFIG_MODULE_COMPRESS_XZ=
	cross_make install "CC=${CROSS}gcc" DESTDIR=../root PREFIX=/usr PYTHON_DIR=
	same "$(cd "$IMAGE/root" && echo * usr/*)" 'lib usr usr/bin usr/lib usr/share'
	same "$(find "$IMAGE/root" -name '*.ko*' | wc -l)" 4
	for program in "$IMAGE"/root/usr/{bin/ks0108ctl,lib/ks0108/{*.so,fit-picture,check}}; do
		contains "$(readelf -h "$program")" AArch64
	done
	contains "$(cross_make install 2>&1 || true)" 'without DESTDIR this would install on this machine'
}

takes_any_destdir() {
	local destdir="$IMAGE/odd/Pi's \"new\" image"

	rm -rf "$IMAGE/odd"
	cross_make install "CC=${CROSS}gcc" "DESTDIR=$destdir" PREFIX=/usr PYTHON_DIR=
	same "$(ls "$IMAGE/odd")" "${destdir##*/}"
	diff -r "$IMAGE/root/usr" "$destdir/usr"
}

# refuses_to_copy MESSAGE COMMAND...: and nothing is written below $IMAGE/odd.
refuses_to_copy() {
	local before

	before=$(find "$IMAGE/odd")
	[[ $("${@:2}" 2>&1 || echo failed) == *"$1"*failed ]]
	same "$(find "$IMAGE/odd")" "$before"
}

refuses_another_architecture() {
	# An ELF header whose machine is RISC-V
	mkdir -p "$IMAGE/odd/lib"
	printf '\177ELF%014d\363\0' 0 >"$IMAGE/odd/lib/libc.so.6"
	refuses_to_copy 'builds for another architecture' cross_make install "CC=${CROSS}gcc" "DESTDIR=$IMAGE/odd"
	cp "$USERLAND"/root/usr/lib/*/libc.so.6 "$IMAGE/odd/lib"
	cross_make install "CC=${CROSS}gcc" "DESTDIR=$IMAGE/odd"
}

# lacks OPTION MESSAGE: "make" in a kernel without that option. Its command line overrides .config.
lacks() {
	contains "$(cross_make modules "CONFIG_$1=" 2>&1 || true)" "$2"
}

suite_image() {
	test_guest stock "$2" alerts
	add_fonts
	need gcc pkgconf lib{png,jpeg,webp,drm,freetype,fribidi,unistring}-dev
	IMAGE=$WORK/image
	rm -rf "$IMAGE"
	mkdir -p "$IMAGE"/{source,sysroot/usr}
	tar -c -C "$TOP" --exclude=./.git --exclude=./build . | tar -x -C "$IMAGE/source"
	ln -s "$USERLAND/include" "$IMAGE/sysroot/usr"
	ln -s "$USERLAND"/root/usr/lib/*/pkgconfig "$IMAGE/sysroot"

	check "the usual variables build and install into an empty root" builds_an_image
	check "DESTDIR may have spaces and quotes" takes_any_destdir
	check "kbuild gets no path with spaces" refuses_to_copy 'INSTALL_MOD_PATH is' \
		cross_make modules_install "INSTALL_MOD_PATH=$IMAGE/odd/my image"
	check "a root of another architecture is refused" refuses_another_architecture
	[[ -z $CROSS ]] || check "so is an install that forgets the cross compiler" refuses_to_copy "the last build used ${CROSS}gcc" \
		make -s -C "$IMAGE/source" install "DESTDIR=$IMAGE/odd"
	check "a missing kernel option is named" lacks DRM_GEM_SHMEM_HELPER 'needs CONFIG_DRM_GEM_SHMEM_HELPER'
	check "and so is one that only the console needs" lacks FRAMEBUFFER_CONSOLE 'lacks CONFIG_FRAMEBUFFER_CONSOLE'
	check "and one that only a backpack needs" lacks I2C 'lacks CONFIG_I2C, so some modules are left out'

	# The guest has BusyBox, the libraries and the kernel's modules. Ours come only from the image.
	rm -r "$ROOT"/usr/local/{bin/ks0108ctl,lib,share} "$ROOT/lib/modules/$VERSION"/extra/*.ko
	cp -a "$IMAGE/root/usr" "$ROOT"
	find "$IMAGE/root/lib" -name '*.ko' -exec "${CROSS}strip" -g {} \; -exec cp -t "$ROOT/lib/modules/$VERSION" {} +
	job 'export ONLY=is_one_frame'
	boot_virt alerts
}
