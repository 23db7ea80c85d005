/* SPDX-License-Identifier: GPL-2.0 */
/* Kernels before 6.14 lack this header, and find this file instead. compat.h does the rest. */
