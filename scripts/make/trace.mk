# The trace readers.

LDLIBS += -lz
