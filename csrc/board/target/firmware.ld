/* One flat image, at the addresses of map.h. It begins in block RAM, and may run on in SDRAM. */
ENTRY(reset)

SECTIONS {
    mailbox = 0;
    . = 0x2000;
    stack_top = .;

    .text : {
        KEEP(*(.reset))
        *(.rodata .rodata.* .srodata .srodata.*)
        *(.text .text.*)
        . = ALIGN(32);
    }

    /* The PC restarts the firmware without loading it again. */
    .variables : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.* COMMON) }
    ASSERT(SIZEOF(.variables) == 0, "the firmware must keep all its state in the arena")

    arena_start = .;
    /DISCARD/ : { *(.eh_frame) }
}
