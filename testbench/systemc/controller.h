// The Verilated controller behind TLM-2.0 sockets.
#ifndef PLATTER_SYSTEMC_CONTROLLER_H
#define PLATTER_SYSTEMC_CONTROLLER_H

#include "host_port.h"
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
    tlm::tlm_initiator_socket<> memory{"memory"};
    sc_core::sc_out<bool> irq{"irq"};

    Pins pins;

    SC_HAS_PROCESS(Controller);
    Controller(const sc_core::sc_module_name &name, const sc_core::sc_time &clock_period)
        : sc_module(name), pins("pins", clock_period)
    {
        host.bind(host_port.socket);
        registers.bind(register_port.socket);
        memory_port.socket.bind(memory);
        SC_METHOD(forward_irq);
        sensitive << pins.rtl.irq_o;
    }

  private:
    void forward_irq()
    {
        irq = pins.rtl.irq_o.read();
    }

    HostPort host_port{"host_port", pins};
    RegisterPort register_port{"register_port", pins};
    MemoryPort memory_port{"memory_port", pins};
};

} // namespace platter

#endif
