# The ULX3S. Its sizes differ only in the block RAM that they have for the firmware.
BOARDS += ulx3s ulx3s-45f ulx3s-25f ulx3s-12f
ulx3s.flow := ecp5
ulx3s.clock_mhz := 50
ulx3s.has_cpu := yes
ulx3s.loader := -b ulx3s
ulx3s.bootloader_end := 0x200000

ulx3s.device := --85k --package CABGA381 --speed 6
ulx3s.parameters := FAST_KIB=256
ulx3s-45f.device := --45k --package CABGA381 --speed 6
ulx3s-45f.parameters := FAST_KIB=128
ulx3s-25f.device := --25k --package CABGA381 --speed 6
ulx3s-25f.parameters := FAST_KIB=40
ulx3s-12f.device := --12k --package CABGA381 --speed 6
ulx3s-12f.parameters := FAST_KIB=40

# The ESP32's pins moved with PCB v3.1.6.
ulx3s.revisions := 3.0 3.1.6
ulx3s.pins = ulx3s.lpf esp32-v$(or $(REVISION),3.0).lpf
