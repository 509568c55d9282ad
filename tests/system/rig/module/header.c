// SPDX-License-Identifier: MIT OR GPL-2.0
/* The board's header: the GPIO chips of three kinds of board, and I2C with an Inky's EEPROM. */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>

#include "epdrig.h"

enum { PI, AMLOGIC, ROCKCHIP_1, ROCKCHIP_3, ROCKCHIP_4, CHIPS };
enum { LINES = 54, MOST_DECOYS = 8, EEPROM_ADDRESS = 0x50 };

static char *label = "pinctrl-bcm2835", wiring[16] = "waveshare";
static int decoys, variant, colour;
static bool refuse_bias;
module_param(label, charp, 0444);
module_param(decoys, int, 0444);
module_param_string(wiring, wiring, sizeof(wiring), 0644);
module_param(variant, int, 0644);
module_param(colour, int, 0644);
module_param(refuse_bias, bool, 0644);

/* For a test to read: how often BUSY's line was made an output, or the EEPROM written to. */
static int harms;
module_param(harms, int, 0444);

struct pin { int chip, line; };

static const struct { const char *name; struct pin pins[NO_WIRE]; } wirings[] = {
	/* RST, DC, PWR, CS, BUSY */
	{ "waveshare", { { PI, 17 }, { PI, 25 }, { PI, 18 }, { PI, 8 }, { PI, 24 } } },
	{ "inky", { { PI, 27 }, { PI, 22 }, { -1 }, { PI, 8 }, { PI, 17 } } },
	{ "amlogic", { { AMLOGIC, 3 }, { AMLOGIC, 2 }, { AMLOGIC, 16 }, { -1 }, { AMLOGIC, 1 } } },
	{ "rockchip", { { ROCKCHIP_3, 10 }, { ROCKCHIP_1, 26 }, { ROCKCHIP_4, 3 }, { -1 }, { ROCKCHIP_1, 10 } } },
};

static struct gpio_chip chips[CHIPS], decoy[MOST_DECOYS];
static struct line { bool high, is_output, is_pulled_up; } lines[CHIPS][LINES];
static bool irq_on;
static unsigned int irq_type;

static const struct pin *wired_pins(void)
{
	for (int i = 0; i < ARRAY_SIZE(wirings); i++)
		if (sysfs_streq(wiring, wirings[i].name))
			return wirings[i].pins;
	return wirings[0].pins;
}

static enum wire wire_at(struct gpio_chip *gc, unsigned int line)
{
	const struct pin *pins = wired_pins();
	enum wire wire = 0;

	while (wire < NO_WIRE && (pins[wire].chip != gc - chips || pins[wire].line != line))
		wire++;
	return wire;
}

static int line_get(struct gpio_chip *gc, unsigned int line)
{
	struct line *state = &lines[gc - chips][line];

	if (wire_at(gc, line) == BUSY)
		return panel_busy_level(state->is_pulled_up);
	return state->is_output ? state->high : state->is_pulled_up;
}

static void line_set(struct gpio_chip *gc, unsigned int line, int high)
{
	enum wire wire = wire_at(gc, line);

	lines[gc - chips][line].high = high;
	if (wire == BUSY)
		harms++;
	else if (wire != NO_WIRE)
		panel_set(wire, high);
}

static int line_input(struct gpio_chip *gc, unsigned int line)
{
	lines[gc - chips][line].is_output = false;
	return 0;
}

static int line_output(struct gpio_chip *gc, unsigned int line, int high)
{
	lines[gc - chips][line].is_output = true;
	line_set(gc, line, high);
	return 0;
}

static int line_direction(struct gpio_chip *gc, unsigned int line)
{
	return lines[gc - chips][line].is_output ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int line_configure(struct gpio_chip *gc, unsigned int line, unsigned long config)
{
	enum pin_config_param setting = pinconf_to_config_param(config);

	if (setting != PIN_CONFIG_BIAS_PULL_UP && setting != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;
	if (refuse_bias)
		return -EINVAL;
	lines[gc - chips][line].is_pulled_up = setting == PIN_CONFIG_BIAS_PULL_UP;
	return 0;
}

static void irq_off(struct irq_data *d) { irq_on = false; }
static void irq_resume(struct irq_data *d) { irq_on = true; }

static int irq_choose(struct irq_data *d, unsigned int type)
{
	irq_type = type;
	return 0;
}

static const struct irq_chip irq_chip = {
	.name = "epdrig",
	.irq_mask = irq_off,
	.irq_unmask = irq_resume,
	.irq_set_type = irq_choose,
	.flags = IRQCHIP_IMMUTABLE,
};

void header_busy_edge(bool high)
{
	struct pin busy = wired_pins()[BUSY];
	struct irq_domain *domain = chips[busy.chip].irq.domain;

	if (domain && irq_on && irq_type & (high ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
		generic_handle_domain_irq(domain, busy.line);
}

/* An EEPROM with two-byte offsets. One with one-byte offsets would store the second at a STOP. */
static int eeprom_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	const u8 contents[] = { 212, 0, 104, 0, colour, 12, variant, 21, [8 ... 28] = '0' };
	static unsigned int offset;

	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->addr != EEPROM_ADDRESS || !variant)
			return -EREMOTEIO;
		if (message->flags & I2C_M_RD) {
			for (int i = 0; i < message->len; i++, offset++)
				message->buf[i] = offset < sizeof(contents) ? contents[offset] : 0xff;
			continue;
		}
		if (message->len > 2 || message == messages + count - 1)
			harms++;
		if (message->len >= 2)
			offset = message->buf[0] << 8 | message->buf[1];
	}
	return count;
}

static u32 i2c_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm i2c_algorithm = {
	.master_xfer = eeprom_transfer, .functionality = i2c_functions,
};
static struct i2c_adapter i2c = {
	.owner = THIS_MODULE, .name = "epdrig", .nr = 1, .algo = &i2c_algorithm,
};

int header_add(struct device *board)
{
	const char *labels[CHIPS] = { label, "periphs-banks", "gpio1", "gpio3", "gpio4" };
	int err = 0;

	for (int i = 0; !err && i < min_t(int, decoys, MOST_DECOYS); i++) {
		decoy[i] = (struct gpio_chip){
			.label = "gpio-brcmstb", .owner = THIS_MODULE, .base = -1, .ngpio = 32,
		};
		err = gpiochip_add_data(&decoy[i], NULL);
	}
	for (int i = 0; !err && i < CHIPS; i++) {
		chips[i] = (struct gpio_chip){
			.label = labels[i], .parent = board, .owner = THIS_MODULE,
			.base = -1, .ngpio = i == PI ? LINES : 32,
			.get = line_get, .set = line_set, .get_direction = line_direction,
			.direction_input = line_input, .direction_output = line_output,
			.set_config = i < ROCKCHIP_1 ? line_configure : NULL,
			.irq = { .handler = handle_simple_irq, .default_type = IRQ_TYPE_NONE },
		};
		if (i != AMLOGIC)
			gpio_irq_chip_set_chip(&chips[i].irq, &irq_chip);
		err = gpiochip_add_data(&chips[i], NULL);
	}
	i2c.dev.parent = board;
	return err ?: i2c_add_numbered_adapter(&i2c);
}
