/* One flat image, at the addresses of map.h. The first 48 KiB are block RAM; SDRAM follows. */
ENTRY(reset)

SECTIONS {
    mailbox = 0;
    . = 0x2000;
    stack_top = .;

    /* What runs for every command comes first, and what few settings use comes last. */
    .text : {
        KEEP(*(.reset))
        *(.rodata .rodata.* .srodata .srodata.*)
        *libgcc.a:(.text .text.*)
        */board/obj/csrc/board/*(.text .text.*)
        */policy/policy.c.o(.text .text.*)
        */policy/lru*(.text .text.*)
        *(EXCLUDE_FILE(*/policy/* */disk/* */segments* */periodic*) .text .text.*)
        *(.text .text.*)
        . = ALIGN(32);
    }

    /* The PC restarts the firmware without loading it again. */
    .variables : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.* COMMON) }
    ASSERT(SIZEOF(.variables) == 0, "the firmware must keep all its state in the arena")

    arena_start = .;
    /DISCARD/ : { *(.eh_frame) }
}
