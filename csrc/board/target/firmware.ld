/* One flat image, at the addresses of map.h. It begins in block RAM, and may run on in SDRAM. */
ENTRY(reset)

SECTIONS {
    mailbox = 0;
    . = 0x2000;
    stack_top = .;

    .text : {
        KEEP(*(.reset))
        *(.rodata .rodata.* .srodata .srodata.*)
        *(.text.hot .text.hot.*)
        *(.text .text.*)
        . = ALIGN(32);
    }

    /* The PC restarts the firmware without loading it again. */
    .variables : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.* COMMON) }
    ASSERT(SIZEOF(.variables) == 0, "the firmware must keep all its state in the arena")

    /* In the data cache, the arena then follows on from the stack, and the two do not collide. */
    arena_start = ALIGN(. + 0x1a00, 0x1000);
    drive_model = arena_start - 0x1a00;
    /DISCARD/ : { *(.eh_frame) }
}
