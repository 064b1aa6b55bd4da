/* The table of rows. The first groups tell the story, and fit a window's height. */
#include "wave/rows.h"

#include <string.h>

#include "wave/story.h"

#define ROWS(...) ((const struct row[]){__VA_ARGS__, {0}})
#define ROW(name, ...)                                                                             \
    {                                                                                              \
        .signal = name, __VA_ARGS__                                                                \
    }
#define PLAIN(name, text)       ROW(name, ROW_PLAIN, text)
#define NAMED(name, text, file) ROW(name, ROW_PLAIN, text, file)
#define DECIMAL(name, text)     ROW(name, ROW_DECIMAL, text)
#define HEX(name, text)         ROW(name, ROW_HEX, text)
#define ANALOG(name)            ROW(name, ROW_ANALOG)

const struct row arm_rows[] = {PLAIN("arm", NULL), ANALOG("cylinder"), {0}};

/* clang-format off */
const struct row_group row_groups[] = {
    {"", STORY_SCOPE, false, ROWS(
        DECIMAL("request", NULL),
        PLAIN("outcome", NULL),
        DECIMAL("queue_depth", NULL),
        PLAIN("firmware", NULL),
        PLAIN("arm", NULL),
        ANALOG("cylinder"),
        ANALOG("dirty_pages"),
        PLAIN("link", NULL))},
    {"Core", CORE_SCOPE, false, ROWS(
        PLAIN("clk_i", "clock"),
        PLAIN("s_axis_cmd_tvalid", "command offered"),
        NAMED("dispatch.state_q", "dispatch", "dispatch.txt"),
        NAMED("lookup.state_q", "table", "table.txt"),
        PLAIN("m_axis_xfer_tvalid", "descriptor"),
        PLAIN("irq_o", "interrupt"),
        PLAIN("m_axis_cpl_tvalid", "completion"))},
    {"Data path", STORY_SCOPE, true, ROWS(
        PLAIN("memory.arvalid", "memory arvalid"),
        PLAIN("memory.rvalid", "memory rvalid"),
        PLAIN("memory.wvalid", "memory wvalid"),
        PLAIN("beat", "beat on the link"),
        DECIMAL("beats", NULL))},
    {"Chain walk", CORE_SCOPE ".lookup", false, ROWS(
        DECIMAL("tag_i", "tag sought"),
        DECIMAL("chains.chain_q", "chain"),
        DECIMAL("chains.entry_tag2", "tag read"),
        DECIMAL("chains.compared_page_o", "page compared"),
        PLAIN("chains.again4_q", "next entry"),
        PLAIN("chains.hit_o", "found"))},
    {"Table", CORE_SCOPE ".lookup", false, ROWS(
        PLAIN("request_i", NULL),
        NAMED("op_i", NULL, "op.txt"),
        PLAIN("answer_o", NULL),
        NAMED("outcome_o", NULL, "outcome.txt"),
        DECIMAL("page_o", NULL),
        HEX("valid_o", NULL),
        HEX("dirty_o", NULL))},
    {"Host", STORY_SCOPE, false, ROWS(
        DECIMAL("lba", NULL),
        DECIMAL("sectors", NULL),
        DECIMAL("last_issued", NULL),
        DECIMAL("last_completed", NULL))},
    {"Dispatch", CORE_SCOPE, false, ROWS(
        PLAIN("s_axis_cmd_tready", NULL),
        DECIMAL("id", NULL),
        NAMED("dispatch.op_o", NULL, "command.txt"),
        DECIMAL("dispatch.lba_o", NULL),
        DECIMAL("dispatch.sectors_o", NULL),
        DECIMAL("dispatch.cycles_o", NULL),
        PLAIN("hand_over", NULL),
        HEX("m_axis_xfer_tdata", NULL),
        PLAIN("retire", NULL))},
    {"Events", CORE_SCOPE, false, ROWS(
        NAMED("events.kind", NULL, "kind.txt"),
        DECIMAL("events.level_o", NULL),
        HEX("guard_reads", NULL),
        HEX("guard_writes", NULL))},
    {"Registers", CORE_SCOPE, false, ROWS(
        PLAIN("write", NULL),
        NAMED("s_axil_awaddr", NULL, "register.txt"),
        HEX("s_axil_wdata", NULL),
        PLAIN("read", NULL),
        NAMED("s_axil_araddr", NULL, "register.txt"),
        HEX("s_axil_rdata", NULL),
        NAMED("operator.op_o", NULL, "op.txt"),
        NAMED("operator.state_q", "operator", "operator.txt"),
        DECIMAL("free_level", NULL))},
    {"Medium channel", CORE_SCOPE, false, ROWS(
        NAMED("full_rate.sequencer.state_q", "sequencer", "sequencer.txt"),
        PLAIN("m_axis_medium_tvalid", NULL),
        HEX("m_axis_medium_tdata", NULL),
        PLAIN("s_axis_moved_tvalid", NULL))},
    {"Medium's memory port", STORY_SCOPE ".medium_port", true, ROWS(
        PLAIN("awvalid", NULL),
        PLAIN("wvalid", NULL),
        PLAIN("arvalid", NULL),
        PLAIN("rvalid", NULL))},
    {0},
};
/* clang-format on */

const char *rows_filter_of(const char *signal)
{
    for (const struct row_group *group = row_groups; group->title; group++) {
        size_t length = strlen(group->scope);
        if (strncmp(signal, group->scope, length) != 0 || signal[length] != '.')
            continue;
        for (const struct row *row = group->rows; row->signal; row++)
            if (strcmp(signal + length + 1, row->signal) == 0)
                return row->filter;
    }
    return NULL;
}
