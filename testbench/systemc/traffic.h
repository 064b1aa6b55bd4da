// Plays a trace to a TLM disk, and checks every byte that comes back.
#ifndef PLATTER_SYSTEMC_TRAFFIC_H
#define PLATTER_SYSTEMC_TRAFFIC_H

#include <algorithm>
#include <list>
#include <map>
#include <string>

#include "disk.h"
#include "host_port.h"

namespace platter
{

class Traffic : public sc_core::sc_module
{
  public:
    static constexpr uint64_t START_NS = 1000000; // the firmware is up by then
    static constexpr uint64_t MAX_SECTORS = 1 << 17;

    using Observer = std::function<void(const trace_record &, const DiskCommand &)>;

    tlm_utils::simple_initiator_socket<Traffic> socket{"socket"};

    bool finished = false;
    error failure{};

    Traffic(const sc_core::sc_module_name &name, struct trace *source, unsigned queue_depth,
            Observer observer)
        : sc_module(name), source(source), observer(std::move(observer)), threads(queue_depth)
    {
        for (unsigned i = 0; i < queue_depth; i++)
            sc_core::sc_spawn([this] { run(); });
    }

    // No two words are alike, in any sector or version. Version 0 is what the disk starts with.
    static Sector pattern(uint64_t lba, uint32_t version)
    {
        Sector data{};
        for (size_t i = 0; i < data.size() && version != DISCARDED; i++)
            data[i] = (lba * data.size() + i) ^ uint64_t { version } << 40;
        return data;
    }

    // After the last flush, the disk itself must hold all that was written.
    void check(const Disk &disk)
    {
        for (auto [lba, version] : versions)
            if (disk.sector(lba) != pattern(lba, version))
                return fail("the disk has the wrong data", lba);
    }

  private:
    static constexpr uint32_t DISCARDED = UINT32_MAX;

    void run()
    {
        for (trace_record record{}; next(record);) {
            auto mine = in_flight.insert(in_flight.end(), record);
            wait(time_until(START_NS + record.time_ns));
            while (overlaps_an_earlier(mine))
                wait(one_ended);
            play(record);
            in_flight.erase(mine);
            one_ended.notify();
        }
        if (--threads > 0)
            return;
        trace_record flush{};
        flush.op = COMMAND_FLUSH;
        play(flush);
        finished = true;
        sc_core::sc_stop();
    }

    bool next(trace_record &record)
    {
        ended = ended || *failure.text || trace_next(source, &record, &failure) != TRACE_RECORD ||
                !trace_place(source, &record, &record.lba, &failure);
        if (!ended && record.sectors > MAX_SECTORS)
            ended = !error_set(&failure, "%s:%lu: the platform takes at most 64 MiB a request",
                               trace_name(source), record.line);
        return !ended;
    }

    // Such a request waits, so that there is only one right answer to each read.
    bool overlaps_an_earlier(std::list<trace_record>::iterator mine)
    {
        return std::any_of(in_flight.begin(), mine, [&](const trace_record &other) {
            return other.lba < mine->lba + mine->sectors && mine->lba < other.lba + other.sectors;
        });
    }

    void play(const trace_record &record)
    {
        bool reading = record.op == COMMAND_READ, writing = record.op == COMMAND_WRITE;
        std::vector<Sector> data(record.sectors);
        for (uint64_t i = 0, lba = record.lba; i < data.size() && !reading; i++, lba++)
            data[i] = pattern(lba, versions[lba] = writing ? ++newest_version : DISCARDED);

        DiskCommand details;
        details.op = static_cast<command_op>(record.op);
        details.fua = record.fua;
        details.hint = record.hint;
        tlm::tlm_command command = writing ? tlm::TLM_WRITE_COMMAND : tlm::TLM_IGNORE_COMMAND;
        Transaction transaction(reading ? tlm::TLM_READ_COMMAND : command,
                                record.lba * SECTOR_BYTES, data.data(), data.size() * SECTOR_BYTES);
        transaction.set_extension(&details);
        bool ok = transaction.send(socket);
        transaction.clear_extension(&details);
        wait(transaction.delay);

        if (!ok)
            return fail(transaction.get_response_string(), record.lba);
        for (uint64_t i = 0, lba = record.lba; i < data.size() && reading; i++, lba++)
            if (data[i] != pattern(lba, versions.count(lba) ? versions[lba] : 0))
                return fail("a read returned the wrong data", lba);
        observer(record, details);
    }

    void fail(const std::string &what, uint64_t lba)
    {
        if (!*failure.text)
            error_check_failed(&failure, "%s at sector %lu", what.c_str(), lba);
    }

    struct trace *source;
    Observer observer;
    unsigned threads;
    bool ended = false;
    std::list<trace_record> in_flight; // in the trace's order
    sc_core::sc_event one_ended;
    std::map<uint64_t, uint32_t> versions;
    uint32_t newest_version = 0;
};

} // namespace platter

#endif
