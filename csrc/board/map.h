/* What is where on a board's bus, in bytes. docs/reference/serial.md says what each register means.
 */
#ifndef PLATTER_BOARD_MAP_H
#define PLATTER_BOARD_MAP_H

/* clang-format off */

/* Memory, on a board with a CPU. The medium follows the cache, and is here as on the ULX3S. */
#define BOARD_MAILBOX        0x0000000u /* the stack grows down towards it */
#define BOARD_IMAGE          0x0002000u /* the firmware's arena follows it */
#define BOARD_CACHE          0x0200000u
#define BOARD_PAGE_SECTORS   32u
#define BOARD_MEDIUM         0x0a00000u
#define BOARD_MEMORY_END     0x2000000u
#define BOARD_MEDIUM_SECTORS ((BOARD_MEMORY_END - BOARD_MEDIUM) / 512)

#define BOARD_CORE           0x2000000u

/* The engine port */
#define PORT_IDENTITY        0x2000100u
#define IDENTITY_BOARD_SHIFT 0
#define IDENTITY_BOARD_MASK  0xffu
#define IDENTITY_MHZ_SHIFT   8
#define IDENTITY_MHZ_MASK    0xffu
#define IDENTITY_MEDIUM      0x10000u /* it has the sequencer, the medium channel and the alarm */
#define IDENTITY_DESCRIBED   0x20000u /* it has PORT_NAME and, with a CPU, the self-test and the card */
#define PORT_STATUS          0x2000104u
#define PORT_IRQ             0x1u
#define PORT_TAKEN           0x2u
#define PORT_COMPLETED       0x4u
#define PORT_ATTACHED        0x8u
#define PORT_MEDIUM_WAITS    0x10u
#define PORT_MEDIUM_WRITE    0x20u
#define PORT_MEDIUM_LAST     0x40u
#define PORT_ISSUED_SHIFT    8
#define PORT_ISSUED_MASK     0x7u
#define PORT_COMPLETION      0x2000108u
#define PORT_MEDIUM          0x2000110u
#define PORT_CONTROL         0x2000100u
#define PORT_ATTACH          0x1u
#define PORT_RETIRE          0x2000104u
#define PORT_PROBE           0x2000108u
#define PORT_PROBE_KEEP      0x10000u
#define PORT_MOVED           0x200010cu
#define PORT_COMMAND         0x2000110u
#define PORT_NAME            0x2000120u
#define PORT_NAME_BYTES      12
#define PORT_MEMORY_MIB      0x200012cu
#define PORT_SLOTS           0x2002000u
#define PORT_SLOT_COUNT      1024u

/* The firmware's own medium descriptors */
#define DIRECT_LBA_LOW       0x2000180u
#define DIRECT_PLACE         0x2000184u /* the LBA's bits 47:32, and then the page */
#define DIRECT_SECTORS       0x2000188u
#define DIRECT_ORDER         0x200018cu
#define DIRECT_WRITE         0x1u
#define DIRECT_LAST          0x2u
#define DIRECT_ZEROS         0x4u
#define DIRECT_STATUS        0x200018cu
#define DIRECT_BUSY          0x1u
#define DIRECT_FAILED        0x2u

/* The clock */
#define CLOCK_NS_LOW         0x2000200u
#define CLOCK_NS_HIGH        0x2000204u
#define CLOCK_IRQ            0x2000208u
#define CLOCK_ALARM_HIGH     0x200020cu
#define CLOCK_SLEEP          0x2000210u
#define CLOCK_MARK           0x2000214u
#define CLOCK_MARK_ADDED     0x100u

/* The player */
#define PLAYER_CONTROL       0x2000300u
#define PLAYER_REAL_DATA     0x100u
#define PLAYER_CLEAR         0x200u
#define PLAYER_QUEUES        0x2000304u
#define PLAYER_BYTES         0x2000308u
#define PLAYER_OVERHEAD      0x200030cu
#define PLAYER_COMMAND       0x2000310u
#define PLAYER_LOG           0x2000314u
#define PLAYER_LOG_BEGAN     0x8000u
#define PLAYER_DATA          0x2000318u
#define PLAYER_PLACES        512u

/* The self-test */
#define TEST_CONTROL         0x2000380u
#define TEST_RUNNING         0x1u
#define TEST_WRONG_BITS      0x2000384u
#define TEST_FIRST_WRONG     0x2000388u
#define TEST_LIGHTS          0x200038cu
#define TEST_MEMORY_PASSED   0x1u
#define TEST_CARD_PASSED     0x2u
#define TEST_FAILED          0x4u

/* The card */
#define CARD_STATUS              0x20003a0u
#define CARD_SELECTED            0x1u
#define CARD_STARTED             0x2u
#define CARD_STARTUP_FAULT_SHIFT 4
#define CARD_STARTUP_FAULT_MASK  0x7u
#define CARD_REQUEST_FAULT_SHIFT 8
#define CARD_REQUEST_FAULT_MASK  0x7u
#define CARD_SETBACKS_SHIFT      16
#define CARD_SETBACKS_MASK       0xffffu
#define CARD_LAST_SECTOR         0x20003a4u

/* clang-format on */

enum board_kind {
    BOARD_CORE_ONLY,
    BOARD_LIKE_ULX3S, /* the whole system, with 512 pages and 32 MiB */
    BOARD_OTHER_SYSTEM,
};

#endif
