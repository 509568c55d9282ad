// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A board with an e-paper HAT, for a virtual machine.
 *
 * Registers GPIO chips, an SPI bus and an I2C bus, so that the kernel's own
 * drivers serve /dev/gpiochipN, /dev/spidev0.0 and /dev/i2c-1. This file plays
 * the panel's BUSY line and its readable registers; all that it sees goes to
 * /proc/epdrig, one event a line (README.md has the format).
 */
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/proc_fs.h>
#include <linux/spi/spi.h>
#include <linux/vmalloc.h>

#include "epdrig.h"

enum { TRACE_BYTES = 32 << 20, SHORT_BUSY_MS = 5 };

static int refresh_ms = 300, celsius = 23;
static bool stuck, unplugged, active_low, gpio_cs, nine_bit, write_only;
module_param(refresh_ms, int, 0644);
module_param(celsius, int, 0644);
module_param(stuck, bool, 0644);
module_param(unplugged, bool, 0644);
module_param(active_low, bool, 0644);
module_param(gpio_cs, bool, 0644);
module_param(nine_bit, bool, 0644);
module_param(write_only, bool, 0444);

/* For a test to read: the levels of RST, DC, PWR and CS. */
static bool level[WIRES] = { [RST] = true, [CS] = true };
module_param_array_named(levels, level, bool, NULL, 0444);

static DEFINE_SPINLOCK(lock);
static char *trace;
static size_t traced;
static struct platform_device *board;
static struct spi_controller *bus;
static struct hrtimer busy_end, busy_edge;
static bool busy, asleep, may_answer;
static u8 command, sequence = 0xff;
static u32 speed_hz;

#define put(...) (traced += scnprintf(trace + traced, TRACE_BYTES - traced, __VA_ARGS__))
#define event(fmt, ...) put("\n%llu " fmt, ktime_get_ns() / 1000, ##__VA_ARGS__)

bool panel_busy_level(bool floating)
{
	return unplugged ? floating : (busy || stuck) != active_low;
}

static void set_busy(bool is_busy)
{
	if (busy == is_busy)
		return;
	busy = is_busy;
	event("BUSY %d", busy != active_low);
	if (!stuck && !unplugged)
		hrtimer_start(&busy_edge, 0, HRTIMER_MODE_REL);
}

static void busy_for(int ms)
{
	set_busy(true);
	hrtimer_start(&busy_end, ms_to_ktime(ms), HRTIMER_MODE_REL);
}

static enum hrtimer_restart on_busy_end(struct hrtimer *timer)
{
	unsigned long flags;

	spin_lock_irqsave(&lock, flags);
	set_busy(asleep && !active_low);
	spin_unlock_irqrestore(&lock, flags);
	return HRTIMER_NORESTART;
}

static enum hrtimer_restart on_busy_edge(struct hrtimer *timer)
{
	header_busy_edge(busy != active_low);
	return HRTIMER_NORESTART;
}

static void play_solomon(bool is_data, u8 byte)
{
	if (!is_data && command == 0x20)
		busy_for(sequence & 0x04 ? refresh_ms : SHORT_BUSY_MS);
	if (!is_data && command == 0x12) {
		busy_for(SHORT_BUSY_MS);
		sequence = 0xff;
	}
	if (is_data && command == 0x22)
		sequence = byte;
	if (is_data && (command == 0x46 || command == 0x47))
		busy_for(SHORT_BUSY_MS);
	if (is_data && command == 0x10 && byte & 1) {
		asleep = true;
		set_busy(true);
	}
}

/* The other three families. Some take 12 and 02 bare and some with a byte, so both start work. */
static void play_active_low(bool is_data, u8 byte)
{
	if (command == 0x12)
		busy_for(refresh_ms);
	if (command == 0x02 || command == 0x04 || command == 0x40 || command == 0xa5)
		busy_for(SHORT_BUSY_MS);
	if (is_data && command == 0x07 && byte == 0xa5)
		asleep = true;
}

/* The panel's side of one byte. */
static void receive(bool is_data, u8 byte, bool starts_run)
{
	if (!is_data)
		event("C %02x", command = byte);
	else if (starts_run)
		event("D %02x", byte);
	else
		put("%02x", byte);
	if (!asleep)
		(active_low ? play_active_low : play_solomon)(is_data, byte);
}

