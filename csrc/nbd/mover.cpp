// Plays the neighbours of the mover and of the medium channel, none of which ever stalls.
#include "Vplatter_medium_channel.h"
#include "Vplatter_mover.h"

#include <algorithm>
#include <cstring>

#include "nbd/axi_memory.h"

extern "C" {
#include "model/pins.h"
#include "nbd/mover.h"
}

namespace
{

constexpr unsigned BUILT_INDEX_BITS = GEOMETRY_MAX_INDEX_BITS;
constexpr uint32_t BUILT_PAGE_SECTORS = 1u << BUILT_INDEX_BITS;

// One build serves every page size: the same sectors, renumbered in the pages it was built for.
uint64_t descriptor(transfer sectors, unsigned index_bits)
{
    uint32_t first = (sectors.page << index_bits) + sectors.first;
    sectors.page = first >> BUILT_INDEX_BITS;
    sectors.first = first % BUILT_PAGE_SECTORS;
    return transfer_to_beat(&sectors);
}

struct Context : VerilatedContext {
    Context()
    {
        threads(1); // a pool of threads would not survive nbdkit's fork
    }
};

template <class Top> void set_clock(Top &top, bool level)
{
    static_assert(sizeof top.m_axi_rdata == BEAT_BYTES);
    top.clk_i = level;
    top.eval();
}

template <class Top> void reset(Top &top)
{
    top.rst_i = true;
    set_clock(top, false);
    set_clock(top, true);
    top.rst_i = false;
}

} // namespace

struct mover {
    Context context;
    Vplatter_mover top{&context, "mover"};
    Vplatter_medium_channel channel{&context, "channel"};
    AxiMemory memory; // only one of the two uses it at a time
    unsigned index_bits;
    uint64_t bytes = 0, channel_bytes = 0;

    mover(uint8_t *cache, const geometry &shape)
        : memory(cache, (size_t{shape.pages} << shape.index_bits) * SECTOR_BYTES),
          index_bits(shape.index_bits)
    {
        top.m_axis_done_tready = top.m_axis_want_tready = top.m_axis_rdata_tready = true;
        channel.m_axis_moved_tready = channel.m_axis_request_tready = true;
        channel.m_axis_store_tready = true;
        reset(top);
        reset(channel);
    }

    void offer(const medium_transfer &transfer)
    {
        channel.s_axis_medium_tdata[0] = static_cast<uint32_t>(transfer.lba);
        channel.s_axis_medium_tdata[1] = (transfer.lba & LBA_MASK) >> 32 | uint32_t{transfer.page}
                                                                               << 16;
        channel.s_axis_medium_tdata[2] = transfer.sectors;
        channel.s_axis_medium_tdata[3] = transfer.write | transfer.last << 1;
        channel.s_axis_medium_tvalid = true;
    }

    // Plays a medium whose bytes from the sector `lba` on are at `data`, until the channel answers.
    bool serve_channel(uint64_t lba, uint8_t *data, bool write)
    {
        uint8_t *next = data, *end = data;
        for (bool status_due = false, done = false; !done;) {
            channel.s_axis_status_tvalid = status_due && next == end;
            channel.s_axis_load_tvalid = !write && next != end;
            if (channel.s_axis_load_tvalid)
                memcpy(channel.s_axis_load_tdata.data(), next, BEAT_BYTES);
            memory.drive(channel);
            set_clock(channel, false);

            memory.sample(channel);
            if (channel.m_axis_store_tvalid)
                memcpy(next, channel.m_axis_store_tdata.data(), BEAT_BYTES);
            if (channel.m_axis_store_tvalid ||
                (channel.s_axis_load_tvalid && channel.s_axis_load_tready)) {
                next += BEAT_BYTES;
                channel_bytes += BEAT_BYTES;
            }
            if (channel.s_axis_status_tvalid && channel.s_axis_status_tready)
                status_due = false;
            if (channel.m_axis_request_tvalid) {
                next = data + ((channel.m_axis_request_tdata & LBA_MASK) - lba) * SECTOR_BYTES;
                end = next + (channel.m_axis_request_tdata >> LBA_BITS & 63) * SECTOR_BYTES;
                status_due = true;
            }
            done = channel.m_axis_moved_tvalid;
            set_clock(channel, true);
            channel.s_axis_medium_tvalid = false; // an idle channel takes it at once
        }
        return !channel.m_axis_moved_tdata;
    }
};

mover *mover_open(uint8_t *memory, const geometry *geometry)
{
    return new mover(memory, *geometry);
}

void mover_close(mover *mover)
{
    delete mover;
}

bool mover_move(mover *mover, const transfer *transfer, uint8_t *data)
{
    Vplatter_mover &top = mover->top;
    size_t moved = 0, size = transfer->count * SECTOR_BYTES;
    top.s_axis_xfer_tdata = descriptor(*transfer, mover->index_bits);
    for (bool taken = false, done = false; !done;) {
        top.s_axis_xfer_tvalid = !taken;
        top.s_axis_wdata_tvalid = transfer->write && moved < size;
        if (top.s_axis_wdata_tvalid)
            memcpy(top.s_axis_wdata_tdata.data(), data + moved, BEAT_BYTES);
        mover->memory.drive(top);
        set_clock(top, false);

        mover->memory.sample(top);
        if (top.m_axis_rdata_tvalid)
            memcpy(data + moved, top.m_axis_rdata_tdata.data(), BEAT_BYTES);
        if (top.m_axis_rdata_tvalid || (top.s_axis_wdata_tvalid && top.s_axis_wdata_tready))
            moved += BEAT_BYTES;
        taken = taken || top.s_axis_xfer_tready;
        done = top.m_axis_done_tvalid;
        set_clock(top, true);
    }
    mover->bytes += moved;
    return !top.m_axis_done_tdata;
}

bool mover_move_medium(mover *mover, bool write, uint64_t lba, uint32_t sectors,
                       uint32_t cache_sector, uint8_t *data)
{
    for (uint32_t done = 0; done < sectors;) {
        uint32_t first = (cache_sector + done) % BUILT_PAGE_SECTORS;
        uint32_t count = std::min(sectors - done, BUILT_PAGE_SECTORS - first);
        auto page = static_cast<uint16_t>((cache_sector + done) / BUILT_PAGE_SECTORS);
        mover->offer({lba + done - first, UINT32_MAX >> (32 - count) << first, page, write,
                      done + count == sectors});
        if (!mover->serve_channel(lba, data, write))
            return false;
        done += count;
    }
    return true;
}

uint64_t mover_channel_bytes(const mover *mover)
{
    return mover->channel_bytes;
}

uint64_t mover_bytes(const mover *mover)
{
    return mover->bytes;
}
