/* The CSV file of --requests: a row for each read and write. */
#ifndef PLATTER_SIM_REQUEST_LOG_H
#define PLATTER_SIM_REQUEST_LOG_H

#include <stdio.h>

#include "interface/request.h"

void request_log_begin(FILE *log); /* writes the header */
void request_log_write(FILE *log, uint64_t number, const struct request *request);

#endif
