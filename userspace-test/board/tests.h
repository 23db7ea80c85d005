/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of the check, and how many results each gives */

#ifndef BOARD_TESTS_H
#define BOARD_TESTS_H

#include "lcd.h"

#define DRAWING_TESTS	10
#define TIMING_TESTS	3
#define QUESTIONS	4
/* The repair, the busy time, and putting everything back */
#define OTHER_TESTS	3

/* Return: the picture that the panel is left with, or NULL if the driver is no longer bound. */
const struct picture *test_drawing(bool can_trace);
/* @picture is on the panel. */
void test_repair(const struct picture *picture);
void test_timing(void);
/* Return: whether the user has seen that a whole frame arrives without a lost byte. */
bool ask_questions(void);
void test_busy_time(bool confirmed_by_eye);

#endif
