# The iCEBreaker. docs/hardware/porting.md explains these keys.
BOARDS += icebreaker
icebreaker.flow := ice40
icebreaker.device := --up5k --package sg48
icebreaker.clock_mhz := 24
icebreaker.loader := -b ice40_generic
icebreaker.flash_only := yes

# Yosys puts memories this small in block RAM unless told otherwise.
icebreaker.sprams := m:serial.link.buffer m:serial.core.slots.*
