/* SPDX-License-Identifier: MIT OR GPL-2.0 */
#include <linux/device.h>

/* The wires between the header and the panel. The board drives those before WIRES. */
enum wire { RST, DC, PWR, CS, WIRES, BUSY = WIRES, NO_WIRE };

/* `floating` is the level that the line takes when nothing drives it. */
bool panel_busy_level(bool floating);
void panel_set(enum wire wire, bool high);

int header_add(struct device *board);
void header_busy_edge(bool high);
