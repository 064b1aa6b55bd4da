// The Verilated controller behind TLM-2.0 sockets.
#ifndef PLATTER_SYSTEMC_CONTROLLER_H
#define PLATTER_SYSTEMC_CONTROLLER_H

#include "host_port.h"
#include "medium_port.h"
#include "memory_port.h"
#include "register_port.h"

namespace platter
{

class Controller : public sc_core::sc_module
{
  public:
    // As it is Verilated, which is the settings' default.
    static constexpr geometry GEOMETRY = {512, 5, 11, true, 8, false};
    static constexpr size_t CACHE_BYTES = (GEOMETRY.pages << GEOMETRY.index_bits) * SECTOR_BYTES;

    tlm::tlm_target_socket<> host{"host"};
    tlm::tlm_target_socket<> registers{"registers"};
    tlm::tlm_initiator_socket<> memory{"memory"};               // for the host's bytes
    tlm::tlm_initiator_socket<> medium_memory{"medium_memory"}; // for the medium's
    tlm::tlm_initiator_socket<> disk{"disk"};
    sc_core::sc_out<bool> irq{"irq"};

    Pins pins;

    SC_HAS_PROCESS(Controller);
    Controller(const sc_core::sc_module_name &name, const sc_core::sc_time &clock_period)
        : sc_module(name), pins("pins", clock_period)
    {
        host.bind(host_port.socket);
        registers.bind(register_port.socket);
        memory_port.socket.bind(memory);
        medium_memory_port.socket.bind(medium_memory);
        medium_port.socket.bind(disk);
        SC_METHOD(forward_irq);
        sensitive << pins.rtl.irq_o;
    }

    // The firmware's load and store: direct descriptors, a page at a time. Call it from a thread.
    bool move(bool write, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
    {
        constexpr uint32_t PAGE_SECTORS = 1u << GEOMETRY.index_bits;
        while (sectors > 0) {
            uint32_t first = cache_sector % PAGE_SECTORS,
                     count = std::min(sectors, PAGE_SECTORS - first);
            auto page = static_cast<uint16_t>(cache_sector / PAGE_SECTORS);
            if (!medium_port.move({lba - first, UINT32_MAX >> (32 - count) << first, page, write,
                                   count == sectors}))
                return false;
            lba += count;
            cache_sector += count;
            sectors -= count;
        }
        return true;
    }

  private:
    void forward_irq()
    {
        irq = pins.rtl.irq_o.read();
    }

    HostPort host_port{"host_port", pins};
    RegisterPort register_port{"register_port", pins};
    MemoryPort memory_port{"memory_port", pins, PLATTER_AXI_PINS(pins.rtl, m_axi_)};
    MemoryPort medium_memory_port{"medium_memory_port", pins,
                                  PLATTER_AXI_PINS(pins.rtl, m_axi_medium_)};
    MediumPort medium_port{"medium_port", pins};
};

} // namespace platter

#endif
