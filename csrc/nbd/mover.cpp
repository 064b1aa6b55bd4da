// Plays the mover's three neighbours, none of which ever stalls: the core, the host and memory.
#include "Vplatter_mover.h"

#include <cstring>
#include <deque>

extern "C" {
#include "model/pins.h"
#include "nbd/mover.h"
}

namespace
{

constexpr size_t BEAT_BYTES = sizeof(Vplatter_mover::m_axi_rdata);
constexpr unsigned BUILT_INDEX_BITS = GEOMETRY_MAX_INDEX_BITS;

// One build serves every page size: the same sectors, renumbered in the pages it was built for.
uint64_t descriptor(transfer sectors, unsigned index_bits)
{
    uint32_t first = (sectors.page << index_bits) + sectors.first;
    sectors.page = first >> BUILT_INDEX_BITS;
    sectors.first = first % (1u << BUILT_INDEX_BITS);
    return transfer_to_beat(&sectors);
}

struct Burst {
    size_t address;
    unsigned beats;
    axi_response response;
};

class Memory
{
  public:
    Memory(uint8_t *bytes, size_t size) : bytes(bytes), size(size)
    {
    }

    void drive(Vplatter_mover &top) const
    {
        top.m_axi_arready = top.m_axi_awready = true;
        top.m_axi_wready = !writes.empty();
        top.m_axi_bvalid = !responses.empty();
        top.m_axi_bresp = responses.empty() ? AXI_OKAY : responses.front();
        top.m_axi_rvalid = !reads.empty();
        if (reads.empty())
            return;
        top.m_axi_rresp = reads.front().response;
        top.m_axi_rlast = reads.front().beats == 1;
        if (top.m_axi_rresp == AXI_OKAY)
            memcpy(top.m_axi_rdata.data(), bytes + reads.front().address, BEAT_BYTES);
    }

    void sample(Vplatter_mover &top)
    {
        if (top.m_axi_bvalid && top.m_axi_bready)
            responses.pop_front();
        if (top.m_axi_rvalid && top.m_axi_rready)
            count_beat(reads);
        if (top.m_axi_wvalid && top.m_axi_wready) {
            if (writes.front().response == AXI_OKAY)
                memcpy(bytes + writes.front().address, top.m_axi_wdata.data(), BEAT_BYTES);
            if (top.m_axi_wlast)
                responses.push_back(writes.front().response);
            count_beat(writes);
        }
        if (top.m_axi_arvalid)
            reads.push_back(burst(top.m_axi_araddr, top.m_axi_arlen + 1));
        if (top.m_axi_awvalid)
            writes.push_back(burst(top.m_axi_awaddr, top.m_axi_awlen + 1));
    }

  private:
    Burst burst(size_t address, unsigned beats) const
    {
        return {address, beats, address + beats * BEAT_BYTES <= size ? AXI_OKAY : AXI_SLVERR};
    }

    static void count_beat(std::deque<Burst> &bursts)
    {
        bursts.front().address += BEAT_BYTES;
        if (--bursts.front().beats == 0)
            bursts.pop_front();
    }

    uint8_t *bytes;
    size_t size;
    std::deque<Burst> reads, writes;
    std::deque<axi_response> responses;
};

struct Context : VerilatedContext {
    Context()
    {
        threads(1); // a pool of threads would not survive nbdkit's fork
    }
};

} // namespace

struct mover {
    Context context;
    Vplatter_mover top{&context};
    Memory memory;
    unsigned index_bits;
    uint64_t bytes = 0;

    mover(uint8_t *cache, const geometry &shape)
        : memory(cache, (size_t{shape.pages} << shape.index_bits) * SECTOR_BYTES),
          index_bits(shape.index_bits)
    {
        top.m_axis_done_tready = top.m_axis_want_tready = top.m_axis_rdata_tready = true;
        top.rst_i = true;
        clock(false);
        clock(true);
        top.rst_i = false;
    }

    void clock(bool level)
    {
        top.clk_i = level;
        top.eval();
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
        mover->clock(false);

        mover->memory.sample(top);
        if (top.m_axis_rdata_tvalid)
            memcpy(data + moved, top.m_axis_rdata_tdata.data(), BEAT_BYTES);
        if (top.m_axis_rdata_tvalid || (top.s_axis_wdata_tvalid && top.s_axis_wdata_tready))
            moved += BEAT_BYTES;
        taken = taken || top.s_axis_xfer_tready;
        done = top.m_axis_done_tvalid;
        mover->clock(true);
    }
    mover->bytes += moved;
    return !top.m_axis_done_tdata;
}

uint64_t mover_bytes(const mover *mover)
{
    return mover->bytes;
}
