// Cache memory behind a Verilated module's AXI4 master port. It never stalls.
#ifndef PLATTER_NBD_AXI_MEMORY_H
#define PLATTER_NBD_AXI_MEMORY_H

#include <cstring>
#include <deque>

extern "C" {
#include "model/pins.h"
}

constexpr size_t BEAT_BYTES = 128;

struct Burst {
    size_t address;
    unsigned beats;
    axi_response response;
};

class AxiMemory
{
  public:
    AxiMemory(uint8_t *bytes, size_t size) : bytes(bytes), size(size)
    {
    }

    template <class Top> void drive(Top &top) const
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

    template <class Top> void sample(Top &top)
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

#endif
