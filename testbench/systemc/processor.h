// Runs csrc/firmware natively, on a thread that pays each operation's cost in simulated time.
#ifndef PLATTER_SYSTEMC_PROCESSOR_H
#define PLATTER_SYSTEMC_PROCESSOR_H

#include <tlm_utils/simple_initiator_socket.h>
#include <vector>

#include "transport.h"

namespace platter
{

class Processor : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<Processor> bus{"bus"};
    sc_core::sc_in<bool> irq{"irq"};

    SC_HAS_PROCESS(Processor);
    Processor(const sc_core::sc_module_name &name, const firmware_config &config,
              const firmware_policies &policies, const medium &disk)
        : sc_module(name), config(config), world{{read, write, this, nullptr}, disk, policies, {}},
          memory(firmware_arena_bytes(&config, &disk))
    {
        SC_THREAD(run);
    }

  private:
    void run()
    {
        arena heap{};
        heap.memory = memory.data();
        heap.size_bytes = memory.size();
        program = firmware_create(&heap, &config, &world);
        if (!program)
            return SC_REPORT_ERROR(name(), "the firmware cannot run on this controller");
        for (;;) {
            uint64_t wake_ns = firmware_poll(program, now_ns());
            catch_up();
            if (irq)
                continue;
            if (wake_ns == NEVER_NS)
                wait(irq.posedge_event());
            else
                wait(time_until(wake_ns), irq.posedge_event());
        }
    }

    // The firmware's own clock runs ahead by the cost of what it has done.
    void catch_up()
    {
        if (program)
            wait(time_until(firmware_clock_ns(program)));
    }

    static uint32_t access(void *context, tlm::tlm_command command, uint32_t offset, uint32_t word)
    {
        Processor &processor = *static_cast<Processor *>(context);
        processor.catch_up();
        Transaction transaction(command, offset, &word, sizeof word);
        if (!transaction.send(processor.bus))
            SC_REPORT_ERROR(processor.name(), "the controller refused a register access");
        sc_core::wait(transaction.delay);
        return word;
    }

    static uint32_t read(void *context, uint32_t offset)
    {
        return access(context, tlm::TLM_READ_COMMAND, offset, 0);
    }

    static void write(void *context, uint32_t offset, uint32_t word)
    {
        access(context, tlm::TLM_WRITE_COMMAND, offset, word);
    }

    firmware_config config;
    firmware_world world;
    std::vector<uint8_t> memory;
    firmware *program = nullptr;
};

} // namespace platter

#endif
