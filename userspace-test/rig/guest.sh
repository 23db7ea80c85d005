# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Putting a guest together in $WORK, and booting it.

# new_guest NAME KERNEL [PROGRAM...]: the drivers, ks0108ctl and these programs of the harness.
new_guest() {
	local program

	use_kernel "$2"
	build_modules
	build_guest "${@:3}"

	WORK=$BUILD/runs/$1
	ROOT=$WORK/root
	VERSION=$(basename "$KERNEL"/lib/modules/*)
	APPEND=()
	QEMU_EXTRA=()
	SLAB_DEBUG=''
	[[ $KERNEL_NAME != own ]] || SLAB_DEBUG=FZPU
	rm -rf "$ROOT"
	mkdir -p "$ROOT/usr/local/bin" "$ROOT/usr/lib/modules/$VERSION/extra"
	ln -s usr/lib "$ROOT/lib"
	install "$HARNESS/rig/init" "$ROOT"
	install "$HARNESS/rig/finish" "$ROOT/usr/local/bin"
	make_tools "DESTDIR=$ROOT" install
	for program in "${@:3}"; do
		install "$GUEST/$program" "$ROOT/usr/local/bin"
	done
	add_built_modules "$MODULES/drivers"
	add_kernel_modules drm_shmem_helper drm_kms_helper drm_client_lib backlight
}

add_built_modules() {
	local module

	find "$1" -name '*.ko' | while read -r module; do
		locked "${CROSS}strip" -g -o "$ROOT/lib/modules/$VERSION/extra/${module##*/}" "$module"
	done
}

# add_kernel_modules NAME...: with what they need. Those that are built in or absent are left out.
add_kernel_modules() {
	local file copy

	{ modprobe -C /dev/null -d "$KERNEL" -S "$VERSION" -q -a --show-depends "$@" || true; } |
		awk '$1 == "insmod" { print $2 }' | sort -u | while read -r file; do
		copy=$ROOT/lib/modules/$VERSION/$(basename "$file" .xz)
		xz -d -c -f "$file" >"$copy"
	done
}

# share DIR: the guest's job starts with it mounted on /mnt, where changes stay in memory.
share() {
	local device=virtio-9p-device

	[[ $ARCH != amd64 ]] || device=virtio-9p-pci
	add_kernel_modules 9p 9pnet_virtio virtio_mmio virtio_pci
	QEMU_EXTRA+=(-fsdev "local,id=share,path=$1,security_model=none,readonly=on"
		-device "$device,fsdev=share,mount_tag=share")
	job 'modprobe -q -a virtio_mmio virtio_pci 9pnet_virtio 9p' 'mkdir /lower' \
		'mount -t 9p -o ro,cache=loose,msize=512000 share /lower'
	overlay_lower
}

# share_as_memory DIR: the same for an amd64 guest in counted time. While a guest waits for
# the host's disk, that time jumps to the next timer; memory never makes it wait.
share_as_memory() {
	local image=$1-image

	cached "$image" "$(stat -c %y "$1.key")" make_image "$1" "$image/ext4"
	add_kernel_modules virtio_pci virtio_pmem nd_pmem crc32c_generic ext4
	QEMU_EXTRA+=(-m "2G,slots=1,maxmem=8G" -device "virtio-pmem-pci,memdev=root"
		-object "memory-backend-file,id=root,mem-path=$image/ext4,size=$IMAGE_SIZE,share=off")
	job 'modprobe -q -a virtio_pci virtio_pmem nd_pmem crc32c_generic ext4' 'mkdir /lower' \
		'until [ -e /dev/pmem0 ]; do sleep 0.1; done' 'mount -t ext4 -o ro /dev/pmem0 /lower'
	overlay_lower
}

IMAGE_SIZE=2G

# make_image DIR FILE
make_image() {
	need e2fsprogs
	truncate -s $IMAGE_SIZE "$2"
	as_root mkfs.ext4 -q -O ^has_journal -d "$1" "$2"
}

overlay_lower() {
	add_kernel_modules overlay
	cat >>"$ROOT/job" <<-'JOB'
		modprobe -q overlay
		mkdir /changes
		mount -t tmpfs changes /changes
		mkdir -p /changes/upper/usr/lib /changes/work
		cp -a /usr/local /changes/upper/usr
		cp -a /usr/lib/modules /usr/lib/python3 /changes/upper/usr/lib
		mount -t overlay -o lowerdir=/lower,upperdir=/changes/upper,workdir=/changes/work root /mnt
		for dir in dev proc sys; do mkdir -p /mnt/$dir; mount --rbind /$dir /mnt/$dir; done
	JOB
}

# job LINE...: what the guest does.
job() {
	printf '%s\n' "$@" >>"$ROOT/job"
}

# QEMU translates code anew for each address, so programs are to keep theirs.
BOOT_OPTIONS=(loglevel=1 panic=-1 nokaslr norandmaps cryptomgr.notests)
# Setting up tracing is a fifth of a boot. The benchmark needs it.
HASTE=initcall_blacklist=tracer_init_tracefs,trace_eval_init

