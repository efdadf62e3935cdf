#include "common/cli/invocation.h"

struct invocation invocation;
