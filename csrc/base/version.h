/* The release, and the version of the results that it writes. */
#ifndef PLATTER_BASE_VERSION_H
#define PLATTER_BASE_VERSION_H

#define PLATTER_VERSION       "1.0.0"
#define RESULT_FORMAT_VERSION 1

#endif
