# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The kernels that the guests boot. Each is a directory with "vmlinuz", "build" (what
# modules compile against) and "lib/modules".

SOURCE=$CACHE/$RELEASE/source

# use_kernel NAME: get that kernel, and set KERNEL, KDIR, ARCH, CROSS and KBUILD for it.
use_kernel() {
	local recipe karch key='' jail=()

	KERNEL_NAME=$1
	KERNEL=$CACHE/$RELEASE/kernel-$1
	KDIR=$KERNEL/build
	ARCH=arm64
	case $1 in
	stock) recipe=(packaged_kernel "$RELEASE" '6\.12' arm64) ;;
	16k) recipe=(packaged_kernel "$RELEASE" '6\.12' arm64-16k) ;;
	armv7) recipe=(packaged_kernel "$RELEASE" '6\.12' armmp) ARCH=armhf ;;
	armv6) recipe=(packaged_kernel trixie '6\.12' rpi) ARCH=armel ;;
	amd64) recipe=(packaged_kernel "$RELEASE" '6\.12' amd64) ARCH=amd64 ;;
	newest) recipe=(packaged_kernel trixie '[0-9]+\.[0-9]+' arm64) ;;
	debug) recipe=(debug_kernel) key=$(cat "$HARNESS"/rig/{base,debug}.config; declare -f debug_kernel) ;;
	own) recipe=(own_kernel) key=$(describe_own_kernel) ;;
	6.18) recipe=(kernel_6_18) key=$(cat "$HARNESS/rig/base.config") ;;
	6.18-headers) recipe=(headers_6_18) key=$(cat "$HARNESS/rig/base.config") ;;
	*) die "no kernel is called '$1'" ;;
	esac
	case $ARCH in
	arm64) karch=arm64 CROSS=aarch64-linux-gnu- ;;
	armhf) karch=arm CROSS=arm-linux-gnueabihf- ;;
	armel) karch=arm CROSS=arm-linux-gnueabi- ;;
	amd64) karch=x86 CROSS=x86_64-linux-gnu- ;;
	esac

	need make gcc libc6-dev kmod xz-utils libelf-dev
	[[ $ARCH == "$HOST_ARCH" ]] || need "gcc-$(tr _ - <<<"${CROSS%-}")" "libc6-dev-$ARCH-cross"
	# A release's headers only work with its own compiler and C library.
	if [[ ${recipe[1]:-$RELEASE} != "$RELEASE" ]]; then
		borrow compilers "${recipe[1]}" make kmod perl python3 pahole gcc gcc-aarch64-linux-gnu \
			gcc-arm-linux-gnueabi
		jail=("${BORROWED[@]}")
	fi
	KBUILD=("${jail[@]}" make -s -j "$JOBS" "ARCH=$karch" "CROSS_COMPILE=$CROSS")
	cached "$KERNEL" "${recipe[*]} $key" "${recipe[@]}"
}

