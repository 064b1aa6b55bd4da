// Clocks replay.v under Verilator, for measuring coverage and for trying mutants.
#include "Vreplay.h"
#include "verilated.h"

int main(int argc, char **argv)
{
    VerilatedContext context;
    context.threads(1);
    context.commandArgs(argc, argv);
    Vreplay replay{&context};
    while (!context.gotFinish()) {
        replay.clk = !replay.clk;
        replay.eval();
    }
#if VM_COVERAGE
    context.coveragep()->write(argv[1]);
#endif
}
