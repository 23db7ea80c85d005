# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2153,SC2154
# Building, installing, checking and removing the modules. $stage is the installer's temporary folder.

SOURCE=/usr/src/ks0108-$VERSION
DKMS_STATE=/var/lib/dkms/ks0108
THIS_RELEASE=(-m ks0108 -v "$VERSION")
# The installer adds this line to Kbuild, so that DKMS makes the plain build for new kernels too.
PLAIN_LINE='CONFIG_DRM_KS0108_FBDEV := n'
# This file records the choice of the plain build, and survives "make remove", unlike Kbuild.
PLAIN_SETTING=/etc/ks0108/plain-build

uses_plain_build() {
	[[ -e $PLAIN_SETTING ]] || grep -q -s -x -F "$PLAIN_LINE" "$DKMS_STATE"/*/source/Kbuild
}

# check_modules KERNEL...: fail and say why, unless each kernel would load the modules that were
# built for it. DKMS says "installed" even if a module was deleted, or depmod never ran.
check_modules() {
	local kernel build module alias found

	for kernel; do
		build=$(dkms status -m ks0108 -k "$kernel" 2>/dev/null |
			sed -n -E 's|^ks0108/(.*), (.*), (.*): installed.*|\1/\2/\3|p')
		[[ $build ]] || { echo "DKMS has installed no modules for $kernel" && return 1; }
		for module in "$DKMS_STATE/$build"/module/*.ko*; do
			# At boot, modprobe looks a module up by the alias of its device.
			alias=$(modinfo -F alias "$module" 2>/dev/null | sed -n 1p)
			found=$(modinfo -k "$kernel" -n "$alias" 2>/dev/null)
			cmp -s "$module" "$found" ||
				{ echo "for $kernel, modprobe finds ${found:-no module} instead of $module" && return 1; }
		done
	done
}

dkms_versions() {
	find "$DKMS_STATE" -mindepth 1 -maxdepth 1 -name '[0-9]*' -printf '%f\n' 2>/dev/null || true
}

# run_dkms FAILURE-MESSAGE ARGUMENT...: on failure, quote make.log, which is deleted with $stage.
run_dkms() {
	local build_log=$stage/dkms/ks0108/$VERSION/build/make.log

	dkms "${@:2}" &>"$stage/log" || die "$1:"$'\n'"$(grep -v '^Consult ' "$stage/log"
		grep -s -m 5 'error:' "$build_log"; tail -n 20 "$build_log" 2>/dev/null)"
}

# Unless the installed modules are up to date, build new ones in a temporary DKMS tree.
build_modules() {
	local kernel new=$stage/src/ks0108-$VERSION

	copy_from_checkout "$new" dkms.conf Kbuild drivers
	[[ $own_fbdev == y ]] || sed -i "1a $PLAIN_LINE" "$new/Kbuild"
	if [[ $(dkms_versions) == "$VERSION" ]] && diff -r "$new" "$SOURCE" &>/dev/null; then
		# shellcheck disable=SC2046
		! check_modules $(supported_kernels) >/dev/null || return 0
	fi

	mkdir "$stage/dkms"
	for kernel in $(supported_kernels); do
		echo "building the modules for $kernel; on a Pi that takes some minutes"
		run_dkms "the build for $kernel failed" build "${THIS_RELEASE[@]}" -k "$kernel" \
			--dkmstree "$stage/dkms" --sourcetree "$stage/src"
	done
}

# Remove the modules of every release.
remove_modules() {
	local version module kernel

	for version in $(dkms_versions); do
		dkms remove -m ks0108 -v "$version" --all &>/dev/null || true
		rm -rf "/usr/src/ks0108-$version"
		echo "removed the modules and /usr/src/ks0108-$version"
	done

	# DKMS leaves the modules behind if its records or their source are damaged.
	rm -rf "$DKMS_STATE" "$SOURCE"
	for module in $(find /lib/modules/*/updates 2>/dev/null | grep -E '/(ks0108-drm|ks0108-backpack|dfl-d108|ks0073)\.ko'); do
		rm -v "$module"
		kernel=${module#/lib/modules/}
		depmod "${kernel%%/*}" 2>/dev/null || true
	done
}

# Replace the installed modules with those that build_modules has built, if it built any.
install_modules() {
	local kernel problem

	if [[ $own_fbdev == y ]]; then rm -f "$PLAIN_SETTING"; else install -D -m 644 /dev/null "$PLAIN_SETTING"; fi
	[[ -d $stage/dkms ]] || return 0

	remove_modules
	cp -r "$stage/src/ks0108-$VERSION" "$SOURCE"
	run_dkms "DKMS failed" add "${THIS_RELEASE[@]}"
	for kernel in $(supported_kernels); do
		# This is all that "dkms ldtarball" does, and in DKMS 3.0 that command fails for a second kernel.
		cp -a "$stage/dkms/ks0108/$VERSION/$kernel" "$DKMS_STATE/$VERSION"
		run_dkms "DKMS failed" install --force "${THIS_RELEASE[@]}" -k "$kernel"
		problem=$(check_modules "$kernel") || die "$problem"
		echo "installed the modules for $kernel"
	done
}