# download_kernel RELEASE VERSION FLAVOUR
download_kernel() {
	local pattern=${2//+/\\+} packages

	mapfile -t packages < <(
		package_names "$1/$ARCH" "linux-image-$pattern-$3(-unsigned)?" | sed -n 1p
		package_names "$1/$ARCH" "linux-binary(-unsigned)?-$pattern-$3" | sed -n 1p
		package_names "$1/$ARCH" \
			"linux-(base|modules|headers)-$pattern-$3|linux-headers-$pattern-common")
	rm -rf "$KERNEL/debs"
	download "$1/$ARCH" "$KERNEL" "${packages[@]}" &&
		download "$1/$HOST_ARCH" "$KERNEL" "linux-kbuild-$2"
}

# packaged_kernel RELEASE SERIES FLAVOUR: Debian's newest kernel of that series, as shipped.
packaged_kernel() {
	local headers version

	# A mirror may list a version before it has all the files.
	for headers in $(package_names "$1/$ARCH" "linux-headers-$2\.[0-9]+\+deb[0-9.+]+-$3") ''; do
		[[ $headers ]] || die "cannot download a $3 kernel of Debian $1"
		version=${headers#linux-headers-}
		download_kernel "$1" "${version%-"$3"}" "$3" 2> >(grep '^==' >&2) && break
	done
	extract "$KERNEL"

	sed -i "s|/usr/src/|$KERNEL/usr/src/|" "$KERNEL/usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" "$KDIR"
	ln -s "$(find "$KERNEL" -type f -name 'vmlinuz*' -print -quit)" "$KERNEL/vmlinuz"
	quietly depmod -b "$KERNEL" "$version"
	[[ $ARCH == *64 ]] || build_modpost
}

# The one in a 64-bit linux-kbuild has 64-bit sizes for the device tables of any target.
build_modpost() {
	need flex bison bc
	use_source
	quietly make -C "$SOURCE" "O=$KERNEL/modpost" ARCH=arm "CROSS_COMPILE=$CROSS" allnoconfig prepare
	cp "$KERNEL/modpost/scripts/mod/modpost" "$KDIR/scripts/mod"
}

# use_source: unpack Debian's 6.12 source into $SOURCE.
use_source() {
	need xz-utils
	cached "$SOURCE" 6.12 unpack_source "$RELEASE" 6.12 "$SOURCE"
}

# use_newest_source: the same for Debian's newest kernel, into $NEWEST_SOURCE.
use_newest_source() {
	need xz-utils
	NEWEST_SOURCE=$CACHE/source-newest
	cached "$NEWEST_SOURCE" newest unpack_newest_source
}

unpack_newest_source() {
	local package

	package=$(package_names "trixie/$HOST_ARCH" 'linux-source-[0-9.]+' | sed -n 1p)
	unpack_source trixie "${package##*-}" "$NEWEST_SOURCE"
}

# unpack_source RELEASE SERIES DIR
unpack_source() {
	local version

	for version in $(private_apt "$1/$HOST_ARCH" apt-cache madison "linux-source-$2" |
		awk '{ print $3 }'); do
		download "$1/$HOST_ARCH" "$3/package" "linux-source-$2=$version" && break
	done
	extract "$3/package"
	say "unpacking the source of Linux $2"
	tar -x -I "xz -T $JOBS" -C "$3" --strip-components=1 -f "$3/package/usr/src/linux-source-$2.tar.xz"
	rm -r "$3/package"
}

# compile_kernel TREE CONFIG...
compile_kernel() {
	local make=("${KBUILD[@]}" -C "$1" "O=$KDIR") lost seconds=0
	# The slowest passes of -O2; the kernel does not build with -O1. Our modules keep them.
	local quicker=(-fno-{schedule-insns,schedule-insns2,gcse,tree-pre,code-hoisting,crossjumping}
		-fno-{expensive-optimizations,tree-vectorize,rerun-cse-after-loop})
	# Most of a debug guest's time goes to the checkers, which need not check each other.
	local unchecked=({KASAN,UBSAN}_SANITIZE_{lockdep,kmemleak,stacktrace,rbtree,spinlock{,_debug}}.o=n
		{KASAN,UBSAN}_SANITIZE_{update,tree,irqflag-debug,entry-common,fair}.o=n)

	need flex bison bc perl
	say "building the $KERNEL_NAME kernel; this takes some minutes, once"
	cat "${@:2}" >"$KERNEL/wanted.config"
	"${make[@]}" "KCONFIG_ALLCONFIG=$KERNEL/wanted.config" allnoconfig
	if lost=$(grep ^CONFIG "$KERNEL/wanted.config" | grep -v -x -F -f "$KDIR/.config"); then
		die "the kernel's Kconfig dropped $lost"
	fi
	quietly "${make[@]}" "KCFLAGS=${quicker[*]}" "${unchecked[@]}" Image modules &
	while kill -0 $! 2>/dev/null; do
		sleep 1
		((++seconds % 30)) || say "$KERNEL_NAME kernel: $(find "$KDIR" -name '*.o' | wc -l) objects so far"
	done
	wait $!
	quietly "${make[@]}" "INSTALL_MOD_PATH=$KERNEL" modules_install
	ln -s build/arch/arm64/boot/Image "$KERNEL/vmlinuz"
}

debug_kernel() {
	local defio=drivers/video/fbdev/core/fb_defio.c

	use_source
	# Like Raspberry Pi's, it flushes at the last close and the clean-up only for listed pages.
	# kbuild prefers a file in the build directory to the source's.
	mkdir -p "$KDIR/${defio%/*}"
	sed '/^static void fb_deferred_io_lastclose/,/^}/s/flush_delayed_work/if (!list_empty(\&info->fbdefio->pagereflist)) &/' \
		"$SOURCE/$defio" >"$KDIR/$defio"
	! cmp -s "$SOURCE/$defio" "$KDIR/$defio" || die "$defio no longer flushes in its lastclose()"
	compile_kernel "$SOURCE" "$HARNESS"/rig/{base,debug}.config
}

# Refuse a directory that no guest could boot, or print what changes when it is built again.
describe_own_kernel() {
	local file option missing=()

	for file in .config arch/arm64/boot/Image Module.symvers modules.order; do
		[[ -f ${OWN_KERNEL:?}/$file ]] ||
			die "$OWN_KERNEL has no $file: KERNEL is the directory in which an arm64 kernel and its modules were built"
		stat -c '%n %y' "$OWN_KERNEL/$file"
	done
	for option in MODULE_UNLOAD BLK_DEV_INITRD DEVTMPFS DEBUG_FS SERIAL_AMBA_PL011_CONSOLE \
		SERIAL_DEV_BUS GPIO_CDEV I2C SPI_MASTER BACKLIGHT_CLASS_DEVICE DRM_GEM_SHMEM_HELPER \
		DRM_FBDEV_EMULATION FB_DEVICE FRAMEBUFFER_CONSOLE; do
		grep -q "^CONFIG_$option=" "$OWN_KERNEL/.config" || missing+=("CONFIG_$option")
	done
	((${#missing[@]} == 0)) || die "the guests need ${missing[*]}, which $OWN_KERNEL/.config lacks"
}

own_kernel() {
	ln -s "$OWN_KERNEL" "$KDIR"
	ln -s build/arch/arm64/boot/Image "$KERNEL/vmlinuz"
	quietly "${KBUILD[@]}" -C "$KDIR" "INSTALL_MOD_PATH=$KERNEL" INSTALL_MOD_STRIP=1 \
		CONFIG_MODULE_COMPRESS_{GZIP,XZ,ZSTD}= modules_install
}

# kernel_has OPTION: built in, or as a module.
kernel_has() {
	grep -q "^CONFIG_$1=" "$KDIR/.config"
}

# needs_option OPTION...: or the suite is skipped.
needs_option() {
	local option

	for option; do
		kernel_has "$option" || skip_suite "this kernel lacks CONFIG_$option"
	done
}

# Debian has no 6.18 headers, only source packages that it may drop at any time.
use_source_6_18() {
	cached "$CACHE/source-6.18" 6.18 download_source_6_18 "$CACHE/source-6.18"
}

download_source_6_18() {
	local apt=(private_apt "trixie/$HOST_ARCH") version
	local own_lists=(-o "Dir::Etc::SourceList=$1/sources.list" -o "Dir::State::Lists=$1/lists"
		-o Dir::Cache::pkgcache=)

	say "downloading the source of 6.18"
	cd "$1" || return
	mkdir -p lists/partial linux
	sources trixie | sed -n '/-backports/s/^deb/deb-src/p' >sources.list
	quietly "${apt[@]}" apt-get "${own_lists[@]}" update
	version=$("${apt[@]}" apt-cache "${own_lists[@]}" showsrc linux |
		sed -n 's/^Version: \(6\.18\..*\)/\1/p' | sort -V | tail -n 1)
	# The upstream tarball is enough, and can outlive the package's other files.
	"${apt[@]}" apt-get "${own_lists[@]}" source --download-only "linux=$version" \
		>/dev/null 2>&1 || true
	tar -x -C linux --strip-components=1 -f linux_6.18.*.orig.tar.xz
}

kernel_6_18() {
	use_source_6_18
	compile_kernel "$CACHE/source-6.18/linux" "$HARNESS/rig/base.config"
}

headers_6_18() {
	need flex bison bc perl
	quietly "${KBUILD[@]}" -C "$CACHE/source-6.18/linux" "O=$KDIR" \
		"KCONFIG_ALLCONFIG=$HARNESS/rig/base.config" allnoconfig modules_prepare
}
