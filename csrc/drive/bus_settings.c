/* The bus.* keys. */
#include "drive/bus.h"

#define FIELD(member) SETTING_FIELD(struct bus_config, member)
#define TIME(member)  VALUE_TIME, FIELD(member), "0", 0, 4 * (uint64_t)NS_PER_S

static const struct setting keys[] = {
    {"bus.read_sector_time", TIME(read.sector_ns),
     .meaning = "The time for a sector to cross to the host. The bus.* keys time a drive whose "
                "overheads were "
                "measured whole; with them, set link.rate = 0 and firmware.timed = off."},
    {"bus.write_sector_time", TIME(write.sector_ns),
     .meaning = "The time for a sector to cross from the host."},
    {"bus.read_hit_after_read", TIME(read.hit_ns[false]),
     .meaning = "Before the data of a read that begins in the cache, after a read."},
    {"bus.read_hit_after_write", TIME(read.hit_ns[true]), .meaning = "The same, after a write."},
    {"bus.read_miss_after_read", TIME(read.miss_ns[false]),
     .meaning = "Before the seek of any other read, after a read."},
    {"bus.read_miss_after_write", TIME(read.miss_ns[true]), .meaning = "The same, after a write."},
    {"bus.write_hit_after_read", TIME(write.hit_ns[false]),
     .meaning = "Before the data and the seek of a write-back, after a read."},
    {"bus.write_hit_after_write", TIME(write.hit_ns[true]), .meaning = "The same, after a write."},
    {"bus.write_miss_after_read", TIME(write.miss_ns[false]),
     .meaning = "Before the data and the seek of a write that waits for the medium, after a read."},
    {"bus.write_miss_after_write", TIME(write.miss_ns[true]),
     .meaning = "The same, after a write."},
    {"bus.scattered_write", TIME(scattered_write_ns),
     .meaning = "If set, the overhead of a write that follows a write but does not continue it. "
                "Only such writes then have write_data_delay and write_seek_delay."},
    {"bus.scattered_write_reconnect", TIME(scattered_reconnect_ns),
     .meaning = "Takes the place of write_reconnect for such a write."},
    {"bus.data_setup", TIME(data_setup_ns), .meaning = "Added before any data moves."},
    {"bus.write_data_delay", TIME(write_data_delay_ns),
     .meaning = "Added before a write's data, while the arm moves."},
    {"bus.write_seek_delay", TIME(write_seek_delay_ns),
     .meaning = "Added before a write's seek, while its data moves."},
    {"bus.write_positioning", TIME(write_positioning_ns),
     .meaning = "The least time from the start of a write's seek until it reaches the medium."},
    {"bus.read_watermark", VALUE_PERCENT, FIELD(watermark_percent), "0", 0, 100,
     .meaning = "How much of a read miss is in the cache before it is sent."},
    {"bus.read_watermark_size", VALUE_SECTORS, FIELD(watermark_sectors), "0",
     .meaning = "The read watermark as a size. The greater of the two watermarks holds."},
    {"bus.write_watermark_size", VALUE_SECTORS, FIELD(write_watermark_sectors), "0",
     .meaning = "How much of a write's data has come before any goes to the medium."},
    {"bus.read_reconnect", TIME(read.reconnect_ns),
     .meaning = "Winning the bus back, once a read miss has reached its watermark."},
    {"bus.write_disconnect", TIME(write_disconnect_ns),
     .meaning = "Letting go of the bus after the data of a write that waits for the medium."},
    {"bus.write_reconnect", TIME(write.reconnect_ns),
     .meaning = "Winning the bus back, once a write-through is on the medium."},
    {"bus.read_completion", TIME(read.completion_ns), .meaning = "Added at the end of a read."},
    {"bus.write_completion", TIME(write.completion_ns), .meaning = "Added at the end of a write."},
    {"bus.flush_completion", TIME(flush_ns),
     .meaning =
         "Added at the end of a flush, for the drive's own bookkeeping. It may be used alone."},
};

const struct setting_table bus_settings = SETTING_TABLE(keys);
