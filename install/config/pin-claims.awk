# SPDX-License-Identifier: GPL-2.0
# Read a device tree as dtc prints it, and print a "claim" for each pin or address that an enabled
# node uses. A claim is WHAT<tab>NODE<tab>ROLE. For one of our nodes, ROLE is the overlay parameter
# that sets the pin, "its address" or "its bus"; for other nodes, ROLE is empty. WHAT can also be
# "a panel", "a sound card", or "lacks", where ROLE names what the panel needs but does not have.
# With the variable "disabled" set, disabled nodes count too.

function decimal(cell,  i, sum) {
	for (i = 3; i <= length(cell); i++)
		sum = sum * 16 + index("0123456789abcdef", substr(cell, i, 1)) - 1
	return sum + 0
}

function name(node) { sub(/.*\//, "", node); return node }
function parent(node) { sub(/\/[^\/]*$/, "", node); return node }
function enabled(node) { return !node || value[node, "status"] ~ /^(ok|$)/ && enabled(parent(node)) }
function inherited(node, key) { return value[node, key] || !node ? value[node, key] : inherited(parent(node), key) }

function claim(node, controller, pin, role) {
	print (controller == header_gpios ? "GPIO " pin : "pin " pin " of " name(controller)) "\t" node "\t" \
		(node in ours ? (role ? role : ours[node]) : "")
}

# Claim the pins of a pinctrl group. Pis up to the Pi 4 list pin numbers, and the Pi 5 lists names.
function claim_group(node, group,  part, pins, count) {
	for (part in nodes) {
		if (index(part "/", group "/") != 1 || index(part, header_gpios "/") != 1)
			continue
		for (count = split(value[part, "brcm,pins"] " " value[part, "pins"], pins); count; count--)
			if (sub(/^gpio/, "", pins[count]) || pins[count] ~ /^0x/)
				claim(node, header_gpios, pins[count] ~ /^0x/ ? decimal(pins[count]) : pins[count])
	}
}

function claim_list(node, key, size,  cells, count, i, line, role) {
	count = split(value[node, key], cells)
	for (i = 1; i < count; i += 1 + decimal(value[by_phandle[cells[i]], size])) {
		role = key ~ /^data/ ? "d" (line + 0) : key ~ /^cs/ ? "cs" (line + 1) : key ~ /^enable/ ? "e" : key
		sub(/-?gpios$/, "", role)
		if (cells[i] in by_phandle)
			claim(node, by_phandle[cells[i]], decimal(cells[i + 1]), name(node) ~ /^ks0108/ ? role : "")
		line++
	}
}

# Whether a pinctrl group of the node has that pin. If a Pi 5's group has numbers and names, the numbers count.
function has_pin(node, pin,  cells, count, group) {
	for (count = split(value[node, "pinctrl-0"], cells); count; count--) {
		group = by_phandle[cells[count]]
		if (keys[group] ~ /brcm,pins/ ? index(" " value[group, "brcm,pins"] " ", sprintf(" 0x%02x ", pin)) : \
		    index(" " value[group, "pins"] " ", " gpio" pin " "))
			return 1
	}
}

function check_bus(node, device,  bus, cells, panel) {
	bus = parent(device)
	# Name the panel without its address, which a later parameter may change.
	panel = name(node)
	sub(/@.*/, "", panel)
	panel = parent(node) "/" panel
	print "a panel\t" panel "\t"
	if (!enabled(bus))
		print "lacks\t" panel "\tits bus " name(bus)
	if (!enabled(bus) || bus != value["/__symbols__", "spi0"])
		return
	if (name(node) ~ /^ks0108/ && !has_pin(bus, 9))
		print "lacks\t" panel "\tMISO (GPIO 9)"
	if (split(value[bus, "cs-gpios"], cells) < 3 * (decimal(value[node, "reg"]) + 1))
		print "lacks\t" panel "\tthe chip select CE" decimal(value[node, "reg"])
}

/ \{$/ { node = $1 == "/" ? "" : node "/" $(NF - 1); nodes[node]; next }
/^\t*\};/ { node = parent(node); next }
{
	key = $1
	sub(/;$/, "", key)
	sub(/^[^=]*=? ?/, "")
	gsub(/\\0|[<>";]|, /, " ")
	sub(/^ +/, "")
	sub(/ +$/, "")
	value[node, key] = $0
	keys[node] = keys[node] " " key
	if (key == "phandle")
		by_phandle[$0] = node
}

END {
	header_gpios = value["/__symbols__", "gpio"]
	for (node in nodes) {
		if (name(node) !~ /^(ks0108|ks0073|dfl-d108)/ || index(node, header_gpios "/") == 1)
			continue
		ours[node] = name(node) ~ /-(backlight|pwm)$/ ? "backlight" : "its address"
		split(value[node, "enable-gpios"], cells)
		device = cells[1] && by_phandle[cells[1]] != header_gpios ? by_phandle[cells[1]] : node
		if (parent(device)) {
			ours[device] = "its address"
			ours[parent(device)] = "its bus"
			check_bus(node, device)
		}
	}
	for (node in nodes) {
		if (!disabled && !enabled(node) || node ~ /^\/(__|aliases)/)
			continue
		for (count = split(value[node, "pinctrl-0"], cells); count; count--)
			if (cells[count] in by_phandle)
				claim_group(node, by_phandle[cells[count]])
		for (count = split(keys[node], list); count; count--)
			if (list[count] ~ /(^|[-,])gpios?$/ && list[count] !~ /nr-gpios/ && keys[node] !~ /gpio-hog/)
				claim_list(node, list[count], "#gpio-cells")
		claim_list(node, "interrupts-extended", "#interrupt-cells")
		if (keys[node] ~ /gpio-hog/ ? parent(node) == header_gpios : by_phandle[inherited(node, "interrupt-parent")] == header_gpios)
			for (count = split(value[node, keys[node] ~ /gpio-hog/ ? "gpios" : "interrupts"], cells); count > 0; count -= 2)
				claim(node, header_gpios, decimal(cells[count - 1]))
		if (name(parent(node)) ~ /^(i2c|spi)@/ && split(value[node, "reg"], cells))
			print "address " cells[1] " of " name(parent(node)) "\t" node "\t" (node in ours ? ours[node] : "")
	}
	if (enabled(value["/__symbols__", "sound"]))
		print "a sound card\t\t"
}
