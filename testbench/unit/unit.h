/* cmocka, after the headers that it needs. */
#ifndef PLATTER_UNIT_H
#define PLATTER_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#endif
