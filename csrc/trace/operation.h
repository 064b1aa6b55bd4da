/* The ways in which traces spell an operation. */
#ifndef PLATTER_TRACE_OPERATION_H
#define PLATTER_TRACE_OPERATION_H

#include "trace/reader.h"

enum op_coding {
    OP_WORD,      /* "Read", "w", "trim", or Linux's letters */
    OP_SCSI,      /* a hexadecimal opcode */
    OP_READ_BIT,  /* hexadecimal flags, of which bit 0 marks a read */
    OP_WRITE_BIT, /* 0 is a read and 1 a write */
};

/* Each sets the event's op, and those of its flags that the spelling carries. */
enum reading operation_parse(struct span field, enum op_coding coding, struct event *event,
                             struct error *error);
enum reading operation_from_scsi(unsigned opcode, struct event *event);

/* Linux's RWBS letters. A write with `flush_first` may turn out to carry no data. */
enum reading operation_from_letters(struct span field, struct event *event, struct error *error);

/* The words of the CSV that we write, by enum command_op and enum hint; NULL ends each list. */
extern const char *const operation_names[];
extern const char *const hint_names[];

#endif
