# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash source-path=SCRIPTDIR
# The whole rig.

. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
. "$HARNESS/rig/debian.sh"
. "$HARNESS/rig/kernel.sh"
. "$HARNESS/rig/build.sh"
. "$HARNESS/rig/guest.sh"
