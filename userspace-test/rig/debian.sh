# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Debian packages of any release and architecture, without installing them on the host.

RELEASE=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
HOST_ARCH=$(dpkg --print-architecture)
KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# mirror LABEL: where the host's apt gets the archive of that label.
mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

# sources RELEASE: a sources.list for the release, its security updates and its backports.
sources() {
	local main security

	[[ $(mirror Debian) ]] || as_root apt-get -qq update >&2
	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	[[ $main ]] || die "apt has no Debian mirror configured"
	echo "deb [signed-by=$KEYRING] $main $1 main"
	[[ $1 != forky ]] || return 0
	echo "deb [signed-by=$KEYRING] $main $1-backports main"
	[[ -z $security ]] || echo "deb [signed-by=$KEYRING] $security $1-security main"
}

# private_apt RELEASE/ARCH PROGRAM ARGUMENT...: apt-get or apt-cache, with nothing installed.
private_apt() {
	local state=$CACHE/apt/$1 arch=${1#*/}
	local options=(
		-o "Dir::State=$state" -o "Dir::State::status=/dev/null" -o "Dir::Cache=$state"
		-o "Dir::Etc::SourceList=$state/sources.list" -o "Dir::Etc::SourceParts=-"
		-o "Dir::Etc::Preferences=-" -o "Dir::Etc::PreferencesParts=$state/lists/auxfiles"
		-o "Dir::Cache::pkgcache=pkgcache.bin" -o "Acquire::Languages=none"
		-o "APT::Architecture=$arch" -o "APT::Architectures=$arch" -o "Acquire::Retries=3"
		-o "APT::Sandbox::User=$(id -un)" -o "Debug::NoLocking=1"
	)

	# The key is the date: security updates push older files off the mirror.
	cached "$state" "$(date +%F)" read_lists "$1" "$state" "${options[@]}"
	"$2" "${options[@]}" "${@:3}"
}

read_lists() {
	say "reading the package lists of $1"
	mkdir -p "$2/lists/partial" "$2/lists/auxfiles" "$2/archives/partial"
	sources "${1%/*}" >"$2/sources.list"
	quietly apt-get "${@:3}" update
}

# package_names RELEASE/ARCH REGEX: the matching packages, highest version first.
package_names() {
	private_apt "$1" apt-cache pkgnames | sed -n -E "/^($2)\$/p" | sort -r -V
}

# download RELEASE/ARCH DIR PACKAGE...
download() {
	say "downloading $(cut -c 1-70 <<<"${*:3}") ($1)"
	private_apt "$1" apt-cache stats >/dev/null
	mkdir -p "$2/debs"
	(cd "$2/debs" && quietly private_apt "$1" apt-get download "${@:3}")
}

# extract DIR: unpack what was downloaded for it.
extract() {
	mkdir -p "$1"/usr/{bin,sbin,lib,lib64}
	for merged in bin sbin lib lib64; do
		ln -sfn "usr/$merged" "$1/$merged"
	done
	# shellcheck disable=SC2016
	printf '%s\0' "$1"/debs/*.deb | xargs -0 -n 1 -P "$JOBS" bash -o pipefail -c \
		'dpkg-deb --fsys-tarfile "$1" | tar -x -C "$0" --keep-directory-symlink' "$1"
	rm -r "$1/debs"
}

# unpack RELEASE/ARCH DIR PACKAGE...: these and their dependencies, unconfigured.
unpack() {
	local list packages

	list=$(private_apt "$1" apt-get -s --no-install-recommends install "${@:3}")
	mapfile -t packages < <(sed -n -E 's/^Inst ([^ ]+) \(([^ ]+) .*/\1=\2/p' <<<"$list")
	download "$1" "$2" "${packages[@]}"
	extract "$2"
}

# bootstrap RELEASE DIR PACKAGE...: a clean, working Debian root of the host's architecture.
bootstrap() {
	local list

	need mmdebstrap
	say "making a clean Debian $1 root"
	list=$(mktemp --suffix .list)
	sources "$1" >"$list"
	as_root mmdebstrap --quiet --mode=root --variant=apt --skip=cleanup/apt/lists \
		--include="${*:3}" "$1" "$2" "$list" >&2
	rm "$list"
}

# in_root DIR COMMAND...: run there, with the checkout and the cache at their usual paths.
in_root() {
	# shellcheck disable=SC2016
	as_root unshare --mount bash -e -c '
		root=$1
		for dir in /proc /dev "$2" "$3"; do
			mkdir -p "$root$dir"
			mount --rbind "$dir" "$root$dir"
		done
		exec chroot "$root" "${@:4}"' - "$1" "$TOP" "$CACHE" "${@:2}"
}

# borrow NAME RELEASE PACKAGE...: set BORROWED to what runs a program of that release, as us.
borrow() {
	local root=$CACHE/$1-$2

	cached "$root" "${*:3}" bootstrap "$2" "$root" "${@:3}"
	BORROWED=(in_root "$root" setpriv "--reuid=$EUID" env PATH=/usr/bin)
}
