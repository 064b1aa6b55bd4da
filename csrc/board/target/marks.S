/* The meter routines of firmware/meter.h. Each takes the mark in t1, and returns through t0. */
    .equ MARK, 0x82000214 /* CLOCK_MARK of map.h, past the data cache */

    .section .text.hot.marks, "ax"
    .globl mark_for_simulator
mark_for_simulator:
    lui  tp, %hi(MARK)
    sw   t1, %lo(MARK)(tp)
    jr   t0

.macro each_register instruction
    .set offset, 0
    .irp register, ra, t0, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
    \instruction \register, offset(sp)
    .set offset, offset + 4
    .endr
.endm

/* The firmware has no threads, so tp is free to point at the meter. */
    .text
    .globl mark_in_mailbox
mark_in_mailbox:
    addi sp, sp, -64
    each_register sw
    mv   a0, tp
    mv   a1, t1
    call meter_switch
    each_register lw
    addi sp, sp, 64
    jr   t0
