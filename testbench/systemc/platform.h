// A whole drive: the controller, its processor, the cache's memory and the disk.
#ifndef PLATTER_SYSTEMC_PLATFORM_H
#define PLATTER_SYSTEMC_PLATFORM_H

#include "cache_memory.h"
#include "controller.h"
#include "disk.h"
#include "processor.h"

namespace platter
{

struct PlatformConfig {
    sc_core::sc_time clock_period;
    sc_core::sc_time memory_latency;
    firmware_config firmware;
    firmware_policies policies;
    medium mechanics;
    std::function<Sector(uint64_t)> original = [](uint64_t) { return Sector{}; };

    // From settings that have been through settings_finish. The drive must outlive the platform.
    bool read(const settings *values, struct drive *spindle, error *failure)
    {
        hardware wanted{};
        if (!hardware_from_settings(values, &wanted, failure))
            return false;
        if (!geometry_fits(&wanted.geometry, &Controller::GEOMETRY))
            return error_set(failure,
                             "the platform is Verilated with the default cache.pages, "
                             "page_size, hash, hash_bits and chain_limit; leave them unset");
        clock_period =
            sc_core::sc_time(1.0 / static_cast<double>(wanted.clock_hz), sc_core::SC_SEC);
        mechanics = drive_medium(spindle);
        return firmware_from_settings(values, &firmware, &policies, failure);
    }
};

class Platform : public sc_core::sc_module
{
  public:
    tlm::tlm_target_socket<> socket{"socket"};

    Controller controller;
    CacheMemory memory;
    Disk disk;
    Processor processor;

    Platform(const sc_core::sc_module_name &name, const PlatformConfig &config)
        : sc_module(name), controller("controller", config.clock_period),
          memory("memory", Controller::CACHE_BYTES, config.memory_latency),
          disk("disk", config.mechanics, config.original,
               [this](auto... arguments) { return controller.move(arguments...); }),
          processor("processor", config.firmware, config.policies, disk.as_medium())
    {
        socket.bind(controller.host);
        controller.memory.bind(memory.socket);
        controller.medium_memory.bind(memory.socket);
        controller.disk.bind(disk.socket);
        processor.bus.bind(controller.registers);
        controller.irq.bind(irq);
        processor.irq.bind(irq);
    }

  private:
    sc_core::sc_signal<bool> irq{"irq"};
};

} // namespace platter

#endif
