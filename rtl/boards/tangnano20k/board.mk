# The Sipeed Tang Nano 20K. Debian's openFPGALoader is too old to know it by name.
BOARDS += tangnano20k
tangnano20k.flow := gowin
tangnano20k.device := --device GW2AR-LV18QN88C8/I7
tangnano20k.family := GW2A-18C
tangnano20k.synthesis := -family gw2a
tangnano20k.clock_mhz := 48
tangnano20k.has_cpu := yes
tangnano20k.loader := -c ft2232