# qemu_command CONSOLE ARGUMENT...: pack the guest, and set QEMU to the command that boots it.
qemu_command() {
	local system=arm append=("${APPEND[@]}" "console=$1" log_buf_len=4M oops=panic
		printk.devkmsg=on "${BOOT_OPTIONS[@]}" "$HASTE" ${SLAB_DEBUG:+"slab_debug=$SLAB_DEBUG"})

	case $ARCH in
	arm64) system=aarch64 ;;
	amd64) system=x86_64 ;;
	esac
	need "qemu-system-$([[ $ARCH == amd64 ]] && echo x86 || echo arm)"

	depmod -b "$ROOT" "$VERSION" 2>/dev/null
	{
		cat "$USERLAND/root.cpio"
		(cd "$ROOT" && find . | cpio --quiet -o -H newc -R 0:0)
	} >"$WORK/initrd"
	QEMU=("qemu-system-$system" -nodefaults -display none -no-reboot -kernel "$KERNEL/vmlinuz"
		-initrd "$WORK/initrd" -append "${append[*]}" "${@:2}" "${QEMU_EXTRA[@]}")
}

# use_virt counted|free [DTSI]: a machine with lcd-sim.ko. Counted time is one
# instruction a nanosecond on one CPU, and repeatable; free time is the host's, on two CPUs.
# Each step of $SLOWER halves the counted speed, and so what it costs to wait by spinning.
use_virt() {
	local machine=(-M "virt,highmem=off" -cpu cortex-a53 -m 1G -smp 2)
	local counted=(-smp 1 -icount "shift=${SLOWER:-0},sleep=off")

	add_built_modules "$MODULES/userspace-test"
	if [[ $1 == free ]]; then
		APPEND+=(HOST_TIME=1)
		# CPUs that take turns are quicker, but the suites that look for races need both at once.
		[[ $KERNEL_NAME != debug || ${RACING:-} ]] || machine+=(-accel "tcg,thread=single")
	else
		machine+=("${counted[@]}")
		# QEMU is ten times slower at writing to a page that once held code, until all of that is
		# overwritten. This clears all memory at boot too, so it is for guests that need little.
		[[ -z $HASTE || ${#QEMU_EXTRA[@]} != 0 ]] || machine+=(-m 320M) APPEND+=(init_on_free=1)
	fi
	! kernel_has ARM64_16K_PAGES || machine+=(-cpu cortex-a76)
	case $ARCH in
	armhf) machine+=(-cpu cortex-a7) ;;
	amd64)
		[[ $1 == counted ]] || counted=()
		qemu_command ttyS0 -M q35 -m 2G -smp 2 "${counted[@]}" -serial stdio
		return
		;;
	esac

	qemu_command ttyAMA0 "${machine[@]}" -serial stdio
	quietly "${QEMU[@]}" -M "dumpdtb=$WORK/base.dtb" </dev/null
	dtc -q -O dts "$WORK/base.dtb" | cat - "$HARNESS/rig/virt.dtsi" "${@:2}" |
		dtc -q -@ -o "$WORK/machine.dtb"
	QEMU+=(-dtb "$WORK/machine.dtb")
}

# pi_tree: copy the kernel's own device tree for its Pi to $WORK/machine.dtb.
pi_tree() {
	local name tree trees=$KERNEL/usr

	case $ARCH in
	arm64) PI=raspi3b name='bcm2???-rpi-3-b.dtb' ;;
	armel) PI=raspi0 name=bcm2835-rpi-zero.dtb ;;
	esac
	[[ $KERNEL_NAME != own ]] || trees=$KDIR/arch/arm64/boot/
	! kernel_has ARM64_16K_PAGES || skip_suite "the emulated Pi 3 cannot run 16 KiB pages"
	needs_option SERIAL_8250_BCM2835AUX SERIAL_8250_CONSOLE PINCTRL_BCM2835
	# Raspberry Pi's kernel has mainline's tree too. Its own sorts first.
	tree=$(find "$trees" -name "$name" | sort | sed -n 1p)
	[[ $tree ]] || skip_suite "this kernel has no device tree for a Pi 3: make dtbs"
	cp "$tree" "$WORK/machine.dtb"
	fit_tree_to_qemu
}

fit_tree_to_qemu() {
	local node

	# As dtoverlay=disable-bt and enable_uart=1 would leave it: the console is the mini UART.
	fdtput -r "$WORK/machine.dtb" /soc/serial@7e201000/bluetooth 2>/dev/null || true
	fdtput -t s "$WORK/machine.dtb" /soc/serial@7e215040 status okay
	fdtput -t s "$WORK/machine.dtb" /aliases serial0 /soc/serial@7e201000
	fdtput -t s "$WORK/machine.dtb" /aliases serial1 /soc/serial@7e215040
	# QEMU lacks its power domains, and a 32-bit kernel dies of that.
	fdtput -t s "$WORK/machine.dtb" /soc/watchdog@7e100000 status disabled
	fdtput -d "$WORK/machine.dtb" /chosen stdout-path 2>/dev/null || true
	# As with dtoverlay=vc4-kms-v3d, the firmware has no framebuffer. Nor has QEMU its GPIOs.
	for node in /soc/fb /soc/firmware/virtgpio; do
		fdtput -t s "$WORK/machine.dtb" $node status disabled 2>/dev/null || true
	done
}

