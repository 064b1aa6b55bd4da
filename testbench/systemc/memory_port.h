// From one of the controller's AXI4 masters to TLM: one transaction for each burst. Reads are
// pipelined: a target's delay holds back that burst's data, and not the next address.
#ifndef PLATTER_SYSTEMC_MEMORY_PORT_H
#define PLATTER_SYSTEMC_MEMORY_PORT_H

#include <deque>
#include <tlm_utils/simple_initiator_socket.h>
#include <vector>

#include "pins.h"
#include "transport.h"

namespace platter
{

struct AxiPins {
    sc_core::sc_out<bool> &awvalid, &wvalid, &bready, &arvalid, &rready;
    sc_core::sc_in<bool> &awready, &wready, &bvalid, &arready, &rvalid, &rlast;
    sc_core::sc_out<uint32_t> &awaddr, &awlen, &araddr, &arlen;
    sc_core::sc_in<uint32_t> &bresp, &rresp;
    sc_core::sc_out<uint64_t> &wdata;
    sc_core::sc_in<uint64_t> &rdata;
};

// The ports of `rtl` whose names begin with `prefix`.
#define PLATTER_AXI_PINS(rtl, prefix)                                                              \
    AxiPins                                                                                        \
    {                                                                                              \
        (rtl).prefix##awvalid, (rtl).prefix##wvalid, (rtl).prefix##bready, (rtl).prefix##arvalid,  \
            (rtl).prefix##rready, (rtl).prefix##awready, (rtl).prefix##wready,                     \
            (rtl).prefix##bvalid, (rtl).prefix##arready, (rtl).prefix##rvalid,                     \
            (rtl).prefix##rlast, (rtl).prefix##awaddr, (rtl).prefix##awlen, (rtl).prefix##araddr,  \
            (rtl).prefix##arlen, (rtl).prefix##bresp, (rtl).prefix##rresp, (rtl).prefix##wdata,    \
            (rtl).prefix##rdata                                                                    \
    }

class MemoryPort : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<MemoryPort> socket{"socket"};

    SC_HAS_PROCESS(MemoryPort);
    MemoryPort(const sc_core::sc_module_name &name, Pins &pins, const AxiPins &axi)
        : sc_module(name), pins(pins), axi(axi)
    {
        SC_THREAD(run);
        SC_THREAD(send_read_data);
    }

  private:
    struct Read {
        std::vector<uint64_t> beats;
        axi_response response;
        uint64_t due_cycle; // of the edge after which its first beat may be valid
    };

    // A mover never reads and writes at once, so one thread takes both kinds of address.
    void run()
    {
        for (;;) {
            take_addresses(true);
            do {
                if (!axi.arvalid && !axi.awvalid)
                    wait(axi.arvalid.posedge_event() | axi.awvalid.posedge_event());
                pins.edge();
            } while (pins.rtl.rst_i || !(axi.arvalid || axi.awvalid));
            take_addresses(false);
            if (axi.arvalid)
                read(axi.araddr, axi.arlen + 1);
            else
                write(axi.awaddr, axi.awlen + 1);
        }
    }

    void take_addresses(bool ready)
    {
        drive(axi.arready, ready);
        drive(axi.awready, ready);
    }

    void read(uint64_t address, unsigned beats)
    {
        std::vector<uint64_t> data(beats);
        Transaction transaction(tlm::TLM_READ_COMMAND, address, data.data(),
                                beats * sizeof data[0]);
        sc_core::sc_time start = sc_core::sc_time_stamp();
        bool ok = transaction.send(socket);
        uint64_t latency_cycles = std::max<uint64_t>(pins.cycles_in(transaction.delay), 1);
        if (sc_core::sc_time_stamp() != start)
            pins.edge();
        reads.push_back(
            {std::move(data), ok ? AXI_OKAY : AXI_SLVERR, pins.cycle() + latency_cycles - 1});
        addressed.notify();
    }

    void send_read_data()
    {
        for (;; reads.pop_front()) {
            drive(axi.rvalid, false);
            if (reads.empty())
                wait(addressed);
            const Read &oldest = reads.front();
            while (pins.cycle() < oldest.due_cycle)
                pins.edge();
            drive(axi.rresp, oldest.response);
            drive(axi.rvalid, true);
            for (const uint64_t &beat : oldest.beats) {
                drive(axi.rdata, beat);
                drive(axi.rlast, &beat == &oldest.beats.back());
                pins.edge_with(axi.rready);
            }
        }
    }

    void write(uint64_t address, unsigned beats)
    {
        burst.resize(beats);
        drive(axi.wready, true);
        for (uint64_t &beat : burst) {
            pins.edge_with(axi.wvalid);
            beat = axi.wdata;
        }
        drive(axi.wready, false);
        Transaction transaction(tlm::TLM_WRITE_COMMAND, address, burst.data(),
                                beats * sizeof burst[0]);
        drive(axi.bresp, pins.send(transaction, socket) ? AXI_OKAY : AXI_SLVERR);
        drive(axi.bvalid, true);
        pins.edge_with(axi.bready);
        drive(axi.bvalid, false);
    }

    Pins &pins;
    AxiPins axi;
    std::vector<uint64_t> burst; // being written
    std::deque<Read> reads;
    sc_core::sc_event addressed;
};

} // namespace platter

#endif
