/* A supply of records, for a parser that need not know where they come from. */
#pragma once

#include "common/formats/record.h"
#include "common/io/source.h"

struct records {
    /* The next line that holds a name. The names are valid until the next call. */
    enum read (*next)(void *from, struct record *record, struct error *error);
    void *from;
};
