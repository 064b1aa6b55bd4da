# The Arty A7, in both sizes. arty.core lists its files for FuseSoC.
BOARDS += arty-35t arty-100t
arty.flow := vivado
arty.clock_mhz := 50

arty-35t.device := xc7a35ticsg324-1L
arty-35t.loader := -b arty_a7_35t
arty-100t.device := xc7a100tcsg324-1
arty-100t.loader := -b arty_a7_100t