# pi_overlay NAME
pi_overlay() {
	fdtoverlay -i "$WORK/machine.dtb" -o "$WORK/machine.dtb" "$GUEST/$1.dtbo"
}

use_pi() {
	if [[ $PI == raspi0 ]]; then
		# In free time it misses timer interrupts; and QEMU's I2C clock divides by zero.
		QEMU_EXTRA+=(-icount shift=1)
		APPEND+=(initcall_blacklist=bcm2835_i2c_driver_init)
	fi
	# Raspberry Pi's kernel leaves it to the firmware to ask for a mini UART.
	APPEND+=(HOST_TIME=1 8250.nr_uarts=2)
	# With a thread each, the three CPUs that wait to be started can starve the first.
	qemu_command ttyS1 -accel "tcg,thread=single" -M "$PI" -dtb "$WORK/machine.dtb"
}

# until_silent LOG PID: end that process once the log has not grown for $PATIENCE seconds.
# On a busy host a second counts for less, since the guest gets only a part of it.
until_silent() {
	local size last=0 silent=0 load

	while kill -0 "$2" 2>/dev/null; do
		sleep 0.2
		size=$(stat -c %s "$1")
		read -r load _ </proc/loadavg
		load=$((${load%.*} > JOBS ? ${load%.*} : JOBS))
		silent=$((size == last ? silent + 200 * JOBS / load : 0))
		last=$size
		if ((silent > ${PATIENCE:-300} * 1000)); then
			kill -KILL "$2"
			return 1
		fi
	done
}

# boot: run $QEMU and print its log, with a result of its own for the guest.
boot() {
	local log=$WORK/console.log hung='' trouble pid
	local reports='WARNING:|\bBUG:|Oops|UBSAN:|INFO: task|Call [Tt]race|unreferenced object'

	: >"$log"
	setpriv --pdeathsig KILL "${QEMU[@]}" </dev/null >"$log" 2>&1 &
	pid=$!
	until_silent "$log" $pid || hung=yes
	wait $pid 2>/dev/null || true
	sed -i 's/\r//g; /^# progress$/d' "$log"

	grep -a -v -E '^# (picture|gcda|dmesg:) |flood line' "$log" || true
	if grep -a -q '^# picture ' "$log"; then
		build_host save-pictures
		"$BUILD/host/host/save-pictures" "$WORK" <"$log"
	fi

	if [[ $hung ]]; then
		trouble="the guest hung: it made no progress for ${PATIENCE:-300} s"
	elif grep -a -E -A 45 -m 1 "$reports" "$log"; then
		trouble="the kernel reported a problem"
	elif ! grep -a -q '^# guest done' "$log"; then
		trouble="the guest did not finish"
	elif ! grep -a -q -E '^(# job exited with 0|not ok )' "$log"; then
		trouble="the guest's job failed"
	elif (($(sed -n 's/^# tainted //p' "$log") & TAINTED_BY_REPORTS)); then
		trouble="the kernel is tainted by a report"
	fi
	[[ -z ${trouble:-} ]] || echo "not ok $trouble; its log is $log"
}

# Bad page, oops, warning and soft lock-up: these show even if the log has overflowed.
TAINTED_BY_REPORTS=$((1 << 5 | 1 << 7 | 1 << 9 | 1 << 14))

# boot_systemd DIR PROGRAM counted|free [JOB-LINE...]: run the program as a service of that root.
boot_systemd() {
	local library nodes

	# Ours may be older, and would hide the root's own from its programs.
	for library in "$USERLAND"/lib/lib*.so.*; do
		compgen -G "$1/usr/lib/*/${library##*/}" >/dev/null ||
			install -D -t "$ROOT/usr/local/lib" "$library"
	done
	install -D -m 644 -t "$ROOT/usr/local/lib/systemd/system" "$HARNESS/rig/test.service"
	printf '%s\n' "PROGRAM=$2" "ONLY=${ONLY:-}" >"$ROOT/usr/local/test.env"
	[[ $3 == counted ]] || echo HOST_TIME=1 >>"$ROOT/usr/local/test.env"
	if [[ $3 == counted ]]; then
		share_as_memory "$1"
	else
		share "$1"
	fi
	APPEND+=(systemd.show_status=0)
	job "${@:4}" 'touch /boot-systemd'
	mapfile -t nodes < <(guest_file "$2.dtsi")
	use_virt "$3" "${nodes[@]}"
	boot
}