/* 3-wire mode: each 9 bits are D/C and a byte. Bits left over at CS high are dropped. */
static void receive_nine_bit(const u8 *tx, unsigned int len)
{
	bool in_run = false;

	for (unsigned int bit = 0; bit + 9 <= len * 8; bit += 9) {
		u16 word = (tx[bit / 8] << 8 | tx[bit / 8 + 1]) >> (7 - bit % 8) & 0x1ff;

		receive(word >> 8, word, !in_run);
		in_run = word >> 8;
	}
}

/* A read must follow its command with CS still low; in 3-wire mode, after one D/C bit of 1. */
static bool leads_to_read(const struct spi_transfer *t)
{
	const u8 *tx = t->tx_buf;

	if (!tx || !t->len || !t->cs_change)
		return false;
	return !nine_bit || (t->len * 8 % 9 == 1 && tx[t->len - 1] & 1);
}

/* The panel has no MISO pin: it answers on SDA, so only an SPI_3WIRE read hears it. */
static void answer(struct spi_device *spi, u8 *rx, unsigned int len)
{
	memset(rx, 0, len);
	if (!(spi->mode & SPI_3WIRE) || unplugged || asleep)
		return;
	if (!may_answer || level[DC] == nine_bit)
		return;
	if (command == (active_low ? 0x40 : 0x1b))
		rx[0] = celsius;
	else if (command == (active_low ? 0x71 : 0x2f))
		rx[0] = active_low ? 0x13 : 0x01;
}

static int transfer_one(struct spi_controller *ctlr, struct spi_device *spi, struct spi_transfer *t)
{
	const u8 *tx = t->tx_buf;
	unsigned long flags;

	if (gpio_cs && level[CS])
		return 0;
	spin_lock_irqsave(&lock, flags);
	if (speed_hz != t->speed_hz)
		event("HZ %u", speed_hz = t->speed_hz);
	if (tx && nine_bit)
		receive_nine_bit(tx, t->len);
	else if (tx)
		for (unsigned int i = 0; i < t->len; i++)
			receive(level[DC], tx[i], i == 0);
	else
		event("READ %u", t->len);
	if (t->rx_buf)
		answer(spi, t->rx_buf, t->len);
	may_answer = leads_to_read(t);
	spin_unlock_irqrestore(&lock, flags);
	return 0;
}

void panel_set(enum wire wire, bool high)
{
	unsigned long flags;

	spin_lock_irqsave(&lock, flags);
	if (level[wire] != high && wire == PWR)
		event("PWR %d", high);
	if (level[wire] != high && wire == RST) {
		event("RST %d", high);
		asleep = false;
		sequence = 0xff;
		if (high)
			busy_for(1);
	}
	level[wire] = high;
	spin_unlock_irqrestore(&lock, flags);
}

static ssize_t trace_read(struct file *file, char __user *to, size_t len, loff_t *at)
{
	return simple_read_from_buffer(to, len, at, trace, traced);
}

/* Any write empties the trace. */
static ssize_t trace_write(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	unsigned long flags;

	spin_lock_irqsave(&lock, flags);
	traced = 0;
	speed_hz = 0;
	spin_unlock_irqrestore(&lock, flags);
	return len;
}

static const struct proc_ops trace_ops = { .proc_read = trace_read, .proc_write = trace_write };

static int __init epdrig_init(void)
{
	struct spi_board_info spidev = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	int err;

	trace = vmalloc(TRACE_BYTES);
	board = platform_device_register_simple("epdrig", -1, NULL, 0);
	if (!trace || IS_ERR(board))
		return -ENOMEM;
	hrtimer_init(&busy_end, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	hrtimer_init(&busy_edge, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	busy_end.function = on_busy_end;
	busy_edge.function = on_busy_edge;

	err = header_add(&board->dev);
	if (err)
		return err;

	bus = __spi_alloc_controller(&board->dev, 0, false);
	if (!bus)
		return -ENOMEM;
	bus->bus_num = 0;
	bus->num_chipselect = 1;
	bus->mode_bits = SPI_CPOL | SPI_CPHA | (write_only ? 0 : SPI_3WIRE);
	bus->bits_per_word_mask = SPI_BPW_MASK(8); /* as on a Raspberry Pi */
	bus->transfer_one = transfer_one;
	err = spi_register_controller(bus);
	if (err)
		return err;
	return spi_new_device(bus, &spidev) && proc_create("epdrig", 0644, NULL, &trace_ops) ? 0 : -ENODEV;
}
module_init(epdrig_init);

MODULE_DESCRIPTION("GPIO chips and buses of a board with an e-paper HAT");
MODULE_LICENSE("Dual MIT/GPL");
