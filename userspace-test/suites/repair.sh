# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The driver's repair of its picture.

suite_soak() {
	test_guest "$@" soak
	job "export SEED='${SEED:-1}'" soak
	use_virt counted
	boot
}

suite_repair() {
	test_guest "$@" repair
	needs_option EVENT_TRACING
	add_expander_modules
	job 'mount -t tracefs trace /sys/kernel/tracing' repair
	HASTE='' use_virt counted "$HARNESS"/guest/transports/{d108,expander}.dtsi
	pi_overlay ks0108-mcp23017
	boot
}
