/* Reset and traps. There are no variables to initialize. */
    .option arch, +zicsr
    .section .reset, "ax"
    .globl reset
reset:
    la   sp, stack_top
    la   t0, trap
    csrw mtvec, t0
    call board_main
halt:
    j    halt

trap:
    la   sp, stack_top
    csrr a0, mepc
    call board_trapped
    j    halt
