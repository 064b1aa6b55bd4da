// The Verilated platter_sd_host behind host.h.
#include <cstdlib>

#include "Vplatter_sd_host.h"
#include "verilated.h"

extern "C" {
#include "host.h"
}

struct host {
    Vplatter_sd_host rtl;
};

host *host_new(int seed)
{
    Verilated::randReset(2);
    Verilated::randSeed(seed);
    auto *made = new host;
#ifdef MUTANTS
    made->rtl.mutant_i = atoi(getenv("MUTANT"));
#endif
    return made;
}

void host_free(host *host)
{
    delete host;
}

host_outputs host_cycle(host *host, const host_inputs *inputs)
{
    Vplatter_sd_host &rtl = host->rtl;
    rtl.rst_i = inputs->reset;
    rtl.s_axis_request_tdata = inputs->request;
    rtl.s_axis_request_tvalid = inputs->request_valid;
    rtl.s_axis_store_tdata = inputs->store;
    rtl.s_axis_store_tvalid = inputs->store_valid;
    rtl.m_axis_load_tready = inputs->load_ready;
    rtl.m_axis_status_tready = inputs->status_ready;
    rtl.sd_cmd_i = inputs->lines.cmd;
    rtl.sd_dat_i = inputs->lines.dat;
    rtl.clk_i = 0;
    rtl.eval();
    rtl.clk_i = 1;
    rtl.eval();

    host_outputs outputs{};
    outputs.request_ready = rtl.s_axis_request_tready;
    outputs.store_ready = rtl.s_axis_store_tready;
    outputs.load_valid = rtl.m_axis_load_tvalid;
    outputs.load = rtl.m_axis_load_tdata;
    outputs.status_valid = rtl.m_axis_status_tvalid;
    outputs.status = rtl.m_axis_status_tdata;
    outputs.started = rtl.started_o;
    outputs.setback = rtl.setback_o;
    outputs.startup_fault = rtl.startup_fault_o;
    outputs.last_sector = rtl.last_sector_o;
    outputs.pins.clk = rtl.sd_clk_o;
    outputs.pins.cmd = rtl.sd_cmd_o;
    outputs.pins.cmd_driven = rtl.sd_cmd_drive_o;
    outputs.pins.dat = rtl.sd_dat_o;
    outputs.pins.dat_driven = rtl.sd_dat_drive_o ? 0xf : 0;
    return outputs;
}
