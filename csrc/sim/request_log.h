/* The CSV file of --requests: a row for each read and write. */
#ifndef PLATTER_SIM_REQUEST_LOG_H
#define PLATTER_SIM_REQUEST_LOG_H

#include <stdio.h>

#include "base/error.h"
#include "interface/request.h"

/* Creates the file and writes its header. NULL on an error. */
FILE *request_log_open(const char *path, struct error *error);
void request_log_write(FILE *log, uint64_t number, const struct request *request);

/* False if any row could not be written. */
bool request_log_close(FILE *log, const char *path, struct error *error);

#endif
