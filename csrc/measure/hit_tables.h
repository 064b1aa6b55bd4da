/* The tables of `platter latency` that follow a hit to its last byte, under load. */
#ifndef PLATTER_MEASURE_HIT_TABLES_H
#define PLATTER_MEASURE_HIT_TABLES_H

#include "measure/hit_traffic.h"

/* `traffic` gives the hits for each row, and their size. */
void hit_tables_add(struct hit_bench *bench, const struct hardware *hardware,
                    struct traffic traffic, cJSON *result);

#endif
