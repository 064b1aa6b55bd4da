// The disk: csrc/disk's mechanics, the sectors that were written, and a DMA port to the cache.
#ifndef PLATTER_SYSTEMC_DISK_H
#define PLATTER_SYSTEMC_DISK_H

#include <array>
#include <functional>
#include <tlm_utils/simple_initiator_socket.h>
#include <unordered_map>

#include "transport.h"

namespace platter
{

using Sector = std::array<uint64_t, SECTOR_BYTES / sizeof(uint64_t)>;

class Disk : public sc_core::sc_module
{
  public:
    tlm_utils::simple_initiator_socket<Disk> dma{"dma"};

    // `original` gives what a sector holds before it is first written.
    Disk(const sc_core::sc_module_name &name, const medium &mechanics,
         std::function<Sector(uint64_t)> original)
        : sc_module(name), mechanics(mechanics), original(std::move(original))
    {
        ops.is_free = ask_mechanics<&medium_ops::is_free>;
        ops.access_ns = ask_mechanics<&medium_ops::access_ns>;
        ops.seek_ns = ask_mechanics<&medium_ops::seek_ns>;
        ops.start = ask_mechanics<&medium_ops::start>;
        ops.poll = ask_mechanics<&medium_ops::poll>;
        ops.stop = ask_mechanics<&medium_ops::stop>;
        ops.load = load;
        ops.store = store;
        ops.discard = discard;
        ops.sync = [](void *) { return true; };
    }

    // What the firmware drives.
    medium as_medium()
    {
        medium whole = mechanics;
        whole.ops = &ops;
        whole.context = this;
        return whole;
    }

    Sector sector(uint64_t lba) const
    {
        auto found = written.find(lba);
        return found == written.end() ? original(lba) : found->second;
    }

  private:
    template <auto operation, class Result, class... Arguments>
    static Result ask_mechanics(void *disk, Arguments... arguments)
    {
        const medium &inner = static_cast<Disk *>(disk)->mechanics;
        return (inner.ops->*operation)(inner.context, arguments...);
    }

    // The memory's delay is left out: the bytes cross while the head passes over them.
    bool copy(tlm::tlm_command command, uint32_t cache_sector, Sector &data)
    {
        uint64_t address = uint64_t{cache_sector} * SECTOR_BYTES;
        return Transaction(command, address, data.data(), SECTOR_BYTES).send(dma);
    }

    static bool load(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
    {
        Disk &disk = *static_cast<Disk *>(context);
        for (uint32_t i = 0; i < sectors; i++) {
            Sector data = disk.sector(lba + i);
            if (!disk.copy(tlm::TLM_WRITE_COMMAND, cache_sector + i, data))
                return false;
        }
        return true;
    }

    static bool store(void *context, uint64_t lba, uint32_t sectors, uint32_t cache_sector)
    {
        Disk &disk = *static_cast<Disk *>(context);
        for (uint32_t i = 0; i < sectors; i++)
            if (!disk.copy(tlm::TLM_READ_COMMAND, cache_sector + i, disk.written[lba + i]))
                return false;
        return true;
    }

    static bool discard(void *context, uint64_t lba, uint32_t sectors)
    {
        for (uint32_t i = 0; i < sectors; i++)
            static_cast<Disk *>(context)->written[lba + i] = {};
        return true;
    }

    medium mechanics;
    medium_ops ops{};
    std::function<Sector(uint64_t)> original;
    std::unordered_map<uint64_t, Sector> written;
};

} // namespace platter

#endif
